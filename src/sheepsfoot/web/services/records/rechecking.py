"""Working through a project's tests that wait to be computed again, while others go on saving.

Tests are computed with no lock held, and stored a few at a time. What was computed is thrown away if anything that it
read has changed by then, so any number of processes may do this at once, and any of them may be killed.
"""

import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple
from uuid import UUID

from django.db import connection
from django.db.models import QuerySet

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.background import child_process
from sheepsfoot.web.models import Project, Recheck, RecheckedTest, Record, Status
from sheepsfoot.web.services.chain import project_transaction, revision_digest
from sheepsfoot.web.services.records import following
from sheepsfoot.web.services.records.batches import Batch
from sheepsfoot.web.services.records.changed_results import NOT_COMPUTED, Comparer
from sheepsfoot.web.services.records.dependents import behind, may_be_depended_on
from sheepsfoot.web.services.records.revisions import next_revision
from sheepsfoot.web.services.rights import Refused, rights

TURN = 10
"""The most tests that one transaction revises. It then takes less time than an ordinary save."""
_AT_ONCE = 100
_REST = 4
"""SQLite keeps no queue of writers, so its lock is left free for this many times as long as it was held."""


class _Turn(NamedTuple):
    rows: list[RecheckedTest]
    versions: dict[UUID, int]
    """Of the records, as they were read."""
    revised: list[tuple[following.Revised, str]]
    """Each with the digest of its new revision."""
    faults: list[tuple[Record, str]]


def waiting_in(project: Project) -> QuerySet[RecheckedTest]:
    return RecheckedTest.objects.filter(project=project, is_revised=False)


def finish_in(project: Project) -> None:
    """Before a report or a file is made, which must not hold a result that is about to change."""
    if not (waiting := waiting_in(project).count()):
        return
    # Another process could not see what an open transaction has written.
    if waiting <= following.FEW or connection.in_atomic_block:
        _finish(project)
    elif not child_process.call(partial(_finish, project)):
        raise Refused("Some of this project's tests are still being computed again. Try again in a few minutes.")


def finish_for(records: QuerySet[Record]) -> None:
    """In the projects of these records."""
    waiting = RecheckedTest.objects.filter(is_revised=False).values("project")
    for project in Project.objects.filter(pk__in=waiting):
        if records.filter(project=project).exists():
            finish_in(project)


def _finish(project: Project) -> None:
    # A project's tests may rest on a correction in the firm's book, which may be waiting too.
    for each in (*Project.objects.filter(is_firm=True), project):
        for _ in turns(each):
            pass


def turns(project: Project) -> Iterator[int]:
    """Until none waits. After each transaction it gives the number of tests that were dealt with."""
    ordered = waiting_in(project).order_by("recheck", "-record__lends", "record__position")
    while keys := list(ordered.values_list("pk", flat=True)):
        for start in range(0, len(keys), _AT_ONCE):
            comparer = Comparer()
            found = waiting_in(project).in_bulk(page := keys[start : start + _AT_ONCE])
            rows = [found[key] for key in page if key in found]
            records = following.whole([each.record_id for each in rows])
            while rows and (recheck := Recheck.objects.select_related("user").filter(pk=rows[0].recheck_id).first()):
                turn = _compute(comparer, recheck, rows, records)
                began, rows = time.monotonic(), rows[len(turn.rows) :]
                is_stored = _store(project, recheck, turn, comparer.computer.versions)
                if connection.vendor == "sqlite" and not connection.in_atomic_block:
                    time.sleep(min(1, _REST * (time.monotonic() - began)))
                if not is_stored:
                    # Those are read again in the next round. Whoever else is at work here is likely on this page.
                    break
                if any(may_be_depended_on(each.record) for each, _ in turn.revised):
                    comparer = Comparer()
                yield len(turn.rows)


def _compute(comparer: Comparer, recheck: Recheck, rows: list[RecheckedTest], records: dict[UUID, Record]) -> _Turn:
    turn = _Turn([], {}, [], [])
    for row in rows:
        if row.recheck_id != recheck.pk or len(turn.revised) == TURN:
            break
        turn.rows.append(row)
        if row.record_id in turn.versions:
            continue
        record = records[row.record_id]
        turn.versions[record.pk], before = record.version, record.current
        try:
            computed = None if record.status == Status.VOID else comparer.changed(record)
        except InputError as error:
            if not (error.code == "reference-changed" and _waits_for_a_signature(record)):
                turn.faults.append((record, error.message))
            continue
        if computed:
            digest = revision_digest(next_revision(recheck.user, record, computed, recheck.reason, before.rules_id))
            turn.revised.append((following.Revised(record, before), digest))
            if may_be_depended_on(record):
                break
    return turn


def _waits_for_a_signature(record: Record) -> bool:
    """It follows when the new revision of what it rests on is approved. Acceptance holds it in doubt until then."""
    named = Record.objects.filter(pk__in=[each["record"] for each in record.current.references if each["record"]])
    return named.filter(status=Status.SUBMITTED, approved__isnull=False).exists()


def _store(project: Project, recheck: Recheck, turn: _Turn, read: dict[UUID, int]) -> bool:
    """False, with nothing stored, if a test or one of its references has changed since it was read."""
    versions, held = read | turn.versions, rights(recheck.user, project)
    rows = RecheckedTest.objects.filter(pk__in=[each.pk for each in turn.rows], is_revised=False)
    with project_transaction(recheck.user, project, None) as change:
        if dict(Record.objects.filter(pk__in=versions).values_list("pk", "version")) != versions:
            return False
        if turn.faults and rows.count() != len(turn.rows):
            return False
        batch = Batch(change)
        for revised, digest in turn.revised:
            following.add_to(batch, revised, digest, held)
        for record, why in turn.faults:
            batch.log(NOT_COMPUTED, NOT_COMPUTED, number=record.number, revision=record.current_id, reason=why)
        batch.store()
        rows.filter(record__in=[each.record for each, _ in turn.revised]).update(is_revised=True)
        rows.delete()
        for (record, _), _ in turn.revised:
            if may_be_depended_on(record) and record.in_force.pk == record.current_id:
                following.enqueue(
                    recheck, behind(record).exclude(pk__in=recheck.tests.filter(is_revised=False).values("record"))
                )
    return True
