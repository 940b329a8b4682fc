"""Keeps the slow steps' results in .cache/, for as long as their inputs stay the same."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable
from pathlib import Path

from tooling.archives import Files, digest
from tooling.environment import CACHE


def cached(name: str, inputs: Files, make: Callable[[], bytes]) -> bytes:
    """What ``make`` returns. Only the latest result of each name is kept."""
    path, stamp = CACHE / "steps" / name, digest(inputs).encode()
    if path.exists() and (kept := path.read_bytes()).startswith(stamp):
        return kept.removeprefix(stamp)
    content = make()
    store(path, stamp + content)
    return content


def deflated(name: str, content: bytes) -> bytes:
    return cached(f"{name}.zlib", {name: content}, lambda: zlib.compress(content, 9))


def store(path: Path, content: bytes) -> None:
    """An interrupted build must not leave half a file for the next to trust."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}")
    partial.write_bytes(content)
    partial.replace(path)
