"""What makes the rules fast: lines, seatings, shortlists, and access to seats."""
