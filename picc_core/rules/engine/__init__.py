"""What makes the rules fast: lines, seatings, shortlists and flows."""
