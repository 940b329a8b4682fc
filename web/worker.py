"""Runs in the worker: passes the shell's messages to the app, and its answers back."""

import dataclasses
import gc
import json
import lzma
import marshal
import site
import sys
import traceback
from hashlib import sha256
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from time import monotonic
from types import CodeType
from typing import Any

from polyscript import xworker

_PACKAGES = site.getsitepackages()[0]
_COMPILED: dict[str, bytes] = marshal.loads(lzma.decompress(Path("bytecode.xz").read_bytes()))
"""By the path of the source: the page's own package, and the wheel that is now installed."""


class Compiled(SourceFileLoader):
    """Imports the bytecode from memory, since hundreds of files are slow to write and to find."""

    @classmethod
    def find_spec(cls, name: str, *_: object) -> ModuleSpec | None:
        for ending in (".py", "/__init__.py"):
            if (source := name.replace(".", "/") + ending) in _COMPILED:
                path = f"{_PACKAGES}/{source}"
                return spec_from_file_location(name, path, loader=cls(name, path))
        return None

    def get_code(self, fullname: str) -> CodeType:
        code: CodeType = marshal.loads(_COMPILED[self.path.removeprefix(f"{_PACKAGES}/")])
        return code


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
    post(progress="Working", share=0)  # tells the shell that the worker is alive
    try:
        if not event.data.isKnown:
            app.open([])  # lets go of the old market before the new one is copied in
            files = [Source(each.name, each.bytes.to_bytes()) for each in event.data.files]
            app.open(files or [Source(None, event.data.text)])
        post(answer=app.answer(json.loads(event.data.request), progress))
    except Exception as error:
        traceback.print_exc()
        post(failure=f"{type(error).__name__}: {error}")


xworker.onmessage = receive
