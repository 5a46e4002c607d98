"""A technician's day on one project."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils import timezone
from django.utils.safestring import mark_safe

from sheepsfoot.acceptance.qualification.register import needs_standard_count
from sheepsfoot.forms import standard_counts
from sheepsfoot.forms.markup import PREFIX
from sheepsfoot.methods.ids import STANDARD_COUNT
from sheepsfoot.reports.charts.drift import drift_html
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.models import Project, Record, Status
from sheepsfoot.web.models.records import form_url
from sheepsfoot.web.services.field import own_day
from sheepsfoot.web.services.home import work
from sheepsfoot.web.services.records import gauge_history, unfinished
from sheepsfoot.web.services.review.shown_state import RETESTS
from sheepsfoot.web.services.review.statuses import status_of, statuses_of
from sheepsfoot.web.services.rights import Right
from sheepsfoot.web.views.projects.visits import visits_part

_MOST, _MOST_FAILURES = 100, 8


def count_form(project: Project, gauge: str) -> str:
    return form_url(project.pk, STANDARD_COUNT, query=gauge and urlencode({"r.equipment": gauge}))


def next_test(visit: Visit, project: Project, gauge: str) -> tuple[str, str] | None:
    """The form of their last kind of test, with this gauge if it takes one, and its title."""
    if (last := own_day.last_field_test(visit.user, project)) is None:
        return None
    query = urlencode({"r.equipment": gauge}) if gauge and needs_standard_count(last.method) else ""
    return form_url(project.pk, last.method, last.test_name, query), last.title


def _gauge(visit: Visit, name: str, day: date) -> dict[str, Any] | None:
    """None on a project that is tested without one."""
    project = visit.project
    if not name:
        is_wanted = project.records.filter(own_day.uses_a_gauge()).exists() or not project.records.exists()
        return {"form": count_form(project, "")} if is_wanted else None
    records = gauge_history.of_gauge(project, name, day)
    latest = standard_counts.count_of_the_day(records, name, day)
    count = Record.objects.select_related("project").get(pk=latest["uuid"]) if latest else None
    return {
        "name": name,
        "form": count_form(project, name),
        "count": count,
        "counted": latest and latest["counted"],
        "status": count and status_of(count),
        "chart": mark_safe(drift_html(standard_counts.counts_of(records, name))),
    }


def _failures(project: Project) -> tuple[list[tuple[Record, str, str, str]], int]:
    """The latest first, and how many there are. They are everyone's, since whoever is on site retests."""
    found = (current_judgment(project).part(RETESTS) or ())[::-1]
    latest = project.records.filter(pk__in=[key for key, *_ in found[:_MOST_FAILURES]]).exclude(status=Status.VOID)
    records = {str(each.pk): each for each in latest}
    rows = ((records[key], what, why, fields) for key, what, why, fields in found if key in records)
    return [(record, what, why, _redo_form(record, fields)) for record, what, why, fields in rows], len(found)


def _redo_form(failed: Record, correction: dict[str, str]) -> str:
    query = {f"{PREFIX}{name}": text for name, text in correction.items()} or {"retest": str(failed.pk)}
    return form_url(failed.project_id, failed.method, query=urlencode(query))


@needs(Right.ENTER)
def today(visit: Visit) -> HttpResponse:
    project, day = visit.project, timezone.localdate()
    if project.is_firm:
        return redirect("log", project.pk)
    mine, gauge = own_day.own_records(visit.user, project), own_day.gauge_in_hand(visit.user, project)
    returned, drafts = (list(mine.filter(status=each)[:_MOST]) for each in (Status.RETURNED, Status.DRAFT))
    todays = project.records.filter(author=visit.user, date=day).exclude(method=STANDARD_COUNT).order_by("-position")
    done = list(todays.exclude(status__in=(Status.DRAFT, Status.RETURNED)).defer("words"))
    statuses, reasons = statuses_of(project, done), own_day.reasons(project, (*returned, *done))
    failures, failure_count = ([], 0) if project.closed else _failures(project)
    return visit.page(
        "projects/today.html",
        day=day,
        next_test=next_test(visit, project, gauge),
        inspects=not project.closed and project.is_a_building_job,
        gauge=None if project.closed else _gauge(visit, gauge, day),
        returned=[(each, own_day.place_of(each), reasons.get(each.pk)) for each in returned],
        drafts=[(each, own_day.place_of(each)) for each in drafts],
        unfinished=unfinished.open_to(visit.user, project)[:_MOST],
        tests=[(each, own_day.place_of(each), statuses[each.pk], reasons.get(each.pk)) for each in done],
        failures=[(each, own_day.place_of(each), *rest) for each, *rest in failures],
        failure_count=failure_count,
        returned_elsewhere=work.own_unsubmitted(visit.user, Status.RETURNED).exclude(project=project).count(),
        visits=visits_part(visit, day),
    )


routes = [path("projects/<int:project>/today/", today, name="today")]
