"""What a view may answer.

A view is a module in ``page.views`` with one function::

    def render(session: Session, form: Form) -> Reply

The shell wraps the HTML in a ``<form>``. Pressing a submit button, or changing a control marked
``data-live``, sends all fields (and the pressed button's name and value) back to ``render``. The
answer replaces the form's content, and focus returns to the element with the same ``id``. A
button with ``data-key="ArrowRight"`` is also pressed by that key, and whatever is marked
``data-announce`` is read out by screen readers. Views keep their state in fields, so a restarted
worker loses nothing. A ``MarketError`` is shown as a message.

Enter in a field presses the button in its bar that is marked ``data-enter``. When a button marked
``data-to-top`` brings a ``Choose``, the top of the view is scrolled into sight.

When the market changes, only two kinds of field come back. One marked ``data-keep`` also goes into
drafts and links; if it is hidden, it is empty until there is work to keep, and belongs to this
market alone. One marked ``data-private`` goes into the draft, and never into or out of a link.
A button's name reaches a view only when the user presses it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from picc_core.report.markup import Html

Form = Mapping[str, str]


@dataclass(frozen=True)
class Download:
    """Save a file, and leave the view as it is."""

    name: str
    media_type: str
    content: bytes
    note: str = ""
    """What this kind of file cannot keep. It is shown beside the button."""


@dataclass(frozen=True)
class OpenMarket:
    """Put a market in the editor, keeping the user's draft, run it and show a view."""

    text: str
    view: str = "result"


@dataclass(frozen=True)
class Choose:
    """Set some of the user's choices, or with ``None`` clear them; then solve and show a view.

    The keys are without ``set:``. The view is by default the one that replied. A saved
    result also brings its ``seed`` and ``lottery``.
    """

    changes: Mapping[str, str | None]
    view: str | None = None
    seed: int | None = None
    lottery: str | None = None


Reply = Html | Download | OpenMarket | Choose
