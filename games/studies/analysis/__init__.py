"""What a study found, and its own tables of data."""
