"""A plain static server on loopback, with no special headers."""

from __future__ import annotations

import sys
import webbrowser
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any


class Handler(SimpleHTTPRequestHandler):
    # Some Windows machines map .js to text/plain, which browsers refuse to import.
    extensions_map = {**SimpleHTTPRequestHandler.extensions_map, ".js": "text/javascript"}  # noqa: RUF012

    def log_message(self, format: str, *args: Any) -> None:
        """Requests are not worth a line each."""


def listen(folder: Path, port: int = 0, handler: type[Handler] = Handler) -> ThreadingHTTPServer:
    return ThreadingHTTPServer(("127.0.0.1", port), partial(handler, directory=str(folder)))


def serve(folder: Path, port: int | None, opens: bool) -> None:
    try:
        server = listen(folder, 8000 if port is None else port)
    except OSError as error:
        if port is not None:
            sys.exit(f"Port {port} cannot be used: {error.strerror}.")
        server = listen(folder)
    address = f"http://127.0.0.1:{server.server_port}/"
    print(f"picc is at {address} (Ctrl+C stops it)", flush=True)
    if opens:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()
