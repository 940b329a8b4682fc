"""Runs in the worker: passes the shell's messages to the app, and its answers back."""

import dataclasses
import gc
import json
import marshal
import site
import sys
import traceback
import zlib
from hashlib import sha256
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from time import monotonic
from types import CodeType
from typing import Any

from js import fetchNow
from polyscript import xworker

_PACKAGES = site.getsitepackages()[0]
_COMPILED: dict[str, bytes] = marshal.loads(zlib.decompress(Path("bytecode.zlib").read_bytes()))
"""By the path of the source. What the first page does not need is empty until it is fetched."""
folder = ""
"""The address of our files on the host, which launch.js sends first. The single file has none."""


def fetch_later(name: str) -> bytes:
    """One of the files that the start does without."""
    if (found := fetchNow(f"{folder}later/{name}.zlib")) is None:
        raise ConnectionError("A part of the page could not be loaded. Go online, and reload it.")
    return zlib.decompress(found.to_bytes())


class Compiled(SourceFileLoader):
    """Imports our bytecode from memory, since hundreds of files are slow to write and to find."""

    @classmethod
    def find_spec(cls, name: str, *_: object) -> ModuleSpec | None:
        stem = name.replace(".", "/")
        for source in (f"{stem}.py", f"{stem}/__init__.py"):
            if source in _COMPILED:
                path = f"{_PACKAGES}/{source}"
                return spec_from_file_location(name, path, loader=cls(name, path))
        return None

    def get_code(self, fullname: str) -> CodeType:
        source = self.path.removeprefix(f"{_PACKAGES}/")
        if not _COMPILED[source]:
            _COMPILED.update(marshal.loads(fetch_later("bytecode")))
        code: CodeType = marshal.loads(_COMPILED[source])
        return code

    def get_data(self, path: str) -> bytes:
        """The page's wheel leaves out the translations, so that only the one in use is fetched."""
        file = Path(path)
        if file.suffix == ".po" and not file.exists():
            return fetch_later(file.name)
        return super().get_data(path)


def run_generated(source: str, *scopes: Any) -> None:
    """``exec`` for the methods that dataclasses write. Compiling them is a third of the import."""
    code = _COMPILED.get(f"generated/{sha256(source.encode()).hexdigest()}")
    exec(marshal.loads(code) if code else source, *scopes)


sys.meta_path.insert(0, Compiled)
vars(dataclasses)["exec"] = run_generated

from page.app import App  # noqa: E402
from picc_core.formats.raw import Source  # noqa: E402

gc.freeze()
gc.enable()
app = App()
last_report = 0.0


def post(**message: object) -> None:
    xworker.postMessage(json.dumps(message))


def progress(activity: str, share: float) -> None:
    global last_report
    if monotonic() - last_report > 0.05:
        last_report = monotonic()
        post(progress=activity, share=share)


def receive(event: Any) -> None:
    global folder
    if hasattr(event.data, "folder"):
        folder = event.data.folder
        return
    post(progress="Working", share=0)  # tells the shell that the worker is alive
    try:
        if not event.data.isKnown:
            app.open([])  # lets go of the old market before the new one is copied in
            files = [Source(each.name, each.bytes.to_bytes()) for each in event.data.files]
            app.open(files or [Source(None, event.data.text)])
        post(answer=app.answer(json.loads(event.data.request), progress))
    except ConnectionError as error:  # a new worker would fare no better
        post(answer={"alert": str(error), "status": "Not done.", "state": "error"})
    except Exception as error:
        traceback.print_exc()
        post(failure=f"{type(error).__name__}: {error}")


xworker.onmessage = receive
