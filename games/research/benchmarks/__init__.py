"""A benchmark's result, and the site that shares it."""
