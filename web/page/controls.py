"""Form controls that the views share."""

from __future__ import annotations

from base64 import b64decode
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING
from zlib import crc32

from page.replies import Download, Form
from picc_core.basics.messages import say, say_counted, worded
from picc_core.basics.names import fold
from picc_core.formats.raw import Source
from picc_core.market.model import Market
from picc_core.report.document import Block, Figure, as_html
from picc_core.report.markup import Content, Html, join, tag

if TYPE_CHECKING:
    from picc_core.report.export import Reportable

PAGE_SIZE = 100


def identity(*parts: object) -> str:
    """An id that is the same in every rendering, and holds none of the user's text."""
    return f"c{crc32(repr(parts).encode()):08x}"


def button(
    text: Content,
    name: str,
    value: str | int = "1",
    *,
    key: object = None,
    **attributes: str | bool | None,
) -> Html:
    """``key`` identifies a button whose value changes, so that it keeps the focus."""
    attributes.setdefault("id", identity(name, value if key is None else key))
    return tag("button", text, name=name, value=value, **attributes)


def hidden(name: str, value: str | int, *, keep: bool = False) -> Html:
    return tag("input", type="hidden", name=name, value=value, data_keep=keep)


def file_picker(text: str, name: str) -> Html:
    """Picking a file sends it to the view once, where ``picked_file`` finds it."""
    return labelled(text, name, tag("input", type="file", id=identity(name), data_file=name))


def picked_file(form: Form, name: str) -> Source | None:
    if f"{name}:bytes" not in form:
        return None
    return Source(form[f"{name}:name"], b64decode(form[f"{name}:bytes"]))


def select(
    name: str, options: Mapping[str, str], current: str | None, **attributes: str | bool
) -> Html:
    """Changing it sends the form, unless ``data_live`` is false."""
    attributes.setdefault("data_live", True)
    choices = (
        tag("option", text, value=value, selected=value == current)
        for value, text in options.items()
    )
    return tag("select", choices, name=name, id=identity(name), **attributes)


def entry(name: str, value: str, **attributes: str | int | bool) -> Html:
    return tag("input", name=name, value=value, id=identity(name), autocomplete="off", **attributes)


def tick(name: str, is_ticked: bool, **attributes: str | bool) -> Html:
    """Changing it sends ``1``, or an empty value."""
    return entry(name, "1", type="checkbox", checked=is_ticked, data_live="change", **attributes)


def labelled(text: str, name: str, control: Html) -> Html:
    return tag("span", tag("label", text, for_=identity(name)), control, class_="field")


def bar(*controls: Content) -> Html:
    return tag("div", *controls, class_="bar")


def whole(form: Form, name: str, default: int, least: int, most: int) -> int:
    """A number that the page itself put in a field."""
    try:
        return max(least, min(int(form.get(name, "")), most))
    except ValueError:
        return default


def paged(
    names: Collection[str],
    form: Form,
    size: int = PAGE_SIZE,
    details: Mapping[str, str | None] | None = None,
    noun: str = "student",
    *,
    keep: bool = False,
) -> tuple[list[str], Html]:
    """One page of the names that match the search (or whose detail is it), and the controls.

    ``noun`` tells the fields of two lists in one view apart.
    With ``keep``, the page and the search outlive a change of the market or of a choice.
    """
    search, searched, turn, at = (f"{noun}-{each}" for each in ("search", "searched", "page", "at"))
    query = form.get(search, "")
    found = list(names)
    if wanted := fold(query):
        extra = details or {}
        found = [i for i in found if wanted in fold(i) or wanted == fold(extra.get(i) or "")]
    last = max(len(found) - 1, 0) // size
    stays = whole(form, at, 0, 0, last) if form.get(searched, "") == query else 0
    page = whole(form, turn, stays, 0, last)
    shown = found[page * size : (page + 1) * size]
    count = say_counted("paged.rows", "{count} row", "{count} rows", len(found))
    pager = None
    if last:
        count = say(
            "paged.range",
            "{first}–{last} of {total}",
            first=page * size + 1,
            last=page * size + len(shown),
            total=len(found),
        )
        pager = [
            button(
                say("paged.previous", "Previous page"),
                turn,
                page - 1,
                key="back",
                disabled=page == 0,
            ),
            button(say("paged.next", "Next page"), turn, page + 1, key="on", disabled=page == last),
        ]
    box = entry(search, query, type="search", data_live=True, data_keep=keep)
    told = tag("span", count, class_="aside", data_announce=bool(query or turn in form))
    return shown, bar(
        labelled(say("paged.find", "Find"), search, box),
        told,
        pager,
        hidden(at, page or "", keep=keep),
        hidden(searched, query, keep=keep),
    )


def figure(picture: Figure) -> Html:
    """The shell saves the picture that stands before this button."""
    save = tag(
        "button",
        say("page.save-svg", "Save as SVG"),
        type="button",
        class_="quiet",
        data_svg=picture.name,
    )
    return tag("div", as_html(picture), save, class_="picture")


def shown(*blocks: Block) -> Html:
    """Blocks as HTML, with a button under each picture."""
    return join(figure(each) if isinstance(each, Figure) else as_html(each) for each in blocks)


def saving(name: str, kinds: Mapping[str, str], title: str) -> Html:
    return bar(
        tag("span", title, class_="aside"),
        (button(text, name, kind) for kind, text in kinds.items()),
    )


def download(
    subject: Market | Reportable, stem: str, kind: str, part: str | None = None
) -> Download:
    # This imports every kind of report, so it waits for the first download.
    from picc_core.report.export import MEDIA_TYPES, exported

    file = exported(subject, kind, part)
    note = " ".join(map(worded, file.notes()))
    return Download(f"{worded(stem)}.{kind}", MEDIA_TYPES[kind], file.content, note)


SAVED_AS = {"csv": "CSV", "xlsx": "Excel", "json": "JSON", "html": "Printable report"}
