"""Matches as files: export, verify and import."""
