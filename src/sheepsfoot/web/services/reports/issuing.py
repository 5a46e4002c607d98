"""Issuing and amending reports. Each is typeset first, and takes the project's lock only to be filed."""

import datetime
import secrets
from collections.abc import Collection, Iterable, Mapping, Sequence
from io import BytesIO
from typing import IO, Any, NamedTuple
from uuid import UUID

from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.utils import timezone

from sheepsfoot.core.errors import InputError
from sheepsfoot.reports.job import daily
from sheepsfoot.web.models import Project, Record, Report, Sample, User
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.records import rechecking
from sheepsfoot.web.services.reports import (
    agency_facts,
    agency_forms,
    issued_reports,
    printing,
    sample_page,
)
from sheepsfoot.web.services.reports.contents import contents_of
from sheepsfoot.web.services.reports.issued_reports import CLOSE_OUT, DAILY, FORM, PROCTOR, SOIL, WORKSHEETS
from sheepsfoot.web.services.reports.letter_scope import LETTER
from sheepsfoot.web.services.rights import Outdated, Refused, Right, require
from sheepsfoot.web.storage import file_digest

LONGEST_REASON = 500
_PREFIXES = {DAILY: "DR", PROCTOR: "PR", SOIL: "SR", WORKSHEETS: "WS", CLOSE_OUT: "CO", FORM: "AF", LETTER: "FL"}
_LETTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_TRIES = 5


class Wanted(NamedTuple):
    """A report that is asked for, to be previewed or issued."""

    project: Project
    kind: str
    title: str
    chosen: Mapping[str, Any]


def of_day(user: User, project: Project, date: datetime.date, site: str, kind: str = DAILY) -> Report:
    """`site` is the logbook's address, for the check page. A report that is still current is not issued again."""
    return issue(user, for_day(project, date, site, kind))


def of_record(user: User, record: Record, site: str, kind: str = WORKSHEETS) -> Report:
    return issue(user, for_record(record, site, kind))


def previewed(user: User, wanted: Wanted) -> bytes:
    """The PDF as it would be issued now, marked as a preview. It takes no number, and nothing is stored."""
    require(user, wanted.project, Right.ISSUE)
    report = draft_report(user, *wanted)
    revisions, body = contents_of(report)
    report.number, report.code = "PREVIEW", ""
    return printing.print_report(report, report.kind, body, (each.engine for each in revisions))


def for_day(project: Project, date: datetime.date, site: str, kind: str = DAILY) -> Wanted:
    if kind not in (DAILY, WORKSHEETS):
        raise Refused("A day has a daily report and its worksheets. Choose one of them.")
    tests = project.records.filter(field_tests(), issued_reports.REPORTABLE, date=date)
    title = (
        f"{daily.title_of(tests.values_list('is_density_test', flat=True)) if kind == DAILY else 'Worksheets'}, {date}"
    )
    return Wanted(project, kind, title, {"subject": str(date), "date": str(date), "site": site})


def for_record(record: Record, site: str, kind: str = WORKSHEETS) -> Wanted:
    form = agency_forms.form_of(record) if kind == FORM else None
    if not form and kind != WORKSHEETS and (kind != PROCTOR or PROCTOR not in record.current.pages):
        raise Refused(f"Test {record} has no such report. Issue its worksheet.")
    title = f"{form.name if form else 'Proctor report' if kind == PROCTOR else 'Worksheet'}, test {record}"[:200]
    return Wanted(record.project, kind, title, {"subject": f"test {record.pk}", "record": str(record.pk), "site": site})


def for_comparisons(project: Project, site: str) -> Wanted:
    return Wanted(project, FORM, "Comparison book", {"subject": agency_facts.BOOK, "site": site})


def for_assurance_visit(project: Project, date: datetime.date, site: str) -> Wanted:
    return Wanted(project, FORM, f"Assurance visit, {date}", {"subject": f"{agency_facts.VISIT}{date}", "site": site})


def of_sample(user: User, project: Project, sample: Sample, site: str, kind: str = WORKSHEETS) -> Report:
    return issue(user, for_sample(project, sample, site, kind))


def for_sample(project: Project, sample: Sample, site: str, kind: str = WORKSHEETS) -> Wanted:
    """Of its laboratory tests in this project: the soil report, or a page about it and their worksheets."""
    chosen = {"subject": f"sample {sample.pk}", "sample": sample.key, "site": site}
    if kind == SOIL:
        return Wanted(project, SOIL, f"Soil report, sample {sample}", chosen)
    return Wanted(project, WORKSHEETS, f"Laboratory tests, sample {sample}", chosen)


def amend(user: User, report: Report, site: str, reason: str = "") -> Report:
    """With a reason, even a current report is issued again, as after a change of letterhead."""
    require(user, report.project, Right.ISSUE)
    if report.kind == CLOSE_OUT:
        raise Refused("A close-out package holds the engineer's statement. Make it again, and it replaces this one.")
    if report.kind == LETTER:
        raise Refused("A final letter holds the engineer's opinion. An engineer amends it from its own page.")
    if len(reason) > LONGEST_REASON:
        raise Refused(f"The reason takes up to {LONGEST_REASON} characters. Shorten it.")
    if newer := Report.objects.filter(replaces=report).first():
        raise Outdated(f"Report {newer.number} has already replaced this one. Look at that first.")
    chosen = {name: report.chosen[name] for name in ("subject", "date", "record", "sample") if name in report.chosen}
    return issue(user, Wanted(report.project, report.kind, report.title, chosen | {"site": site}), reason.strip())


def reports_containing(record_ids: Collection[UUID]) -> QuerySet[Report]:
    """The reports in force that hold any revision of these."""
    held = issued_reports.Printed.objects.filter(revision__record__in=record_ids).values("report")
    return Report.objects.filter(pk__in=held, replaced_by=None).select_related("project").order_by("project", "pk")


def amend_all(user: User, issued: Iterable[Report], site: str, reason: str = "") -> tuple[list[Report], list[str]]:
    """The amended reports, and why any could not be issued. Those stay marked as out of date."""
    amended, troubles = [], []
    for report in issued:
        if sample_page.awaits_a_decision(report):
            troubles.append(f"{report.number} was not amended. Decide on its sample again first, and then amend it.")
            continue
        try:
            if (new := amend(user, report, site, reason[:LONGEST_REASON])) != report:
                amended.append(new)
        except (Refused, InputError) as error:
            troubles.append(f"{report.number} was not amended. {error}")
    return amended, troubles


def latest(project: Project, kind: str, subject: str) -> Report | None:
    return project.reports.filter(kind=kind, chosen__subject=subject, replaced_by=None).first()


def _next_number(project: Project, kind: str, replaces: Report | None) -> str:
    if replaces:
        first, _, count = replaces.number.partition("-A")
        return f"{first}-A{int(count or 0) + 1}"
    return f"{_PREFIXES[kind]}-{project.reports.filter(kind=kind, replaces=None).count() + 1:03}"


def draft_report(user: User, project: Project, kind: str, title: str, chosen: Mapping[str, Any]) -> Report:
    """Unsaved, with the number that it will have unless another is filed first. So the numbers have no gaps."""
    rechecking.finish_in(project)
    replaces = latest(project, kind, chosen["subject"])
    return Report(
        project=Project.objects.get(pk=project.pk),
        number=_next_number(project, kind, replaces),
        kind=kind,
        title=title,
        chosen=dict(chosen),
        replaces=replaces,
        code="-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(3)),
        author=user,
        issued=timezone.now(),
    )


def try_to_file(
    report: Report, content: IO[bytes], revision_ids: Sequence[UUID], right: Right, reason: str = ""
) -> bool:
    """False if another report took its number meanwhile."""
    report.digest = file_digest(content)
    report.file = name = default_storage.save(f"{report.digest[:2]}/{report.digest}", File(content))
    try:
        with project_transaction(report.author, report.project, right) as change:
            replaces = latest(change.project, report.kind, report.chosen["subject"])
            if replaces != report.replaces or _next_number(change.project, report.kind, replaces) != report.number:
                raise Outdated
            report.save()
            held = (issued_reports.Printed(report=report, revision_id=each) for each in revision_ids)
            issued_reports.Printed.objects.bulk_create(held, batch_size=2000)
            change.log(
                issued_reports.ISSUED,
                report.code,
                report=report.pk,
                number=report.number,
                digest=report.digest,
                parts=report.chosen.get("parts", {}),
                preliminary=report.is_preliminary,
                replaces=replaces and replaces.number,
                reason=reason,
            )
    except Refused as error:
        # Its code is printed in it, so no other file has this content.
        default_storage.delete(name)
        if not isinstance(error, Outdated):
            raise
        return False
    return True


def issue(user: User, wanted: Wanted, reason: str = "") -> Report:
    require(user, wanted.project, Right.ISSUE)
    for _ in range(_TRIES):
        report = draft_report(user, *wanted)
        if report.replaces and not reason and issued_reports.report_status(report.replaces) == issued_reports.CURRENT:
            return report.replaces
        revisions, body = contents_of(report, reason)
        pdf = printing.print_report(report, report.kind, body, (each.engine for each in revisions))
        if try_to_file(report, BytesIO(pdf), [each.pk for each in revisions], Right.ISSUE, reason):
            return report
    raise Outdated("Other reports are being issued in this project. Try again in a moment.")
