"""When a record is approved, voided or moved, the tests that depend on it follow: at once if they are few."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from uuid import UUID, uuid4

from django.db import connection, transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from sheepsfoot.core.errors import InputError, listed_up_to
from sheepsfoot.engine.result import to_dict
from sheepsfoot.web.models import Recheck, RecheckedTest, Record, Reliance, Revision, Status, Task, User
from sheepsfoot.web.services.chain import project_transaction, revision_digest
from sheepsfoot.web.services.records.batches import Batch
from sheepsfoot.web.services.records.changed_results import Comparer
from sheepsfoot.web.services.records.computing import Computed
from sheepsfoot.web.services.records.dependents import behind, may_be_depended_on, reached_by
from sheepsfoot.web.services.records.revisions import log_status, next_revision, notify_failure
from sheepsfoot.web.services.rights import Refused, Right, rights

FEW = 100
"""Up to this many tests are computed again within the request."""
queued = Signal()
"""Sent once work for the background is safely stored."""
_AT_ONCE = 100


class Revised(NamedTuple):
    record: Record
    before: Revision


class Consequences(NamedTuple):
    causes: Sequence[Record]
    """Those of the changed records that others may depend on."""
    revised: Sequence[Revised] = ()
    task: Task | None = None
    """Where the work is left to the background. None has been revised yet."""


def are_many(records: QuerySet[Record]) -> bool:
    return records[FEW:].exists()


def revise_all(user: User, changed: Sequence[Record], reason: str = "", *, site: str | None = None) -> Consequences:
    """In the transaction that changed them."""
    causes = [each for each in changed if may_be_depended_on(each)]
    if are_many(reached := reached_by(causes)):
        named = [each for each in causes if behind(each).exists()] or causes
        why, project = reason or _why(*named), causes[-1].project
        title = f"Tests that depend on {listed_up_to(list(map(str, named)), 2)}"[:300]
        task = Task.objects.create(owner=user, project=project, right=Right.ENTER.name, title=title, message=why)
        keys = [str(each.pk) for each in causes]
        enqueue(Recheck.objects.create(user=user, causes=keys, reason=why, site=site, task=task), reached)
        transaction.on_commit(lambda: queued.send(Recheck), robust=True)
        return Consequences(causes, task=task)
    revised: dict[UUID, Revised] = {}
    for record, computed, cause in _changes(user, causes):
        with project_transaction(user, record.project, None) as change:
            before = record.current
            if not Record.objects.filter(pk=record.pk, version=record.version).exists():
                raise Refused(f"Someone has just changed a test that depends on {cause}. Try again.")
            next_revision(user, record, computed, reason or _why(cause), before.rules_id)
            batch = Batch(change)
            add_to(batch, Revised(record, before), revision_digest(record.current), rights(user, record.project))
            batch.store()
        revised[record.pk] = Revised(record, revised[record.pk].before if record.pk in revised else before)
    return Consequences(causes, list(revised.values()))


def foreseen(user: User, changed: Sequence[Record]) -> Iterator[Revised]:
    """What would follow if these unsaved copies were stored. Nothing is locked or saved. A record may come twice."""
    may_sign: dict[int, bool] = {}
    for record, computed, _ in _changes(user, [each for each in changed if may_be_depended_on(each)]):
        before = record.current
        record.current = Revision(
            id=uuid4(),
            record=record,
            created=timezone.now(),
            rules_id=before.rules_id,
            result=to_dict(computed.sheet, working=False),
            references=computed.references,
        )
        record.verdict = computed.sheet.verdict
        if record.project_id not in may_sign:
            may_sign[record.project_id] = Right.REVIEW in rights(user, record.project)
        if record.status == Status.APPROVED and may_sign[record.project_id] and _keeps_its_signature(record, before):
            record.approved = record.current
        elif record.status == Status.APPROVED:
            record.status = Status.SUBMITTED
        yield Revised(record, before)


def about_to_change(records: Sequence[Record]) -> list[Record]:
    """Those that wait for the background, and will not come out the same."""
    waiting = set(RecheckedTest.objects.filter(record__in=records, is_revised=False).values_list("record", flat=True))
    comparer = Comparer()

    def changes(record: Record) -> bool:
        try:
            return comparer.changed(record) is not None
        except InputError:
            return True

    return [each for each in records if each.pk in waiting and changes(each)]


def add_to(batch: Batch, revised: Revised, digest: str, held: set[Right]) -> None:
    """An approved test stays approved if this user may sign in its project, and it can still be judged."""
    record, before = revised
    if was_approved := record.status == Status.APPROVED:
        record.status = Status.SUBMITTED
    if record.approved_id == before.pk:
        record.approved = before
    batch.add(record, digest)
    if Right.REVIEW not in held:
        # That project's engineers were not shown this, so they are told.
        if before.result["verdict"] != "fail":
            notify_failure(record)
    elif was_approved and _keeps_its_signature(record, before):
        log_status(batch, record, Status.APPROVED, record.current.reason)


def enqueue(recheck: Recheck, records: QuerySet[Record]) -> None:
    """In one statement, so that the lock is held for a moment however many they are."""
    if records.query.is_empty():
        return
    chosen, parameters = records.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {RecheckedTest._meta.db_table} (recheck_id, is_revised, project_id, record_id)"
            f" SELECT %s, %s, project_id, id FROM {Record._meta.db_table} WHERE id IN ({chosen})",
            [recheck.pk, False, *parameters],
        )


def whole(keys: Sequence[UUID]) -> dict[UUID, Record]:
    return Record.objects.select_related("current", "project").defer("current__pages").in_bulk(keys)


def _changes(user: User, causes: Sequence[Record]) -> Iterator[tuple[Record, Computed, Record]]:
    """Each record whose result changes, with the cause. The caller gives it its new revision before asking for more."""
    comparer, waiting = Comparer(), deque(causes)
    for each in causes:
        comparer.computer.suppose(each)
    while waiting:
        cause = waiting.popleft()
        keys = list(behind(cause).order_by("-lends", "project", "position").values_list("pk", flat=True))
        for start in range(0, len(keys), _AT_ONCE):
            stored = whole(page := keys[start : start + _AT_ONCE])
            for record in (comparer.computer.supposed(key) or stored[key] for key in page):
                try:
                    computed = None if record.status == Status.VOID else comparer.changed(record)
                except InputError as error:
                    is_theirs = Right.READ in rights(user, record.project)
                    which = f"test {record}" if is_theirs else "a test in another project"
                    raise Refused(f"With this change to {cause}, {which} cannot be computed: {error.message}") from None
                if computed:
                    yield record, computed, cause
                    if may_be_depended_on(record):
                        comparer.computer.suppose(record)
                        waiting += [record] * (record.in_force.pk == record.current_id)


def _why(*causes: Record) -> str:
    what = "revised and approved" if causes[0].current.count > 1 else "approved"
    what = "voided" if causes[0].status == Status.VOID else what
    return (
        f"Tests {listed_up_to(list(map(str, causes)), 5)} were {what}."
        if causes[1:]
        else f"Test {causes[0]} was {what}."
    )


def _keeps_its_signature(record: Record, before: Revision) -> bool:
    """No one signed a wait. But tests rest on the approved revision, and must not keep a result that is gone."""
    if record.verdict != "pending" or before.result["verdict"] == "pending":
        return True
    resting = Reliance.objects.filter(on__record=record).exclude(record__status=Status.VOID)
    return may_be_depended_on(record) and resting.exists()
