"""Whether a project can be accepted, from its stored records."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from sys import intern
from typing import Any
from uuid import UUID

from django.db.models import F, Q, QuerySet

from sheepsfoot.acceptance.job import UNSUBMITTED, Job
from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.acceptance.state import State, judge
from sheepsfoot.methods.common.observed import ADVERSE
from sheepsfoot.methods.ids import CALIBRATION, CERTIFICATION, ENGINEER_ACCEPTANCE, EQUIPMENT_CHECK, GAUGE_TABLE
from sheepsfoot.web.models import Project, Record, Reliance, Revision, Status
from sheepsfoot.web.models.samples import stored_key
from sheepsfoot.web.services.firm.names import present_names
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.changed_results import faults_in
from sheepsfoot.web.services.records.computing import reference_records, soil_tests
from sheepsfoot.web.services.samples.finding import named_from

OF_THE_FIRM = (CALIBRATION, CERTIFICATION, GAUGE_TABLE)
BEARING_ON_EVERY_PROJECT = (*OF_THE_FIRM, EQUIPMENT_CHECK)
_AT_ONCE = 200
_UNSIGNED = (Status.DRAFT, Status.SUBMITTED, Status.RETURNED)


def firm_records_used_by(project: Project) -> QuerySet[Record]:
    """The firm's records that bear on a project's own."""
    own = project.records.exclude(status=Status.VOID)
    firm = firms_book().records.exclude(status=Status.VOID)
    drawn_on = own.values("reliances__on__record")
    counts = reference_records(project).filter(
        project__is_firm=True, equipment__in=own.exclude(equipment="").values("equipment"), date__in=own.values("date")
    )
    return (
        Record.objects.none()
        if project.is_firm
        else firm.filter(pk__in=drawn_on) | firm.filter(method__in=OF_THE_FIRM) | counts
    )


def _shared(node: Any) -> Any:
    """A job repeats its words, and JSON gives each record a copy of its own."""
    if isinstance(node, dict):
        return {intern(name): _shared(part) for name, part in node.items()}
    if isinstance(node, list):
        return [_shared(part) for part in node]
    return intern(node) if type(node) is str else node


def _logged(result: dict[str, Any], key: UUID, review: str, saved: datetime) -> LogEntry:
    entry = log_entry(result | {name: _shared(result[name]) for name in ("record", "requirement")}, str(key))
    return entry._replace(review=intern(str(review)), written=saved.timestamp())


def entries_of(records: QuerySet[Record]) -> Iterator[LogEntry]:
    """A signed failure stands until the revision that replaces it is signed too.

    Any other signed revision stands while its correction is a draft, unless that draft tells against the job.
    """
    being_revised = records.filter(status__in=_UNSIGNED, approved__isnull=False).exclude(approved=F("current"))
    signed = {
        key: _logged(result, key, Status.APPROVED, saved)
        for key, result, saved in being_revised.values_list("pk", "approved__result", "approved__created")
    }
    rows = records.order_by("position").values_list("current__result", "pk", "status", "current__created")
    for row in rows.iterator(_AT_ONCE):
        current, before = _logged(*row), signed.get(row[1])
        is_shelved = before and current.review in UNSUBMITTED and not _is_adverse(current)
        yield before if before and (_is_adverse(before) or is_shelved) else current


def _is_adverse(entry: LogEntry) -> bool:
    return bool(entry.misses) or entry.word("observed") in ADVERSE


def _with_standing_failures(entries: Iterable[LogEntry], own: QuerySet[Record]) -> list[LogEntry]:
    """Voiding a curve does not mend the ground. A test that failed on it stands as a failure until judged again."""
    revised = own.filter(verdict="pending", current__count__gt=1)
    revisions = Revision.objects.filter(record__in=revised).order_by("count")
    judged: dict[str, tuple[LogEntry, list[str]]] = {}
    latest: dict[str, LogEntry] = {}
    rows = revisions.values_list("result", "record", "record__status", "created", "references")
    for result, key, status, saved, references in rows:
        entry = _logged(result, key, status, saved)
        latest[entry.key] = entry
        if entry.verdict != "pending":
            judged[entry.key] = entry, [each["record"] for each in references if each["record"]]
    failed = {key: found for key, found in judged.items() if found[0].verdict == "fail"}
    rested_on = Record.objects.filter(pk__in={key for _, named in failed.values() for key in named})
    lost = set(map(str, rested_on.filter(Q(status=Status.VOID) | Q(verdict="pending")).values_list("pk", flat=True)))
    standing = {
        key: entry._replace(has_lost_its_reference=True, waiting=latest[key].waiting)
        for key, (entry, named) in failed.items()
        if lost.intersection(named)
    }
    return [standing.get(each.key, each) for each in entries]


def _with_earlier_revisions(entries: list[LogEntry]) -> list[LogEntry]:
    """Of each record that was revised after an acceptance was written, and that it may have accepted."""
    acceptances = [each for each in entries if each.method == ENGINEER_ACCEPTANCE]
    since = min((each.written for each in acceptances), default=math.inf)
    named = {id_key(each.word("accepts")) for each in acceptances}
    keys = [UUID(each.key) for each in entries if each.written > since and (each.misses or id_key(each.id) in named)]
    earlier: dict[str, list[LogEntry]] = {}
    for start in range(0, len(keys), _AT_ONCE):
        revisions = Revision.objects.filter(record__in=keys[start : start + _AT_ONCE]).exclude(pk=F("record__current"))
        for result, key, saved in revisions.order_by("count").values_list("result", "record", "created"):
            earlier.setdefault(str(key), []).append(_logged(result, key, "", saved))
    return [each._replace(earlier=earlier[each.key]) if each.key in earlier else each for each in entries]


def _with_revised_references(entries: list[LogEntry], own: QuerySet[Record]) -> list[LogEntry]:
    """A test is computed again only when its curve's revision is approved. Until then it must not look settled."""
    submitted = Reliance.objects.filter(record__in=own, on__record__status=Status.SUBMITTED)
    revised: dict[str, list[str]] = {}
    for key, number in submitted.exclude(on=F("on__record__current")).order_by("pk").values_list("record", "number"):
        revised.setdefault(str(key), []).append(number)
    return [each._replace(revised_under_it=revised[each.key]) if each.key in revised else each for each in entries]


def _with_uncomputed(entries: list[LogEntry], project: Project) -> list[LogEntry]:
    """A pass that could not be computed on its curve's new revision is no longer one. A failure stands."""
    if not (faults := faults_in(project)):
        return entries
    current = Record.objects.filter(current__in=list(map(UUID, faults))).values_list("pk", "current")
    words = {str(key): faults[str(revision)] for key, revision in current}
    return [
        each._replace(verdict="pending", waiting=f"a correction, because it could not be computed again. {why}")
        if (why := words.get(each.key)) and each.verdict in ("pass", "valid")
        else each
        for each in entries
    ]


def job_of(project: Project) -> Job:
    """Its own records, with the firm's that bear on them. Each record's key is its id."""
    return job_from(project, project.records.exclude(status=Status.VOID), firm_records_used_by(project))


def job_from(
    project: Project,
    own: QuerySet[Record],
    firms: QuerySet[Record],
    unsaved: Sequence[LogEntry] = (),
    drawn: Collection[UUID] = (),
) -> Job:
    """Of some of its records. `unsaved` come last, and `drawn` are the records that those rest on."""
    resting = own.filter(reliances__on__record__project__is_firm=True)
    drawn_on = set(map(str, (*drawn, *resting.values_list("reliances__on__record", flat=True).distinct())))
    # The firm's draft neither helps a project nor stands in its way, unless a test here rests on it.
    borrowed = [
        each
        for each in entries_of(firms)
        if each.review not in UNSUBMITTED or each.key in drawn_on or each.verdict == "invalid"
    ]
    entries = _with_earlier_revisions([*borrowed, *_with_standing_failures(entries_of(own), own), *unsaved])
    entries = _with_uncomputed(_with_revised_references(entries, own), project)
    samples = {stored_key(each.about["sample"]) for each in entries if "sample" in each.about}
    rejected = set(named_from(project).filter(decision="rejected").values_list("key", flat=True)) & samples
    elsewhere = [] if project.is_firm else _firms_soil_tests(samples, {each.key for each in borrowed})
    profile = profile_of(project.rules_id)
    return Job(
        entries,
        profile,
        soil_tests=elsewhere,
        equipment_checks=[] if project.is_firm else _firms_checks(),
        rejected_samples=rejected,
        present_names=present_names(),
    )


def _firms_checks() -> list[LogEntry]:
    """A failure counts even as a draft."""
    checks = entries_of(firms_book().records.filter(method=EQUIPMENT_CHECK).exclude(status=Status.VOID))
    return [each for each in checks if each.review not in UNSUBMITTED or each.verdict == "fail"]


def _firms_soil_tests(samples: set[str], known: set[str]) -> list[LogEntry]:
    tests = firms_book().records.filter(soil_tests()).exclude(status=Status.VOID)
    keys = [key for key, sample in tests.values_list("pk", "sample_key") if sample in samples and str(key) not in known]
    return list(entries_of(Record.objects.filter(pk__in=keys)))


def state_of(project: Project) -> State:
    """Judged again, in time and memory that grow with the project. Pages ask `judging.current_judgment` instead."""
    return judge(job_of(Project.objects.get(pk=project.pk)))


def unreviewed(project: Project) -> int:
    return project.records.filter(status__in=_UNSIGNED).count()
