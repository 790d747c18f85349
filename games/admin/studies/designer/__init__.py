"""Designing a study, in short steps."""
