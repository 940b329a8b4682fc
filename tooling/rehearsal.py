"""Runs in Pyodide, under Node: starts the page's Python, and compiles whatever that imports.

It then imports the rest of our code, which the page fetches later. ``/given`` holds the files to
start from, and takes the result. ``/kept`` outlives the run.
"""

import json
import marshal
import os
import site
import sys
from hashlib import sha256
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import MAGIC_NUMBER, source_hash
from pathlib import Path
from shutil import move
from types import ModuleType, SimpleNamespace
from typing import Any
from zipfile import ZipFile

GIVEN, KEPT = Path("/given"), Path("/kept")
COMPILED = GIVEN / "compiled"
LIBRARY, PACKAGES = Path(json.__file__).parents[1], Path(site.getsitepackages()[0])
_UNCHECKED = (1).to_bytes(4, "little")  # PEP 552: never compared with the source
_FIRST_MARKET = "Students\nAna: North\nBen: North\nSchools\nNorth (1)"
_FIRST_REQUEST = {
    "purpose": "run",
    "view": "result",
    "form": {},
    "choices": {},
    "seed": 0,
    "lottery": "single",
    "narrow": False,
    "language": "en",
}


async def rehearse() -> None:
    # Importing through the kept bytecode compiles only what has changed since the last build.
    SourceFileLoader.source_to_code = _code  # type: ignore[method-assign, assignment]
    worker = await _start()
    worker["app"].open([worker["Source"](None, _FIRST_MARKET)])
    worker["app"].answer(_FIRST_REQUEST)
    _save_imported()
    first = [path.relative_to(COMPILED).as_posix() for path in COMPILED.rglob("*")]
    (COMPILED / "first.json").write_text(json.dumps(first))
    _import_the_rest()
    _save_imported()


async def _start() -> dict[str, Any]:
    """What PyScript does in the browser. Returns the names of worker.py."""
    ZipFile(GIVEN / "micropip.whl").extractall(PACKAGES)
    move(GIVEN / "page", PACKAGES)
    import micropip

    await micropip.install(f"emfs:{next(GIVEN.glob('picc_core-*.whl'))}")
    os.chdir(GIVEN)
    import_module("js").fetchNow = None  # type: ignore[attr-defined]
    sys.modules["polyscript"] = polyscript = ModuleType("polyscript")
    vars(polyscript)["xworker"] = SimpleNamespace()
    names: dict[str, Any] = {"exec": _keep_generated}
    exec(Path("worker.py").read_bytes(), names)
    return names


def _import_the_rest() -> None:
    for path in sorted([*PACKAGES.glob("page/**/*.py"), *PACKAGES.glob("picc_core/**/*.py")]):
        name = ".".join(path.relative_to(PACKAGES).with_suffix("").parts)
        if not name.startswith(("picc_core.cli", "picc_core.__main__")):
            import_module(name.removesuffix(".__init__"))


def _save_imported() -> None:
    origins = [module.__spec__.origin for module in sys.modules.values() if module.__spec__]
    library = ZipFile(GIVEN / "python_stdlib.zip")
    for path in (Path(each.removesuffix("c")) for each in origins if each):
        if path.is_relative_to(LIBRARY):
            name = path.relative_to(LIBRARY).as_posix()
            _save(f"library/{name}c", library.read(name), path)
        elif path.is_relative_to(PACKAGES):
            _save(f"packages/{path.relative_to(PACKAGES)}c", path.read_bytes(), path)


def _keep_generated(source: str, *scopes: Any) -> None:
    name = sha256(source.encode()).hexdigest()
    _save(f"packages/generated/{name}c", source.encode(), Path("<string>"))
    exec(source, *scopes)


def _code(loader: SourceFileLoader, source: bytes, path: str) -> object:
    return marshal.loads(_bytecode(source, Path(path))[16:])


def _bytecode(source: bytes, path: Path) -> bytes:
    kept = KEPT / sha256(bytes(path) + source).hexdigest()
    if not kept.exists():
        # Our own code keeps its assertions and docstrings, so it runs as it is tested.
        is_ours = path.is_relative_to(PACKAGES) and "micropip" not in path.parts
        code = compile(source, path, "exec", dont_inherit=True, optimize=0 if is_ours else 2)
        partial = kept.with_suffix(".partial")
        partial.write_bytes(MAGIC_NUMBER + _UNCHECKED + source_hash(source) + marshal.dumps(code))
        partial.replace(kept)
    return kept.read_bytes()


def _save(name: str, source: bytes, path: Path) -> None:
    target = COMPILED / name
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(_bytecode(source, path))
