"""The headers that say outright what a column is. ``words`` has the weaker clues."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from picc_core.basics.names import fold, tidy
from picc_core.formats.limits import MOST_COLUMNS
from picc_core.formats.tables.base.cells import ordinal
from picc_core.formats.tables.base.thresholds import LONGEST_HEADER

STUDENT = "student|applicant|pupil|child|candidate|resident|participant|doctor"
SCHOOL = "school|project|program|programme|hospital|college|course|cent(?:er|re)|university|seminar"
_SUPERVISOR = "supervisor|lecturer|advis[eo]r|professor|shared"
_SEATS = "capacity|cap|seats|places|spots|slots|spaces|vacancies|openings|positions"
_SIZE = (
    "(?:(?:number|num|no|nr)(?: of)? )?"
    f"(?:(?:{STUDENT}|member|attendee)s|people|{_SEATS})|(?:class |group |team )?size|enroll?ment"
)
_ID = "(?: ?(?:id|name|number|no|nr|code))?"
_CHOICE = "choices?|pref|prefs|preferences?|wish|wishes|option|pick|ranking"
_PATTERNS = {
    "student": (
        f"(?:{STUDENT})(?: ?s)?(?: full)?{_ID}|(?:full )?name of (?:the |your )?(?:{STUDENT})"
    ),
    "school": f"(?:{SCHOOL})s?(?: cent(?:er|re))?{_ID}",
    # The next four name a row when nothing better does.
    "id": "id|identifier|code",
    "email": f"(?:your |(?:{STUDENT}) )?(?:e ?mail(?: address)?|username)",
    "name": "(?:your )?(?:full )?name",
    "name-part": f"(?:first|last|given|family|sur|fore) ?name|(?:{STUDENT}) (?:first|last)",
    "time": "time ?stamp|(?:start|completion|submission|last modified) time|submitted(?: at| on)?",
    "capacity": (
        "(?:(?:total|max|maximum|number of|no of|available|school) )?(?:capacity|seats|places"
        "|spots|slots)|cap|quota|max(?:imum)? (?:students|size|class size)"
    ),
    # This gives the seats when nothing better does.
    "size": f"max(?:imum)?(?: ?(?:{_SIZE}))?|(?:{_SIZE}) max(?:imum)?|upper (?:quota|bound|limit)"
    "|(?:class|group) size",
    "minimum": (
        f"min(?:imum)?(?: ?(?:{_SIZE}))?|(?:{_SIZE}) min(?:imum)?|lower (?:quota|bound|limit)"
    ),
    "supervisor": f"(?:{_SUPERVISOR})s?{_ID}",
    "shared": (
        f"(?:{_SUPERVISOR})(?: ?s)? (?:max(?:imum)? )?(?:{_SEATS}|limit|load|quota|max(?:imum)?)"
        f"|(?:max(?:imum)?|limit) (?:students )?(?:per )?(?:{_SUPERVISOR})"
    ),
    "guaranteed": f"guaranteed?(?: (?:at|place|seat|{SCHOOL}))?",
    "fixed": (
        "(?:fixed|forced|locked|pinned|pre ?(?:assigned|allocated))"
        f"(?: (?:at|to|place|placement|seat|assignment|{SCHOOL}|{STUDENT})s?)?"
    ),
    "rank": (
        f"(?:(?:{STUDENT}|{_CHOICE}) )?(?:rank|order|position)|(?:choice|preference) (?:number|no)"
    ),
    "priority": (
        f"(?:(?:{SCHOOL}) )?(?:priority|tier)(?: (?:class|group|level|tier|rank))?|(?:{SCHOOL})"
        " rank"
    ),
    "score": r"(?:\w+ )?(?:score|points|gpa)",
    "lottery": "(?:lottery|random|tie ?break(?:er)?)(?: (?:number|no|order|rank))?",
    "assigned": (
        f"(?:assigned|matched|allocated)(?: to| (?:{SCHOOL}))?|assignment|match|matching"
        "|placement|allocation"
    ),
    "type": f"(?:(?:{STUDENT}) )?(?:types?|category|categories)",
    "rule": "(?:choice )?rule",
    "unlisted": "unlisted",
}
_BOUNDS = {
    "reserves": "reserve[ds]?(?: seats)?",
    "quotas": "quotas?",
    "min": "min(?:imum)?",
    "max": "max(?:imum)?",
}
_NO_TYPES = ("seats", "places", "students", "age", "size", "score")
_ABOUT_A_CHOICE = (
    r"\b(?:reasons?|why|comments?|feedback|points|score|priority|siblings?|distance)\b"
)

KEYS = frozenset(["student", "school", "id", "email", "name", "name-part"])


class Header(NamedTuple):
    """``detail`` is a choice's or a tier's number, or the type or school that it is for."""

    kind: str
    detail: int | str | None = None


def shortened(header: str) -> str:
    half = LONGEST_HEADER // 2
    return header if len(header) <= LONGEST_HEADER else f"{header[:half]} {header[-half:]}"


@lru_cache(maxsize=MOST_COLUMNS)
def understand(header: str) -> Header:
    """
    >>> understand("What is your 2nd choice?"), understand("Reserve: low income")
    (Header(kind='choice', detail=2), Header(kind='reserves', detail='low income'))
    """
    header = tidy(shortened(header))
    if not header:
        return Header("blank")
    # A matrix's corner, such as "Student \ School", names its rows first.
    corner = re.split(r"[\\/]", header)[0]
    for text in dict.fromkeys([header, re.sub(r"\(.*?\)", "", corner)]):
        words = _words(text)
        for kind, pattern in _PATTERNS.items():
            if re.fullmatch(pattern, words):
                return Header(kind)
    for kind, word in _BOUNDS.items():
        gap = r"[\s:_\-(\[]+"
        bound = re.fullmatch(rf"(?i){word}{gap}(?:for )?(.+?)[)\]]?|(.+?){gap}{word}[)\]]?", header)
        if bound and fold(bound[1] or bound[2]) not in _NO_TYPES:
            return Header(kind, bound[1] or bound[2])
    # A form's grid question gives "Rank the schools [North]", or "... [1st choice]".
    if grid := re.fullmatch(r".*\[(.+)\]", header):
        inner = _numbered(_words(grid[1]))
        return inner if inner and inner.detail else Header("other", grid[1].strip())
    return _numbered(_words(header)) or Header("other", header)


def _words(text: str) -> str:
    return " ".join(re.findall(r"[0-9]+(?:st|nd|rd|th)?|[^\W0-9_]+", fold(text)))


def _numbered(words: str) -> Header | None:
    if tier := re.fullmatch(r"(?:priority|tier)(?: class| group)? ([0-9]{1,4})", words):
        return Header("tier", int(tier[1]))
    if re.search(_ABOUT_A_CHOICE, words):
        return None
    # In "Q3. Second choice" or "Year 7 choice 1", the ordinal or the number after the word counts.
    ordinals = [word for word in words.split() if not word.isdigit() and ordinal(word)]
    after = re.findall(rf"\b(?:{_CHOICE}|rank)(?: no| number| nr)? ([0-9]{{1,3}})\b", words)
    before = re.findall(rf"^([0-9]{{1,3}}) (?:{_CHOICE})$", words)
    is_choice = re.search(rf"\b(?:{_CHOICE}|rank)\b", words) or ordinals == [words]
    if is_choice and (numbers := ordinals + after + before):
        return Header("choice", ordinal(numbers[0]))
    whole_list = rf"(?:(?:{SCHOOL}|{STUDENT}|ranked) )?(?:{_CHOICE})|.*\brank (?:the|your|these) .*"
    return Header("choice") if re.fullmatch(whole_list, words) else None
