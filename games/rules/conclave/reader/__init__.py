"""Turns text, JSON and forms into CharacterConclave's typed moves."""
