"""Sets of files in memory, packed without dates so that the same files give the same bytes."""

from __future__ import annotations

import io
import json
import marshal
import zipfile
import zlib
from hashlib import sha256
from pathlib import Path

Files = dict[str, bytes]


def digest(files: Files) -> str:
    hashes = {name: sha256(content).hexdigest() for name, content in files.items()}
    return sha256(json.dumps(hashes, sort_keys=True).encode()).hexdigest()[:12]


def read(folder: Path, pattern: str = "**/*") -> Files:
    paths = sorted(filter(Path.is_file, folder.glob(pattern)))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def write(folder: Path, files: Files) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def from_zip(content: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def to_zip(files: Files, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], method)
    return out.getvalue()


def marshalled(files: Files) -> bytes:
    """What worker.py unpacks, in a fraction of the time that an archive would take there."""
    return zlib.compress(marshal.dumps(files, 2))  # later versions record reference counts
