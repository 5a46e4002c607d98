"""What each kind of report prints, gathered from the stored revisions."""

from typing import Any

from django.db.models import QuerySet

from sheepsfoot.reports.worksheet.soil_particulars import with_soil
from sheepsfoot.web.models import Record, Report, Revision, Status
from sheepsfoot.web.services.reports import (
    agency_forms,
    amendments,
    daily_report,
    issued_reports,
    printing,
    sample_page,
    soil_report,
)
from sheepsfoot.web.services.reports.issued_reports import DAILY, FORM, PROCTOR, SOIL, WORKSHEETS
from sheepsfoot.web.services.rights import Refused

MOST_TESTS = {DAILY: 1000, WORKSHEETS: 200, PROCTOR: 1, SOIL: 200, FORM: 1}


def reportable_revisions(records: QuerySet[Record], most: int) -> list[Revision]:
    if records.filter(issued_reports.REPORTABLE).count() > most:
        raise Refused(f"One such report holds at most {most:,} tests. The close-out package holds any number.")
    return issued_reports.revisions_in_force(records)


def _open(statuses: printing.Statuses) -> list[str]:
    return [key for key, status in statuses.items() if status["status"] == "open"]


def contents_of(report: Report, reason: str = "") -> tuple[list[Revision], dict[str, Any]]:
    """The revisions that it holds, and its template's data. It notes in the report what would put it out of date."""
    project, chosen, most = report.project, report.chosen, MOST_TESTS[report.kind]
    records = issued_reports.covered_records(project, chosen).exclude(status=Status.VOID).order_by("position")
    of_the_job = agency_forms.JobForm(report) if report.kind == FORM and "record" not in chosen else None
    revisions = of_the_job.revisions if of_the_job else reportable_revisions(records, most)
    signed = printing.approvals(revisions)
    statuses = printing.statuses_now(project, revisions)
    chosen["count"] = len(revisions)
    chosen["open"] = _open(statuses)
    report.is_preliminary = any(str(each.pk) not in signed for each in revisions)
    body: dict[str, Any]
    if report.kind == DAILY:
        body = daily_report.to_print(report, revisions, signed, statuses)
    elif report.kind == FORM:
        body = of_the_job.body(statuses) if of_the_job else agency_forms.of_a_test(report, revisions, statuses)
    else:
        body = {
            "tests": printing.pages(revisions, "proctor" if report.kind == PROCTOR else "worksheet", signed, statuses)
        }
    if not (revisions or report.replaces or body.get("narrative")):
        raise Refused("There is nothing to report yet: a draft is never printed. Submit the tests first.")
    last = body if report.kind == DAILY or not revisions else body["tests"][0]
    if revisions and report.kind == PROCTOR:
        soil, sources = soil_report.of_a_curve(revisions[0], not report.is_preliminary)
        last = body["tests"][0] = with_soil(last, soil)
        revisions += sources
        chosen["open"] += _open(printing.statuses_now(project, sources))
    elif revisions and report.kind == SOIL:
        last = body["soil"] = soil_report.page(report, revisions, body["tests"])
    elif revisions and "sample" in chosen:
        last = body["sample"] = sample_page.first_page(report, revisions, body["tests"])
    last["signed"] = [*last.get("signed", ()), ("Issued by", str(report.author))]
    if report.replaces:
        changes = amendments.differences(report, report.replaces, revisions)
        body["amended"] = amendments.amendment(report.replaces, reason, *changes)
    return revisions, body
