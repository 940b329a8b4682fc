"""Spreadsheets: from cells, through the role of each column, to a market."""
