"""Plays a suite of games, and never the same match twice. `games.research.benchmarks` makes the result."""
