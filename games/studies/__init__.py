"""A whole study from one link: consent, waiting room, conditions, survey, report."""
