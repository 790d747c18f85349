"""Negotiation's expert: what it believes of the rival, how it trades and talks, and how it reviews a match."""
