"""Live sessions, in which a host starts each round."""
