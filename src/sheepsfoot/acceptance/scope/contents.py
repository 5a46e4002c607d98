"""The records in a scope, and what stands in the way of saying that its work conforms."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from sheepsfoot.acceptance.acceptances import Accepted
from sheepsfoot.acceptance.failures.chains import Failure
from sheepsfoot.acceptance.frequency.blocking import OWED, UNKNOWN
from sheepsfoot.acceptance.inspections import shown_by_inspection
from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import OPEN_FAILURES, Obstacle
from sheepsfoot.acceptance.scope.bounds import Bounds, Where, place_key
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.methods import describes_soil, group_of
from sheepsfoot.methods.common.observed import LOT
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION, OWN_TEST, PLACEMENT

NOT_TESTED = "places not tested"


class Contents(NamedTuple):
    records: Sequence[LogEntry]
    """In the order of the log, with what they rest on and what closed their failures."""
    where: dict[str, Where]
    """By key. A record that is outside is there only for the sake of another."""
    open: Sequence[Obstacle]
    failures: Sequence[Failure]
    """Open and closed."""
    accepted: Sequence[Accepted]
    """What the engineer accepted besides failures."""


def is_of_the_work(method: Method) -> bool:
    return bool(method.field_test) or method.id in (INSPECTION, OBSERVATION, PLACEMENT)


def only_supports(method: Method) -> bool:
    """Whether it is about no ground of its own, as a curve, a count or a calibration is not."""
    if is_of_the_work(method) or describes_soil(method) or method.id == OWN_TEST:
        return False
    return bool(method.reference_kinds) or group_of(method.id) == "job"


def belongs(method: Method, where: Where) -> bool:
    """Without a place of its own, a supporting record belongs only where something rests on it."""
    return where == Where.INSIDE if only_supports(method) else bool(where)


class _Selection:
    def __init__(self, state: State, bounds: Bounds, borrowed: Collection[str]) -> None:
        self._state, self._bounds = state, bounds
        records = state.job.records
        self.where = {each.key: bounds.of(each.about, each.date) for each in records}
        self._add_work_begun_earlier(records)
        self._every = [*state.failures.open, *state.failures.closed, *state.failures.retested_doubts]
        # A correction or a retest that does not say where it was is where its failure was.
        placed_by_another = {
            each.closed_by.record.key
            for each in self._every
            if each.closed_by
            and self.where[each.closed_by.record.key] == Where.UNKNOWN
            and each.closed_by.record.verdict != "fail"
        }
        self.held = {
            each.key: each
            for each in records
            if self.where[each.key]
            and not (each.key in borrowed or each.key in placed_by_another)
            and (belongs(each.declared, self.where[each.key]) or state.statuses[each.key].is_failure)
        }
        while self._grow():
            pass

    def _add_work_begun_earlier(self, records: Sequence[LogEntry]) -> None:
        """A placement is dated the day that its work began, and that work may go on into the chosen dates."""
        if (first := self._bounds.scope.first) is None:
            return
        going_on = {_work_of(each) for each in records if self.where[each.key] and each.is_field_test}
        for each in self._state.job.of_method(PLACEMENT):
            if each.date and each.date < first and self._bounds.where(each.about):
                own = _work_of(each)
                if any(all(not (a and b) or a == b for a, b in zip(own, other, strict=True)) for other in going_on):
                    self.where[each.key] = Where.UNKNOWN

    def holds_any(self, records: Iterable[LogEntry]) -> bool:
        return any(each.key in self.held for each in records)

    def has(self, failure: Failure) -> bool:
        answers = (each.record for each in failure.attempts if self.where[each.record.key] == Where.INSIDE)
        return self.holds_any(failure.failed) or self.holds_any(answers)

    def _grow(self) -> bool:
        job, before = self._state.job, len(self.held)
        chains = (each for each in self._every if self.has(each))
        more = [record for each in chains for record in (*each.failed, *(one.record for one in each.attempts))]
        more += [each.by for each in self.accepted()]
        more += [other for each in self.held.values() for other in job.references_of(each)]
        self.held |= {each.key: each for each in more}
        return len(self.held) > before

    def accepted(self) -> list[Accepted]:
        every = self._state.failures.acceptances.accepted if self._state.failures.acceptances else ()
        return [each._replace(obstacle=own) for each in every if (own := self.own_part(each.obstacle))]

    def own_part(self, obstacle: Obstacle) -> Obstacle | None:
        if self._bounds.scope.is_whole:
            return obstacle
        if obstacle.records and (obstacle.is_of_each_record or obstacle.kind == OPEN_FAILURES):
            own = [each for each in obstacle.records if each.key in self.held]
            count = min(len(own), obstacle.how_many)
            return obstacle._replace(records=own, how_many=count) if own else None
        is_elsewhere = self._names_all_its_work(obstacle) and not self.holds_any((*obstacle.records, *obstacle.causes))
        return None if is_elsewhere else obstacle

    def _names_all_its_work(self, obstacle: Obstacle) -> bool:
        """Some name one test for a whole layer or a whole technician, and so cannot be shown to lie elsewhere."""
        causes = obstacle.causes
        if obstacle.records or not causes:
            return bool(obstacle.records)
        if obstacle.kind == UNKNOWN:
            layer = causes[0].layer
            is_placed = any(each.layer == layer for each in self._state.job.of_method(PLACEMENT))
            return is_placed or not any(each.layer == layer and each.is_field_test for each in self.held.values())
        return obstacle.kind == OWED or obstacle.covers == LOT or all(each.method == PLACEMENT for each in causes)


def _work_of(record: LogEntry) -> tuple[str, str, str]:
    return record.layer or "", place_key(record.about.get("area", "")), lift_key(record.about.get("lift", ""))


def _not_tested(bounds: Bounds, inside: Sequence[LogEntry]) -> Iterator[Obstacle]:
    """An empty scope proves nothing, and neither does one lot prove another."""
    by_place: dict[str, list[LogEntry]] = {name: [] for name in bounds.scope.places or ("",)}
    for record in inside:
        for name in bounds.places_of(record.about) if bounds.scope.places else ("",):
            by_place[name].append(record)
    for name, records in by_place.items():
        if not (any(each.counts for each in records) or shown_by_inspection(records)):
            dated = " on these dates" * bool(bounds.scope.first or bounds.scope.last)
            what = f"No test that counts toward acceptance is on record for {name or 'the work'}{dated}."
            yield Obstacle(NOT_TESTED, what, "Record its tests, or leave it out of the letter.")


def contents_of(state: State, bounds: Bounds, borrowed: Collection[str] = ()) -> Contents:
    """`borrowed` are the keys of the firm's own records, which belong only where something rests on them."""
    found = _Selection(state, bounds, borrowed)
    records = [each for each in state.job.records if each.key in found.held]
    inside = [each for each in records if found.where[each.key] == Where.INSIDE]
    failures = (*state.failures.open, *state.failures.closed)
    position = {each.key: at for at, each in enumerate(records)}
    return Contents(
        records,
        {each.key: found.where[each.key] for each in records},
        [*_not_tested(bounds, inside), *filter(None, map(found.own_part, state.obstacles))],
        sorted(filter(found.has, failures), key=lambda each: position[each.first.key]),
        found.accepted(),
    )
