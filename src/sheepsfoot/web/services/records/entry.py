"""Entering, revising and voiding records."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any, NamedTuple
from uuid import UUID

from django.db import transaction

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.forms.areas import with_area
from sheepsfoot.methods import find_method
from sheepsfoot.methods.ids import CALIBRATION, CERTIFICATION, ENGINEER_ACCEPTANCE, LEAK_TEST
from sheepsfoot.web.models import CurveTrial, Project, Record, Status, User
from sheepsfoot.web.services.areas.known import known_area, with_area_worked
from sheepsfoot.web.services.chain import Change, project_transaction
from sheepsfoot.web.services.projects import closing
from sheepsfoot.web.services.records import dependents, numbers, own_tests, unfinished
from sheepsfoot.web.services.records.computing import Computed, Computer, compute
from sheepsfoot.web.services.records.following import Consequences, revise_all
from sheepsfoot.web.services.records.revisions import add_revision, locked_record, notify_failure, set_status
from sheepsfoot.web.services.review import review_warnings
from sheepsfoot.web.services.rights import Forbidden, Refused, Right, is_assurance_tester, require
from sheepsfoot.web.services.sheets.pins import with_pin_worked

NEEDS_A_RIGHT = {ENGINEER_ACCEPTANCE: Right.REVIEW} | dict.fromkeys(
    (CERTIFICATION, CALIBRATION, LEAK_TEST), Right.MANAGE
)


class Source(NamedTuple):
    """An import that revises a test. The test keeps its number, and no mail is sent."""

    reason: str
    """Stored where none is given. It does not serve where a person must give one."""
    facts: Mapping[str, Any]
    rules: str = ""


def may_enter(held: set[Right], method_id: str) -> bool:
    return NEEDS_A_RIGHT.get(method_id, Right.ENTER) in held


def require_may_enter(held: set[Right], method: Method) -> None:
    if not may_enter(held, method.id):
        raise Forbidden(f"Your role does not let you enter this: {method.title}. Ask an engineer.")


def may_revise(user: User, held: set[Right], record: Record) -> bool:
    return (
        record.status != Status.VOID
        and may_enter(held, record.method)
        and (record.author_id == user.pk or Right.MANAGE in held)
    )


def require_may_revise(user: User, held: set[Right], record: Record) -> None:
    if record.status == Status.VOID:
        raise Refused(f"Test {record} is void, and cannot change. Enter a new one.")
    if not may_revise(user, held, record):
        raise Forbidden(f"Only its author or an engineer can change test {record}.")


def enter(
    user: User,
    project: Project,
    record_id: UUID,
    fields: Mapping[str, Any],
    *,
    submit: bool = False,
    provisional_number: str = "",
    quietly: bool = False,
    **facts: Any,
) -> tuple[Record, bool]:
    """The record, and whether it is new. An `id` among the fields is kept as its number; otherwise it gets the next."""
    with project_transaction(user, project, Right.ENTER) as change:
        if known := Record.objects.filter(pk=record_id).first():
            if known.project_id != project.pk:
                raise Refused("This test's identifier is already in use. Enter it again from a fresh form.")
            return known, False
        if not provisional_number:
            # A device may have queued its test before the project was closed, and it has nowhere else to go.
            closing.require_open(change.project)
        record, computed = Desk(change).new_record(
            record_id, fields, is_imported="imported" in facts, slips=not quietly
        )
        record.position, record.provisional_number = change.project.events_count + 1, provisional_number[:100]
        if CurveTrial.objects.filter(pk=record_id).exists():
            note_curve(change, record_id, computed)
            CurveTrial.objects.filter(pk=record_id).delete()
        add_revision(change, record, computed, Status.SUBMITTED if submit else Status.DRAFT, **facts)
        unfinished.finish(change, record)
        if not quietly:
            notify_failure(record)
        return record, True


class Desk:
    """Where new records are made ready, within one transaction. What they share is looked up once."""

    def __init__(self, change: Change, register: numbers.Register | None = None) -> None:
        self._change, self._register, self._computer = change, register, Computer()
        self._is_assurance = is_assurance_tester(change.user, change.project)
        self._area = cache(partial(known_area, change.project))

    def new_record(
        self, record_id: UUID, fields: Mapping[str, Any], *, is_imported: bool, slips: bool = False
    ) -> tuple[Record, Computed]:
        """Numbered and computed. The caller gives it its position and its revision."""
        user, project = self._change.user, self._change.project
        method = find_method(str(fields.get("method", "")))
        require_may_enter(self._change.held, method)
        fields = {"technician": str(user), **fields, "method": method.id}
        if self._is_assurance:
            # An assurance test checks the acceptance tests, and is never one of them.
            fields |= {"purpose": "assurance"}
        fields = with_pin_worked(
            project, own_tests.with_definition(project, fields if is_imported else signed_by(user, fields))
        )
        if area := self._area(str(fields.get("area") or "")):
            fields = with_area(area, method, fields)
        record = Record(id=record_id, project=project, author=user, method=method.id)
        record.lends, record.is_density_test = bool(method.reference_kinds), method.measures_compaction
        fields = numbers.assign_number(project, record, fields, register=self._register)
        return record, self._computer.compute(project, fields, record_id, slips=slips)


def in_place(project: Project, fields: Mapping[str, Any]) -> dict[str, Any]:
    """With all that its pin and its area give, so that the record can be judged without either."""
    return with_area_worked(project, with_pin_worked(project, fields))


def signed_by(user: User, fields: Mapping[str, Any]) -> dict[str, Any]:
    """An acceptance is in the name of whoever saves it, whatever name it gives."""
    if fields.get("method") != ENGINEER_ACCEPTANCE:
        return dict(fields)
    return {**fields, "engineer": str(user), "technician": str(user)}


def revise(
    user: User,
    record: Record,
    version: int,
    fields: Mapping[str, Any],
    *,
    reason: str = "",
    submit: bool = False,
    rejudge: bool = False,
    source: Source | None = None,
) -> Record:
    """It keeps the requirements that it was held to, unless `rejudge` asks for the project's present ones."""
    with project_transaction(user, record.project, Right.ENTER) as change:
        record = _open_to(change, record, version)
        if record.approved_id and not reason.strip():
            raise InputError("missing-reason", "This test has been approved, so a change needs its reason. Give one.")
        had_failed, before = record.verdict == "fail", _reference_of(record.current.result["record"])
        purpose = (
            {"purpose": "assurance"}
            if record.summary.get("purpose") == "assurance" and Right.MANAGE not in change.held
            else {}
        )
        fields = own_tests.as_revised(record, {**fields, **purpose, "method": record.method}, rejudge=rejudge)
        fields = in_place(change.project, fields if source else signed_by(user, fields))
        rules = change.project.rules_id if rejudge else record.current.rules_id
        if source:
            record.sequence, rules = numbers.sequence_kept(change.project, record, fields), source.rules or rules
        fields = (
            numbers.assign_number(change.project, record, fields) if source is None else {**fields, "id": record.number}
        )
        computed = compute(change.project, fields, record.pk, rules=rules, slips=source is None)
        if not reason.strip() and review_warnings.clears_a_failure(record.current, computed, rules):
            message = "This change takes a failure off the record, so it needs its reason."
            raise InputError("missing-reason", f"{message} Give one. If the work was done again, enter a retest.")
        if (after := _reference_of(fields)) != before and before:
            change.log(
                "curve changed",
                record.pk,
                was=before,
                now=after,
                verdict_was=record.verdict,
                verdict_now=computed.sheet.verdict,
            )
        # A failure that was handed in cannot be taken back out of the engineer's sight.
        stays = record.approved_id or (record.status == Status.SUBMITTED and _was_ever_adverse(record))
        status, why = Status.SUBMITTED if submit or stays else Status.DRAFT, reason.strip()
        if source:
            add_revision(change, record, computed, status, why or source.reason, rules, **source.facts)
        else:
            add_revision(change, record, computed, status, why, rules)
        CurveTrial.objects.filter(pk=record.pk).delete()
        if not (had_failed or source):
            notify_failure(record)
        return record


def _was_ever_adverse(record: Record) -> bool:
    return any(map(review_warnings.is_adverse, record.revisions.defer("pages")))


def only_an_engineer_may_void(record: Record) -> bool:
    return bool(record.approved_id) or _was_ever_adverse(record)


def _open_to(change: Change, record: Record, version: int | None) -> Record:
    record = locked_record(change, record, version)
    require_may_revise(change.user, change.held, record)
    return record


def _reference_of(fields: Mapping[str, Any]) -> str:
    return str(fields.get("curve") or "")[:100]


def note_curve(change: Change, record_id: UUID, computed: Computed) -> None:
    """Once a form has shown a verdict against one curve, seeing another's is logged, whether or not it is saved."""
    curve, verdict = _reference_of(computed.sheet.record.fields), computed.sheet.verdict
    if not curve or verdict not in ("pass", "fail"):
        return
    tried = CurveTrial.objects.filter(pk=record_id).first()
    if tried and tried.curve != curve:
        change.log(
            "curve changed", record_id, was=tried.curve, now=curve, verdict_was=tried.verdict, verdict_now=verdict
        )
    CurveTrial(record_id, curve, verdict).save()


def preview(
    user: User,
    project: Project,
    record_id: UUID,
    fields: Mapping[str, Any],
    rules: str = "",
    *,
    notes_curve: bool = True,
) -> Computed:
    computed = compute(project, in_place(project, signed_by(user, fields)), record_id, rules=rules, slips=True)
    curve, verdict = _reference_of(fields), computed.sheet.verdict
    if (
        notes_curve
        and curve
        and verdict in ("pass", "fail")
        and not CurveTrial.objects.filter(pk=record_id, curve=curve, verdict=verdict).exists()
    ):
        with project_transaction(user, project, Right.ENTER) as change:
            note_curve(change, record_id, computed)
    return computed


def submit(user: User, record: Record, version: int | None) -> Record:
    with project_transaction(user, record.project, Right.ENTER) as change:
        record = _open_to(change, record, version)
        if record.status not in (Status.DRAFT, Status.RETURNED):
            raise Refused(f"Test {record} is already {record.status}.")
        set_status(change, record, Status.SUBMITTED)
        return record


def void(user: User, record: Record, version: int, reason: str, **facts: object) -> Consequences:
    """Nothing is deleted. Only an engineer can void what was approved, ever failed, or has tests resting on it."""
    with transaction.atomic():
        return revise_all(user, [mark_void(user, record, version, reason, **facts)])


def mark_void(user: User, record: Record, version: int, reason: str, **facts: object) -> Record:
    """The caller must revise its dependents in the same transaction."""
    with project_transaction(user, record.project, Right.ENTER, alone=record.is_in_library) as change:
        record = _voidable(change, record, version, reason)
        set_status(change, record, Status.VOID, reason.strip(), **facts)
        return record


def as_if_void(user: User, record: Record, version: int, reason: str) -> Record:
    """A void copy of it, or the refusal that voiding it would meet. Nothing is locked or saved."""
    record = _voidable(
        Change(user, record.project, require(user, record.project, Right.ENTER)), record, version, reason
    )
    record.status = Status.VOID
    return record


def _voidable(change: Change, record: Record, version: int, reason: str) -> Record:
    record = _open_to(change, record, version)
    if not reason.strip():
        raise Refused("Voiding a test needs its reason. Give one.")
    if Right.REVIEW not in change.held and (
        only_an_engineer_may_void(record) or dependents.dependents_of(record).exists()
    ):
        raise Forbidden(f"Test {record} is approved, has failed, or has tests that depend on it. Ask an engineer.")
    return record
