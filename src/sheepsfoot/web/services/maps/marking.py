"""A project's records as a map's marks, each with the status that every other page gives it."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.db.models import F
from django.urls import reverse

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.core.requirements.profile import NO_PROFILE
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.maps.marks import Mark, mark_kind
from sheepsfoot.web.background.judging import JudgmentView
from sheepsfoot.web.models import Project, Record
from sheepsfoot.web.services.review.statuses import FOR_A_STATUS, ShownStatus, statuses_of

_AT_ONCE = 500
_COLUMNS = ("project", "position", "number", "method", "status", "verdict", "layer", "summary")


def bare_entry(
    key: str, method: str, units: str, typed: dict[str, Any], number: str = "", verdict: str = ""
) -> LogEntry:
    """With what was typed, and none of its worksheet, which is most of a stored result and slow to read."""
    told = {"id": number, "method": method, "units": units, "verdict": verdict, "record": typed}
    return log_entry(told | {"requirement": {}, "tables": {}, "source": {}} | _NO_WORKSHEET, key)


_NO_WORKSHEET = {"lines": (), "references": (), "findings": ()}


def _records(keys: Sequence[UUID]) -> Iterator[Any]:
    typed = {"typed": F("current__result__record"), "units": F("current__result__units")}
    for start in range(0, len(keys), _AT_ONCE):
        some = Record.objects.filter(pk__in=keys[start : start + _AT_ONCE])
        yield from some.only(*_COLUMNS, *FOR_A_STATUS).annotate(**typed)


def _words(record: Record, test: LogEntry, status: ShownStatus) -> str:
    about, judged, percent = test.about, record.summary.get("judged"), record.summary.get("percent_compaction")
    stretch = " to ".join(str(each) for each in (about.get("station"), test.readings.get("to_station")) if each)
    where = (stretch, about.get("offset")) if stretch else (about.get("area"), about.get("location"))
    result = f"{judged['label']} {judged['value']}" if judged else percent and f"{percent} %"
    name = f"{test.method.capitalize() if test.method in (INSPECTION, OBSERVATION) else 'Test'} {test.id}"
    return ", ".join(filter(None, (name, *where, result, status.label.lower())))


def marks_of(project: Project, keys: Sequence[UUID], judged: JudgmentView) -> list[Mark]:
    """In the order of the log."""
    records = sorted(_records(keys), key=lambda each: each.position)
    statuses = statuses_of(project, records, judged=judged)
    entries = (
        bare_entry(str(each.pk), each.method, each.units, each.typed, each.number, each.verdict)._replace(
            layer=each.layer, review=each.status
        )
        for each in records
    )
    # Looking up the address of each would take longer than all the rest.
    before, _, after = reverse("record", args=[project.pk, blank := UUID(int=0)]).partition(str(blank))
    marks = []
    for record, test in zip(records, Job(entries, NO_PROFILE).records, strict=True):
        status = statuses[record.pk]
        kind = mark_kind(status.standing, status.label, status.is_failure)
        marks.append(Mark(test, kind, _words(record, test, status), before + test.key + after, status.closed_by))
    return marks
