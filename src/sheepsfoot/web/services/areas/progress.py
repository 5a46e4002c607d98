"""How far each area has been filled, and the tests that it still owes."""

from collections.abc import Sequence
from typing import NamedTuple

from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.web.background.judging import JudgmentView, current_judgment
from sheepsfoot.web.models import Project
from sheepsfoot.web.services.areas.lifts import Lift, lifts_placed
from sheepsfoot.web.services.review.shown_state import OWED_IN_AREAS, OWED_TOGETHER


class Progress(NamedTuple):
    lifts: list[Lift]
    """By layer in the order of the log, and within a layer from the bottom up."""
    owed: int
    """In all, with those that no one lift owes."""
    is_unknown: bool
    """Whether it has work whose tests cannot be counted."""
    is_settled: bool
    """Whether `owed` is all: it can be counted, shares no debt with other areas, and is judged up to date."""
    unrecorded: Sequence[tuple[str, str]] = ()
    """The layer and number of each lift that must be recorded as placed, lowest first."""


def progress_of(project: Project, judged: JudgmentView | None = None) -> dict[str, Progress]:
    """By the name of each area. What is owed is as last judged, which in a large project can be some changes ago."""
    areas = list(project.areas.all())
    if not areas:
        return {}
    judged = judged or current_judgment(project)
    sharing = set(judged.part(OWED_TOGETHER) or ())
    owing: dict[str, list[tuple[str, str, int | None]]] = {}
    for area, layer, lift, count in judged.part(OWED_IN_AREAS) or ():
        owing.setdefault(normalize_name(area), []).append((layer, lift_key(lift), count))
    found = {}
    for name, lifts in lifts_placed(project, areas).items():
        owed = owing.get(normalize_name(name), [])
        is_unknown = any(count is None for _, _, count in owed)
        unrecorded = {row[:2] for row in owed if row[2] is None and row[1].isdecimal()} - {each[:2] for each in lifts}
        found[name] = Progress(
            [each._replace(owed=sum(row[2] or 0 for row in owed if row[:2] == each[:2])) for each in lifts],
            sum(count or 0 for _, _, count in owed),
            is_unknown,
            judged.is_current and not is_unknown and normalize_name(name) not in sharing,
            sorted(unrecorded, key=lambda each: (len(each[1]), each[1], each[0])),
        )
    return found
