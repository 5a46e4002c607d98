"""An engineer approves or returns tests, a whole day at once."""

from collections.abc import Mapping
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal

from sheepsfoot.core.errors import listed, listed_up_to
from sheepsfoot.web.models import Record, Status, User
from sheepsfoot.web.services.chain import lock, project_transaction
from sheepsfoot.web.services.records.following import Consequences, Revised, about_to_change, foreseen, revise_all
from sheepsfoot.web.services.records.revisions import changed_meanwhile, locked_record, set_status
from sheepsfoot.web.services.rights import Outdated, Refused, Right, require

Seen = Mapping[UUID, int]
"""Each record, with the version that the engineer was shown."""
returned = Signal()
"""Sent with `record`, `by` and `reason` once a test's return is safely stored."""


def approve(user: User, seen: Seen, *, site: str | None = None) -> Consequences:
    """All of them or none. With the logbook's address, work that is left to the background also amends the reports."""
    records = _chosen(user, seen)
    with transaction.atomic():
        lock(*{record.project_id for record in records}, alone=any(record.is_in_library for record in records))
        signed = []
        for record in records:
            with project_transaction(user, record.project, Right.REVIEW) as change:
                record = _submitted(locked_record(change, record, seen[record.pk]))
                set_status(change, record, Status.APPROVED)
                signed.append(record)
        _require_settled(signed)
        return revise_all(user, signed, site=site)


def as_if_approved(user: User, seen: Seen) -> list[Record]:
    """Approved copies of them, or the refusal that approving would meet. Nothing is locked or saved."""
    records = _chosen(user, seen)
    for record in records:
        if record.version != seen[record.pk]:
            raise changed_meanwhile(record)
        _submitted(record).status, record.approved = Status.APPROVED, record.current
    _require_settled(records)
    return records


def _chosen(user: User, seen: Seen) -> list[Record]:
    found = Record.objects.filter(pk__in=seen).select_related("project", "current").defer("current__pages")
    records = list(found.order_by("-project__is_firm", "position"))
    if not records or len(records) != len(seen):
        raise Refused("Choose the tests to approve.")
    for project in {record.project for record in records}:
        require(user, project, Right.REVIEW)
    return records


def _submitted(record: Record) -> Record:
    if record.status != Status.SUBMITTED:
        raise Refused(f"Test {record} is {record.status}. Only a submitted test can be approved.")
    return record


def _require_settled(records: list[Record]) -> None:
    """No one signs a result that rests on an unsigned curve, or that is about to change."""
    if unsigned := [each for each in unapproved_references(records) if each not in records]:
        raise Refused(f"These depend on {listed(unsigned, 'and')}, which must be approved first, or with them.")
    if changing := about_to_change(records):
        names = listed_up_to(list(map(str, changing)), 8)
        raise Outdated(f"These are being computed again on a changed record: {names}. Look at them again in a minute.")


def unapproved_references(records: list[Record]) -> list[Record]:
    named = {each["record"] for record in records for each in record.current.references if each["record"]}
    unsigned = Record.objects.filter(pk__in=named, approved=None).exclude(status=Status.VOID)
    return list(unsigned.select_related("project", "current", "author"))


def preview_approval(user: User, seen: Seen) -> list[Revised]:
    return list(foreseen(user, as_if_approved(user, seen)))


def send_back(user: User, record: Record, version: int, reason: str) -> None:
    with project_transaction(user, record.project, Right.REVIEW) as change:
        record = locked_record(change, record, version)
        if record.status != Status.SUBMITTED or not reason.strip():
            raise Refused("Only a submitted test can be returned, and it needs the reason.")
        set_status(change, record, Status.RETURNED, reason.strip())
        transaction.on_commit(lambda: returned.send(Record, record=record, by=user, reason=reason.strip()), robust=True)
