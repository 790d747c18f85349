"""Language models and tournaments."""
