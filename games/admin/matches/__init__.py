"""Matches, their transcripts and their forks."""
