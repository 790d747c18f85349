"""Tournaments: who enters, who meets whom, and what it will cost. A benchmark is made of them."""
