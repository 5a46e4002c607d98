"""The tests that lie on a project's sheets, for whoever is about to pin another."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from django.db.models import Q, QuerySet

from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.pins import Point
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.maps.marks import mark_kind
from sheepsfoot.web.models import PlanSheet, Project, Record, Status
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.review.statuses import FOR_A_STATUS, statuses_of
from sheepsfoot.web.services.rights import Right, visible_records
from sheepsfoot.web.services.sheets.showing import described, outlines_on

_MOST = 3000
"""Of the latest tests. Every open failure is shown besides."""
_COLUMNS = ("project", "number", "method", "status", "verdict", "layer", "lift", "date", "summary")


def pinnable(project: Project, held: set[Right]) -> QuerySet[Record]:
    of_the_ground = field_tests() | Q(method__in=(INSPECTION, OBSERVATION))
    return visible_records(project, held).filter(of_the_ground).exclude(status=Status.VOID)


def located(
    sheets: Sequence[PlanSheet], records: QuerySet[Record]
) -> Iterator[tuple[Record, list[tuple[PlanSheet, Point]]]]:
    """Each record, with its point on every sheet that shows it."""
    more: Mapping[Any, Sequence[Any]] = {}
    if any(sheet.geometry.tie and sheet.geometry.tie.kind != "stations" for sheet in sheets):
        names = (f"current__result__record__{name}" for name in ("units", "latitude", "longitude"))
        more = {key: rest for key, *rest in records.values_list("pk", *names)}
    for record in records:
        units, latitude, longitude = more.get(record.pk, (None, None, None))
        about = record.summary | ({"latitude": latitude, "longitude": longitude} if latitude and longitude else {})
        points = ((sheet, sheet.geometry.locate(about, cast(System, units or sheet.project.units))) for sheet in sheets)
        yield record, [(sheet, point) for sheet, point in points if point and sheet.shows(point)]


def sheets_with_tests(project: Project, held: set[Right]) -> list[dict[str, Any]]:
    sheets = list(project.sheets.all())
    if not sheets:
        return []
    tests = pinnable(project, held).only(*_COLUMNS, *FOR_A_STATUS).order_by("-position")
    on_sheets = [(record, points) for record, points in located(sheets, tests) if points]
    statuses = statuses_of(project, (record for record, _ in on_sheets))
    marks: dict[PlanSheet, list[dict[str, Any]]] = {sheet: [] for sheet in sheets}
    for count, (record, points) in enumerate(on_sheets):
        status = statuses[record.pk]
        kind = mark_kind(status.standing, status.label, status.is_failure)
        for sheet, (x, y) in points if count < _MOST or kind == "open" else ():
            marks[sheet].append(
                {"key": str(record.pk), "number": record.number, "at": (round(x, 5), round(y, 5)), "kind": kind}
                | {"layer": record.layer, "lift": lift_key(record.lift), "status": status.label}
            )
    return [described(sheet) | {"marks": marks[sheet], "areas": outlines_on(sheet)} for sheet in sheets]
