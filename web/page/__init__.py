"""What the page asks Python for: each view as HTML. The matching logic is in picc_core."""
