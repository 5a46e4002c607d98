"""Moving a record to another project, with what depends on it there kept whole."""

from typing import Any
from uuid import uuid5

from django.db import transaction

from sheepsfoot.engine.reference_walk import named_references
from sheepsfoot.methods import find_method
from sheepsfoot.web.models import Project, Record, Reliance, Status, User
from sheepsfoot.web.services.chain import lock, project_transaction
from sheepsfoot.web.services.projects import closing
from sheepsfoot.web.services.records import dependents, entry, notes, numbers
from sheepsfoot.web.services.records.computing import REFERENCES, compute, reference_records
from sheepsfoot.web.services.records.following import Consequences, revise_all
from sheepsfoot.web.services.records.revisions import next_revision, set_status
from sheepsfoot.web.services.rights import Refused, Right, require
from sheepsfoot.web.services.sheets.pins import without_pin

_LEFT_BEHIND = ("id", "retest_of", "project")


def move(user: User, record: Record, version: int, to: Project, reason: str) -> Record:
    return move_and_revise(user, record, version, to, reason)[0]


@transaction.atomic
def move_and_revise(user: User, record: Record, version: int, to: Project, reason: str) -> tuple[Record, Consequences]:
    """Each project keeps its own chain, so the test is voided in one and entered in the other."""
    _require_another(record, to)
    lock(to.pk, record.project_id, alone=record.is_in_library or (record.lends and to.is_firm))
    new_id = uuid5(record.pk, str(to.pk))
    was_approved = Record.objects.filter(pk=record.pk, status=Status.APPROVED).exists()
    # Its dependents are computed only when it is in both places, so that none of them passes through pending.
    record = entry.mark_void(user, record, version, reason, moved_to=new_id)
    moved, _ = entry.enter(user, to, new_id, _fields_in(to, record), submit=True, moved_from=record.pk)
    with project_transaction(user, to, Right.ENTER) as change:
        notes.copy_to(change, record, moved)
    if was_approved and dependents.dependents_of(moved).exists():
        _keep_approval(user, record, moved)
    return moved, revise_all(user, [moved, record], reason=f"Test {record} was moved.")


def as_if_moved(user: User, record: Record, version: int, to: Project, reason: str) -> list[Record]:
    """As it would be there and here, or the refusal that moving it would meet. Nothing is locked or saved."""
    _require_another(record, to)
    record = entry.as_if_void(user, record, version, reason)
    entry.require_may_enter(require(user, to, Right.ENTER), find_method(record.method))
    closing.require_open(to)
    moved = Record(id=uuid5(record.pk, str(to.pk)), project=to, method=record.method, status=Status.SUBMITTED)
    moved.lends, moved.is_density_test = record.lends, record.is_density_test
    fields = entry.in_place(to, _fields_in(to, record))
    # A number that it keeps is free only once it is void here.
    fields = fields if "id" in fields else numbers.assign_number(to, moved, fields, take=False)
    next_revision(user, moved, compute(to, fields, record.pk), "", to.rules_id)
    return [moved, record]


def _require_another(record: Record, to: Project) -> None:
    if to.pk == record.project_id:
        raise Refused("The test is already in that project. To change its layer, revise it.")


def _fields_in(to: Project, record: Record) -> dict[str, Any]:
    naming = Reliance.objects.filter(number=record.number).exclude(record__status=Status.VOID)
    if record.is_in_library and naming.filter(on__record=record).exclude(record__project=to).exists():
        raise Refused(f"Tests outside {to} depend on {record}, so it must stay in the library. {to} can use it there.")
    fields = {name: value for name, value in record.current.fields.items() if name not in _LEFT_BEHIND}
    if record.lends and naming.filter(record__project=to).exists() and _is_free(record, to):
        fields["id"] = record.number
    # Whoever moves a test did not run it.
    return {"technician": None} | _following_its_references(without_pin(fields), record, to)


def _is_free(record: Record, project: Project) -> bool:
    """A void record keeps its number too."""
    own = project.records.filter(sequence=REFERENCES, number=record.number)
    return not (own.exists() or reference_records(project).filter(number=record.number).exclude(pk=record.pk).exists())


def _following_its_references(fields: dict[str, Any], record: Record, to: Project) -> dict[str, Any]:
    """A curve that was moved first may have another number there, and its old one may be another soil's."""
    named = {number for _, number in named_references(find_method(record.method).readings.declared, fields)}
    renamed = {}
    for old in record.project.records.filter(sequence=REFERENCES, number__in=named):
        if new := to.records.filter(pk=uuid5(old.pk, str(to.pk))).first():
            renamed[old.number] = new.number
        elif old.status != Status.VOID and reference_records(to).filter(number=old.number).exists():
            raise Refused(f"It depends on {old}, and in {to} that number is another test's. Move {old} first.")
    for name, field in find_method(record.method).readings.declared.items():
        if any(named_references({name: field}, fields)):
            fields = fields | {name: _renamed(fields[name], renamed)}
    return fields


def _renamed(node: Any, renamed: dict[str, str]) -> Any:
    if isinstance(node, dict):
        return {name: _renamed(part, renamed) for name, part in node.items()}
    if isinstance(node, list):
        return [_renamed(part, renamed) for part in node]
    return renamed.get(node.strip(), node) if isinstance(node, str) else node


def _keep_approval(user: User, record: Record, moved: Record) -> None:
    """Approved tests must not rest on an unsigned curve. So it is signed again, if this user may and it is the same."""
    is_same = all(moved.current.result[name] == record.current.result[name] for name in ("results", "verdict"))
    with project_transaction(user, moved.project, Right.ENTER) as change:
        if is_same and Right.REVIEW in change.held:
            set_status(change, moved, Status.APPROVED, f"It was approved as {record}, before it was moved.")
