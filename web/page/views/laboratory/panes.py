"""What the laboratory's sources of rules have in common."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import picc_core as picc
from page.controls import bar, button, identity, shown
from page.replies import Form
from picc_core.formats.text import notation
from picc_core.report.document import Paragraph
from picc_core.report.markup import Content, Html, join, tag


class Pane(NamedTuple):
    controls: Content
    rule: str | None = None
    """The rule to report on, in the paper's notation, if there is one yet."""


@dataclass
class Box:
    """A text box whose content other text can replace. What was typed there is then set aside.

    The texts that are set aside stay in this browser, in a private field.
    """

    name: str
    text: str
    earlier: list[str]
    samples: Collection[str]

    @classmethod
    def read(cls, form: Form, name: str, samples: Collection[str]) -> Box:
        """It starts with the first sample."""
        text = form.get(name, next(iter(samples))).replace("\r", "")
        box = cls(name, text, json.loads(form.get(f"{name}-aside") or "[]"), samples)
        if wanted := form.get(f"{name}-back"):
            box.replace(wanted.replace("\r", ""))
        return box

    def replace(self, text: str) -> None:
        if self.text.strip() and self.text not in self.samples:
            self.earlier.insert(0, self.text)
        self.text = text
        self.earlier = [each for each in dict.fromkeys(self.earlier) if each != text]

    def field(self, label: str, **attributes: bool) -> Html:
        # The newline is dropped by the HTML parser, and protects one that the user typed.
        return tag(
            "textarea",
            "\n" + self.text,
            name=self.name,
            id=identity(self.name),
            rows=min(max(self.text.count("\n") + 2, 5), 16),
            spellcheck="false",
            autocapitalize="off",
            aria_label=label,
            **attributes,
        )

    def set_aside(self) -> Html:
        """Each text that was replaced, with a button that brings it back."""
        kept = json.dumps(self.earlier) if self.earlier else ""
        field = tag(
            "input", type="hidden", name=f"{self.name}-aside", value=kept, data_private=True
        )
        if not self.earlier:
            return field
        items = (
            tag(
                "li",
                tag("pre", text, tabindex=0),
                button("Bring this back", f"{self.name}-back", text),
            )
            for text in self.earlier
        )
        title = tag("p", "What was in the box before is kept here.", class_="aside")
        return join(field, tag("div", title, tag("ul", items), class_="set-aside"))


def starters(name: str, titles: Collection[str]) -> list[Content]:
    buttons = [button(title, name, title, class_="quiet") for title in titles]
    return [tag("span", "Start from", class_="aside"), buttons]


def display(rule: picc.Rule, *before: Content) -> Pane:
    """A pane that shows a rule which the user did not type."""
    text = notation.write(rule)
    listing = tag("pre", text, tabindex=0)
    return Pane(join(before, listing, bar(button("Edit a copy", "copy", text))), text)


def trouble(error: picc.MarketError) -> Html:
    findings = shown(*(Paragraph(str(problem), "finding") for problem in error.problems))
    return tag("div", findings, data_announce=True)


def folded(title: str, content: Content, *, is_open: bool = False) -> Html:
    """For a table that may have hundreds of rows."""
    return tag("details", tag("summary", title), content, class_="folded", open=is_open)
