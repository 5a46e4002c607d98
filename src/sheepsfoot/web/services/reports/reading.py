"""A day's report as it stands now, to be read on a screen. Reading it issues nothing."""

import datetime
from typing import Any, NamedTuple

from sheepsfoot.web.models import Attachment, Project, Status
from sheepsfoot.web.services.reports import contents, daily_report, day_extras, issued_reports, printing


class Reading(NamedTuple):
    body: dict[str, Any]
    """As `daily_report` gives it."""
    is_empty: bool
    is_preliminary: bool
    photos: list[Attachment]


def report_of(project: Project, date: datetime.date) -> Reading:
    """It holds what an issued one would."""
    records = issued_reports.covered_records(project, {"date": date}).exclude(status=Status.VOID).order_by("position")
    revisions = contents.reportable_revisions(records, contents.MOST_TESTS[issued_reports.DAILY])
    signed, statuses = printing.approvals(revisions), printing.statuses_now(project, revisions, wait=False)
    body = daily_report.daily_body(revisions, daily_report.day_of(project, date), signed, statuses, wait=False)
    photos = day_extras.photos_of([each.record_id for each in revisions])
    is_preliminary = any(str(each.pk) not in signed for each in revisions)
    return Reading(body, not (revisions or body["narrative"]), is_preliminary, list(photos))
