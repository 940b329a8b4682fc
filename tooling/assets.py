"""The files that the page loads: the Python runtime, and our own code."""

from __future__ import annotations

import json
import os
import re
import zlib
from contextlib import chdir
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from flit_core.buildapi import build_wheel

from picc_core.report.export import stylesheet
from tooling import archives
from tooling.archives import Files
from tooling.bytecode import PYODIDE, Bytecode
from tooling.cache import cached, deflated
from tooling.environment import CACHE, ROOT, WEB, javascript, module, pins

_PYSCRIPT = [
    "core",
    "deprecations-manager",
    "donkey",
    "error",
    "py-editor",
    "py-game",
    "py-terminal",
    "pyodide_graph",
]
_CREDITS = """\
This folder holds other projects' work, under their own licences. Some of the Python is compiled
to bytecode; its source is at these addresses.

Pyodide {pyodide}: Mozilla Public License 2.0, https://github.com/pyodide/pyodide
CPython, inside Pyodide: Python Software Foundation License, https://www.python.org
{micropip}: Mozilla Public License 2.0, https://github.com/pyodide/micropip
PyScript {pyscript}: Apache License 2.0, https://github.com/pyscript/pyscript
"""


def bundle(entry: str, form: str, **constants: object) -> bytes:
    """One of the shell's modules with all that it imports, as an ``iife`` or an ``esm``."""
    options = {
        "entryPoints": [f"shell/{entry}"],
        "bundle": True,
        "minify": True,
        "format": form,
        "target": "es2022",
        "external": ["node:*", "ws"],
        "define": {name: json.dumps(value) for name, value in constants.items()},
        "logLevel": "error",
        "write": False,
    }
    script = """import { buildSync } from "esbuild";
        process.stdout.write(buildSync(given).outputFiles[0].text);"""
    inputs = {"options": json.dumps(options).encode(), **archives.read(WEB, "package-lock.json")}
    return cached(entry, inputs | _with_imports(entry), lambda: javascript(script, **options))


def _with_imports(entry: str) -> Files:
    found: Files = {}
    waiting = [(WEB / "shell" / entry).resolve()]
    for path in waiting:
        if str(path) not in found:
            found[str(path)] = path.read_bytes()
            names = re.findall(r'"(\.\.?/[^"]+\.js)"', found[str(path)].decode())
            waiting += [(path.parent / name).resolve() for name in names]
    return found


def app_and_runtime() -> tuple[Files, Files]:
    """Our own files, and those that change only with a pin or with what ours import."""
    wheel, translations = _wheel_and_translations()
    page = archives.read(WEB, "page/**/*.py")
    worker = {"worker.py": (WEB / "worker.py").read_bytes()}
    micropip = _micropip()
    start = {
        **page,
        "bytecode.zlib": archives.marshalled({}),
        "micropip.whl": micropip.read_bytes(),
    }
    bytecode = Bytecode(wheel | worker | start)
    first, rest = bytecode.ours()
    config = {
        "packages": [f"./{name}" for name in wheel],
        "files": {"./bytecode.zlib": "./bytecode.zlib"},
        "packages_cache": "never",
        "sync_main_only": True,
    }
    app = {
        **wheel,
        **worker,
        "bytecode.zlib": archives.marshalled(dict.fromkeys(rest, b"") | first),
        "later/bytecode.zlib": archives.marshalled(rest),
        **{f"later/{name}.zlib": zlib.compress(text) for name, text in translations.items()},
        "worker.json": json.dumps(config).encode(),
        "main.js": bundle("main.js", "iife"),
        "style.css": stylesheet().encode() + b"".join(p.read_bytes() for p in _stylesheets()),
    }
    return app, _runtime(bytecode, micropip)


def _runtime(bytecode: Bytecode, micropip: Path) -> Files:
    pyscript = WEB / "node_modules/@pyscript/core/dist"
    installer = bytecode.instead(micropip.read_bytes())
    lock = json.loads((PYODIDE / "pyodide-lock.json").read_bytes())
    entry = {"file_name": micropip.name, "sha256": sha256(installer).hexdigest()}
    lock["packages"] = {"micropip": lock["packages"]["micropip"] | entry}
    scripts = [
        pyscript / "core.js",
        *(p for name in _PYSCRIPT for p in pyscript.glob(f"{name}-*.js")),
    ]
    versions = json.loads((WEB / "package.json").read_bytes())["dependencies"]
    credits = _CREDITS.format(
        pyodide=versions["pyodide"],
        pyscript=versions["@pyscript/core"],
        micropip=pins("browser")[0].replace("==", " "),
    )
    return {
        "boot.js": bundle("boot.js", "esm"),
        "pyodide-lock.json": json.dumps(lock).encode(),
        "CREDITS.txt": credits.encode(),
        "pyodide.asm.wasm.zlib": deflated("wasm", (PYODIDE / "pyodide.asm.wasm").read_bytes()),
        "python_stdlib.zip.zlib": bytecode.library(),
        micropip.name: installer,
        **{f"pyscript/{path.name}": path.read_bytes() for path in scripts},
    }


def _wheel_and_translations() -> tuple[Files, Files]:
    """The package's wheel without its translations, and those, which are fetched one by one."""
    os.environ.setdefault("SOURCE_DATE_EPOCH", "315532800")  # the same code, the same bytes
    with TemporaryDirectory() as folder, chdir(ROOT):
        name = build_wheel(folder)
        files = archives.from_zip(Path(folder, name).read_bytes())
    paths = [path for path in files if path.endswith(".po") and not path.endswith("/en.po")]
    translations = {Path(path).name: files.pop(path) for path in paths}
    record = next(path for path in files if path.endswith(".dist-info/RECORD"))
    lines = files[record].decode().splitlines(keepends=True)
    files[record] = "".join(line for line in lines if line.split(",")[0] in files).encode()
    return {name: archives.to_zip(files)}, translations


def _stylesheets() -> list[Path]:
    """The page's own, and then those of single views."""
    return [WEB / "page.css", *sorted(WEB.glob("styles/*.css"))]


def _micropip() -> Path:
    (pin,) = pins("browser")
    pattern = pin.replace("==", "-") + "-*.whl"
    if not any(CACHE.glob(pattern)):
        only = ["--no-deps", "--only-binary=:all:", "--python-version=3.14"]
        module("pip", "download", "--quiet", *only, "--dest", CACHE, pin)
    return next(CACHE.glob(pattern))
