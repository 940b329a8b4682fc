"""The plainest first step: a button that picks files."""

from page.replies import Form, Reply
from page.session import Session
from picc_core.report.markup import tag


def render(session: Session, form: Form) -> Reply:
    return tag("button", "Choose files", type="button", class_="primary", data_pick=True)
