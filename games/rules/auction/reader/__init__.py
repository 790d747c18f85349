"""Turns text, JSON and forms into BlindAuction's typed moves."""
