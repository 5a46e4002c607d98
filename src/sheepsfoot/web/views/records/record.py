"""One record: its worksheet, its history, and what can be done with it."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.safestring import mark_safe

from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.acceptance.margins import margin
from sheepsfoot.forms.messages import without_names
from sheepsfoot.methods import method_of
from sheepsfoot.reports.worksheet import html
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.models import Record, Status
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import agency_forms
from sheepsfoot.web.services.review import returning, review_warnings
from sheepsfoot.web.services.review.forewarning import forewarnings
from sheepsfoot.web.services.review.statuses import statuses_of
from sheepsfoot.web.services.review.steps import Steps
from sheepsfoot.web.services.rights import Refused, Right, open_projects_of, visible_records
from sheepsfoot.web.views.lab.of_record import laboratory_part
from sheepsfoot.web.views.records import counts, photos, removing
from sheepsfoot.web.views.records.history import describe_events


@needs(Right.READ)
def show(visit: Visit, record_id: UUID) -> HttpResponse:
    return _page(visit, visit.record(record_id))


def _page(visit: Visit, record: Record, http_status: int = 200) -> HttpResponse:
    revisions = list(record.revisions.order_by("count"))
    shown = next((each for each in revisions if str(each.count) == visit.request.GET.get("revision")), revisions[-1])
    page, test = shown.pages["screen"], log_entry(shown.result, "")
    method = method_of(shown.fields)
    page = page | {"findings": [(severity, without_names(words, method)) for severity, words in page["findings"]]}
    same_layer = visible_records(visit.project, visit.held).filter(sequence=record.sequence).exclude(status=Status.VOID)
    rested_on = Record.objects.filter(pk__in=[each["record"] for each in shown.references if each["record"]])
    events = list(visit.project.events.filter(subject=str(record.pk)).order_by("position"))
    is_void = record.status == Status.VOID
    advice = margin(test) if Right.ENTER in visit.held and not is_void else None
    may_sign = Right.REVIEW in visit.held and record.status == Status.SUBMITTED
    retests = list(same_layer.filter(retest_of=record.number).order_by("position"))
    original = same_layer.filter(number=record.summary.get("retest_of", "")).first()
    statuses = statuses_of(visit.project, filter(None, (record, original, *retests)))
    status, current = statuses[record.pk], record.current
    # The page's own button submits this record.
    remedies = [each for each in status.remedies if each.action != "submit" or each.key != str(record.pk)]
    is_unjudged = status.standing == "unknown" and Right.ENTER in visit.held
    return visit.page(
        "records/record.html",
        http_status,
        record=record,
        shown=shown,
        revisions=revisions,
        changes=review_warnings.changes(revisions[shown.count - 2], shown) if shown.count > 1 else [],
        verdict=mark_safe(html.verdict_html(page, is_void=is_void)),
        worksheet=mark_safe(html.page_html(page)),
        warnings=review_warnings.warnings_for([record])[record.pk] if may_sign else [],
        standing=status if shown.pk == record.current_id else None,
        steps=Steps(visit.user, visit.project, visit.held, remedies).of(remedies),
        forewarnings=forewarnings(visit.project, record.pk, current.result, current.references).every
        if is_unjudged
        else [],
        advice=advice and advice.advice,
        rests_on=[(each, each.project_id == visit.project.pk or Right.ENTER in visit.held) for each in rested_on],
        retests=[(each, statuses[each.pk]) for each in retests],
        original=original and (original, statuses[original.pk]),
        returned=next(
            (each for each in reversed(events) if each.action == record.status in (Status.RETURNED, Status.VOID)), None
        ),
        history=describe_events(events),
        remarks=record.remarks.select_related("author").order_by("pk"),
        count=counts.shown(visit, record),
        notes=photos.shown(visit, record),
        may_revise=entry.may_revise(visit.user, visit.held, record),
        agency_form=agency_forms.form_of(record),
        lab=laboratory_part(visit, record),
        other_projects=open_projects_of(visit.user).exclude(pk=visit.project.pk),
    )


@needs(Right.ENTER, "POST")
def act(visit: Visit, record_id: UUID) -> HttpResponse:
    record, posted, user = visit.record(record_id), visit.request.POST, visit.user
    action, reason = posted.get("action"), posted.get("reason", "")
    if action == "submit":
        entry.submit(user, record, visit.version())
    elif action == "return":
        messages.success(visit.request, returning.send_back(user, record, visit.version(), reason))
    elif action in ("void", "move"):
        return removing.remove(visit, record)
    elif action == "link":
        fields = record.current.fields | {"retest_of": posted.get("retest_of", "")}
        entry.revise(
            user,
            record,
            visit.version(),
            fields,
            reason=reason or "Linked as a retest.",
            submit=record.status != Status.DRAFT,
        )
    elif action in photos.ACTIONS:
        is_done = photos.act(visit, record, action)
        return redirect(f"{record.get_absolute_url()}#notes") if is_done else _page(visit, record, 400)
    else:
        raise Refused("That is not something that can be done to a test. Open it again.")
    return redirect(record)


routes = [
    path("projects/<int:project>/log/<uuid:record_id>/", show, name="record"),
    path("projects/<int:project>/log/<uuid:record_id>/act/", act, name="act"),
    *photos.routes,
]
