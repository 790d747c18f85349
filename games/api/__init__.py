"""The JSON API for outside agents."""
