"""One thing that keeps the work from being accepted, and what would clear it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from sheepsfoot.acceptance.log_entries import LogEntry

Action = Literal["retest", "accept", "revise", "submit", "enter", "specification", "open"]
OPEN_FAILURES, NOT_COUNTED = "open failures", "records not counted"
IN_DOUBT = "tests in doubt"


class Remedy(NamedTuple):
    """A step that the logbook offers as a button."""

    action: Action
    label: str
    key: str = ""
    """The record to retest, accept, revise, submit or open. Empty means each of the obstacle's own records."""
    method: str = ""
    """Of the record to enter. Empty leaves the choice to the user."""
    fields: Mapping[str, str] = {}
    """What the new record's form starts with."""


class Obstacle(NamedTuple):
    kind: str
    """Stable, and in the plural, as a banner counts them: "open failures", "tests owed"."""
    what: str
    cleared_by: str
    """Both are whole sentences, which suit a file and the logbook alike."""
    remedies: Sequence[Remedy] = ()
    records: Sequence[LogEntry] = ()
    """Those that it keeps open."""
    how_many: int = 1
    """As of tests owed."""
    covers: str = ""
    """The word by which the engineer's acceptance of one of its `causes` clears it. Empty where none can."""
    causes: Sequence[LogEntry] = ()
    """Such as the placement that owes the tests."""
    also_of: Sequence[LogEntry] = ()
    """Where its causes stand for a whole layer, the tests that show where that layer's work is."""

    @property
    def is_of_each_record(self) -> bool:
        """Whether it is so many tests with one fault, any of which can be cleared alone."""
        return self.how_many == len(self.records)

    def remedies_for(self, record: LogEntry | None) -> list[Remedy]:
        """With the engineer's acceptance last. Without a record, only those that clear all of it."""
        remedies = list(self.remedies)
        if self.covers and (named := record or next(iter(self.causes), None)):
            result = str(named.judged or "")
            fields = {"covers": self.covers} | ({"accepted_result": result} if result else {})
            remedies.append(Remedy("accept", "Accept as it is", named.key, fields=fields))
        key = record.key if record else ""
        filled = (each._replace(key=each.key or key) if each.action in _ON_A_RECORD else each for each in remedies)
        return [each for each in filled if each.key or each.action not in _ON_A_RECORD]

    @property
    def first_steps(self) -> list[Remedy]:
        return self.remedies_for(self.records[0] if len(self.records) == 1 else None)

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "count": self.how_many,
            "what": self.what,
            "cleared_by": self.cleared_by,
            "covers": self.covers or None,
            "ids": [each.id or None for each in self.records],
        }


_ON_A_RECORD = ("retest", "accept", "revise", "submit")
RETEST, CORRECT = Remedy("retest", "Retest"), Remedy("revise", "Correct it")


def grouped(obstacles: Iterable[Obstacle]) -> list[Obstacle]:
    """One lapse keeps many tests open, so those that say the same share an obstacle."""
    groups: dict[tuple[str, str, str], list[Obstacle]] = {}
    for each in obstacles:
        groups.setdefault((each.kind, each.what, each.cleared_by), []).append(each)
    return [
        group[0]._replace(
            records=[record for each in group for record in each.records], how_many=sum(each.how_many for each in group)
        )
        for group in groups.values()
    ]


def revise(record: LogEntry, label: str = "Correct it") -> Remedy:
    return Remedy("revise", label, record.key)


def enter(label: str, method: str = "", **fields: object) -> Remedy:
    return Remedy("enter", label, method=method, fields={name: str(value) for name, value in fields.items() if value})
