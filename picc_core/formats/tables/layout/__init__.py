"""From sheets to tables that have one header row, and one student or school in each row."""
