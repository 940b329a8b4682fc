"""Every call of ``say`` and ``say_counted`` in the source, found as a gettext tool would."""

import ast
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tests.support.files import ROOT

_TEXTS = {"say": 1, "say_counted": 2}


class Sentence(NamedTuple):
    file: Path
    code: str
    texts: tuple[str, ...]
    values: frozenset[str]


@cache
def calls():
    sources = [*ROOT.glob("picc_core/**/*.py"), *ROOT.glob("web/page/**/*.py")]
    return [
        (path.relative_to(ROOT), node)
        for path in sorted(sources)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
    ]


@cache
def sentences():
    found = []
    for path, call in calls():
        if size := _TEXTS.get(call.func.id):
            literals = call.args[: size + 1]
            assert all(isinstance(each, ast.Constant) for each in literals), (path, call.lineno)
            code, *texts = (each.value for each in literals)
            values = {each.arg for each in call.keywords} | ({"count"} if size == 2 else set())
            found.append(Sentence(path, code, tuple(texts), frozenset(values)))
    return found
