"""What the desk's pages have in common."""
