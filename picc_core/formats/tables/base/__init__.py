"""Cells, columns and tables, and the clues that their headers and cells give."""
