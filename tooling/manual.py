"""Builds the manual from docs/ with Sphinx. tooling/site.py then puts it on the site.

The pages are plain Markdown, to be read in the repository too. What only Sphinx needs is added to
a copy of them.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tooling import archives
from tooling.archives import Files
from tooling.cache import cached
from tooling.environment import CACHE, ROOT, pins

BUILT = CACHE / "manual"
_UNUSED = (".map", ".inv", ".buildinfo")
_FOR_ASSISTIVE_TOOLS = {
    'class="caption" role="heading"': 'class="caption" role="heading" aria-level="2"',
    '<aside class="sidebar-drawer"': '<aside aria-label="Pages" class="sidebar-drawer"',
    '<div id="search-results"': '<h1>Search</h1><div id="search-results"',
    # What scrolls sideways must be within reach of the keyboard.
    "<pre>": '<pre tabindex="0">',
    '<div class="table-wrapper': '<div tabindex="0" class="table-wrapper',
}
"""What axe-core finds missing in the theme's HTML."""


def sources() -> Files:
    docs = archives.read(ROOT / "docs")
    files = {name: content for name, content in docs.items() if "__pycache__" not in name}
    files["changelog.md"] = (ROOT / "CHANGELOG.md").read_bytes().replace(b"](docs/", b"](")
    for name in [name for name in files if name.endswith(".md")]:
        text = files[name].decode().replace("\r\n", "\n")
        text = _with_file_names(text.replace("](../CHANGELOG.md", "](changelog.md"))
        files[name] = (text + _navigation(text) if name == "index.md" else text).encode()
    return files


def _with_file_names(text: str) -> str:
    """A block that starts with ```csv form.csv shows that name, which later commands refer to."""

    def captioned(fence: re.Match[str]) -> str:
        language = "json" if fence["language"] == "json" else "text"
        return f"```{{code-block}} {language}\n:caption: {fence['file']}\n"

    return re.sub(r"^```(?P<language>\w+) (?P<file>\S+\.\w+)$", captioned, text, flags=re.M)


def _navigation(front_page: str) -> str:
    """The sidebar has the front page's headings, each with the pages that are listed under it."""
    trees = []
    for section in front_page.split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        pages = re.findall(r"^- \[(.*?)\]\((\S+)\.md\)", section, re.M)
        entries = "".join(f"{title} <{name}>\n" for title, name in pages)
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{entries}```\n")
    return "".join(trees)


def _sphinx(files: Files) -> bytes:
    with TemporaryDirectory() as folder:
        archives.write(Path(folder, "docs"), files)
        options = ["--quiet", "--fail-on-warning", "--conf-dir=docs/theme", "--doctree-dir=trees"]
        command = [sys.executable, "-m", "sphinx", *options, "docs", "html"]
        subprocess.run(command, cwd=folder, check=True)
        built = archives.read(Path(folder, "html"))
    for name in [name for name in built if name.endswith(".html")]:
        for plain, better in _FOR_ASSISTIVE_TOOLS.items():
            built[name] = built[name].replace(plain.encode(), better.encode())
    return archives.to_zip({name: built[name] for name in built if not name.endswith(_UNUSED)})


def build() -> None:
    files = sources()
    tools = {"pins": repr(pins("build")).encode(), "step": Path(__file__).read_bytes()}
    pages = archives.from_zip(cached("manual", files | tools, lambda: _sphinx(files)))
    shutil.rmtree(BUILT, ignore_errors=True)
    archives.write(BUILT, pages)


if __name__ == "__main__":
    build()
