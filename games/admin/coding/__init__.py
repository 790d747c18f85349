"""Codebooks, labels and models as coders."""
