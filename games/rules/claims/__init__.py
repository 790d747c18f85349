"""Claims and promises in any game: their terms, their checks, and how a model reads and words them."""
