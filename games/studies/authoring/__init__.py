"""Making a study, checking it and launching it."""
