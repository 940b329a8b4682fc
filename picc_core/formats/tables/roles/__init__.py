"""What each table and column is, and on what evidence."""
