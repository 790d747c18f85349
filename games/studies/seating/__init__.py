"""Who meets whom, in which condition, and when."""
