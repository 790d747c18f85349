"""What is learned from matches: standings, ratings, measures, coding and exports."""
