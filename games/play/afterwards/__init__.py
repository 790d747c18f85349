"""What is done with a match that is over: guesses, replays, reviews and copies."""
