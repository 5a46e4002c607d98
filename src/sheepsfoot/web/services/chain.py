"""A project's hash chain. Appending an event locks the project's row."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from sheepsfoot.web.models import Event, Project, Revision, User
from sheepsfoot.web.services.rights import Right, require

_LIBRARY = 0x5EEF + 1


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, separators=(",", ":"), default=str).encode()).hexdigest()


def event_hash(event: Event, previous: str) -> str:
    at = event.at.astimezone(UTC).isoformat()
    return digest(
        previous,
        event.project_id,
        event.position,
        at,
        event.user_id,
        event.name,
        event.action,
        event.subject,
        event.facts,
    )


def revision_digest(revision: Revision) -> str:
    made = (
        revision.pk,
        revision.record_id,
        revision.count,
        revision.author_id,
        revision.created.astimezone(UTC).isoformat(),
    )
    return digest(
        *made, revision.reason, revision.engine, revision.rules_id, revision.result, revision.pages, revision.references
    )


class Change:
    """One user's turn at a project."""

    def __init__(self, user: User, project: Project, held: set[Right]) -> None:
        self.user, self.project, self.held = user, project, held

    def log(self, action: str, subject: object = "", **facts: object) -> Event:
        # Read again, because one change may lie within another.
        chain = Project.objects.filter(pk=self.project.pk)
        event = self._link(*chain.values_list("events_count", "head").get(), action, subject, facts)
        event.save()
        chain.update(events_count=event.position, head=event.hash)
        self.project.events_count, self.project.head = event.position, event.hash
        return event

    def _link(self, count: int, head: str, action: str, subject: object, facts: Mapping[str, object]) -> Event:
        event = Event(
            project_id=self.project.pk,
            position=count + 1,
            at=timezone.now(),
            user_id=self.user.pk,
            name=str(self.user),
            action=action,
            subject=str(subject),
            facts=json.loads(json.dumps(facts, default=str)),
        )
        event.hash = event_hash(event, head)
        return event


def lock(*project_ids: int, alone: bool = False) -> list[Project]:
    """Until the transaction ends. Work in several projects locks them all here first, so that none deadlocks.

    A change to the library can reach any project, so it runs `alone`: no test is saved meanwhile against the curve
    that it replaces. It must be brief. SQLite has one writer at a time, and needs none of this.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_advisory_xact_lock{'' if alone else '_shared'}(%s)", [_LIBRARY])
    return list(Project.objects.select_for_update(no_key=True).filter(pk__in=project_ids).order_by("-is_firm", "pk"))


@contextmanager
def project_transaction(user: User, project: Project, right: Right | None, *, alone: bool = False) -> Iterator[Change]:
    """`change.project` is fresh. With no `right`, the caller has checked one that reaches into this project."""
    with transaction.atomic():
        [locked] = lock(project.pk, alone=alone)
        yield Change(user, locked, require(user, locked, right) if right else set())


def apply_changes(thing: object, names: Sequence[str], details: Mapping[str, Any]) -> dict[str, Any]:
    """Set those of `names` that `details` changes. Returns them, as an event logs them."""
    changed = {name: details[name] for name in names if name in details and details[name] != getattr(thing, name)}
    for name, value in changed.items():
        setattr(thing, name, value)
    return changed
