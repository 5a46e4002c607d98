"""Which records a map shows: every lift, one layer's, or one."""

from collections.abc import Iterable
from typing import NamedTuple
from uuid import UUID

from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.core.places.in_text import fields_in
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.web.background.judging import JudgmentView
from sheepsfoot.web.models import Project
from sheepsfoot.web.services.review.shown_state import PLAN
from sheepsfoot.web.services.rights import Right
from sheepsfoot.web.services.sheets.placed import pinnable

MOST_MARKS = 10_000
_EVERY = "*"


class Lifts(NamedTuple):
    """None is every layer, or every lift. An empty one is that of the records that name none."""

    layer: str | None = None
    lift: str | None = None

    @property
    def key(self) -> str:
        return "" if self.layer is None else f"{self.layer}|{_EVERY if self.lift is None else self.lift}"

    def __str__(self) -> str:
        if self.layer is None:
            return "All lifts"
        lift = "all lifts" if self.lift is None else f"lift {self.lift}" if self.lift else "no lift recorded"
        return f"{self.layer.capitalize() or 'No layer'}, {lift}"

    def holds(self, other: "Lifts") -> bool:
        return self.layer in (None, other.layer) and self.lift in (None, other.lift)


class Row(NamedTuple):
    key: UUID
    on: Lifts
    rank: int
    """0 for an open failure, 1 for any other record that is open or closed, and 2 for the rest."""


def rows_of(project: Project, held: set[Right], judged: JudgmentView) -> list[Row]:
    """The field tests, and the observations that found something wrong, the latest first."""
    troubled = {key: int(standing != "open" or not failed) for key, *_, standing, failed in judged.part(PLAN) or ()}
    records = pinnable(project, held).order_by("-position")
    # The stored lift is only what was typed in that box.
    locations = dict(records.filter(lift="").values_list("pk", "summary__location"))
    rows = []
    for key, method, layer, lift, verdict in records.values_list("pk", "method", "layer", "lift", "verdict"):
        if (rank := troubled.get(str(key))) is not None or method not in (INSPECTION, OBSERVATION):
            written = lift or fields_in(str(locations.get(key) or "")).get("lift", "")
            # A failure that has not been judged yet ranks as open.
            rows.append(Row(key, Lifts(layer, lift_key(written)), 2 * (verdict != "fail") if rank is None else rank))
    return rows


def choices(lifts: Iterable[Lifts]) -> list[Lifts]:
    """All of them, and then each layer with its lifts in order."""
    every = set(lifts)
    if len(layers := {each.layer for each in every}) > 1:
        every |= {Lifts(layer) for layer in layers}
    return [Lifts(), *sorted(every, key=lambda each: (each.layer, "" if each.lift is None else each.lift.zfill(12)))]


def chosen_keys(rows: Iterable[Row], chosen: Lifts) -> list[UUID]:
    """Failures first, and then the latest, for a map that cannot hold them all."""
    return [row.key for row in sorted(rows, key=lambda row: row.rank) if chosen.holds(row.on)]
