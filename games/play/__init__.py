"""The only code that changes a match."""
