"""Bar charts. Every bar carries its number, so no meaning rests on colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from picc_core.basics.messages import say, spoken, worded
from picc_core.report import labels
from picc_core.report.markup import Content, Html
from picc_core.report.svg import box, ems, label, picture

WIDE, NARROW = 640, 340
"""The widths at which pictures are drawn, so that their text is never scaled down much."""
_SIZE = 13
"""Of a label, in pixels."""


def rank_bins(
    series: Mapping[str, Sequence[int]], students: int, most: int
) -> dict[str, list[int]]:
    """For each rank up to ``most``, then the rest and the unassigned: one count for each series."""
    worst = max(map(len, series.values()), default=0)
    bins: dict[str, list[int]] = {}
    for k in range(min(worst, most)):
        is_rest = k == most - 1 and worst > most
        name = say("chart.choice", "{rank:ordinal} choice", rank=k + 1)
        if is_rest:
            name = say("chart.or-lower", "{rank:ordinal} or lower", rank=k + 1)
        bins[name] = [sum(counts[k : None if is_rest else k + 1]) for counts in series.values()]
    unassigned = [students - sum(counts) for counts in series.values()]
    return bins | {labels.NO_SCHOOL: unassigned} if any(unassigned) else bins


def bars(bins: Mapping[str, Sequence[int]], width: int) -> Html:
    """A bar for each bin's last count. Of two counts, the first is before, as an outline."""
    is_paired = any(len(counts) == 2 for counts in bins.values())
    left = max([96, *(round(_SIZE * ems(worded(name))) + 2 for name in bins)])
    top, pitch = (30, 40) if is_paired else (2, 24)
    scale = (width - left - 56) / max([1, *map(max, bins.values())])
    key: list[Content] = [
        box(left, 6, 12, 12, "panel", "muted", radius=2),
        label(left + 18, 16, say("chart.before", "before"), "muted"),
        box(left + 80, 6, 12, 12, "accent", radius=2),
        label(left + 98, 16, say("chart.after", "after"), "muted"),
    ]
    shapes, words, number = key if is_paired else [], [], spoken().number
    for row, (name, (*earlier, count)) in enumerate(bins.items()):
        y = top + row * pitch
        shapes.append(label(left - 10, y + pitch / 2 - 1, name, anchor="end"))
        figures: object = count
        for before in earlier:
            shapes += [
                box(left, y, before * scale, 13, "panel", "muted", radius=2),
                label(left + before * scale + 6, y + 11, number(before), "muted", size=12),
            ]
            figures = say(
                "chart.pair", "{before} before, {after} after", before=before, after=count
            )
            y += 16
        shapes += [
            box(left, y, count * scale, 13, "accent", radius=2),
            label(left + count * scale + 6, y + 11, number(count), size=12, bold=True),
        ]
        words.append(labels.headed(name, figures))
    described = labels.side_by_side(words) or say("chart.empty", "No students")
    return picture(width, top + len(bins) * pitch, described, shapes)


def bar_grid(names: Sequence[str], bins: Mapping[str, Sequence[int]], width: int) -> Html:
    """A row of small bars for each name, one under each bin's heading."""
    pitch, cell = 44, width / max(len(bins), 1)
    scale = (cell - 8) / max([1, *(max(counts) for counts in bins.values())])
    shapes: list[Content] = []
    for column, (heading, counts) in enumerate(bins.items()):
        x = column * cell
        if width == NARROW:
            heading = (
                heading.replace(" choice", "")
                .replace(" or lower", "+")
                .replace("No school", "none")
            )
        shapes.append(label(x, 14, heading, "muted", size=12))
        for row, count in enumerate(counts):
            y, length = 44 + row * pitch, count * scale
            shapes += [
                box(x, y, cell - 8, 17, "panel", radius=2),
                box(x, y, length, 17, "mid" if row == 0 else "line", radius=2),
                label(x + 4, y + 13, f"{count:,}", size=12),
            ]
    shapes += [label(0, 39 + k * pitch, name, bold=True) for k, name in enumerate(names)]
    words = ". ".join(
        f"{name}: " + ", ".join(f"{heading} {counts[k]:,}" for heading, counts in bins.items())
        for k, name in enumerate(names)
    )
    return picture(width, 26 + len(names) * pitch, words or "No mechanisms", shapes)


def histogram(values: Sequence[int], what: str, width: int) -> Html:
    least, columns = min(values), 6 if width == NARROW else 10
    step = (max(values) - least) // columns + 1
    counts = Counter((value - least) // step for value in values)
    cell = width / max(max(counts) + 1, 4)
    shapes: list[Content] = [label(width / 2, 178, what, "muted", anchor="middle")]
    words = []
    for k in range(max(counts) + 1):
        low, middle, height = (
            least + k * step,
            (k + 0.5) * cell,
            116 * counts[k] / max(counts.values()),
        )
        span = f"{low:,}" if step == 1 else f"{low}–{low + step - 1}" if low < 1000 else f"{low:,}+"
        words.append(f"{span}: {counts[k]:,}")
        shapes += [
            box(k * cell + 3, 140 - height, cell - 6, height, "accent", radius=2),
            label(middle, 134 - height, f"{counts[k]:,}", size=12, anchor="middle"),
            label(middle, 156, span, "muted", size=12, anchor="middle"),
        ]
    return picture(width, 186, f"Lotteries by {what}. {'; '.join(words)}", shapes)
