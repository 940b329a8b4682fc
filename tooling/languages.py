"""Brings the catalogues in picc_core/locale/ up to date with the source, by means of Babel."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from picc_core.basics.languages import LANGUAGES
from tooling.environment import ROOT

FOLDER = ROOT / "picc_core" / "locale"

_JARGON = re.compile(
    r"\b(schools?|markets?|seeds?|matchings?|deferred acceptance|constrained efficient"
    r"|default goal)\b"
)
_LITERAL = re.compile(r'\{.*?\}|"[^"]*"|--[\w-]+|\w+\(.*?\)|Market\.from_dict')
_KEYWORDS = {"say": ((1, "c"), 2), "say_counted": ((1, "c"), 2, 3)}
_SOURCES = ("picc_core", "web/page")
_ENGLISH_FOLDERS = ("picc_core/experiments/", "picc_core/teaching/", "picc_core/theory/")
_ENGLISH_TOPICS = {
    *("argument", "dumps", "loads", "matroid", "union", "weights"),  # a program's mistakes
    *("code", "graph", "run", "status"),  # Learn and Study
    "command",
}
"""The first words of codes that nobody meets in Allocate, or in what is sent out."""
_HEADER = """\
# {name}. These words are model-made, and nobody has reviewed them.
# docs/languages.md says how to correct them, and how to add a language."""


def template() -> Catalog:
    """Every message that someone who allocates places can meet."""
    found = Catalog()
    for path in sorted(path for top in _SOURCES for path in (ROOT / top).rglob("*.py")):
        for _, text, _, code in extract_from_file("python", path, _KEYWORDS):
            if is_translated(path.relative_to(ROOT), str(code)):
                found.add(text, context=code)
    return found


def is_translated(file: Path, code: str) -> bool:
    topic = code.partition(".")[0]
    return topic not in _ENGLISH_TOPICS and not file.as_posix().startswith(_ENGLISH_FOLDERS)


def is_waiting(message: Message) -> bool:
    return bool(message.id) and (message.fuzzy or not all(forms(message.string or "")))


def forms(texts: str | Sequence[str]) -> list[str]:
    """Babel gives one text as a string, and a singular with its plurals as a sequence."""
    return [texts] if isinstance(texts, str) else list(texts)


def has_jargon(text: str) -> bool:
    """Whether it has a word that the English catalogue is there to replace.

    Fields, flags and the keys of a format do not count.
    """
    return bool(_JARGON.search(_LITERAL.sub("", text).lower()))


def path_of(code: str) -> Path:
    return FOLDER / f"{code}.po"


def updated(code: str, messages: Catalog) -> Catalog:
    """A translation whose English has changed is kept, and marked fuzzy."""
    catalogue = Catalog(locale=code, project="picc", fuzzy=False)
    catalogue.header_comment = _HEADER.format(name=LANGUAGES[code])
    known = {}
    if path_of(code).exists():
        with path_of(code).open("rb") as file:
            known = {message.context: message for message in read_po(file)}
    for message in sorted(filter(lambda each: each.id, messages), key=lambda m: m.context or ""):
        old = known.get(message.context)
        if code == "en" and not any(map(has_jargon, forms(message.id))):
            continue
        if old is None or old.pluralizable != message.pluralizable:
            catalogue.add(message.id, context=message.context)
        else:
            flags = ["fuzzy"] if old.fuzzy or old.id != message.id else []
            catalogue.add(message.id, old.string, flags=flags, context=message.context)
    return catalogue


def write(code: str, catalogue: Catalog) -> None:
    with path_of(code).open("wb") as file:
        write_po(file, catalogue, width=0)
    # Babel stamps each header with the time and with placeholders, which would churn in git.
    text = path_of(code).read_text(encoding="utf-8")
    stamps = r'^"(Report-Msgid|POT-Creation|PO-Revision|Last-Trans|Language-Team|Generated-By).*\n'
    text = re.sub(stamps, "", text, flags=re.MULTILINE).replace("picc VERSION", "picc")
    path_of(code).write_text(text.rstrip() + "\n", encoding="utf-8", newline="\n")


def main() -> None:
    messages = template()
    for code in LANGUAGES:
        catalogue = updated(code, messages)
        write(code, catalogue)
        waiting = sum(map(is_waiting, catalogue))
        print(f"{path_of(code).relative_to(ROOT)}: {waiting} of {len(catalogue)} to translate")


if __name__ == "__main__":
    main()
