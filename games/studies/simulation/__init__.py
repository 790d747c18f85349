"""A design played by bots, away from the real data."""
