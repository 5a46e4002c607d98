"""Samples: the list, the form, and one sample's page. Each is under its project's address, or the firm's."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils import timezone
from django.utils.safestring import mark_safe

from sheepsfoot.core.sheet.chart import Chart
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.ids import CLASSIFICATION
from sheepsfoot.reports.charts.svg import charts_svg
from sheepsfoot.reports.charts.worksheet_charts import charts_of
from sheepsfoot.web.access import Visit, needs, visit_to
from sheepsfoot.web.forms.common import shown_on
from sheepsfoot.web.forms.samples import SampleForm
from sheepsfoot.web.models import Project, Record, Sample, Status
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.query import PAGE, base_url, paginate, whole_number
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.records.recomputing import Recomputer
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.review.statuses import with_statuses
from sheepsfoot.web.services.rights import Forbidden, Refused, Right, open_projects_of, require, rights
from sheepsfoot.web.services.samples import changing, finding, orders
from sheepsfoot.web.services.samples.progress import progress_of, samples_due
from sheepsfoot.web.services.samples.soil import Source, soil_of
from sheepsfoot.web.views.records.history import describe_events


class Owed(NamedTuple):
    title: str
    url: str
    begun: Record | None


def _address(visit: Visit, name: str, *arguments: int) -> str:
    if visit.project.is_firm:
        return reverse(name, args=arguments)
    return reverse(f"project-{name}", args=[visit.project.pk, *arguments])


def _in_sight(visit: Visit) -> QuerySet[Sample]:
    """The firm's list is the whole laboratory's, as far as this user may see it."""
    return (
        finding.visible_samples(visit.user) if visit.project.is_firm else finding.samples_in(visit.user, visit.project)
    )


def _open(visit: Visit, sample_id: int, right: Right) -> tuple[Visit, Sample]:
    """The visit is then to the sample's own book, whose rights apply."""
    sample = get_object_or_404(_in_sight(visit), pk=sample_id)
    return visit_to(visit.request, visit.user, sample.project_id, right), sample


def _books(visit: Visit) -> list[Project]:
    """Those in which this user can log a sample."""
    own = [each for each in open_projects_of(visit.user) if Right.ENTER in rights(visit.user, each)]
    return [firms_book(), *own] if finding.is_of_the_firm(visit.user) else own


@needs(Right.READ)
def listing(visit: Visit) -> HttpResponse:
    asked, found = visit.request.GET, _in_sight(visit).order_by("-pk")
    for word in asked.get("q", "").split()[:10]:
        columns = ("name", "source", "material", "project__name")
        found = found.filter(Q(*((f"{column}__icontains", word) for column in columns), _connector=Q.OR))
    if "due" in asked:
        matching = set(found.values_list("pk", flat=True))
        rows, page = [each for each in samples_due(visit.user) if each.sample.pk in matching], None
    else:
        samples, page = paginate(visit.request, found)
        rows = progress_of(samples)
    return visit.page("lab/samples.html", rows=rows, page=page, new=_address(visit, "new-sample"))


@needs(Right.ENTER, "GET", "POST")
def new(visit: Visit) -> HttpResponse:
    request, owners = visit.request, _books(visit) if visit.project.is_firm else []
    initial = {"name": changing.next_number(), "received": timezone.localdate()}
    initial |= {name: request.GET[name] for name in ("name", "material") if name in request.GET}
    form = SampleForm(request.POST or None, initial=initial, book=visit.project, sample=None, owners=owners)
    if form.is_valid():
        with shown_on(form):
            book = next((each for each in owners if str(each.pk) == form.cleaned_data["project"]), visit.project)
            sample = changing.save_sample(visit.user, None, form.cleaned_data, book)
            messages.success(request, f"Sample {sample} saved.")
            return redirect(sample)
    back = _address(visit, "samples")
    return visit.page("lab/sample_form.html", 400 if form.errors else 200, form=form, back=back)


@needs(Right.ENTER, "GET", "POST")
def edit(visit: Visit, sample_id: int) -> HttpResponse:
    return _edit(*_open(visit, sample_id, Right.ENTER))


def _edit(visit: Visit, sample: Sample) -> HttpResponse:
    initial = {name: getattr(sample, name) for name in changing.DETAILS}
    form = SampleForm(visit.request.POST or None, initial=initial, book=visit.project, sample=sample)
    if form.is_valid():
        with shown_on(form):
            changing.save_sample(visit.user, sample, form.cleaned_data)
            messages.success(visit.request, f"Sample {sample} saved.")
            return redirect(sample)
    back = sample.get_absolute_url()
    return visit.page("lab/sample_form.html", 400 if form.errors else 200, form=form, sample=sample, back=back)


@needs(Right.READ, "GET", "POST")
def show(visit: Visit, sample_id: int) -> HttpResponse:
    visit, sample = _open(visit, sample_id, Right.READ)
    posted = visit.request.POST
    if visit.request.method != "POST":
        return _page(visit, sample)
    require(visit.user, visit.project, Right.ENTER)
    if not posted.keys() & {"decision", "to", "issue"}:
        return _edit(visit, sample)
    try:
        return redirect(_act(visit, sample))
    except Forbidden:
        raise
    except Refused as error:
        return _page(visit, sample, str(error))


def _act(visit: Visit, sample: Sample) -> str:
    """Returns where to go next."""
    posted = visit.request.POST
    if "issue" in posted:
        report = issuing.of_sample(visit.user, visit.project, sample, base_url(visit.request), posted["issue"])
        return reverse("report", args=[visit.project.pk, report.pk])
    if "to" in posted:
        to = next((each for each in _books(visit) if each.pk == whole_number(posted["to"])), None)
        if to is None:
            raise Http404
        return changing.move_sample(visit.user, sample, to).get_absolute_url()
    require(visit.user, visit.project, Right.REVIEW)
    changing.decide(visit.user, sample, posted["decision"], posted.get("words", ""))
    return sample.get_absolute_url()


def _drawn(charts: Sequence[Chart], wide: str = "") -> tuple[str, str]:
    """For a desk and for a phone. Shrinking the first would leave its labels too small to read."""
    panels = [(each, "") for each in charts]
    narrow = charts_svg(panels, "inherit", captioned=False, stacked=True, narrow=True) if panels else wide
    return mark_safe(wide or charts_svg(panels, "inherit", captioned=False)), mark_safe(narrow)


def _drawn_curve(curve: Source) -> tuple[str, str] | None:
    if not (stored := curve.page["chart"]):
        return None
    [sheet] = Recomputer().sheets([curve.revision], [curve.revision.fields])
    return _drawn([chart for chart, _ in charts_of(sheet)] if isinstance(sheet, Worksheet) else [], stored)


def _page(visit: Visit, sample: Sample, fault: str = "") -> HttpResponse:
    [progress], every = progress_of([sample]), finding.tests_of(visit.user, sample)
    tests = list(every.exclude(field_tests()).select_related("current", "approved"))
    soil, is_staff = soil_of(sample, tests), Right.ENTER in visit.held
    begun = {orders.order_key(x.method, x.test_name): x for x in tests if x.status in (Status.DRAFT, Status.RETURNED)}
    others = [key for key in (*orders.orderable(visit.project), CLASSIFICATION) if key not in progress.owed]
    reports = list(issued_reports.reports_of_sample(visit.project, visit.held, sample)[:PAGE])
    report_statuses = issued_reports.report_statuses(visit.project, reports)
    form_for = partial(orders.entry_url, sample, curves=[each.record for each in soil.curves])
    events = visit.project.events.filter(subject=f"sample {sample.pk}").order_by("position")
    return visit.page(
        "lab/sample.html",
        400 if fault else 200,
        sample=sample,
        progress=progress,
        fault=fault,
        soil=soil,
        is_unapproved=not all(each.is_approved for each in (*soil.sources, *soil.curves)),
        grading=soil.grading and _drawn([soil.grading]),
        curves=[(each, _drawn_curve(each)) for each in soil.curves],
        owed=[Owed(orders.title_of(key), form_for(key), begun.get(key)) for key in progress.owed],
        others=[(orders.title_of(key), form_for(key)) for key in others] if is_staff else [],
        rows=with_statuses([*tests, *every.filter(field_tests())[:PAGE]]),
        reports=[(each, report_statuses[each.pk]) for each in reports],
        is_reportable=every.filter(issued_reports.REPORTABLE, project=visit.project).exclude(field_tests()).exists(),
        books=[each for each in _books(visit) if each != visit.project] if Right.MANAGE in visit.held else [],
        edit=_address(visit, "edit-sample", sample.pk),
        history=describe_events(events) if is_staff else (),
    )


routes = [
    path(f"{where}samples/{rest}", view, name=f"{prefix}{name}")
    for where, prefix in (("firm/", ""), ("projects/<int:project>/", "project-"))
    for rest, view, name in (
        ("", listing, "samples"),
        ("new/", new, "new-sample"),
        ("<int:sample_id>/", show, "sample"),
        ("<int:sample_id>/edit/", edit, "edit-sample"),
    )
]
