"""A case of one's own: a story, goods, and roles with private briefs and numbers."""
