"""Reviewing and signing, a day at a time or many days at once."""

from collections.abc import Iterator
from itertools import groupby
from uuid import UUID

from django.contrib import messages
from django.db.models import F, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse

from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.models import Project, Record, Status
from sheepsfoot.web.query import base_url, whole_number
from sheepsfoot.web.services.field import own_day
from sheepsfoot.web.services.records.unfinished import unfinished_of
from sheepsfoot.web.services.reports import issued_reports
from sheepsfoot.web.services.review import approval, foreseeing, returning, review_together
from sheepsfoot.web.services.review.review_warnings import warnings_for
from sheepsfoot.web.services.review.statuses import statuses_of
from sheepsfoot.web.services.rights import Refused, Right
from sheepsfoot.web.services.transfer.imports.history import in_batches
from sheepsfoot.web.views.reports.issued import amend_together
from sheepsfoot.web.views.transfer.past_imports import past_import

_MOST, _MOST_UNSUBMITTED = 400, 50


@needs(Right.REVIEW)
def waiting(visit: Visit) -> HttpResponse:
    submitted = visit.project.records.filter(status=Status.SUBMITTED).select_related("current", "project", "author")
    records = list(submitted.defer("current__pages").order_by(F("date").asc(nulls_first=True), "position")[:_MOST])
    unsigned = {str(each.pk): each for each in approval.unapproved_references(records)}
    warnings = warnings_for([*records, *unsigned.values()])
    judged = current_judgment(visit.project)
    statuses = statuses_of(visit.project, [*records, *unsigned.values()], judged=judged)
    days, notes = [], review_together.Notes(list(dict.fromkeys([*records, *unsigned.values()])))
    for day, of_the_day in groupby(records, lambda record: record.date):
        own = list(of_the_day)
        named = (unsigned.get(each["record"]) for record in own for each in record.current.references)
        rows = dict.fromkeys([*(each for each in named if each and each.status == Status.SUBMITTED), *own])
        lines = [review_together.line_of(each, statuses[each.pk], warnings[each.pk], notes) for each in rows]
        days.append((day, lines))
    signed = visit.project.records.filter(issued_reports.OF_A_DAY, status=Status.APPROVED).exclude(date=None)
    recent = signed.order_by("-date").values_list("date", flat=True).distinct()[:5]
    return visit.page(
        "records/review.html",
        judged=judged,
        days=days,
        recent=recent,
        shown=len(records),
        of_the_firm=len({line.record for _, lines in days for line in lines if line.record.project != visit.project}),
        more=len(records) == _MOST and submitted[_MOST:].exists() and submitted.count(),
        unsubmitted=list(_unsubmitted(visit.project)),
        unfinished=unfinished_of(visit.project),
    )


def _unsubmitted(project: Project) -> Iterator[tuple[str, str, int, list[tuple[Record, str, str]]]]:
    """For each status that has any: its title, its count, and the first records with their places and reasons."""
    for status, title in ((Status.RETURNED, "Returned"), (Status.DRAFT, "Drafts")):
        found = project.records.filter(status=status).select_related("author").order_by("date", "position")
        if records := list(found[:_MOST_UNSUBMITTED]):
            reasons = own_day.reasons(project, records)
            rows = [(each, own_day.place_of(each), reasons.get(each.pk, "")) for each in records]
            yield status, title, found.count(), rows


@needs(Right.REVIEW, "POST")
def send_back(visit: Visit, record_id: UUID) -> HttpResponse:
    """From a list, which also holds the firm's curves that its tests depend on."""
    posted = visit.request.POST
    record = get_object_or_404(Record.objects.filter(Q(project=visit.project) | Q(project__is_firm=True)), pk=record_id)
    messages.success(visit.request, returning.send_back(visit.user, record, visit.version(), posted.get("reason", "")))
    review = reverse("review", args=[visit.project.pk])
    back = posted.get("back", "")
    return redirect(back if back.startswith(review) and back.isprintable() else review)


@needs(Right.REVIEW)
def sign_all(visit: Visit) -> HttpResponse:
    """Everything that waits, or what one import brought. It is signed through `sign`, as a day is."""
    import_id = whole_number(visit.request.GET.get("import", ""))
    past = None if import_id is None else past_import(visit, import_id)
    batches = (
        in_batches(past.record_ids("entered", "revised")) if past else [visit.project.records.order_by("position")]
    )
    submitted = (
        record
        for batch in batches
        for record in batch.filter(status=Status.SUBMITTED)
        .select_related("current", "project", "author")
        .defer("current__pages")[: review_together.MOST + 1]
    )
    return visit.page("records/sign_all.html", past=past, waiting=review_together.together(visit.project, submitted))


@needs(Right.REVIEW, "POST")
def sign(visit: Visit) -> HttpResponse:
    chosen = visit.request.POST.getlist("chosen")
    try:
        seen = {UUID(each.partition(":")[0]): int(each.partition(":")[2]) for each in chosen}
    except ValueError:
        raise Refused("This page is out of date. Open it again.") from None
    if Record.objects.filter(pk__in=seen).exclude(project=visit.project).exclude(project__is_firm=True).exists():
        raise Refused("Choose the tests to approve.")
    changed = approval.as_if_approved(visit.user, seen)
    shown = foreseeing.fingerprint(changed)
    if visit.request.POST.get("shown") != shown and (foresight := foreseeing.foresee(visit.user, changed)).total:
        return visit.page("records/consequences.html", chosen=chosen, shown=shown, foresight=foresight)
    done = approval.approve(visit.user, seen, site=base_url(visit.request))
    revised = f" Revised with them: {len(done.revised)}." * bool(done.revised)
    messages.success(visit.request, f"Approved: {len(seen)}.{revised}")
    if done.task:
        return redirect(done.task)
    if reports := foreseeing.to_amend(visit.user, [each.record.pk for each in done.revised], done.causes):
        return amend_together(visit, reports, foreseeing.why_amended(done.causes))
    return redirect("review", visit.project.pk)


routes = [
    path("projects/<int:project>/review/", waiting, name="review"),
    path("projects/<int:project>/review/all/", sign_all, name="sign-all"),
    path("projects/<int:project>/review/sign/", sign, name="sign"),
    path("projects/<int:project>/review/return/<uuid:record_id>/", send_back, name="return"),
]
