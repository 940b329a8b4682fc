"""Finds the worksheets of an .xlsx workbook, and what their cells refer to."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import islice

from picc_core.formats import limits
from picc_core.formats.tables.base.sheet import Origin
from picc_core.formats.workbooks import number_formats, worksheets
from picc_core.formats.workbooks.grid import Grid
from picc_core.formats.workbooks.package import Element, Package
from picc_core.formats.workbooks.values import EPOCH
from picc_core.formats.workbooks.xlsx_cells import CellReader, unescaped


def grids(package: Package) -> Iterator[tuple[Origin, Grid | None]]:
    """Each worksheet, with ``None`` for a hidden one."""
    main = "xl/workbook.xml"
    if "_rels/.rels" in package:
        main = _related(package, "").get("officeDocument", main)
    parts, book = _related(package, main), list(package.elements(main))
    flags = {
        key
        for _, tag, attributes, _ in book
        for key, value in attributes.items()
        if tag in ("workbookPr", "calcPr") and value in ("1", "true")
    }
    strings, styles = (
        package.elements(parts[kind]) if kind in parts and parts[kind] in package else ()
        for kind in ("sharedStrings", "styles")
    )
    reader = CellReader(
        list(islice(_shared_strings(strings), limits.MOST_CELLS)),
        number_formats.by_style(styles),
        datetime(1904, 1, 1) if "date1904" in flags else EPOCH,
        "fullCalcOnLoad" in flags,
    )
    tabs = {parts[_id(tab)]: tab for _, tag, tab, _ in book if tag == "sheet"}
    for path, tab in tabs.items():
        origin = Origin(package.file, tab["name"], decimal=".")
        is_visible = tab.get("state", "visible") == "visible"
        yield origin, _grid(package, path, origin, reader) if is_visible else None


def _grid(package: Package, path: str, origin: Origin, reader: CellReader) -> Grid:
    try:
        return worksheets.read_usual(package.chunks(path, 2**20), origin, reader)
    except worksheets.UnusualError:
        return worksheets.read(package.chunks(path), origin, reader)


def _id(attributes: dict[str, str]) -> str:
    return next((value for key, value in attributes.items() if key.endswith(":id")), "")


def _related(package: Package, path: str) -> dict[str, str]:
    """The paths that a part refers to, by the id of each relationship and by its kind."""
    folder, name = posixpath.split(path)
    found = {}
    for _, tag, attributes, _ in package.elements(f"{folder}/_rels/{name}.rels"):
        if tag == "Relationship":
            target = posixpath.join("/" + folder, attributes["Target"].replace("\\", "/"))
            kind = attributes["Type"].rpartition("/")[2]
            found[attributes["Id"]] = found[kind] = posixpath.normpath(target)[1:]
    return found


def _shared_strings(elements: Iterable[Element]) -> Iterator[str]:
    pieces: list[str] = []
    for parent, tag, _, text in elements:
        if tag == "t" and parent != "rPh":
            pieces.append(text)
        elif tag == "si":
            yield unescaped("".join(pieces))
            pieces = []
