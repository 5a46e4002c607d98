"""What a day's report says, from the logbook."""

import datetime
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.files.documents import letterhead
from sheepsfoot.methods.ids import STANDARD_COUNT
from sheepsfoot.reports.job import daily
from sheepsfoot.reports.job.daily_form import daily_form
from sheepsfoot.web.models import Day, Project, Record, Report, Revision, Status
from sheepsfoot.web.services.maps import printed
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.changed_results import as_now_approved
from sheepsfoot.web.services.records.revisions import stored_page
from sheepsfoot.web.services.reports import (
    approvers,
    day_extras,
    days,
    issued_reports,
    printed_photos,
    printing,
    voided,
)
from sheepsfoot.web.services.reports.printing import Approvals, Pairs, Statuses
from sheepsfoot.web.services.review.statuses import statuses_of


def to_print(report: Report, revisions: Sequence[Revision], signed: Approvals, statuses: Statuses) -> dict[str, Any]:
    """The body of the PDF. What it holds besides these revisions is noted in `report.chosen`."""
    project, date = report.project, report.chosen["date"]
    day = day_of(project, datetime.date.fromisoformat(date))
    # Taken first, so that a change made meanwhile puts the report out of date.
    report.chosen |= {"narrative": day.version, day_extras.PRINTED: issued_reports.extras_now(project, [date])[date]}
    approved = approvers.by_revision(revisions)
    body = daily_body(revisions, day, signed, statuses)
    body["form"]["small_print"] += _who_approved(revisions, approved)
    return body | {
        "signatures": approvers.each_once(approved.values()),
        **printed_photos.printed(list(day_extras.photos_of([each.record_id for each in revisions]))),
        "maps": printed.of_a_day(project, day.date, revisions, statuses),
    }


def day_of(project: Project, date: datetime.date) -> Day:
    return project.days.filter(date=date).first() or Day(project=project, date=date)


def daily_body(
    revisions: Sequence[Revision], day: Day, signed: Approvals, statuses: Statuses, *, wait: bool = True
) -> dict[str, Any]:
    """Each curve and standard count is shown at the revision that the tests depend on."""
    project = day.project
    named = {each["revision"] for revision in revisions for each in revision.references if each["revision"]}
    referred_to = Revision.objects.filter(pk__in=as_now_approved(named)).exclude(pk__in=[each.pk for each in revisions])
    # A count that failed is one that no test names.
    of_the_day = project.records.filter(method=STANDARD_COUNT, date=day.date).exclude(revisions__in=named)
    counts = issued_reports.revisions_in_force(of_the_day)
    statuses = {**(printing.statuses_now(project, counts, wait=wait) if counts else {}), **statuses}
    behind = sorted((*referred_to.select_related("record"), *counts), key=lambda each: each.record.position)
    entries = [_entry(each)._replace(status=statuses.get(str(each.record_id))) for each in (*revisions, *behind)]
    closers = _closers(project, revisions, statuses, wait)
    entries[: len(revisions)] = [
        entry._replace(closed_by=closers.get(each.record_id)) for entry, each in zip(entries, revisions, strict=False)
    ]
    details = letterhead.read_details(None)
    vars(details).update({name: getattr(day, name) for name in days.FIELDS})
    left_out = _left_out(project, day.date)
    body = daily.daily_report(entries, details, printing.AS_OF)
    body["form"] = daily_form(
        entries,
        details,
        printing.house_style(project),
        date=day.date,
        of_the_project=[("Site", project.address), ("Permit", project.permit)],
        left_out=left_out,
        as_of=printing.AS_OF,
    )
    if "Tested on" not in dict(body["facts"]):
        body["facts"].insert(0, ("Date", str(day.date)))
    body["statuses"] += left_out
    body["signed"] = _approvals(revisions, signed)
    if body["narrative"]:
        body["signed"].append(("Narrative by", days.last_writer(project, day.date)))
    return body


def _closers(project: Project, revisions: Sequence[Revision], statuses: Statuses, wait: bool) -> dict[UUID, LogEntry]:
    """By the failure's key, each record that closed one and is not among these."""
    failed = [each.record for each in revisions if statuses.get(str(each.record_id), {}).get("is_failure")]
    keys = {key: status.closed_by for key, status in statuses_of(project, failed, wait=wait).items()}
    elsewhere = set(keys.values()) - {"", *(str(each.record_id) for each in revisions)}
    found = issued_reports.revisions_in_force(project.records.filter(pk__in=elsewhere)) if elsewhere else []
    closers = {str(each.record_id): log_entry(each.result, str(each.record_id)) for each in found}
    return {key: closers[closer] for key, closer in keys.items() if closer in closers}


def _left_out(project: Project, date: datetime.date) -> Pairs:
    """Each of the day's numbers that the report does not hold, and why."""
    on_site = issued_reports.covered_records(project, {"date": date})
    records = (on_site | project.records.filter(method=STANDARD_COUNT, date=date)).exclude(issued_reports.REPORTABLE)
    missing = list(records.order_by("position"))
    reasons = voided.reasons(project, missing)
    told: dict[tuple[str, str], list[Record]] = {}
    for record in missing:
        if record.status != Status.VOID:
            why = "Being corrected" if record.status == Status.RETURNED else "Not yet submitted"
            words = f"{why}, and not in this report."
        else:
            words = sentences("Void", reasons[record.pk])
        told.setdefault(("Count" if record.method == STANDARD_COUNT else record.noun, words), []).append(record)
    return [
        (f"{noun}{'s' * (len(some) > 1)} {', '.join(map(str, some))}", words) for (noun, words), some in told.items()
    ]


def _approvals(revisions: Sequence[Revision], signed: Approvals) -> Pairs:
    tests: dict[str, list[str]] = {}
    for each in revisions:
        tests.setdefault(signed.get(str(each.pk), ""), []).append(str(each.record))
    waiting = tests.pop("", [])
    approved = [
        ("Approved by", f"{by}: {', '.join(names) if waiting or len(tests) > 1 else 'every test on this report'}.")
        for by, names in tests.items()
    ]
    return approved + [("Not yet approved", f"{', '.join(waiting)}.")] * bool(waiting)


def _who_approved(revisions: Sequence[Revision], approved: dict[str, approvers.Signature]) -> Pairs:
    """Where several engineers sign, each signs for their own."""
    tests: dict[str, list[str]] = {}
    for each in revisions:
        if signature := approved.get(str(each.pk)):
            tests.setdefault(signature["name"], []).append(str(each.record))
    return [("Approval", f"{name} approved {', '.join(some)}.") for name, some in tests.items() if len(tests) > 1]


def _entry(revision: Revision) -> daily.Entry:
    page = stored_page(revision, "worksheet")
    readings = (row for grid in page["grids"] if not grid["headings"] for row in grid["rows"])
    lines = (line["value"] for line in revision.result["lines"] if line["name"] == "standard")
    standard = next(lines, "") or next(
        (row[1].removesuffix(" (default)") for row in readings if row[0] == "Standard"), ""
    )
    return daily.Entry(revision.result, page["title"], page["method"], standard, profile_of(revision.rules_id).title)
