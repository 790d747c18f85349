"""Sockets, and the fragments that they push."""
