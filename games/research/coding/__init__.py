"""Labelling messages, by people and by models."""
