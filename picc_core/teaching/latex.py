"""A handout as a LaTeX document, with the Board in TikZ. It compiles with pdflatex or lualatex."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from picc_core.report.board.shapes import Box, Drawing, Piece, Shape, Span, Text, merged
from picc_core.report.document import Table
from picc_core.report.svg import COLOURS, Point
from picc_core.report.tex import LETTERS, escape
from picc_core.teaching.handouts import Handout, Section

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{array,booktabs,longtable,tikz}
\newcommand\piccstruck[1]{{\sbox0{#1}\rlap{\rule[.5ex]{\wd0}{.3pt}}\usebox0}}
\setlength\parindent{0pt}
\setlength\parskip{.6ex}"""
_TYPE = 1.08
"""The Board leaves room for wider type than TeX's."""
_WIDTH, _HEIGHT = 460, 440
"""The most that a picture may measure, in points."""


def as_latex(handout: Handout) -> str:
    """A whole document. Each ``tikzpicture`` can be lifted out, along with the preamble."""
    colours = (
        f"\\definecolor{{picc{name}}}{{HTML}}{{{rgb[1:].upper()}}}" for name, rgb in COLOURS.items()
    )
    lines = [_PREAMBLE, LETTERS, *colours, "\\begin{document}"]
    for title, sections in handout.items():
        lines += ["\\clearpage", f"\\section*{{{escape(title)}}}"]
        lines += (line for section in sections for line in _section(section))
    return "\n".join([*lines, "\\end{document}", ""])


def _section(section: Section) -> Iterator[str]:
    """A task stays on one page with its picture."""
    keeps_together = section.drawing is not None and len(section.paragraphs) < 10
    if keeps_together:
        yield "\\par\\bigskip\\begin{minipage}{\\linewidth}"
    yield f"\\subsection*{{{escape(section.title)}}}"
    yield from (f"{escape(text)}\\par" for text in section.paragraphs)
    for table in section.tables:
        yield from _table(table)
    if section.drawing:
        yield from ["\\medskip", *_tikz(section.drawing), "\\par"]
    yield from ["\\vspace{3.5ex}\\hrule height .2pt"] * section.blank_lines
    if keeps_together:
        yield "\\end{minipage}\\par"


def _table(table: Table) -> Iterator[str]:
    def row(cells: Iterable[str | int]) -> str:
        return " & ".join(escape(str(cell)) for cell in cells) + " \\\\"

    shares = (0.24, 0.68) if len(table.header) == 2 else (0.22, 0.42, 0.26)
    columns = "".join(
        f">{{\\raggedright\\arraybackslash}}p{{{each}\\linewidth}}" for each in shares
    )
    yield from [f"\\begin{{longtable}}{{{columns}}}", "\\toprule", row(table.header), "\\midrule"]
    yield from map(row, table.rows)
    yield from ["\\bottomrule", "\\end{longtable}"]


def _tikz(drawing: Drawing) -> Iterator[str]:
    unit = min(_WIDTH / drawing.width, _HEIGHT / drawing.height)
    yield f"\\begin{{tikzpicture}}[x={unit:.3f}pt, y=-{unit:.3f}pt, inner sep=0pt]"
    yield from _commands(drawing.shapes, unit)
    yield "\\end{tikzpicture}"


def _commands(shapes: Iterable[Shape], unit: float) -> Iterator[str]:
    for shape in shapes:
        if isinstance(shape, Piece):
            yield from _commands(shape.shapes, unit)
        elif isinstance(shape, Text):
            size = f"{shape.size * unit * _TYPE:.1f}"
            font = f"\\sffamily\\fontsize{{{size}}}{{{size}}}\\selectfont"
            words = "".join(map(_span, merged(shape.spans)))
            anchor = "base east" if shape.ends else "base west"
            yield f"\\node[anchor={anchor}, font={font}] at {_at((shape.x, shape.y))} {{{words}}};"
        else:
            style = ["thick" if shape.thick else "thin", "dashed" if shape.dashed else "solid"]
            if isinstance(shape, Box):
                paints = {"fill": shape.fill, "draw": shape.stroke}
                style += (f"{key}=picc{colour}" for key, colour in paints.items() if colour)
                style.append(f"rounded corners={min(shape.radius, shape.width / 2) * unit:.1f}pt")
                corner = shape.x + shape.width, shape.y + shape.height
                outline = f"{_at((shape.x, shape.y))} rectangle {_at(corner)}"
                yield f"\\path[{', '.join(style)}] {outline};"
            else:
                curve = "{} .. controls {} and {} .. {}".format(*map(_at, shape.points()))
                yield f"\\draw[picc{shape.colour}, {', '.join(style)}] {curve};"
                yield f"\\fill[picc{shape.colour}] {' -- '.join(map(_at, shape.head()))} -- cycle;"


def _at(point: Point) -> str:
    return f"({point[0]:.1f},{point[1]:.1f})"


def _span(span: Span) -> str:
    text = escape(span.text).replace(" ", "\\ ")
    if span.bold:
        text = f"\\textbf{{{text}}}"
    if span.struck:
        text = f"\\piccstruck{{{text}}}"
    return text if span.colour == "ink" else f"\\textcolor{{picc{span.colour}}}{{{text}}}"
