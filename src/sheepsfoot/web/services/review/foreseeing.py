"""What a change to a curve, or to any record that others rest on, would do. It is shown before it is done."""

import pickle
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from uuid import UUID

from django.db import connection

from sheepsfoot.acceptance.acceptances import changed_since
from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.core.errors import listed_up_to
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods import find_method
from sheepsfoot.methods.common.compaction.curve import CURVE
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE
from sheepsfoot.web.background import child_process
from sheepsfoot.web.models import Project, Record, Report, Revision, Sample, Status, User
from sheepsfoot.web.services.chain import digest
from sheepsfoot.web.services.records.dependents import may_be_depended_on, reached_by
from sheepsfoot.web.services.records.following import Revised, are_many, foreseen
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.rights import Refused, Right, rights
from sheepsfoot.web.services.samples.finding import visible_samples
from sheepsfoot.web.services.samples.progress import progress_of

_LISTED, _ROWS = 200, 25


class Row(NamedTuple):
    key: UUID
    project: Project
    number: str
    name: str
    verdict_was: str
    result_was: str
    verdict: str
    result: str
    required: str
    notes: Sequence[str] = ()


class Foresight(NamedTuple):
    rows: Sequence[Row] = ()
    """Those in this user's projects, with what most needs a look first."""
    elsewhere: int = 0
    reports: Sequence[Report] = ()
    more_reports: int = 0
    lapsing: Sequence[Sample] = ()
    """Those whose approval would no longer hold."""

    @property
    def total(self) -> int:
        return len(self.rows) + self.elsewhere

    @property
    def first_rows(self) -> Sequence[Row]:
        return self.rows[:_ROWS]

    @property
    def more_rows(self) -> int:
        return max(0, len(self.rows) - _ROWS)

    @property
    def tally(self) -> list[tuple[str, int]]:
        changed = (row for row in self.rows if row.verdict != row.verdict_was)
        return Counter(f"From {row.verdict_was} to {row.verdict}" for row in changed).most_common()


def fingerprint(changed: Sequence[Record]) -> str:
    """So that what is confirmed is what was shown, without working it out twice.

    A curve with many tests gains more all day, and no confirmation would ever hold if those counted.
    """
    own = [(each.pk, each.version, each.status) for each in changed]
    if are_many(reached := reached_by(changed)):
        return digest(own)
    versions = sorted(reached.values_list("pk", "version"))
    keys = [*(each.pk for each in changed), *(key for key, _ in versions)]
    reports = issuing.reports_containing(keys) if versions else ()
    return digest(own, versions, [each.code for each in reports])


def foresee(user: User, changed: Sequence[Record]) -> Foresight:
    """`changed` are unsaved copies, as the change would leave them. Nothing is locked or saved."""
    # Long work in a thread would slow every request of this server. Another process sees no open transaction.
    if connection.in_atomic_block or not are_many(reached_by(changed)):
        return _foresee(user, changed)
    with TemporaryDirectory() as folder:
        file = Path(folder) / "foresight"
        if not child_process.call(partial(_write, file, user, changed)):
            raise Refused("What this would change could not be worked out. Try again. The server's log has any cause.")
        found: Foresight | Refused = pickle.loads(file.read_bytes())
    if isinstance(found, Refused):
        raise found
    return found


def _write(file: Path, user: User, changed: Sequence[Record]) -> None:
    try:
        file.write_bytes(pickle.dumps(_foresee(user, changed)))
    except Refused as error:
        file.write_bytes(pickle.dumps(error))


def _foresee(user: User, changed: Sequence[Record]) -> Foresight:
    # One object for each project, however many rows name it.
    readable = cache(lambda project: project if rights(user, project) else None)
    acceptances = cache(_acceptances_in)
    rows: dict[UUID, Row | None] = {}
    approved = visible_samples(user).filter(decision="approved")
    decided = cache(lambda key: list(approved.filter(key=key)))
    supposed = {each.pk: each for each in changed if each.sample_key and decided(each.sample_key)}
    for each in foreseen(user, changed):
        record, rows[each.record.pk] = each.record, None
        if project := readable(record.project):
            notes = [*_notes(each), *_lapses(each, acceptances(project))]
            rows[record.pk] = row_of(each)._replace(project=project, notes=notes)
        if record.sample_key and decided(record.sample_key):
            supposed[record.pk] = record
    shown = sorted(filter(None, rows.values()), key=lambda row: (not row.notes, row.verdict == row.verdict_was))
    samples = [
        sample for key in dict.fromkeys(each.sample_key for each in supposed.values()) for sample in decided(key)
    ]
    lapsed = [each.sample for each in progress_of(samples, list(supposed.values())) if each.stage == "lapsed"]
    lapsing = [each.sample for each in progress_of(lapsed) if each.stage == "approved"]
    causes = [each.pk for each in changed if may_be_depended_on(each) or each.status == Status.VOID]
    reports = _reports_holding(user, [*causes, *rows]) if rows or lapsing else []
    return Foresight(shown, len(rows) - len(shown), reports[:_LISTED], max(0, len(reports) - _LISTED), lapsing)


def _reports_holding(user: User, keys: Collection[UUID]) -> list[Report]:
    """In the projects where this user can issue them."""
    found = list(issuing.reports_containing(keys))
    allowed = {each for each in {report.project for report in found} if Right.ISSUE in rights(user, each)}
    return [report for report in found if report.project in allowed]


def to_amend(user: User, revised: Collection[UUID], causes: Sequence[Record]) -> list[Report]:
    """After the change. One that holds an engineer's statement is only marked as out of date."""
    found = _reports_holding(user, [*revised, *(each.pk for each in causes)]) if revised else []
    outdated = set(issued_reports.outdated_revisions(report__in=found).values_list("report", flat=True))
    return [
        each
        for each in found
        if each.kind not in issued_reports.OF_AN_ENGINEER
        and (each.pk in outdated or issued_reports.report_status(each) != issued_reports.CURRENT)
    ]


def why_amended(causes: Sequence[Record]) -> str:
    revised = [each for each in causes if each.current.count > 1]
    named = revised or causes
    noun = "Curve" if all(CURVE in find_method(each.method).reference_kinds for each in named) else "Test"
    subject = f"{noun}s {listed_up_to(list(map(str, named)), 5)} were" if named[1:] else f"{noun} {named[0]} was"
    return f"{subject} {'revised' if revised else 'approved'}"


def row_of(revised: Revised) -> Row:
    record, was, now = revised.record, _entry(revised.before), _entry(revised.record.current)
    before = (was.verdict, str(was.judged or ""))
    after = (now.verdict, str(now.judged or ""), now.judged.limit if now.judged else "")
    return Row(record.pk, record.project, record.number, str(record), *before, *after)


def _acceptances_in(project: Project) -> list[LogEntry]:
    decisions = project.records.filter(method=ENGINEER_ACCEPTANCE).exclude(status=Status.VOID)
    return [_entry(each.current) for each in decisions.select_related("current")]


def _entry(revision: Revision) -> LogEntry:
    return log_entry(revision.result, str(revision.record_id))._replace(written=revision.created.timestamp())


def _notes(revised: Revised) -> Iterator[str]:
    record, before = revised
    if before.result["verdict"] == "fail" and record.verdict == "pending":
        yield "It stands as a failure until it is judged again."
    elif before.result["verdict"] == "fail" and record.verdict in ("pass", "valid"):
        yield "It leaves the list of failures."
    if record.approved_id == before.pk and record.status == Status.SUBMITTED:
        yield "It must be signed again."


def _lapses(revised: Revised, acceptances: Sequence[LogEntry]) -> Iterator[str]:
    record, before = revised
    for acceptance in acceptances if record.verdict != "pending" else ():
        is_of_its_layer = normalize_name(acceptance.layer or record.layer) == normalize_name(record.layer)
        if is_of_its_layer and id_key(acceptance.word("accepts")) == id_key(record.number):
            earlier = list(map(_entry, record.revisions.defer("pages").order_by("count")))
            was, now = (_entry(each)._replace(earlier=earlier) for each in (before, record.current))
            if (how := changed_since(acceptance, now)) and not changed_since(acceptance, was):
                yield f"Acceptance {acceptance.id} will no longer hold: {how}. Accept it again, or retest."
