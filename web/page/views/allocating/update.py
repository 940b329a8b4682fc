"""Says what an updated form has changed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from page.controls import button
from page.merging import KEEP, MISSING, WITHDRAW, Update
from page.views.allocating import people
from picc_core.basics.messages import say, say_counted
from picc_core.report.markup import Content, Html, tag


def notice(update: Update, is_folded: bool) -> Html:
    heading = say("update.heading", "The form has been merged into your saved allocation.")
    if not update.is_merged:
        heading = say("update.replaced", "This file has replaced the one that was open before.")
    kept = say(
        "update.kept", "Everything else is kept: seats, rules, decisions and any published result."
    )
    items = [tag("li", each) for each in _differences(update)]
    same = say("update.same", "It has the same students, with the same wishes.")
    return tag(
        "details",
        tag("summary", heading),
        tag("ul", items) if items else tag("p", same),
        tag("p", kept, class_="aside") if update.is_merged else None,
        class_="finding update",
        open=not is_folded,
        data_announce=not is_folded,
    )


def _differences(update: Update) -> Iterator[Content]:
    known = people.names(update.before) | people.names(update.market)

    def names(students: Sequence[str]) -> list[str]:
        return [known.get(student, student) for student in students]

    if update.new:
        yield say_counted(
            "update.new",
            "{count} student is new: {students:and 20}.",
            "{count} students are new: {students:and 20}.",
            len(update.new),
            students=names(update.new),
        )
    if update.changed:
        yield say_counted(
            "update.changed",
            "{count} student has other answers now: {students:and 20}.",
            "{count} students have other answers now: {students:and 20}.",
            len(update.changed),
            students=names(update.changed),
        )
    if update.missing:
        yield _missing(names(update.missing), update)
    if update.still_withdrawn:
        yield say_counted(
            "update.still-withdrawn",
            "{count} student is in the form, but stays withdrawn: {students:and 20}.",
            "{count} students are in the form, but stay withdrawn: {students:and 20}.",
            len(update.still_withdrawn),
            students=names(update.still_withdrawn),
        )
    if update.new_schools:
        yield say_counted(
            "update.new-options",
            "{count} option is new: {options:and quoted}.",
            "{count} options are new: {options:and quoted}.",
            len(update.new_schools),
            options=update.new_schools,
        )


def _missing(students: Sequence[str], update: Update) -> Content:
    if update.keeps_missing:
        text = say_counted(
            "update.missing-kept",
            "{count} student is not in this form, and stays in the allocation: {students:and 20}.",
            "{count} students are not in this form, and stay in the allocation: {students:and 20}.",
            len(students),
            students=students,
        )
        label, choice = say("update.withdraw-missing", "Withdraw them"), WITHDRAW
    else:
        text = say_counted(
            "update.gone",
            "{count} student is no longer in the form, and is withdrawn: {students:and 20}.",
            "{count} students are no longer in the form, and are withdrawn: {students:and 20}.",
            len(students),
            students=students,
        )
        label, choice = say("update.keep-missing", "Keep them"), KEEP
    reverse = button(label, f"set:{MISSING}", choice, key=MISSING, class_="quiet")
    return [text, " ", reverse] if update.is_merged else text
