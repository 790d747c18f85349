"""A fourth game that only the tests know, built to step into every trap that shared code could set."""
