"""What will stand against a record, told before it is saved.

The project's own rules judge it with the few records that bear on it, so the time does not grow with the project.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from sheepsfoot.acceptance import qualification
from sheepsfoot.acceptance.failures import failures
from sheepsfoot.acceptance.job import RESTS_ON_A_DRAFT, Job
from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.acceptance.objections.revisions import worse_on_revision
from sheepsfoot.acceptance.obstacles import Obstacle
from sheepsfoot.acceptance.qualification.register import names_in
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods import all_methods
from sheepsfoot.methods.common.gauge.nuclear_gauge import STANDARD_COUNT
from sheepsfoot.methods.ids import CALIBRATION, ENGINEER_ACCEPTANCE, GAUGE_TABLE, INSPECTION, OBSERVATION
from sheepsfoot.web.models import Project, Record, Reliance, Status
from sheepsfoot.web.models.samples import stored_key
from sheepsfoot.web.services.firm.names import every_name
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.records.computing import soil_tests
from sheepsfoot.web.services.review.state import OF_THE_FIRM, job_from

_MOST_STEPS, _MOST_COUNTS = 12, 20


class Forewarnings(NamedTuple):
    against: list[str]
    missing: list[str]
    """What the specification requires to be on record. The office can supply it, so it need not halt the field."""

    @property
    def every(self) -> list[str]:
        return [*self.against, *self.missing]


def forewarnings(
    project: Project, key: UUID, result: Mapping[str, Any], references: list[dict[str, str | None]]
) -> Forewarnings:
    """As if it were submitted now. `result` and `references` are as a revision stores them."""
    record = log_entry(result, str(key))._replace(review=Status.SUBMITTED, written=timezone.now().timestamp())
    if project.is_firm or not (record.is_field_test or record.method in (INSPECTION, OBSERVATION) or _names(record)):
        return Forewarnings([], [])
    book = firms_book()
    live = Record.objects.filter(project__in=[project.pk, book.pk]).exclude(status=Status.VOID).exclude(pk=key)
    own = live.filter(project=project)
    drawn = {UUID(each["record"]) for each in references if each["record"]}
    keys = _with_references(drawn | _chain(own, record))
    held: list[Mapping[str, Any]] = [record.about, *live.filter(pk__in=keys).values("sample", "equipment")]
    samples = {stored_key(each["sample"]) for each in held if each.get("sample")}
    keys |= {*own.filter(soil_tests(), sample_key__in=samples).values_list("pk", flat=True)}
    keys |= {*own.filter(method=ENGINEER_ACCEPTANCE).values_list("pk", flat=True)}
    keys |= {*_qualifying(live, own, record, {each["equipment"] for each in held if each.get("equipment")})}
    near = Record.objects.filter(pk__in=_with_references(keys) - {key}).exclude(status=Status.VOID)
    job = job_from(project, near.filter(project=project), near.filter(project=book), [record], drawn)
    section = qualification.section(job)
    missing = (
        (each for each in section.blocking if record.key in {test.key for test in each.records}) if section else ()
    )
    return Forewarnings(list(dict.fromkeys(_told(job, record.key))), list(map(_in_doubt, missing)))


def _in_doubt(obstacle: Obstacle) -> str:
    return f"{obstacle.what} This test will be in doubt."


def _told(job: Job, key: str) -> Iterator[str]:
    found = failures(job)
    for failure in found.open:
        if failure.kind == "lift thickness" and failure.first.key == key and failure.first.is_field_test:
            yield f"{failure.what} It will be an open failure."
        for attempt in failure.attempts:
            if attempt.record.key == key:
                why = "; ".join(reason.message for reason in attempt.objections)
                yield f"This will not close {failure.id or 'its failure'}: {why}."
    for doubt in found.doubts:
        if doubt.records[0].key == key:
            yield _in_doubt(doubt)
    record = job.records[-1]
    # An acceptance may name what only the whole job shows to be open.
    if record.method != ENGINEER_ACCEPTANCE:
        yield from (each.message for each in found.problems if each.record.key == key)
    else:
        named = (each for each in job.field_tests if id_key(each.id) == id_key(record.word("accepts")))
        own = (each for each in named if not record.layer or each.layer == record.layer)
        yield from filter(None, (worse_on_revision(job, each, record) for each in own))
    if RESTS_ON_A_DRAFT in record.findings:
        yield "It rests on a draft or a returned record, and will not count until that is submitted."


def _names(record: LogEntry) -> set[str]:
    said = record.mention
    named = (record.about.get("retest_of"), record.word("accepts"), record.word("corrects"), said and said.id)
    return {each for each in named if each}


def _spellings(name: str) -> set[str]:
    return {name, *(joint.join(id_key(name)).upper() for joint in ("", "-"))}


def _chain(own: QuerySet[Record], record: LogEntry) -> set[UUID]:
    """The records that it names, those that they name, and the other retests of each."""
    keys: set[UUID] = set()
    asked: set[str] = set()
    names = _names(record)
    for _ in range(_MOST_STEPS):
        spelled = {form for name in names for form in _spellings(name)} - asked
        if not spelled:
            break
        asked |= spelled
        rows = list(
            own.filter(Q(number__in=spelled) | Q(retest_of__in=spelled)).values_list("pk", "number", "retest_of")
        )
        keys |= {row[0] for row in rows}
        names = {name for row in rows for name in row[1:] if name}
    return keys


def _with_references(keys: set[UUID]) -> set[UUID]:
    found, more = set(keys), keys
    while more:
        links = Reliance.objects.filter(record__in=more, on__isnull=False)
        more = set(links.values_list("on__record", flat=True)) - found
        found |= more
    return found


def _qualifying(live: QuerySet[Record], own: QuerySet[Record], test: LogEntry, equipment: set[str]) -> Iterator[UUID]:
    """Its technician's certifications, and its equipment's calibrations, tables and latest counts."""
    pieces = {piece for whole in equipment for piece in (whole, *names_in(whole))}
    wanted, technician = set(map(normalize_name, pieces)), every_name(test.about.get("technician", ""))
    papers = live.filter(method__in=(*OF_THE_FIRM, GAUGE_TABLE))
    for key, method, piece, person in papers.values_list("pk", "method", "equipment", "summary__technician"):
        is_of_equipment = method in (CALIBRATION, GAUGE_TABLE)
        if normalize_name(piece) in wanted if is_of_equipment else normalize_name(str(person or "")) in technician:
            yield key
    if test.date:
        counts = live.filter(method__in=[each.id for each in all_methods() if STANDARD_COUNT in each.reference_kinds])
        # A project takes the firm's counts only of the days on which it has records.
        counts = counts.filter(Q(date=test.date) | Q(Exists(own.filter(date=OuterRef("date"))), date__lt=test.date))
        for piece in pieces:
            yield from (
                counts.filter(equipment__iexact=piece).order_by("-date").values_list("pk", flat=True)[:_MOST_COUNTS]
            )
