"""What the bots make of the talk, and what they say."""
