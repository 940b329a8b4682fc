"""A report's blocks as a LaTeX document, whose tables can be pasted into a paper."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from picc_core.report.document import Block, Notes, Paragraph, Table, Verdicts, answer
from picc_core.report.tex import LETTERS, escape

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{array,booktabs,longtable}"""
_EMPTY_SET = re.compile(r"(?<!\S)\{\}(?![^\s,.:;])")
_LINE = 95
"""About how many characters fit across the page."""


def as_latex(blocks: Iterable[Block]) -> str:
    """Figures are left out. A letter that pdfLaTeX cannot set shows as its Unicode number."""
    body = "\n\n".join(filter(None, map(_block, blocks)))
    return "\n".join([_PREAMBLE, LETTERS, r"\begin{document}", body, r"\end{document}", ""])


def escaped(text: str) -> str:
    r"""Text that stays text, with a sign for the empty set.

    >>> print(escaped("{} or {R&D}, well-off"))
    $\emptyset$ or \{R\&D\}, well-off
    """
    return escape(_EMPTY_SET.sub("∅", text))


def _block(block: Block) -> str:
    match block:
        case Paragraph(text, _):
            return rf"\noindent {escaped(text)}"
        case Verdicts(items):
            rows = [[each.name, answer(each.holds), each.meaning] for each in items]
            return _table("Verdicts", ["Property", "Holds", "Meaning, or why not"], rows)
        case Notes(_, items):
            return "\n\n".join(_block(Paragraph(item)) for item in items)
        case Table(caption, header, cells):
            return _table(caption, header, [list(map(str, row)) for row in cells])
    return ""


def _table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escaped, cells)) + r" \\"

    lengths = [max(map(len, column)) + 5 for column in zip(header, *rows, strict=True)]
    columns = "l" * len(header)
    if sum(lengths) > _LINE:
        shares = [min(length, _LINE * 2 // 3) for length in lengths]
        columns = "".join(
            rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share / sum(shares) - 0.001:.3f}"
            r"\linewidth-2\tabcolsep}"
            for share in shares
        )
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption{{{escaped(caption)}}} \\",
            rf"\toprule {line(header)} \midrule \endfirsthead",
            rf"\toprule {line(header)} \midrule \endhead",
            *map(line, rows),
            r"\bottomrule",
            r"\end{longtable}",
        ]
    )
