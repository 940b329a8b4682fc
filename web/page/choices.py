"""The user's answers about their files, as the shell remembers them.

The shell keeps the value of every control named ``set:KEY`` that the user changes, and sends all
of them with each request. Links and drafts store these keys, so their meaning must not change.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, cast

from picc_core.formats.options import BY_NAME, FOR_ALL_OR_BY_NAME, Options

_SWITCHES = ("break_ties", "ignore_matching")
_VALUES = ("encoding", "decimal", "capacity", "rule", "unlisted")


def field(option: str, name: str | None = None) -> str:
    """The name of the control for one of the reader's options."""
    return f"set:{option}" if name is None else f"set:{option}:{name}"


def is_for_reader(key: str) -> bool:
    return key.partition(":")[0] in (*BY_NAME, *FOR_ALL_OR_BY_NAME, *_VALUES, *_SWITCHES)


def options(choices: Mapping[str, str], seed: int) -> Options:
    found: dict[str, Any] = {}
    for key, value in choices.items():
        option, _, name = key.partition(":")
        if not value.strip():
            continue
        if option in BY_NAME or option in FOR_ALL_OR_BY_NAME:
            found.setdefault(option, {})[name] = value.strip()
        elif option in _VALUES or option in _SWITCHES:
            found[option] = option in _SWITCHES or value.strip()
    if "break_ties" in found:
        found["seed"] = seed
    return cast(Options, found)
