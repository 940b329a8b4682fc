"""Lets results show themselves in a notebook without importing the code that draws them."""

from __future__ import annotations

from functools import singledispatch
from importlib import import_module


@singledispatch
def notebook_html(result: object) -> str | None:
    """HTML for a result. ``picc_core.report`` registers one function for each kind."""
    return None


class Displayable:
    """Base of every result that Jupyter should show as HTML."""

    def _repr_html_(self) -> str | None:
        import_module("picc_core.report.export")  # which may not have been needed yet
        return notebook_html(self)
