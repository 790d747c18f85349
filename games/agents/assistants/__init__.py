"""An AI on a person's side: an adviser, a coach or a delegate. It is the expert bot, or a model."""
