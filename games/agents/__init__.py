"""Bots, language models, and the runner that plays their turns."""
