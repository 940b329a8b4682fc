"""Several seats for a student, and a seat at each time."""
