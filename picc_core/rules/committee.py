"""Admissions by a committee (Erdil and Kumano, 2019), plain or restricted to some panels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from picc_core.basics.checking import Directory
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say, say_counted
from picc_core.basics.names import as_name
from picc_core.rules.base import MOST_ENUMERATED, Rule, Students, entry, in_order
from picc_core.rules.spec import Spec


@dataclass(frozen=True)
class Committee(Rule):
    """Seat by seat, a referee takes their favourite of those left. Any panel's pick is best."""

    name = "committee"
    referees: Mapping[str, tuple[str, ...]]
    capacity: int = 0
    panels: tuple[tuple[str, ...], ...] | None = None

    @classmethod
    def read(cls, spec: Spec) -> Committee:
        spec.keys(["capacity", "referees"], ["panels"])
        reader, path = spec.reader, spec.path("referees")
        referees = {
            name: tuple(reader.members(order, (*path, name), spec.roster.students))
            for name, order in reader.named(spec.raw.get("referees", {}), path).items()
        }
        if not referees and "referees" in spec.raw:
            spec.fail("referees", say("committee.empty", "a committee needs at least one referee."))
        ranked = frozenset().union(*referees.values())
        for name, order in referees.items():
            if omitted := ranked.difference(order):
                cause = say(
                    "committee.unranked",
                    "{student:quoted} is missing. All referees rank the same students.",
                    student=min(omitted),
                )
                reader.fail((*path, name), cause)
        spec.note_omitted("referees", ranked)
        panels = _read_panels(spec, Directory("referee", referees))
        return cls(referees, spec.capacity or 0, panels)

    def to_dict(self) -> dict[str, Any]:
        return entry(
            self,
            referees={name: list(order) for name, order in self.referees.items()},
            panels=None if self.panels is None else list(map(list, self.panels)),
        )

    def relevant(self, students: Iterable[str]) -> list[str]:
        return sorted(frozenset().union(*self.referees.values()).intersection(students))

    def choices(self, offered: Iterable[str]) -> list[Students]:
        offered = frozenset(map(as_name, offered))
        orders = {h: [i for i in order if i in offered] for h, order in self.referees.items()}
        seats = min(self.capacity, *map(len, orders.values()))

        def extended(chosen: Students, referee: str) -> Students:
            return chosen | {next(i for i in orders[referee] if i not in chosen)}

        outcomes: set[Students] = set()
        for panel in self.panels or [None]:
            reached: set[Students] = {frozenset()}
            for seat in range(seats):
                reached = {
                    extended(s, h) for s in reached for h in ([panel[seat]] if panel else orders)
                }
                if len(reached) > 2**MOST_ENUMERATED:
                    raise MarketError(
                        say(
                            "committee.too-many",
                            "This committee has too many possible choices to list.",
                        )
                    )
            outcomes |= reached
        return in_order(outcomes)

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        """Taking a chosen student never spoils a later pick, so no panel is ever tried twice."""
        chosen, offered = frozenset(map(as_name, chosen)), frozenset(map(as_name, offered))
        orders = {h: [i for i in order if i in offered] for h, order in self.referees.items()}
        if len(chosen) != min(self.capacity, *map(len, orders.values())):
            return False
        for panel in self.panels or [None]:
            taken: set[str] = set()
            for seat in range(len(chosen)):
                referees = [panel[seat]] if panel else orders
                picks = (next(i for i in orders[h] if i not in taken) for h in referees)
                taken.add(next((pick for pick in picks if pick in chosen), ""))
                if "" in taken:
                    break
            else:
                return True
        return False

    def with_panel(self, turn: int) -> Committee:
        """The committee with one of its panels alone, which is a PI choice function."""
        referees = sorted(self.referees)
        in_turn = tuple(referees[(turn + k) % len(referees)] for k in range(self.capacity))
        return replace(
            self, panels=(self.panels[turn % len(self.panels)] if self.panels else in_turn,)
        )


def _read_panels(spec: Spec, referees: Directory) -> tuple[tuple[str, ...], ...] | None:
    if "panels" not in spec.raw:
        return None
    panels = []
    for raw, path in spec.items("panels"):
        names = [spec.reader.member(h, path, referees) for h in spec.reader.sequence(raw, path)]
        if spec.capacity not in (None, len(names)):
            cause = say_counted(
                "committee.panel-size",
                "a panel names one referee for the {count} seat.",
                "a panel names one referee for each of {count} seats.",
                spec.capacity or 0,
            )
            spec.reader.fail(path, cause)
        panels.append(tuple(filter(None, names)))
    if not panels:
        spec.fail(
            "panels", say("committee.no-panels", "give at least one panel, or leave this out.")
        )
    return tuple(panels)
