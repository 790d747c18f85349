"""Matches that follow each other, and what a model remembers of them."""
