"""The times of a timetable as people write them: days, halves of days, hours and numbered slots."""

from __future__ import annotations

import re
from itertools import product

from picc_core.basics.names import fold, tidy
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.thresholds import LONGEST_HEADER
from picc_core.formats.tables.base.words import counted_in
from picc_core.market.times import Session

# The first word of a line stands for the others.
_WEEKDAYS = (
    "mon monday montag lundi lunes maandag lunedì",
    "tue tues tuesday dienstag mardi martes dinsdag martedì",
    "wed weds wednesday mittwoch mercredi miércoles woensdag mercoledì",
    "thu thur thurs thursday donnerstag jeudi jueves donderdag giovedì",
    "fri friday freitag vendredi viernes vrijdag venerdì",
    "sat saturday samstag samedi sábado zaterdag sabato",
    "sun sunday sonntag dimanche domingo zondag domenica",
)
_HALVES = (
    "am a.m. morning mornings vormittag vormittags matin mañana ochtend mattina",
    "pm p.m. afternoon afternoons nachmittag nachmittags après-midi tarde middag pomeriggio",
    "evening evenings abend abends soir avond",
)
_SHORT_DAYS = ("m mo", "t tu di", "w we mi", "r th do", "f fr", "sa", "su so")
"""Only a cell that has nothing but days and hours is read so, since some are ordinary words."""
_SLOT = (
    "block|slot|session|period|round|rotation|day|week|term|time|band|schiene|runde|phase|tag|woche"
    "|créneau|séance|jour|sesión|turno|día|ronde|blok|dag"
)


def _by_word(lines: tuple[str, ...], names: tuple[str, ...]) -> dict[str, str]:
    return {
        word: named.split()[0]
        for line, named in zip(lines, names, strict=True)
        for word in line.split()
    }


_DAYS, _HALF_DAYS = _by_word(_WEEKDAYS, _WEEKDAYS), _by_word(_HALVES, _HALVES)
_DAYS_IN_CELLS = _DAYS | _by_word(_SHORT_DAYS, _WEEKDAYS)
_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_WHOLE_DAY = r"(?:all|whole|full)[ _-]?day|ganzt[aä]g\w*|ganzer tag|journée|todo el día|hele dag"
_HOUR = r"(\d{1,2})(?:[:.h](\d\d)(?::00)?|h)?(?: ?([ap])\.?m\b\.?)?"
_HOURS = re.compile(rf"(?i)(?<![\d.:]){_HOUR} ?(?:[-–—]|to|bis|à) ?{_HOUR}(?!\d)(?: ?uhr)?")
_CLOCK = re.compile(r"(?i)(?<![\d.:])\d{1,2}(?:[:h]\d\d(?::00)?(?: ?[ap]m\b)?| ?(?:[ap]m|uhr)\b)")
_MONTH = (
    "(?:jan|feb|m[aä]r|apr|ma[yi]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])"
    "(?:uary?|ruary?|ch|z|il|e|y|i|ust|t|tember|ober|ember)?"
)
_DATE = (
    r"(?<![\d.:/-])(?:\d{4}-\d\d-\d\d|\d{1,2}[./]\d{1,2}[./]\d\d(?:\d\d)?"
    rf"|\d{{1,2}}(?:st|nd|rd|th|\.)? {_MONTH}|{_START}{_MONTH} \d{{1,2}}(?:st|nd|rd|th)?)(?!\w)"
)
_NAMED = "|".join(map(re.escape, sorted(_DAYS.keys() | _HALF_DAYS.keys() - {"am"}, reverse=True)))
_OF_THE_WEEK = re.compile(
    rf"(?i){_DATE}|(?:(?<![\d.:])\d{{1,2}}[-–—])?{_CLOCK.pattern[4:]}(?: ?[-–—] ?{_HOUR})?"
    rf"|{_START}(?:{_NAMED}|{_WHOLE_DAY}){_END}"
    rf"|{_START}am{_END}(?! (?!choice|pref|option|workshop|session)[^\W\d])"  # not "I am sure"
)
_NUMBERED = re.compile(
    rf"(?i){_START}(?:(?:{_SLOT})(?:[ _#-]*\d{{1,2}}|[ _-](?:[a-f]|i{{1,3}}))(?![^\W_])"
    rf"|(?:\d{{1,2}}(?:st|nd|rd|th|\.)|first|second|third|fourth) ?(?:{_SLOT}){_END})"
)
_NO_TIME = re.compile(r"tb[adc]|online|async\w*|arr(?:anged)?|by arrangement|n\. ?v\.")
_EARLIEST_HOUR = 7
"""No class starts at night, so "1:00" is in the afternoon."""


def in_header(header: str) -> tuple[str, str]:
    """The time that a header names, if any, and the rest of it.

    >>> in_header("Block 2 - 1st choice"), in_header("1. Wahl am Montag"), in_header("Year 7")
    (('Block 2', '- 1st choice'), ('Montag', '1. Wahl am'), ('', 'Year 7'))
    """
    rest, found = header[:LONGEST_HEADER], []
    for pattern in (_OF_THE_WEEK, _NUMBERED):
        found += [(match.start(), match[0]) for match in pattern.finditer(rest)]
        rest = pattern.sub(lambda match: " " * len(match[0]), rest)
    return tidy(" ".join(text for _, text in sorted(found)).replace("_", " ")), tidy(rest)


def is_time(text: str) -> bool:
    """Whether it names a time, and nothing else."""
    time, rest = in_header(_HOURS.sub(lambda span: "Mon" if has_hours(span[0]) else span[0], text))
    return bool(days_in(text)) or (bool(time) and not re.search(r"\w{4}", rest))


def is_of_the_week(time: str) -> bool:
    """A day or an hour is surely a time. "Round 2" might be a second choice."""
    return bool(_OF_THE_WEEK.search(time))


def is_half_day(time: str) -> bool:
    return fold(time) in _HALF_DAYS


def is_whole_day(time: str) -> bool:
    return bool(re.search(_WHOLE_DAY, fold(time)))


def has_hours(text: str) -> bool:
    """Two bare numbers, as in "9-10", are more likely grades."""
    span = _HOURS.search(text)
    return bool(_CLOCK.search(text) or (span and (span[2] or span[5] or "h" in span[0])))


def is_instant(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text.strip()))


def words_of(time: str) -> frozenset[str]:
    """Two spellings of a time have the same words, or one has more.

    >>> words_of("09:00") < words_of("9:00 Monday") == words_of("Mon, 9:00")
    True
    """
    words = re.findall(r"\d+:\d\d|\d+|[ap]\.m\.|après-midi|[^\W\d_]+", fold(time[:LONGEST_HEADER]))
    counted = (str(counts[0]) if (counts := counted_in(w)[1]) and w.isalpha() else w for w in words)
    known = (_DAYS_IN_CELLS.get(w) or _HALF_DAYS.get(w) or w.lstrip("0") for w in counted)
    return frozenset(known) - {"st", "nd", "rd", "th"}


def share_words(one: str, other: str) -> bool:
    """Whether they may be one time, since one says all that the other does."""
    fewer, more = sorted(map(words_of, (one, other)), key=len)
    return bool(fewer) and fewer <= more


def day_of(time: str) -> frozenset[str]:
    return words_of(time) & frozenset(_DAYS.values())


def days_in(text: str) -> list[str]:
    """The days of a cell that has nothing else.

    >>> days_in("Mon/Wed"), days_in("TuTh"), days_in("MWF"), days_in("Mo-Mi"), days_in("Monet")
    (['Mon', 'Wed'], ['Tue', 'Thu'], ['Mon', 'Wed', 'Fri'], ['Mo', 'Tue', 'Mi'], [])
    """
    week, days = [line.split()[0] for line in _WEEKDAYS], list[str]()
    if re.fullmatch(r"(?:M|Tu?|W|Th|R|F|Sa|Su){2,7}", text := text.strip()):
        text = " ".join(re.findall("[A-Z][a-z]?", text))
        return [_DAYS_IN_CELLS[code].title() for code in fold(text).split()]
    for dash, word in re.findall(r"([-–]?) ?(\w+)", text[:LONGEST_HEADER]):
        if (day := _DAYS_IN_CELLS.get(fold(word))) is None:
            if fold(word) in ("and", "und", "et", "y", "en"):
                continue
            return []
        if dash and days:
            between = week[week.index(_DAYS_IN_CELLS[fold(days[-1])]) + 1 : week.index(day)]
            days += map(str.title, between)
        days.append(word if word[1:] else day.title())
    return days


def sessions_in(cell: str) -> list[Session]:
    """Commas and semicolons part sessions, and "+" joins the times of one. So do shared hours.

    >>> sessions_in("morning + afternoon; evening"), sessions_in("Mon, Wed 4-5:15pm")
    ([('morning', 'afternoon'), ('evening',)], [('Mon 16:00-17:15', 'Wed 16:00-17:15')])
    """
    found: list[Session] = []
    for line in re.split(r"[;|\n]", cell):
        if meeting := _meeting(line):
            found.append(meeting)
            continue
        for part in re.split(r",|&|/(?!\d)| and | und ", line):
            pieces = [cells.name(piece) for piece in part.split("+")]
            pieces = [p for p in pieces if not (cells.is_padding(p) or _NO_TIME.fullmatch(fold(p)))]
            if len(pieces) == 1 and (days := days_in(pieces[0])):
                found += ((day,) for day in days)
            elif pieces:
                found.append(tuple(t for p in pieces for t in _meeting(p) or [_with_hours(p)]))
    return list(dict.fromkeys(found))


def combined(*sessions: Session) -> Session:
    """Each of some days at each of some hours."""
    return tuple(map(" ".join, product(*sessions)))


def _meeting(text: str) -> Session:
    """Some days, and the one span of hours that goes with them all."""
    spans = list(_HOURS.finditer(text))
    days = days_in(_HOURS.sub(" ", text)) if len(spans) == 1 else []
    return combined(tuple(days), (_span(spans[0]),)) if days else ()


def _with_hours(text: str) -> str:
    return _HOURS.sub(_span, text) if has_hours(text) else text


def _span(found: re.Match[str]) -> str:
    end = _minutes(found[4], found[5], found[6])
    start = _minutes(found[1], found[2], found[3] or found[6])
    if start >= end and not found[3]:  # "11-1pm"
        start = _minutes(found[1], found[2], None)
    if start >= end and not found[6] and end + 12 * 60 > start and int(found[4]) < 12:
        end += 12 * 60  # "6:30-8:00"
    return "-".join(f"{minutes // 60:02}:{minutes % 60:02}" for minutes in (start, end))


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    is_late = fold(half) == "p" if half else len(hour) == 1 and 0 < int(hour) < _EARLIEST_HOUR
    return 60 * ((int(hour) % 12 if half else int(hour)) + 12 * is_late) + int(minute or 0)
