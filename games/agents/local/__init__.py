"""A model that `run --model` starts beside the site, on llama.cpp or Ollama, and stops with it."""
