"""What the pages show of a judged job, as JSON."""

import datetime
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.utils.text import slugify

from sheepsfoot.acceptance.failures.chains import Failure
from sheepsfoot.acceptance.frequency.blocking import OWED, UNKNOWN
from sheepsfoot.acceptance.inspections import correction_of
from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.acceptance.obstacles import Obstacle
from sheepsfoot.acceptance.qualification import due
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.charts.svg import charts_svg
from sheepsfoot.web.services.review.stored_statuses import digits_for, remedy_row, status_parts

DUE_WITHIN_DAYS = 30
SHAPE = 9
"""Rises when what is stored changes, so that a judgment of another shape is made again."""
OPEN_FAILURES, RETESTS, PLAN, OPEN_BY_DAY = "open failures", "retests", "plan", "open by day"
OBSTACLES, OWED_IN_AREAS = "obstacles", "owed in areas"
UNTESTED, OWED_TOGETHER = "untested", "owed together"
_ROWS_AT_A_GLANCE, _ROWS, _MOST_DUE, _MOST_RETESTS = 8, 2000, 100, 500
_OBSTACLES_AT_A_GLANCE, _OBSTACLES, _MOST_NAMED = 6, 200, 6
_OF_THE_PLACE = ("station", "offset", "area", "location", "date")


def summary_of(state: State, today: datetime.date) -> dict[str, Any]:
    data, coming = state.to_dict(statuses=False), due(state.job, today, DUE_WITHIN_DAYS)
    return {
        "shape": SHAPE,
        "status_digits": digits_for(state),
        "acceptable": state.acceptable,
        "summary": state.summary,
        "open_failures": len(data["open_failures"]),
        "tests_owed": data.get("tests_owed"),
        "tally": _tally(state),
        "day": str(today),
        "due_count": len(coming),
        "due": [
            {name: getattr(each, name) for name in ("kind", "subject", "what_for", "days_left")}
            | {"until": str(each.until)}
            for each in coming[:_MOST_DUE]
        ],
        "sections": [_section(each, _ROWS_AT_A_GLANCE, 0, _OBSTACLES_AT_A_GLANCE) for each in state.sections],
    }


def _tally(state: State) -> list[tuple[str, int, str]]:
    """Each kind of obstacle that the summary counts, with its count and the name of the page that lists just those."""
    return [(kind, count, _home_of(kind, state) or _name_of(kind)) for kind, count in state.tally.items()]


def _home_of(kind: str, state: State) -> str:
    """The section that has all of this kind of obstacle and no other, if there is one."""
    homes = [section for section in state.sections if any(each.kind == kind for each in section.blocking)]
    return homes[0].name if {each.kind for each in homes[0].blocking} == {kind} and len(homes) == 1 else ""


def _name_of(kind: str) -> str:
    return f"all-{slugify(kind)}"


def _of_one_kind(state: State) -> Iterator[tuple[str, dict[str, Any]]]:
    """A page for each kind that is spread over sections, or shares one, so that its count leads to a list of it."""
    for kind, count in state.tally.items():
        if not _home_of(kind, state):
            blocking = [each for each in state.obstacles if each.kind == kind]
            told: dict[str, Any] = {"name": _name_of(kind), "title": kind.capitalize(), "summary": f"{count:,} in all."}
            told |= {"obstacles": count, "for_screen": False, "listings": [], "charts": []}
            told |= {"blocking": list(map(_obstacle, blocking[:_OBSTACLES])), "blocking_count": len(blocking)}
            yield section_part(_name_of(kind)), told


def parts_of(state: State) -> dict[str, Any]:
    still_open, data = state.failures.open, state.to_dict(statuses=False)
    every = ((each, state.statuses[each.key]) for each in state.job.records)
    troubled = [(each, status) for each, status in every if status.standing in ("open", "closed")]
    return {
        **status_parts(state),
        **dict(_of_one_kind(state)),
        OBSTACLES: [each.to_dict() | {"tests": [record.key for record in each.records]} for each in state.obstacles],
        OPEN_FAILURES: data["open_failures"],
        UNTESTED: [each for each in data.get("untested", ()) if each["owed"] and each["from_station"]],
        OWED_TOGETHER: sorted(set(_owed_together(state))),
        RETESTS: list(map(_to_redo, still_open[-_MOST_RETESTS:])),
        PLAN: [
            (
                each.key,
                each.layer or "",
                *(each.about.get(name, "") for name in ("lift", "area")),
                status.standing,
                status.is_failure,
            )
            for each, status in troubled
            if each.is_field_test or (each.method in (INSPECTION, OBSERVATION) and status.is_failure)
        ],
        OWED_IN_AREAS: list(_owed_in_areas(state)),
        OPEN_BY_DAY: Counter(str(each.date) for each, status in troubled if status.standing == "open"),
        **{
            section_part(each.name): _section(each, _ROWS, len(each.listings), _OBSTACLES)
            | {"charts": [charts_svg([(chart, "")], "inherit", captioned=False) for chart in each.charts]}
            for each in state.sections
        },
    }


def _to_redo(failure: Failure) -> tuple[str, str, str, dict[str, str]]:
    """Its last record, what failed, why it is open, and for a discrepancy what its correction's form starts with."""
    last = failure.failed[-1]
    return last.key, failure.what, failure.why_open, correction_of(last, failure.kind) if failure.is_discrepancy else {}


def _owed_in_areas(state: State) -> Iterator[tuple[str, str, str, int | None]]:
    """Each as its area, layer, lift and count. The lift is blank where several share it, and an unknown count None.

    Work that is not recorded as placed is given by the lift to record.
    """
    for each in state.obstacles:
        unplaced = {(test.about.get("area"), test.layer or "", test.about.get("lift", "")) for test in each.also_of}
        yield from sorted((area, layer, lift, None) for area, layer, lift in unplaced if area)
        if each.kind in (OWED, UNKNOWN) and each.causes:
            places = [(cause.about.get("area", ""), cause.about.get("lift", "")) for cause in each.causes]
            if places[0][0] and len({normalize_name(area) for area, _ in places}) == 1:
                lift = places[0][1] if len({lift_key(lift) for _, lift in places}) == 1 else ""
                if each.kind == UNKNOWN:
                    lift = next((step.fields["lift"] for step in each.remedies if "lift" in step.fields), lift)
                yield places[0][0], each.causes[0].layer or "", lift, each.how_many if each.kind == OWED else None


def _owed_together(state: State) -> Iterator[str]:
    """The areas that share a debt with other work, as fills that are counted by their total volume do."""
    for each in state.obstacles:
        if each.kind in (OWED, UNKNOWN):
            areas = {normalize_name(cause.about.get("area", "")) for cause in each.causes}
            yield from areas if len(areas) > 1 else ()


def section_part(name: str) -> str:
    return f"section {name}"


def _section(section: Section, rows: int, listings: int, obstacles: int) -> dict[str, Any]:
    told = {name: getattr(section, name) for name in ("name", "title", "summary", "obstacles")}
    told["for_screen"] = section.is_for_staff
    told |= {"blocking": list(map(_obstacle, section.blocking[:obstacles])), "blocking_count": len(section.blocking)}
    return told | {"listings": [_listing(each, rows) for each in section.listings if each.rows][:listings]}


def _obstacle(obstacle: Obstacle) -> dict[str, Any]:
    about = obstacle.records[0].beside_location if len(obstacle.records) == 1 else {}
    return {
        "what": obstacle.what,
        "cleared_by": obstacle.cleared_by,
        "keys": [each.key for each in obstacle.records[:_MOST_NAMED]],
        "records": len(obstacle.records),
        "where": ", ".join(filter(None, (about.get(name) for name in _OF_THE_PLACE))),
        "remedies": list(map(remedy_row, obstacle.first_steps)),
    }


def _listing(listing: Listing, most: int) -> dict[str, Any]:
    return {
        "title": listing.title,
        "headings": [(words, at in listing.numeric) for at, words in enumerate(listing.headings)],
        "rows": [
            (listing.keys[at] if listing.keys else "", [(cell, n in listing.numeric) for n, cell in enumerate(row)])
            for at, row in enumerate(listing.rows[:most])
        ],
        "more": max(0, len(listing.rows) - most),
    }
