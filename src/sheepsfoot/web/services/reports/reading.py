"""A day's report as it stands now, to be read on a screen. Reading it issues nothing."""

import datetime
from typing import Any, NamedTuple

from sheepsfoot.web.models import Attachment, Day, Project, Status
from sheepsfoot.web.services.reports import daily_report, issued_reports, issuing, printing


class Reading(NamedTuple):
    body: dict[str, Any]
    """As `daily_report` gives it."""
    is_empty: bool
    is_preliminary: bool
    photos: list[Attachment]


def report_of(project: Project, date: datetime.date) -> Reading:
    """It holds what an issued one would."""
    records = issued_reports.covered_records(project, {"date": date}).exclude(status=Status.VOID).order_by("position")
    revisions = issuing.reportable_revisions(records, issuing.MOST_TESTS[issued_reports.DAILY])
    signed, drafts = printing.approvals(revisions), records.exclude(issued_reports.REPORTABLE).count()
    day = project.days.filter(date=date).first() or Day(project=project, date=date)
    body = daily_report.daily_body(
        revisions, day, signed, drafts, printing.statuses_now(project, revisions, wait=False)
    )
    files = Attachment.objects.filter(record__in=[each.record_id for each in revisions], withdrawn_because="")
    photos = files.filter(content_type__startswith="image/").select_related("record").order_by("record__position", "pk")
    is_preliminary = any(str(each.pk) not in signed for each in revisions)
    return Reading(body, not (revisions or body["narrative"]), is_preliminary, list(photos))
