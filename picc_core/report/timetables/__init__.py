"""A timetable as a report, and as the files that are sent out."""
