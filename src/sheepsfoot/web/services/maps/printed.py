"""The maps of the daily and final reports."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.acceptance.scope.bounds import Scope
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.requirements.profile import NO_PROFILE
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.maps.marks import Mark, mark_kind
from sheepsfoot.reports.maps.owing import Region, stretches_of
from sheepsfoot.reports.maps.paper import Figure, figures_of
from sheepsfoot.web.background.judging import judged_now
from sheepsfoot.web.models import PlanSheet, Project, Revision, Status
from sheepsfoot.web.services.maps.site import grounds_of, regions_of
from sheepsfoot.web.services.rights import Right


def _is_mapped(test: LogEntry, is_failure: bool) -> bool:
    return test.is_field_test or (test.method in (INSPECTION, OBSERVATION) and is_failure)


def _regions(project: Project, sheets: Sequence[PlanSheet]) -> list[Region]:
    """Never from a judgment that is behind."""
    return regions_of(project, sheets, judged_now(project), {Right.ENTER}) if sheets and project.areas.exists() else []


def of_a_day(
    project: Project, date: datetime.date, revisions: Sequence[Revision], statuses: Mapping[str, Mapping[str, Any]]
) -> list[Figure]:
    """Of the revisions that the report holds, with the statuses that it prints."""
    tests = Job((log_entry(each.result, str(each.record_id)) for each in revisions), NO_PROFILE).records
    marks = [
        Mark(test, mark_kind(status["status"], status["label"], status["is_failure"]))
        for test in tests
        if _is_mapped(test, (status := statuses[test.key])["is_failure"])
    ]
    sheets = list(project.sheets.all())
    regions = _regions(project, sheets)
    # What is owed now is true of the last day's work, and of no earlier one.
    if regions and project.records.filter(date__gt=date).exclude(status=Status.VOID).exists():
        regions = [each.outline_alone() for each in regions]
    return figures_of(marks, grounds_of(project, sheets, marks), regions, of_a_day=True)


def _marks(state: State, records: Sequence[LogEntry]) -> list[Mark]:
    return [
        Mark(test, mark_kind(status.standing, status.label, status.is_failure), closed_by=status.closed_by)
        for test in records
        if _is_mapped(test, (status := state.statuses[test.key]).is_failure)
    ]


def of_a_scope(project: Project, state: State, records: Sequence[LogEntry], scope: Scope) -> list[Figure]:
    """What an area owes is known only of all its dates, so a scope of some dates shades none."""
    marks, sheets = _marks(state, records), list(project.sheets.all())
    if scope.is_whole:
        return _of_the_job(project, state, marks)
    regions = [] if scope.first or scope.last else _regions(project, sheets)
    chosen = [each for each in regions if each.name in scope.places]
    return figures_of(marks, grounds_of(project, sheets, marks), chosen, of_a_day=True)


def of_the_job(project: Project, state: State) -> list[Figure]:
    return _of_the_job(project, state, _marks(state, state.job.records))


def _of_the_job(project: Project, state: State, marks: Sequence[Mark]) -> list[Figure]:
    sheets = list(project.sheets.all())
    stretches = list(stretches_of(state.to_dict(statuses=False).get("untested", ())))
    return figures_of(marks, grounds_of(project, sheets, marks, stretches), _regions(project, sheets), stretches)
