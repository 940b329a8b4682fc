"""The words of the forms, from ``languages.toml``."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Language(NamedTuple):
    name: str
    entries: dict[str, str]

    def words(self, meaning: str) -> list[str]:
        return self.entries[meaning].split("|")


@cache
def languages() -> list[Language]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return [Language(name, entries) for name, entries in tomllib.loads(text).items()]
