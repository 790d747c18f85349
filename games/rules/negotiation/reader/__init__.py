"""Turns text, JSON and forms into Negotiation's typed moves."""
