"""One participant's way through a study, from consent to withdrawal."""
