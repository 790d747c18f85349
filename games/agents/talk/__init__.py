"""Models that read talk, and that speak for bots."""
