"""Takes one person's words out of stored matches."""
