"""Writes dist/: the page for a static host, with the manual, and the page as one file."""

from __future__ import annotations

import shutil
from base64 import b64encode
from hashlib import sha256
from pathlib import Path
from typing import Any

from picc_core.report.markup import Html, join, tag
from tooling import archives, assets, manual
from tooling.archives import Files, digest
from tooling.cache import deflated
from tooling.content import index_html, json_script, prepared
from tooling.environment import DIST, ROOT, WEB

_CLOSED = "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:"
_HOSTED_POLICY = (
    f"{_CLOSED}; style-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:;"
    " connect-src 'self'"
)


def write(folder: Path, app: Files, runtime: Files) -> None:
    site = {
        "app": f"app-{digest(app)}",
        "runtime": f"runtime-{digest(runtime)}",
        **prepared(),
    }
    files = {
        f"{site[key]}/{n}": data
        for key, some in [("app", app), ("runtime", runtime)]
        for n, data in some.items()
    }
    page = _hosted(site).encode()
    pages = {f"manual/{name}": content for name, content in archives.read(manual.BUILT).items()}
    parts: dict[str, list[str]] = {"manual": list(pages)}
    for name in files:
        parts.setdefault(_part(name), []).append(name)
    release = {"version": digest({**files, **pages, "index.html": page}), "parts": parts}
    files |= {
        **pages,
        "index.html": page + f"<!-- {release['version']} -->\n".encode(),
        "service-worker.js": assets.bundle("service-worker.js", "iife", RELEASE=release),
        "embed.js": assets.bundle("embed.js", "iife"),
        "course.html": (WEB / "course.html").read_bytes(),
        "picc.html": _standalone(site, app, runtime).encode(),
    }
    shutil.rmtree(folder, ignore_errors=True)
    archives.write(folder, files)


def _part(name: str) -> str:
    """The service worker stores the site part by part, as web/shell/offline.js asks for them."""
    path = Path(name)
    if path.parent.name == "later":
        return path.stem  # "bytecode", or a translation such as "de.po"
    if name.startswith("runtime-"):
        return "python"
    return "page" if path.suffix in (".js", ".css") else "app"


def first_visit_bytes(folder: Path) -> int:
    """What a new visitor waits for, from a host that compresses nothing."""
    patterns = ("index.html", "service-worker.js", "app-*/*", "runtime-*/**/*")
    return sum(
        len(each) for pattern in patterns for each in archives.read(folder, pattern).values()
    )


def _hosted(site: dict[str, Any]) -> str:
    style = tag("link", rel="stylesheet", href=f"{site['app']}/style.css")
    script = tag("script", src=f"{site['app']}/main.js")
    return index_html({**site, "standalone": False}, _HOSTED_POLICY, style, script)


def _standalone(site: dict[str, Any], app: Files, runtime: Files) -> str:
    needed = {n: data for n, data in app.items() if n.endswith((".whl", ".zlib", ".py"))}
    needed |= {
        n: runtime[n]
        for n in ("pyodide.asm.wasm.zlib", "python_stdlib.zip.zlib", "pyodide-lock.json")
    }
    needed["standalone.js.zlib"] = deflated("standalone", assets.bundle("standalone.js", "esm"))
    packed = {name: b64encode(content).decode() for name, content in needed.items()}
    # The HTML parser turns every line end into "\n" before the policy's hashes are checked.
    style, script = (app[name].decode().replace("\r\n", "\n") for name in ("style.css", "main.js"))
    style_hash, script_hash = (
        b64encode(sha256(each.encode()).digest()).decode() for each in (style, script)
    )
    policy = (
        f"{_CLOSED}; style-src 'sha256-{style_hash}'; worker-src data:;"
        f" script-src 'sha256-{script_hash}' 'wasm-unsafe-eval'"
    )
    scripts = join(json_script("packed", packed), tag("script", Html(script)))
    page = index_html({**site, "standalone": True}, policy, tag("style", Html(style)), scripts)
    return f"{page}<!--\n{runtime['CREDITS.txt'].decode()}-->\n"


if __name__ == "__main__":
    write(DIST, *assets.app_and_runtime())
    print(f"Built {DIST.relative_to(ROOT)}/")
