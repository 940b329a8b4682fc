"""What is sent out, for one seat each and for timetables: letters, lists and the mail merge."""
