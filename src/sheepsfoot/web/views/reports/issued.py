"""A project's issued reports: issuing, amending, sending and closing out."""

from collections.abc import Sequence
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils import timezone

from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.background import tasks
from sheepsfoot.web.models import Record, Report
from sheepsfoot.web.query import PAGE, base_url, date_of, paginate, whole_number
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.reports import closing_out, issued_reports, issuing, sending, sharing
from sheepsfoot.web.services.rights import Refused, Right, visible_records
from sheepsfoot.web.services.samples.finding import samples_in
from sheepsfoot.web.views.records.history import describe_events
from sheepsfoot.web.views.reports.previews import as_a_file, pictures_of, preview_page, with_pictures

_AS_SLOW_AS_EXPORTING = 30
"""Records, for each report that is amended."""


class Statement(forms.Form):
    statement = forms.CharField(
        label="Your statement",
        help_text="In your own words. It is printed above your name, license and seal block.",
        max_length=closing_out.LONGEST_STATEMENT,
        widget=forms.Textarea({"rows": 5}),
    )


def _report(visit: Visit, report_id: int) -> Report:
    return get_object_or_404(issued_reports.visible_reports(visit.project, visit.held), pk=report_id)


@needs(Right.READ)
def listing(visit: Visit) -> HttpResponse:
    return _listing(visit)


def _listing(visit: Visit, form: Statement | None = None) -> HttpResponse:
    project = visit.project
    found, page = paginate(visit.request, issued_reports.visible_reports(project, visit.held).order_by("-pk"))
    statuses = issued_reports.report_statuses(project, found)
    last = issuing.latest(project, issued_reports.CLOSE_OUT, closing_out.SUBJECT)
    return visit.page(
        "reports/reports.html",
        400 if form else 200,
        rows=[(each, statuses[each.pk]) for each in found],
        form=form or Statement(initial={"statement": last.chosen["statement"] if last else ""}),
        today=timezone.localdate(),
        unsent=sending.unsent_amendments([project]) if Right.ISSUE in visit.held else (),
        page=page,
    )


def _wanted(visit: Visit, asked: QueryDict) -> issuing.Wanted:
    site = base_url(visit.request)
    if "sample" in asked:
        samples = samples_in(visit.user, visit.project)
        sample = get_object_or_404(samples, pk=whole_number(asked.get("sample", "")) or 0)
        return issuing.for_sample(visit.project, sample, site, asked.get("kind", issued_reports.WORKSHEETS))
    if asked.get("form") == "comparisons":
        return issuing.for_comparisons(visit.project, site)
    if asked.get("form") == "visit":
        return issuing.for_assurance_visit(visit.project, date_of(asked.get("date", "")), site)
    if "record" not in asked:
        date = date_of(asked.get("date", ""))
        return issuing.for_day(visit.project, date, site, asked.get("kind", issued_reports.DAILY))
    try:
        record = visit.record(UUID(asked.get("record", "")))
    except ValueError:
        raise Refused("This page is out of date. Open it again.") from None
    return issuing.for_record(record, site, asked.get("kind", issued_reports.WORKSHEETS))


@needs(Right.ISSUE, "POST")
def issue(visit: Visit) -> HttpResponse:
    posted = visit.request.POST
    if posted.get("then") == "preview":
        return redirect(f"{reverse('preview', args=[visit.project.pk])}?{urlencode(_asked(posted))}")
    report = issuing.issue(visit.user, _wanted(visit, posted))
    if posted.get("then") == "read" and "date" in report.chosen:
        messages.success(visit.request, f"Report {report.number} is issued.")
        return redirect("day-report", visit.project.pk, report.chosen["date"])
    return redirect("report", visit.project.pk, report.pk)


def _asked(sent: QueryDict) -> dict[str, str]:
    return {name: sent.get(name, "") for name in ("date", "record", "sample", "kind", "form") if name in sent}


@needs(Right.ISSUE)
def preview(visit: Visit) -> HttpResponse:
    asked = visit.request.GET
    return preview_page(visit, _wanted(visit, asked), reverse("issue", args=[visit.project.pk]), _asked(asked))


@needs(Right.READ)
def show(visit: Visit, report_id: int) -> HttpResponse:
    return _page(visit, _report(visit, report_id))


def _page(visit: Visit, report: Report, address: str = "") -> HttpResponse:
    report_status, may_issue = issued_reports.report_status(report), Right.ISSUE in visit.held
    changed: Sequence[Record] = []
    if report_status == issued_reports.OUT_OF_DATE:
        records = visible_records(visit.project, visit.held)
        changed = list(
            records.filter(pk__in=issued_reports.outdated_revisions(report=report).values("revision__record"))[:PAGE]
        )
    try:
        addresses, trouble = sending.recipients(visit.project), "" if delivery.mail_is_set_up() else delivery.NO_MAIL
    except Refused as error:
        addresses, trouble = [], str(error)
    reached = sending.reached_with(report) if may_issue else set()
    visible = issued_reports.visible_reports(visit.project, visit.held)
    return visit.page(
        "reports/report.html",
        report=report,
        report_status=report_status,
        replaces=visible.filter(replaced_by=report).first(),
        replaced_by=visible.filter(replaces=report).first(),
        changed=changed,
        addresses=addresses,
        trouble=trouble,
        unreached=[each for each in addresses if each not in reached] if reached else (),
        failed=report.failed_mail.order_by("pk") if may_issue else (),
        links=report.links.filter(revoked=False, expires__gt=timezone.now()).select_related("author").order_by("pk"),
        history=describe_events(visit.project.events.filter(subject=report.code).order_by("position"))
        if may_issue
        else (),
        address=address,
        is_reachable=sharing.is_reachable(base_url(visit.request)),
    )


def file_response(report: Report) -> FileResponse:
    # A browser's own viewer is not always allowed to run under the content security policy.
    return FileResponse(issued_reports.open_file(report), filename=issued_reports.file_name(report), as_attachment=True)


@needs(Right.READ)
def download(visit: Visit, report_id: int) -> FileResponse:
    return file_response(_report(visit, report_id))


@needs(Right.ISSUE, "POST")
def amend(visit: Visit, report_id: int) -> HttpResponse:
    old = _report(visit, report_id)
    new = issuing.amend(visit.user, old, base_url(visit.request), visit.request.POST.get("reason", ""))
    words = "Nothing has changed since it was issued." if new == old else f"{new.number} replaces {old.number}."
    messages.success(visit.request, words)
    return redirect("report", visit.project.pk, new.pk)


def amend_together(visit: Visit, issued: Sequence[Report], reason: str) -> HttpResponse:
    """After an approval. Many take a while, so they are a task."""
    user, site = visit.user, base_url(visit.request)

    def work(progress: tasks.Progress) -> tasks.Done:
        progress.begin("Amending the reports", len(issued))
        amended, troubles = issuing.amend_all(user, progress.each(issued), site, reason)
        links = [(each.number, reverse("report", args=[each.project_id, each.pk])) for each in amended[:PAGE]]
        return tasks.Done(f"Amended reports issued: {len(amended)}. None has been sent.", troubles, links)

    try:
        size = len(issued) * _AS_SLOW_AS_EXPORTING
        return redirect(tasks.start(user, visit.project, Right.REVIEW, "Amended reports", work, size=size))
    except Refused as error:
        messages.warning(visit.request, f"The reports are out of date, and are not yet amended. {error}")
        return redirect("reports", visit.project.pk)


@needs(Right.ISSUE, "POST")
def send(visit: Visit, report_id: int) -> HttpResponse:
    only = visit.request.POST.getlist("only")
    reached, causes = sending.send(visit.user, _report(visit, report_id), base_url(visit.request), only)
    if reached:
        messages.success(visit.request, f"Sent to {', '.join(reached)}.")
    if causes:
        words = f"The mail server did not take it for {', '.join(causes)}."
        messages.error(visit.request, words if reached else f"Nothing was sent. {words}")
    return redirect("report", visit.project.pk, report_id)


@needs(Right.ISSUE, "POST")
def share(visit: Visit, report_id: int) -> HttpResponse:
    report, posted = _report(visit, report_id), visit.request.POST
    if "revoke" in posted:
        sharing.revoke(visit.user, get_object_or_404(report.links, pk=whole_number(posted["revoke"])))
        messages.success(visit.request, "The link no longer works.")
        return redirect("report", visit.project.pk, report.pk)
    days = whole_number(posted.get("days", "")) or 0
    return _page(visit, report, address=sharing.share(visit.user, report, base_url(visit.request), days)[1])


@needs(Right.REVIEW, "POST")
def close_out(visit: Visit) -> HttpResponse:
    form = Statement(visit.request.POST)
    if form.is_valid():
        statement, then = form.cleaned_data["statement"], visit.request.POST.get("then")
        asked = (visit.user, visit.project, statement, base_url(visit.request))
        try:
            if then == "pdf":
                return as_a_file(closing_out.previewed(*asked))
            if then == "preview":
                shown = pictures_of(closing_out.previewed(*asked))
                return with_pictures(visit.page("reports/close_out_preview.html", form=form, **shown))
            return redirect(closing_out.start(*asked))
        except Refused as error:
            form.add_error(None, str(error))
    return _listing(visit, form)


routes = [
    path("projects/<int:project>/reports/", listing, name="reports"),
    path("projects/<int:project>/reports/issue/", issue, name="issue"),
    path("projects/<int:project>/reports/preview/", preview, name="preview"),
    path("projects/<int:project>/reports/close-out/", close_out, name="close-out"),
    path("projects/<int:project>/reports/<int:report_id>/", show, name="report"),
    path("projects/<int:project>/reports/<int:report_id>/file/", download, name="report-file"),
    path("projects/<int:project>/reports/<int:report_id>/amend/", amend, name="amend"),
    path("projects/<int:project>/reports/<int:report_id>/send/", send, name="send"),
    path("projects/<int:project>/reports/<int:report_id>/share/", share, name="share"),
]
