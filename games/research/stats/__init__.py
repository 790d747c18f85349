"""The one place that makes every estimate."""
