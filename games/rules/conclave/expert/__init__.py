"""CharacterConclave's bots that have a level, and their review of others' play."""
