"""Saving a file so that a failure leaves the earlier one whole."""

from __future__ import annotations

import errno
import os
import stat
from contextlib import suppress

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say

_CANNOT_REPLACE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)
"""A closed folder, someone else's file in a shared one, or a file mounted by itself."""


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the file, and then take its place. Links are followed, and permissions kept.

    What cannot be replaced, such as a pipe, is written directly.
    """
    try:
        _write(path, content)
    except OSError as error:
        cause = say("file.unwritable", "This cannot be written: {cause}.", cause=error.strerror)
        raise MarketError(Problem(cause, Location(os.fspath(path)))) from None


def identity(file: str | os.PathLike[str] | int) -> tuple[int, int] | str | None:
    """What all the names and descriptors of one file share; ``None`` if there is no such file."""
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    if not found.st_ino and not isinstance(file, int):  # some network drives number no files
        return os.path.normcase(os.path.realpath(file))
    return found.st_dev, found.st_ino


def _write(path: str | os.PathLike[str], content: bytes) -> None:
    try:
        earlier = os.stat(path)
    except FileNotFoundError:
        return _replace(os.path.realpath(path), content, None)
    # Replacing the file behind /dev/stdout would cut off all that is printed later.
    stream = next((k for k in (1, 2) if identity(k) == identity(path)), None)
    if stream is None and stat.S_ISREG(earlier.st_mode):
        os.close(os.open(path, os.O_WRONLY))  # a write-protected file stays protected
        try:
            return _replace(os.path.realpath(path), content, earlier)
        except OSError as error:
            if error.errno not in _CANNOT_REPLACE:
                raise
    with open(path if stream is None else os.dup(stream), "wb") as file:
        file.write(content)
    return None


def _replace(path: str, content: bytes, earlier: os.stat_result | None) -> None:
    partial = os.path.join(os.path.dirname(path), f".picc-{os.urandom(6).hex()}")
    try:
        with open(partial, "xb") as file:
            if earlier:
                _inherit(partial, earlier)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, path)
    finally:
        with suppress(OSError):
            os.remove(partial)


def _inherit(path: str, earlier: os.stat_result) -> None:
    """The owner, the group and the permissions, as far as the system allows each."""
    if hasattr(os, "chown"):
        for owner in (-1, earlier.st_uid):
            with suppress(OSError):
                os.chown(path, owner, earlier.st_gid)
    with suppress(OSError):
        os.chmod(path, stat.S_IMODE(earlier.st_mode))
