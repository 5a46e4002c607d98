"""Entering an import's ordinary tests with no query for each. They get every check and event that one test does."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any
from uuid import UUID

from django.db import connection

from sheepsfoot.web.models import Counter, Project, Record
from sheepsfoot.web.services.chain import Change, revision_digest
from sheepsfoot.web.services.projects import closing
from sheepsfoot.web.services.records.batches import Batch
from sheepsfoot.web.services.records.entry import Desk
from sheepsfoot.web.services.records.numbers import Register
from sheepsfoot.web.services.records.revisions import next_revision
from sheepsfoot.web.services.transfer.imports.holdings import Holdings


class _Register(Register):
    def __init__(self, project: Project, holdings: Holdings) -> None:
        super().__init__(project)
        self._holdings = holdings
        self.counters: dict[str, Counter] = {}
        """Those that have advanced, and are not yet saved."""
        self.advanced: dict[str, Counter] = {}
        """By the row in hand, which may yet be refused."""

    def has(self, sequence: str, number: str) -> bool:
        return self._holdings.has(sequence, number)

    def counter(self, name: str) -> Counter:
        return copy(self.counters[name]) if name in self.counters else super().counter(name)

    def keep(self, counter: Counter) -> None:
        self.advanced[counter.sequence] = counter


class Intake:
    """For one transaction. Its tests are stored together at its end, or before any query that could miss them."""

    def __init__(self, change: Change, holdings: Holdings) -> None:
        self._change, self._holdings = change, holdings
        self._batch, self._register = Batch(change), _Register(change.project, holdings)
        self._desk: Desk | None = None
        self._is_holding = False

    @contextmanager
    def gathering(self) -> Iterator[None]:
        self._holdings.catch_up()
        with connection.execute_wrapper(self._store_first):
            yield
            self._store()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Around a save that is made the usual way, which may bring a curve or take a number."""
        self._store()
        self._desk = None
        yield
        self._holdings.catch_up()

    def enter(self, key: UUID, fields: Mapping[str, Any], status: str, **facts: object) -> Record:
        """No record may depend on it, and no stored one may have its key."""
        project = self._change.project
        closing.require_open(project)
        self._desk = self._desk or Desk(self._change, self._register)
        self._register.advanced = {}
        record, computed = self._desk.new_record(key, fields, is_imported=True)
        digest = revision_digest(next_revision(self._change.user, record, computed, "", project.rules_id))
        computed.sheet.discard()
        record.status, record.position = status, self._batch.end()[0] + 1
        self._batch.add(record, digest, facts)
        self._register.counters |= self._register.advanced
        self._holdings.note(key, record.sequence, record.number)
        self._holdings.position, self._is_holding = record.position, True
        return record

    def _store_first(self, execute: Callable[..., Any], *statement: Any) -> Any:
        self._store()
        return execute(*statement)

    def _store(self) -> None:
        if self._is_holding:
            self._is_holding = False
            self._batch.store()
            for counter in self._register.counters.values():
                counter.save()
            self._register.counters = {}
