"""What the games' readers share: finding the move in a reply, as commands or as JSON."""
