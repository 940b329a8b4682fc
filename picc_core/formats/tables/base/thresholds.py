"""The numbers that the reader judges by, each with its reason."""

from __future__ import annotations

# How much is looked at. Guesses rest on samples, so that they cost the same at any length.

SAMPLE_CELLS = 60
"""Distinct cells that show what a column holds: more than most markets have schools."""
SAMPLE_ROWS = 500
"""Rows that show how columns go together. A pattern in one row of a hundred is still met."""
SAMPLE_NAMES = 2_000
"""Rows that show whether a column tells people apart, or whom it names."""
CACHED_CELLS = 4_096
"""Distinct cells whose reading is remembered: enough for the samples of an ordinary table."""
TOP_ROWS = 20
"""Titles and remarks above a header, or totals below a table, take fewer rows than this."""
FIRST_COLUMNS = 60
"""Names, dates and choices stand among the first columns. What follows is a matrix."""
LABEL_COLUMNS = 8
"""A school's code, title and teacher stand among its table's first columns."""
LONGEST_LABEL = 60
"""Characters. Names, dates and ratings are shorter, and anything longer is prose."""
LONGEST_HEADER = 300
"""Characters. A form's question may be a page long, but its ends say what it asks."""

# When evidence counts.

SLIPS = 1 / 5
"""The share of rows that may break a pattern, as when somebody names a school twice."""
OVERLAP = 1 / 3
"""Two columns draw on the same names if this share agrees. Rare choices occur in only one."""
SURE_REFERENCES = 2
"""So many columns that refer to a table make it one of schools. One may do so by chance."""
CHANCE = 0.02
"""A column is out of range if one like the others would stray so far more rarely than this."""
LIKELY = 0.1
"""What chance does so often is no sign, such as a school that none of a few students rates."""
FEWEST_ALIKE = 2
"""It takes so many others to show what is usual, and so that one is unlike them."""
MANY_ROWS = 10
"""Fewer students may all give a school one rating. More hardly do."""
EDGE = 3
"""A margin: the most columns on either side of a block, or rows below it, that are no part."""
RARE_MENTIONS = 2
RARE_RATIO = 3
"""A slip is made at most twice, or the right spelling is three times as common."""
ALIKE_SPELLING = 0.88
"""Of the letters: about one wrong in eight. "Aerobics" and "Robotics" stay apart."""
SHORTEST_MISSPELT = 4
"""Shorter words that differ are labels, as in "Group A" and "Group B"."""
HIGHEST_MARK = 100
"""Ratings and marks go up to this at most."""
ID_DIGITS = 5
"""A number of so many digits is somebody's id. No school has 10,000 seats to rank."""

# What a person can take in.

MOST_ANSWERS = 12
"""That a question offers, and the most words that a scale of ratings has."""
MOST_SHOWN = 5
"""Names in an example."""


def is_most(part: float, whole: float) -> bool:
    """Half or more, and never none of none."""
    return 2 * part >= max(whole, 1)


def is_rare(part: int, whole: int) -> bool:
    return part <= SLIPS * whole
