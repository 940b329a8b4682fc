"""Small pieces of English for messages and reports."""

from __future__ import annotations

from collections.abc import Iterable


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1, "seat"), counted(1200, "seat")
    ('1 seat', '1,200 seats')
    """
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def listed(items: Iterable[str], most: int = 8, joint: str = "and") -> str:
    """Items as a phrase, with those past ``most`` only counted.

    >>> listed(["Ana", "Ben", "Cy"]), listed("abcd", most=2)
    ('Ana, Ben and Cy', 'a, b and 2 more')
    """
    words = list(items)
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {joint} {words[-1]}"


def ordinal(number: int) -> str:
    """A rank as people write it.

    >>> [ordinal(n) for n in (1, 2, 3, 11, 22)]
    ['1st', '2nd', '3rd', '11th', '22nd']
    """
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def braced(students: Iterable[object]) -> str:
    """A set as the paper prints it.

    >>> braced("ba"), braced([])
    ('{a, b}', '{}')
    """
    return "{" + ", ".join(sorted(map(str, students))) + "}"
