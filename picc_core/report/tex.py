"""Plain text in LaTeX, for pdflatex and lualatex alike."""

from __future__ import annotations

import re
import unicodedata

LETTERS = r"""\usepackage{iftex}
\ifPDFTeX
  % Small installations have outline fonts only in OT1, so T1 is kept for the letters that need it.
  \usepackage{fix-cm}
  \newcommand\piccrare[1]{{\fontencoding{T1}\selectfont#1}}
  % pdflatex has no glyph for these letters, so it prints their code points.
  \newcommand\piccletter[1]{{\tiny[U+#1]}}
  \IfFileExists{t5enc.def}{
    \usepackage[T5,T1,OT1]{fontenc}
    \newcommand\piccviet[2]{{\fontencoding{T5}\selectfont##2}}
  }{
    \usepackage[T1,OT1]{fontenc}
    \newcommand\piccviet[2]{\PackageWarning{picc}{Vietnamese needs vntex}\piccletter{##1}}
  }
\else
  \usepackage{fontspec} % choose a font that has your names' letters
  \newcommand\piccrare[1]{#1}
  \newcommand\piccletter[1]{\symbol{"#1}}
  \newcommand\piccviet[2]{#2}
\fi"""
"""The part of a preamble that escaped text relies on."""

_MATH = {
    "≻": r"\succ",
    "›": r"\scriptstyle>",
    "∼": r"\sim",
    "≤": r"\le",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "→": r"\rightarrow",
    "✕": r"\times",
    "·": r"\cdot",
    "∅": r"\emptyset",
    "τ": r"\tau",
    "♮": r"{}^\natural",
}
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    # In braces, these neither form ligatures nor pass for an argument of the row above.
    **{sign: "{" + sign + "}" for sign in "[]*-`'"},
    **{sign: f"${command}$" for sign, command in _MATH.items()},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "…": r"\dots{}",
}
_PIECE = re.compile(r"(?<=\w)(?P<within_word>[-'])(?=\w)|.", re.DOTALL)
_IN_OT1 = "‘’“”–—ßæÆœŒøØłŁıȘșȚț¡¿§¶°£¥€©®±×÷µ¼½¾¹²³ªº"
_IN_T1 = '"đĐðÐþÞąĄęĘįĮųŲŋŊ«»„'
_VIETNAMESE = re.compile("[ơƠưƯ\u1ea0-\u1ef9]")
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331",
        "`'^~=u.\"rHvdcb",
        strict=True,
    )
)
"""Each combining accent, with the name of TeX's command for it."""


def escape(text: str) -> str:
    r"""Text that stays text, whatever it holds.

    >>> print(escape(r"Zoë & \input{中}, well-off"))
    Zoë \& \textbackslash{}input\{\piccletter{4E2D}\}, well-off
    """
    composed = unicodedata.normalize("NFC", text)
    return _PIECE.sub(lambda piece: piece["within_word"] or _character(piece[0]), composed)


def _character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character in _IN_T1:
        return rf"\piccrare{{{character}}}"
    if not character.isprintable():
        return " "
    if character.isascii() or character in _IN_OT1:
        return character
    code = f"{ord(character):04X}"
    if _VIETNAMESE.match(character):
        return rf"\piccviet{{{code}}}{{{character}}}"
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        # LaTeX reads the letters up to ž by itself.
        return character if character <= "ž" else rf"\{_ACCENTS[accents[0]]}{{{base}}}"
    return rf"\piccletter{{{code}}}"
