"""Many revisions and their events, stored with a few statements."""

from collections.abc import Mapping

from sheepsfoot.web.fields import refuse_unportable
from sheepsfoot.web.models import Event, Project, Record, Reliance, Revision
from sheepsfoot.web.services.chain import Change
from sheepsfoot.web.services.records.revisions import log_revision, reliances_of

_KEPT_BY_A_REVISION = {"id", "project", "position", "method", "sequence", "provisional_number", "author"}


class Batch(Change):
    """Nothing reaches the database until `store`, which must come before any other change to the project."""

    def __init__(self, change: Change) -> None:
        super().__init__(change.user, change.project, change.held)
        self._records: list[Record] = []
        self._events: list[Event] = []

    def end(self) -> tuple[int, str]:
        """The position and the hash of the chain's last event."""
        if self._events:
            return self._events[-1].position, self._events[-1].hash
        return Project.objects.filter(pk=self.project.pk).values_list("events_count", "head").get()

    def log(self, action: str, subject: object = "", **facts: object) -> Event:
        self._events.append(self._link(*self.end(), action, subject, facts))
        return self._events[-1]

    def add(self, record: Record, digest: str, facts: Mapping[str, object] = {}) -> None:
        """With its current revision, which is new and has this digest. Raises InputError as saving them would."""
        refuse_unportable(Record, record)
        refuse_unportable(Revision, record.current)
        log_revision(self, record, digest, **facts)
        self._records.append(record)

    def store(self) -> None:
        records, events, self._records, self._events = self._records, self._events, [], []
        if revised := [each for each in records if each.current.count > 1]:
            changed = [field.name for field in Record._meta.fields if field.name not in _KEPT_BY_A_REVISION]
            Record.objects.bulk_create(revised, update_conflicts=True, unique_fields=["id"], update_fields=changed)
            Reliance.objects.filter(record__in=revised).delete()
        Record.objects.bulk_create(each for each in records if each.current.count == 1)
        Revision.objects.bulk_create(each.current for each in records)
        Reliance.objects.bulk_create(link for each in records for link in reliances_of(each.current))
        if events:
            Event.objects.bulk_create(events)
            self.project.events_count, self.project.head = events[-1].position, events[-1].hash
            Project.objects.filter(pk=self.project.pk).update(events_count=events[-1].position, head=events[-1].hash)
