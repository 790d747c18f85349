"""How a match is stored, and read back."""
