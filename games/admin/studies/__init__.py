"""Designing, watching, hosting and paying for studies."""
