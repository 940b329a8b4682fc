"""The step Open. The build renders it in advance, so it does not depend on the session."""

from __future__ import annotations

from page.controls import bar, button, identity
from page.replies import Download, Form, Reply
from page.samples import SAMPLES
from page.session import Session
from picc_core.basics.messages import say, worded
from picc_core.formats.spreadsheets import XLSX_TYPE
from picc_core.formats.template import template
from picc_core.report.markup import Html, tag

_SAMPLES = {
    "project-week": (
        say("open.week", "A project week"),
        say("open.about-week", "Eight classes choose among nine workshops. Each student gets one."),
    ),
    "projects": (
        say("open.projects", "A project allocation"),
        say(
            "open.about-projects",
            "Twenty students rank projects. Each supervisor can take only so many.",
        ),
    ),
    "timetable": (
        say("open.timetable", "A timetable"),
        say(
            "open.about-timetable",
            "Each student is to get one workshop in the morning and one in the afternoon.",
        ),
    ),
}
_ADVICE = [
    (
        say("open.ask-who", "Ask who it is."),
        say(
            "open.about-who",
            "An e-mail address or a number tells two students of one name apart. Ask for the name"
            " and the class too, for lists and letters.",
        ),
    ),
    (
        say("open.ask-choices", "Ask one question for each choice."),
        say(
            "open.about-choices",
            "“1st choice”, “2nd choice” and so on, each with the same menu. Typed answers bring"
            " spelling mistakes.",
        ),
    ),
    (
        say("open.ask-enough", "Ask for four or five choices."),
        say("open.about-enough", "With short lists, more students are left without a seat."),
    ),
    (
        say("open.ask-honesty", "Say that being quick does not help."),
        say(
            "open.about-honesty",
            "Seats do not go to those who answer first. Where students have the same claim, a"
            " lottery decides.",
        ),
    ),
]


def render(session: Session, form: Form) -> Reply:
    if sample := SAMPLES.get(form.get("sample", "")):
        return sample()
    if "template" in form:
        name = worded(say("open.workbook-file", "picc-template"))
        return Download(f"{name}.xlsx", XLSX_TYPE, template())
    lead = say(
        "open.lead",
        "Turn your students' wishes into a fair allocation, with lists and letters to send out.",
    )
    workbook = say(
        "open.about-workbook", "No form? Type the wishes into a workbook, and open it here."
    )
    return tag(
        "div",
        tag("h2", say("step.open", "Open")),
        tag("p", lead, class_="lead"),
        _drop_zone(),
        tag("h3", say("open.samples", "Or try a sample")),
        tag("ul", (_sample(name, *words) for name, words in _SAMPLES.items()), class_="samples"),
        tag("h3", say("open.advice", "What to ask in your form")),
        tag(
            "ul",
            (tag("li", tag("strong", title), " ", more) for title, more in _ADVICE),
            class_="advice",
        ),
        bar(
            tag("span", workbook),
            button(say("open.workbook", "Get a workbook to fill in"), "template"),
        ),
        class_="opening",
    )


def _drop_zone() -> Html:
    paste = say("open.paste", "Or copy the cells, with their headers, and paste them here")
    kinds = say(
        "open.kinds",
        "Excel, OpenDocument or CSV, just as your form exports it, or an allocation that you saved"
        " here. Nothing is uploaded: it all stays on this device.",
    )
    return tag(
        "div",
        tag("p", say("open.drop", "Drop your spreadsheet here"), class_="invitation"),
        tag(
            "button",
            say("open.pick", "Choose a file"),
            type="button",
            class_="primary",
            data_pick=True,
        ),
        tag(
            "textarea",
            id=identity("paste"),
            rows=2,
            placeholder=paste,
            aria_label=paste,
            data_paste=True,
        ),
        tag("p", kinds, class_="aside"),
        class_="drop-zone",
    )


def _sample(name: str, title: str, about: str) -> Html:
    return tag("li", button(title, "sample", name, class_="quiet"), tag("p", about))
