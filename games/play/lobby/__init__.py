"""Setting a table up, and who comes and goes at it."""
