"""The days of a project: their narratives, and their reports."""

import datetime

from django import forms
from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils import timezone
from django.utils.safestring import mark_safe

from sheepsfoot.reports.job.daily_page import report_html, report_text
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.models import Day, Record, Status
from sheepsfoot.web.query import PAGE, base_url, date_of, paginate
from sheepsfoot.web.services.reports import days, issued_reports, issuing, reading
from sheepsfoot.web.services.review.shown_state import OPEN_BY_DAY
from sheepsfoot.web.services.review.statuses import with_statuses
from sheepsfoot.web.services.rights import Outdated, Refused, Right, visible_records
from sheepsfoot.web.views.projects.visits import visits_part

_PRELIMINARY = "PRELIMINARY. The engineer has not yet approved every test."


class Narrative(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Day
        fields = days.FIELDS


def _records(visit: Visit) -> QuerySet[Record]:
    if visit.project.is_firm:
        raise Http404
    return visible_records(visit.project, visit.held).filter(issued_reports.OF_A_DAY).exclude(status=Status.VOID)


@needs(Right.READ)
def listing(visit: Visit) -> HttpResponse:
    project, records = visit.project, _records(visit)
    if "date" in visit.request.GET:
        return redirect("day", project.pk, date_of(visit.request.GET["date"]))
    every = records.exclude(date=None).values_list("date").union(project.days.values_list("date")).order_by("-date")
    rows, page = paginate(visit.request, every)
    dates = [date for (date,) in rows if date]
    counted = records.filter(date__in=dates).values("date")
    still_open = current_judgment(project).part(OPEN_BY_DAY) or {}
    tallies = {
        row["date"]: {**row, "open": still_open.get(str(row["date"]), 0)}
        for row in counted.annotate(
            tests=Count("pk"),
            failed=Count("pk", filter=Q(verdict="fail")),
            waiting=Count("pk", filter=~Q(status=Status.APPROVED)),
        )
    }
    written = {each.date: each for each in project.days.filter(date__in=dates)}
    in_force = issued_reports.visible_reports(project, visit.held).filter(kind=issued_reports.DAILY, replaced_by=None)
    issued = list(in_force.filter(chosen__date__in=list(map(str, dates))))
    statuses = issued_reports.report_statuses(project, issued)
    of_date = {each.chosen["date"]: (each, statuses[each.pk]) for each in issued}
    return visit.page(
        "reports/days.html",
        rows=[(each, tallies.get(each), written.get(each), *of_date.get(str(each), (None, ""))) for each in dates],
        today=timezone.localdate(),
        page=page,
    )


@needs(Right.READ)
def show(visit: Visit, date: str) -> HttpResponse:
    return _page(visit, _date_in_address(date))


@needs(Right.READ)
def report(visit: Visit, date: str) -> HttpResponse:
    project, when = visit.project, _date_in_address(date)
    _records(visit)
    found, issued = reading.report_of(project, when), issuing.latest(project, issued_reports.DAILY, str(when))
    # A PDF that no longer says what this page says is not handed over with it.
    if issued and issued_reports.report_status(issued) != issued_reports.CURRENT:
        issued = None
    title, cautions = f"{found.body['title']}, {project}, {when}", [_PRELIMINARY] * found.is_preliminary
    pdf = issued and {
        "address": reverse("report-file", args=[project.pk, issued.pk]),
        "name": issued_reports.file_name(issued),
    }
    return visit.page(
        "reports/day_report.html",
        date=when,
        reading=found,
        cautions=cautions,
        report=mark_safe(report_html(found.body | {"facts": [("Project", str(project)), *found.body["facts"]]})),
        issued=issued,
        to_share={"title": title, "text": report_text(found.body, title, cautions), "pdf": pdf},
    )


def _date_in_address(written: str) -> datetime.date:
    try:
        return date_of(written)
    except Refused:
        raise Http404 from None


def _page(visit: Visit, date: datetime.date, form: Narrative | None = None, status: int = 200) -> HttpResponse:
    project = visit.project
    day = project.days.filter(date=date).first() or Day(project=project, date=date)
    issued = list(
        issued_reports.visible_reports(project, visit.held).filter(chosen__date=str(date)).order_by("-pk")[:PAGE]
    )
    statuses = issued_reports.report_statuses(project, issued)
    labels = {name: field.label for name, field in Narrative.base_fields.items()}
    records = _records(visit).filter(date=date).order_by("position")
    return visit.page(
        "reports/day.html",
        status,
        day=day,
        form=form or Narrative(instance=day),
        version=visit.version() if status == 400 else day.version,
        conflict=status == 409,
        written=[(labels[name], getattr(day, name)) for name in days.FIELDS if getattr(day, name)],
        writer=days.last_writer(project, date),
        records=with_statuses(records[:PAGE]),
        count=records.count(),
        visits=visits_part(visit, date),
        issued=[(each, statuses[each.pk]) for each in issued],
    )


@needs(Right.ISSUE, "POST")
def write(visit: Visit, date: str) -> HttpResponse:
    """Issuing and reading save the narrative first, so that the report has what is on the screen."""
    when, form = _date_in_address(date), Narrative(visit.request.POST)
    _records(visit)
    if not form.is_valid():
        return _page(visit, when, form, 400)
    try:
        days.write(visit.user, visit.project, when, visit.version(), form.cleaned_data)
    except Outdated as error:
        form.add_error(None, f"{error} Yours is not saved. Copy what you want from theirs, and save again.")
        return _page(visit, when, form, 409)
    if visit.request.POST.get("then") == "preview":
        return redirect(f"{reverse('preview', args=[visit.project.pk])}?date={when}")
    if kind := visit.request.POST.get("kind"):
        try:
            issued = issuing.of_day(visit.user, visit.project, when, base_url(visit.request), kind)
            return redirect("report", visit.project.pk, issued.pk)
        except Refused as error:
            messages.warning(visit.request, f"The narrative is saved, but nothing was issued. {error}")
    else:
        messages.success(visit.request, "Narrative saved.")
    return redirect("day-report" if visit.request.POST.get("then") == "read" else "day", visit.project.pk, when)


routes = [
    path("projects/<int:project>/days/", listing, name="days"),
    path("projects/<int:project>/days/<slug:date>/", show, name="day"),
    path("projects/<int:project>/days/<slug:date>/report/", report, name="day-report"),
    path("projects/<int:project>/days/<slug:date>/write/", write, name="write-day"),
]
