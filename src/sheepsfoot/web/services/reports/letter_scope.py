"""What a final letter covers in the logbook, and whether that has changed since it was issued."""

import datetime
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.db.models import Q

from sheepsfoot.acceptance.scope.bounds import Bounds, Ground, Scope, names_of, place_key
from sheepsfoot.acceptance.scope.contents import Contents, belongs, contents_of
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.readings.dates import parse_date
from sheepsfoot.methods import find_method
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION, PLACEMENT
from sheepsfoot.reports.job.letter_reach import Reach
from sheepsfoot.web.models import Project, Record, Report, Status, UnfinishedTest
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.reports.letter_areas import Areas
from sheepsfoot.web.services.review.state import firm_records_used_by

LETTER = "letter"
LETTERS = "letters"
"""The part of a stored judgment that has the digest of each letter in force."""
_PLACE = ("area", "lot", "location", "pin")
_MOST_PLACES = 500


class Covered(NamedTuple):
    contents: Contents
    unapproved: Sequence[Record]
    digest: str
    """Of the rest, with each record's revision and status."""
    reaches: Sequence[Reach]
    """How far up each area was tested."""

    @property
    def short(self) -> list[Reach]:
        """The areas with fill that the letter does not cover."""
        return [each for each in self.reaches if each.is_short]


def scope_of(chosen: Mapping[str, Any]) -> Scope:
    first, last = (datetime.date.fromisoformat(chosen[end]) if chosen[end] else None for end in ("first", "last"))
    return Scope(tuple(chosen["places"]), first, last)


def as_chosen(scope: Scope) -> dict[str, Any]:
    return {"places": list(scope.places), "first": str(scope.first or ""), "last": str(scope.last or "")}


def places_of(project: Project) -> list[str]:
    """Its areas, and then the other places that its tests name."""
    found = {place_key(name): name for name in project.areas.values_list("name", flat=True)}
    tests = project.records.filter(field_tests() | Q(method__in=(INSPECTION, OBSERVATION, PLACEMENT))).exclude(
        status=Status.VOID
    )
    named = tests.values_list("summary__area", "current__result__record__lot", "summary__location")
    abouts = ({name: str(text) for name, text in zip(_PLACE, row, strict=False) if text} for row in named.iterator())
    others = {place_key(name): name for about in abouts for name in names_of(about)}
    in_order = sorted(others.keys() - found.keys() - {""}, key=lambda key: (key.rstrip("0123456789"), len(key), key))
    return [*found.values(), *(others[key] for key in in_order[:_MOST_PLACES])]


def _grounds(project: Project) -> list[Ground]:
    return [
        Ground(each.name, each.sheet.name, each.outline) if each.sheet and not each.is_line else Ground(each.name)
        for each in project.areas.select_related("sheet")
    ]


def _is_within(bounds: Bounds, method: str, typed: Mapping[str, Any]) -> bool:
    day = None
    with suppress(InputError):
        day = parse_date(str(typed.get("date") or ""))
    about = {name: text for name in _PLACE if (text := str(typed.get(name) or "").strip())}
    return belongs(find_method(method), bounds.of(about, day))


class Coverage:
    """Of one judged project, for any number of scopes."""

    def __init__(self, project: Project, state: State) -> None:
        self._project, self._state, self._grounds = project, state, _grounds(project)
        self._areas = Areas(project, state.job.profile, self._grounds)
        firms = firm_records_used_by(project)
        self._borrowed = set(map(str, firms.values_list("pk", flat=True)))
        unsigned = ~Q(status__in=(Status.APPROVED, Status.VOID))
        self._waiting = [
            record
            for records in (firms, project.records)
            for record in records.filter(unsigned)
            .select_related("current")
            .defer("current__pages")
            .order_by("position")
        ]

    def of(self, scope: Scope) -> Covered:
        bounds, statuses = Bounds(scope, self._grounds), self._state.statuses
        contents = contents_of(self._state, bounds, self._borrowed)
        # The job holds a signed record as it was signed, and its correction may move it into the scope.
        unapproved = [
            each
            for each in self._waiting
            if str(each.pk) in contents.where
            or (each.approved_id and each.project_id == self._project.pk and self._moves_in(bounds, each))
        ]
        reaches = list(self._areas.reaches(scope, contents))
        told = (
            [(each.key, each.written, *statuses[each.key][:2]) for each in contents.records],
            [(each.kind, each.how_many) for each in contents.open],
            [str(each.current_id) for each in unapproved],
            *reaches,
        )
        return Covered(contents, unapproved, hashlib.sha256(json.dumps(told).encode()).hexdigest(), reaches)

    @staticmethod
    def _moves_in(bounds: Bounds, record: Record) -> bool:
        return _is_within(bounds, record.method, record.current.result["record"])


def digests(project: Project, state: State) -> dict[str, str]:
    """By the id of each letter in force, what its scope now holds."""
    letters = list(project.reports.filter(kind=LETTER, replaced_by=None).values_list("pk", "chosen__scope"))
    if not letters:
        return {}
    coverage = Coverage(project, state)
    return {str(key): coverage.of(scope_of(scope)).digest for key, scope in letters}


def unfinished_in(project: Project, scopes: Iterable[Scope]) -> Iterator[list[UnfinishedTest]]:
    begun = list(project.unfinished_tests.order_by("pk"))
    grounds = _grounds(project) if begun else []
    for bounds in (Bounds(scope, grounds) for scope in scopes):
        yield [each for each in begun if _is_within(bounds, each.method, each.typed)]


def void_in(project: Project, scope: Scope) -> list[Record]:
    """The tests and inspections whose numbers are missing from its tables."""
    void = project.records.filter(field_tests() | Q(method__in=(INSPECTION, OBSERVATION)), status=Status.VOID)
    bounds, found = Bounds(scope, _grounds(project)), void.select_related("current").defer("current__pages")
    return [
        each for each in found.order_by("position") if _is_within(bounds, each.method, each.current.result["record"])
    ]


def outdated(project: Project, letters: Sequence[Report], judged: Mapping[str, str]) -> set[int]:
    """A letter that the judgment lacks was issued after it, with nothing changed between."""
    unfinished = unfinished_in(project, (scope_of(each.chosen["scope"]) for each in letters))
    return {
        each.pk
        for each, begun in zip(letters, unfinished, strict=True)
        if judged.get(str(each.pk), each.chosen["covered"]) != each.chosen["covered"]
        or [str(one.pk) for one in begun] != each.chosen["unfinished"]
    }
