"""What a study is: its design, in the database, in memory and as a file."""
