"""Compiles the Python that the page imports as it starts, which would be most of the wait.

Bytecode belongs to one version of Python, so Pyodide itself compiles it, under Node.
"""

from __future__ import annotations

import json
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_STORED

from tooling import archives
from tooling.archives import Files
from tooling.cache import cached, store
from tooling.environment import CACHE, WEB, javascript

PYODIDE = WEB / "node_modules/pyodide"
_REHEARSAL = Path(__file__).with_name("rehearsal.py").read_bytes()
_HEADER = 16
"""The bytes before the code in a ``.pyc`` file."""
_UNUSABLE = frozenset(
    """_pyrepl bdb cmd code doctest getpass pdb pty pydoc rlcompleter tty webbrowser antigravity
    ftplib imaplib mailbox poplib smtplib socketserver wsgiref xmlrpc multiprocessing
    compileall modulefinder pyclbr tabnanny trace zipapp""".split()  # noqa: SIM905
)
"""These need a terminal, a socket, a process or a tree of sources, and a worker has none."""
_DRIVER = """
import { loadPyodide } from "pyodide";
// Without columns, bytecode is a sixth smaller. Tracebacks keep their lines.
const env = { PYTHONNODEBUGRANGES: "1" };
const pyodide = await loadPyodide({ env, stdLibURL: given.library });
pyodide.mountNodeFS("/given", given.folder);
pyodide.mountNodeFS("/kept", given.kept);
await pyodide.runPythonAsync(given.code).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
"""


class Bytecode:
    """The compiled modules of one build, for a start that compiles nothing.

    ``start`` holds what the worker starts from: ``worker.py``, and the files that it needs.
    """

    def __init__(self, start: Files) -> None:
        self._stock = (PYODIDE / "python_stdlib.zip").read_bytes()
        tools = {"library": self._stock, "rehearsal": _REHEARSAL, "driver": _DRIVER.encode()}
        self._kept = CACHE / f"bytecode-{archives.digest(tools)}"
        self._kept.mkdir(parents=True, exist_ok=True)
        self._quick_library = self._kept / "python_stdlib.zip"
        self._compiled = archives.from_zip(
            cached("bytecode", tools | start, lambda: self._rehearse(start))
        )

    def library(self) -> bytes:
        """The standard library, compressed as a whole, which pays for its bytecode."""
        stock, compiled = archives.from_zip(self._stock), self._under("library/")
        imported = set(map(_package, compiled))
        kept = {n: each for n, each in stock.items() if _package(n) not in _UNUSABLE - imported}
        files = _replaced(kept, compiled)
        library = archives.to_zip(files, ZIP_STORED)
        store(self._quick_library, library)  # the next rehearsal starts from it
        return cached("library", files, lambda: zlib.compress(library, 9))

    def instead(self, wheel: bytes) -> bytes:
        """Another project's wheel, with bytecode in place of the modules that are imported."""
        return archives.to_zip(_replaced(archives.from_zip(wheel), self._under("packages/")))

    def ours(self) -> tuple[Files, Files]:
        """The code that the first page needs, and the rest, by the path of each module's source."""
        needed = set(json.loads(self._compiled["first.json"]))
        first: Files = {}
        rest: Files = {}
        for name, content in self._under("packages/").items():
            if _package(name) in ("picc_core", "page", "generated"):
                part = first if f"packages/{name}" in needed else rest
                part[name.removesuffix("c")] = content[_HEADER:]
        return first, rest

    def _under(self, folder: str) -> Files:
        found = self._compiled.items()
        return {name.removeprefix(folder): code for name, code in found if name.startswith(folder)}

    def _rehearse(self, start: Files) -> bytes:
        with TemporaryDirectory() as folder:
            archives.write(Path(folder), start | {"python_stdlib.zip": self._stock})
            javascript(
                _DRIVER,
                folder=folder,
                kept=str(self._kept),
                library=str(self._quick_library) if self._quick_library.exists() else None,
                code=f"{_REHEARSAL.decode()}\nawait rehearse()",
            )
            return archives.to_zip(archives.read(Path(folder, "compiled")), ZIP_STORED)


def _replaced(sources: Files, compiled: Files) -> Files:
    return dict(
        (f"{name}c", compiled[f"{name}c"]) if f"{name}c" in compiled else (name, source)
        for name, source in sources.items()
    )


def _package(file: str) -> str:
    return file.partition("/")[0].partition(".")[0]
