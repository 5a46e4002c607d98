"""The keys and numbers of a project's records, held in memory so that no row of an import needs a query for them."""

from collections.abc import Sequence
from sys import intern
from typing import NamedTuple
from uuid import UUID

from sheepsfoot.web.models import Project, Status
from sheepsfoot.web.services.transfer.imports.history import UNDONE, in_batches

_CHANGING_A_NUMBER = ("entered", "revised", Status.VOID)


class Holder(NamedTuple):
    """A stored record that has a row's number."""

    pk: UUID
    sequence: str
    number: str


class Holdings:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._numbers: dict[UUID, str] = {}
        self._holders: dict[str, list[Holder]] = {}
        self.position = Project.objects.values_list("events_count", flat=True).get(pk=project.pk)
        """Of the last event that is taken into account."""
        for row in project.records.values_list(*Holder._fields).iterator(2000):
            self.note(*row)
        self._earlier = set(self._numbers)

    def is_earlier(self, key: UUID) -> bool:
        """Whether it was there before the import began."""
        return key in self._earlier

    def has_key(self, key: UUID) -> bool:
        return key in self._numbers

    def has(self, sequence: str, number: str) -> bool:
        return any(each.sequence == sequence for each in self.holders(number))

    def holders(self, number: str) -> Sequence[Holder]:
        return self._holders.get(number, ())

    def note(self, key: UUID, sequence: str, number: str) -> None:
        if (was := self._numbers.get(key)) is not None:
            self._holders[was] = [each for each in self.holders(was) if each.pk != key]
        self._numbers[key] = number
        if not sequence.startswith(UNDONE):
            self._holders.setdefault(number, []).append(Holder(key, intern(sequence), number))

    def catch_up(self) -> None:
        """With what has been saved since, by anyone. The caller holds the project's lock."""
        since = self._project.events.filter(position__gt=self.position).order_by("position")
        keys = []
        for position, action, subject in since.values_list("position", "action", "subject"):
            self.position = position
            keys += [UUID(subject)] if action in _CHANGING_A_NUMBER else []
        for batch in in_batches(keys):
            for row in batch.values_list(*Holder._fields):
                self.note(*row)
