"""Imports run one way, in the core, in the page's Python and in its shell."""

import ast
import re
import sys
from graphlib import TopologicalSorter

from tests.support.files import ROOT

CORE = [
    "basics",
    "wording",
    "rules",
    "market",
    "formats",
    "theory",
    "audit",
    "mechanisms",
    "schedules",
    "experiments",
    "saved",
    "report",
    "teaching",
    "cli",
]
"""Each may import those before it."""


def imports(root, package):
    """What each module of a package imports, wherever in the file it does so."""
    graph = {}
    for path in (root / package).rglob("*.py"):
        found = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                below = (f"{node.module}.{alias.name}" for alias in node.names)
                found |= {name if is_module(root, name) else node.module for name in below}
        name = ".".join(path.relative_to(root).with_suffix("").parts)
        graph[name.removesuffix(".__init__")] = found
    return graph


def is_module(root, name):
    path = root / name.replace(".", "/")
    return path.is_dir() or path.with_suffix(".py").exists()


def core_layer(module):
    """The package's own ``__init__`` and ``__main__`` stand above all."""
    part = [*module.split("."), "__main__"][1]
    return len(CORE) if part == "__main__" else CORE.index(part)


def page_layer(module):
    """What all views share, then Allocate's steps, then the other views, and last the app.

    ``page.views`` itself only lists the views by name, so any of them may use it.
    """
    if module == "page.app":
        return 3
    if module.startswith("page.views.allocating"):
        return 1
    return 2 if module.startswith("page.views.") else 0


def test_the_core_imports_one_way_and_stays_in_the_standard_library():
    graph = imports(ROOT, "picc_core")
    TopologicalSorter(graph).prepare()
    for module, found in graph.items():
        for other in found:
            if other.startswith("picc_core"):
                assert core_layer(other) <= core_layer(module), (module, other)
            else:
                assert other.split(".")[0] in sys.stdlib_module_names, (module, other)


def test_the_page_imports_one_way_and_leaves_the_command_alone():
    graph = imports(ROOT / "web", "page")
    TopologicalSorter(graph).prepare()
    for module, found in graph.items():
        for other in found:
            if other.split(".")[0] == "page":
                assert page_layer(other) <= page_layer(module), (module, other)
            else:
                assert other.split(".")[0] in {"picc_core", *sys.stdlib_module_names}
                assert not other.startswith("picc_core.cli"), (module, other)


def test_the_shell_has_no_cycle_of_imports():
    graph = {
        path.name: re.findall(r'\bfrom "\./([\w-]+\.js)";', path.read_text(encoding="utf-8"))
        for path in (ROOT / "web" / "shell").glob("*.js")
    }
    assert "dom.js" in graph["main.js"]
    TopologicalSorter(graph).prepare()
