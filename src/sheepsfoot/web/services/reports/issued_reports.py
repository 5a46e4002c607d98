"""What each report covers, and how an issued one stands against the record now."""

import datetime
from collections.abc import Collection, Iterable, Mapping
from typing import IO, Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum

from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.models import Project, Record, Report, Revision, Sample, Status
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.records import rechecking
from sheepsfoot.web.services.reports import agency_facts, day_extras, letter_scope, sample_page
from sheepsfoot.web.services.reports.letter_scope import LETTER
from sheepsfoot.web.services.review.shown_state import OBSTACLES
from sheepsfoot.web.services.rights import Refused, Right, is_a_guest
from sheepsfoot.web.storage import file_digest

DAILY, PROCTOR, WORKSHEETS, CLOSE_OUT = "daily", "proctor", "worksheets", "close-out"
SOIL, FORM = "soil", "form"
OF_AN_ENGINEER = (CLOSE_OUT, LETTER)
"""These hold an engineer's own words, so nothing amends one but an engineer."""
ISSUED = "issued"
CURRENT, REPLACED, OUT_OF_DATE, NOW_APPROVED = "current", "replaced", "out of date", "now approved"
HANDED_IN = Q(status__in=(Status.SUBMITTED, Status.APPROVED))
REPORTABLE = HANDED_IN | Q(status__in=(Status.DRAFT, Status.RETURNED), approved__isnull=False)
OF_A_DAY = field_tests() | Q(method__in=(INSPECTION, OBSERVATION))

Printed = Report.revisions.through
"""That a report holds a revision."""


def visible_reports(project: Project, held: set[Right]) -> QuerySet[Report]:
    """A close-out package may hold drafts or the firm's own records, which a client does not see."""
    reports = project.reports.select_related("project", "author", "replaces", "replaced_by")
    if is_a_guest(project, held):
        return reports.none()
    return reports if Right.ENTER in held else reports.exclude(chosen__has_key="for_staff")


def reports_of_sample(project: Project, held: set[Right], sample: Sample) -> QuerySet[Report]:
    """Those in force that are of the sample, or of one of its tests."""
    printed = Printed.objects.filter(revision__record__project=project, revision__record__sample_key=sample.key)
    of_a_test = Q(chosen__has_key="record", pk__in=printed.values("report"))
    found = visible_reports(project, held).filter(of_a_test | Q(chosen__subject=f"sample {sample.pk}"))
    return found.filter(replaced_by=None).order_by("-pk")


def covered_records(project: Project, chosen: Mapping[str, Any]) -> QuerySet[Record]:
    """Drafts and void records too."""
    if "record" in chosen:
        return project.records.filter(pk=chosen["record"])
    if "sample" in chosen:
        return project.records.filter(sample_key=chosen["sample"]).exclude(field_tests())
    if "date" not in chosen:
        return agency_facts.covered_records(project, chosen["subject"])
    return project.records.filter(OF_A_DAY, date=chosen["date"])


def revisions_in_force(records: QuerySet[Record]) -> list[Revision]:
    """A test whose correction is still a draft is reported as it was approved."""
    found = records.filter(REPORTABLE).values_list("status", "current", "approved")
    ids = [now if status in (Status.SUBMITTED, Status.APPROVED) else approved for status, now, approved in found]
    return list(Revision.objects.filter(pk__in=ids).select_related("record", "author").order_by("record__position"))


def extras_now(project: Project, dates: Collection[str]) -> dict[str, dict[str, str]]:
    reportable = project.records.filter(REPORTABLE)
    return day_extras.digests(reportable.filter(OF_A_DAY), reportable, dates)


def fingerprint(project: Project) -> list[int]:
    """It changes whenever a record is entered, revised or given another status."""
    found = project.records.aggregate(count=Count("pk"), versions=Sum("version"))
    return [found["count"], found["versions"] or 0]


def outdated_revisions(**which: Any) -> QuerySet[Any]:
    """The revisions in reports that a report issued now would not hold."""
    record = "revision__record__"
    handed_in = Q(**{f"{record}status__in": (Status.SUBMITTED, Status.APPROVED)}, revision=F(f"{record}current"))
    being_revised = Q(**{f"{record}status__in": (Status.DRAFT, Status.RETURNED)}, revision=F(f"{record}approved"))
    in_force = Printed.objects.filter(handed_in | being_revised, pk=OuterRef("pk"))
    return Printed.objects.filter(~Exists(in_force), **which)


def _with_a_record_since_opened(project: Project, reports: Iterable[Report]) -> set[int]:
    """A failure that is closed later leaves a report true to its day. A pass that falls into doubt does not."""
    known = {each.pk: set(each.chosen["open"]) for each in reports if "open" in each.chosen}
    if not known:
        return set()
    now = {key for each in current_judgment(project).part(OBSTACLES) or () for key in each["tests"]}
    held = Printed.objects.filter(report__in=known).values_list("report", "revision__record")
    return {report for report, record in held if str(record) in now and str(record) not in known[report]}


def report_statuses(project: Project, reports: Iterable[Report]) -> dict[int, str]:
    """By id. The number of queries does not grow with the number of reports."""
    reports = list(reports)
    replaced = set(Report.objects.filter(replaces__in=reports).values_list("replaces", flat=True))
    live = [each for each in reports if each.pk not in replaced and each.kind not in OF_AN_ENGINEER]
    stale = set(outdated_revisions(report__in=live).values_list("report", flat=True).distinct())
    stale |= _with_a_record_since_opened(project, live)
    stale |= sample_page.outdated(live) | agency_facts.outdated(project, live, REPORTABLE)
    if letters := [each for each in reports if each.kind == LETTER and each.pk not in replaced]:
        stale |= letter_scope.outdated(project, letters, current_judgment(project).part(letter_scope.LETTERS) or {})
    rechecked = rechecking.waiting_in(project).values("record")
    stale |= set(
        Printed.objects.filter(report__in=live, revision__record__in=rechecked).values_list("report", flat=True)
    )
    signed = Printed.objects.filter(pk=OuterRef("pk"), revision=F("revision__record__approved"))
    waiting = set(Printed.objects.filter(~Exists(signed), report__in=live).values_list("report", flat=True).distinct())
    dates = {datetime.date.fromisoformat(each.chosen["date"]) for each in live if "date" in each.chosen}
    of_days = project.records.filter(OF_A_DAY, REPORTABLE, date__in=dates).values_list("date")
    counts = {str(date): count for date, count in of_days.annotate(count=Count("pk"))}
    written = project.days.filter(date__in=dates).values_list("date", "version")
    narratives = {str(date): version for date, version in written}
    extras = extras_now(project, list(map(str, dates)))
    now = fingerprint(project) if any(each.kind == CLOSE_OUT for each in reports) else None

    def status_of(report: Report) -> str:
        chosen = report.chosen
        if report.pk in replaced:
            return REPLACED
        if report.kind == LETTER:
            return OUT_OF_DATE if report.pk in stale or rechecked.exists() else CURRENT
        if report.kind == CLOSE_OUT:
            return CURRENT if chosen["fingerprint"] == now and not rechecked.exists() else OUT_OF_DATE
        if (
            report.pk in stale
            or ("date" in chosen and counts.get(chosen["date"], 0) != chosen["count"])
            or ("sample" in chosen and covered_records(project, chosen).filter(REPORTABLE).count() != chosen["count"])
            or (day_extras.PRINTED in chosen and extras[chosen["date"]] != chosen[day_extras.PRINTED])
            or ("narrative" in chosen and narratives.get(chosen["date"], 0) != chosen["narrative"])
            or (
                "record" in chosen
                and not chosen["count"]
                and covered_records(project, chosen).filter(REPORTABLE).exists()
            )
        ):
            return OUT_OF_DATE
        return NOW_APPROVED if report.is_preliminary and chosen["count"] and report.pk not in waiting else CURRENT

    return {each.pk: status_of(each) for each in reports}


def report_status(report: Report) -> str:
    return report_statuses(report.project, [report])[report.pk]


def in_force(report: Report) -> Report:
    """The last of its amendments, or itself."""
    while newer := Report.objects.filter(replaces=report).first():
        report = newer
    return report


def is_in_the_chain(report: Report) -> bool:
    events = report.project.events.filter(subject=report.code, action=ISSUED)
    said = {"number": report.number, "digest": report.digest, "parts": report.chosen.get("parts", {})}
    return any(said.items() <= event.facts.items() for event in events)


def open_file(report: Report) -> IO[bytes]:
    """The file as it was issued, or nothing."""
    try:
        file: IO[bytes] = report.file.storage.open(report.file.name or "", "rb")
    except OSError:
        raise Refused(f"The file of report {report.number} is missing. Restore it from a backup.") from None
    if file_digest(file) != report.digest or not is_in_the_chain(report):
        file.close()
        raise Refused(f"The file of report {report.number} is not the one that was issued. Restore it from a backup.")
    return file


def file_name(report: Report) -> str:
    return f"{report.number}.{'zip' if report.kind == CLOSE_OUT else 'pdf'}"


def by_code(typed: str) -> Report | None:
    """However it is spaced, and with the letters that are mistaken for digits."""
    letters = "".join(filter(str.isalnum, typed[:100])).upper().translate(str.maketrans("OIL", "011"))
    return Report.objects.filter(code="-".join(letters[at : at + 4] for at in range(0, len(letters), 4))).first()


def by_digest(digest: str) -> Report | None:
    """A PDF taken out of a close-out package leads to the package."""
    return Report.objects.filter(Q(digest=digest) | Q(kind=CLOSE_OUT, chosen__parts__has_key=digest)).first()
