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

A control named ``set:KEY`` changes one of the user's choices (see ``page.choices``).

In Allocate:

- Files may be dropped anywhere, and ``body`` has the class ``dropping`` while one hovers. A button
  marked ``data-pick`` opens the file picker.
- The step ``open`` takes cells that are pasted anywhere, or typed into a box marked ``data-paste``.
  The build renders that step in advance, so it must not depend on the session.
- A change that leaves a step without the result that it showed is refused: the old choices stay,
  and the reason stands above the step. So does a ``MarketError`` that a button brings.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from picc_core.formats.raw import Source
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
class OpenFiles:
    """Open a sample as a new allocation, keeping the user's draft, and show a step."""

    sources: Sequence[Source]
    choices: Mapping[str, str] = field(default_factory=dict)
    view: str = "input"


@dataclass(frozen=True)
class Choose:
    """Set some of the user's choices, or with ``None`` clear them; then solve and show a view.

    The keys are without ``set:``. The view is by default the one that replied. Allocate
    holds a market of its own, so a view on the other side of its door gets a copy. A saved
    result also brings its ``seed`` and ``lottery``.
    """

    changes: Mapping[str, str | None]
    view: str | None = None
    seed: int | None = None
    lottery: str | None = None


Reply = Html | Download | OpenMarket | OpenFiles | Choose
