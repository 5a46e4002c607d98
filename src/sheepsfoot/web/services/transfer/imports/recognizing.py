"""Finding the stored record that a row is, so that no import doubles a test."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple
from uuid import UUID, uuid5

from django.db.models import QuerySet

from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.methods import method_of
from sheepsfoot.web.models import Project, Record, Status
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.rights import Refused
from sheepsfoot.web.services.transfer.identity import Row
from sheepsfoot.web.services.transfer.imports.history import UNDONE
from sheepsfoot.web.services.transfer.imports.holdings import Holder, Holdings
from sheepsfoot.web.services.transfer.imports.numbering import DATED, own_number
from sheepsfoot.web.services.transfer.imports.similarity import (
    WHERE,
    Similarity,
    Traits,
    place_key,
    similarity,
    text_of,
    traits_of,
)
from sheepsfoot.web.services.transfer.imports.survey import Survey

_DAYS_KEPT = 32
_AT_ONCE = 500


class _Stored(NamedTuple):
    pk: UUID
    is_void: bool
    traits: Traits


class _Day(NamedTuple):
    size: int
    in_the_file: int
    """How many of its records some row repeats."""
    by_reading: Mapping[str, list[_Stored]]
    by_number: Mapping[tuple[str, ...], list[_Stored]]
    by_place: Mapping[frozenset[tuple[str, str]], list[_Stored]]


class Match(NamedTuple):
    record: Record
    likeness: Similarity


def _where(fields: Mapping[str, object]) -> tuple[str, ...]:
    return tuple(place_key(text_of(fields, name)[:200]) for name in WHERE)


class Recognizer:
    """It looks among the records that were there before the import began, and gives each to one row at most."""

    def __init__(self, project: Project, survey: Survey, holdings: Holdings) -> None:
        self._holdings = holdings
        self._project, self._survey, self._book = project, survey, firms_book().pk
        self._last_position = Project.objects.values_list("events_count", flat=True).get(pk=project.pk)
        self._earlier = project.records.filter(position__lte=self._last_position).exclude(sequence__startswith=UNDONE)
        self._dates = set(self._earlier.values_list("date", flat=True).order_by().distinct())
        self._whole = Record.objects.select_related("current").defer("words", "summary", "current__pages")
        self._claimed: set[UUID] = set()
        self._day = lru_cache(_DAYS_KEPT)(self._read_day)

    def by_key(self, row: Row) -> tuple[Record | None, UUID]:
        """The record that was made from just this row, and else the key to store it under."""
        key = row.key
        # Only a device's own key can be that of a record in some other project.
        if not (row.is_queued or self._holdings.has_key(key) or (row.origin and self._is_at_hand(row.origin))):
            return None, key
        while True:
            was_undone = False
            for record in self._whole.filter(pk__in=[key, row.origin or key]):
                if record.sequence.startswith(UNDONE):
                    was_undone |= record.pk == key
                elif record.project_id == self._project.pk or (record.project_id, record.pk) == (
                    self._book,
                    row.origin,
                ):
                    return record, key
                elif record.pk == key:
                    raise Refused("This test is already stored, but not in this project. Move it if it is misfiled.")
            if not was_undone:
                return None, key
            key = uuid5(key, UNDONE)

    def _is_at_hand(self, key: UUID) -> bool:
        return self._holdings.has_key(key) or key in self._firms_keys

    @cached_property
    def _firms_keys(self) -> set[UUID]:
        return set(Record.objects.filter(project=self._book).values_list("pk", flat=True))

    def claim(self, record: Record) -> bool:
        """False if it is an earlier row's, or was stored since the import began."""
        is_free = record.position <= self._last_position and record.pk not in self._claimed
        self._claimed.add(record.pk)
        return is_free

    def by_likeness(self, row: Row, test: Traits, holders: list[Holder]) -> Match | None:
        """The likeliest, if any record may be this test."""
        best: tuple[tuple[object, ...], _Stored, Similarity] | None = None
        for stored in self._candidates(row, test, holders):
            if stored.pk in self._claimed or self._is_another_rows(stored.traits, test):
                continue
            found = similarity(test, stored.traits, self._is_same_log(stored.traits))
            # A test that was voided for its readings or its number may come in again, corrected.
            if not found or (stored.is_void and found != Similarity.SAME):
                continue
            is_sure = found > Similarity.DOUBTFUL
            rank = (is_sure, not stored.is_void, found, stored.traits.layer == test.layer)
            if best is None or rank > best[0]:
                best = rank, stored, found
            if all(rank) and found == Similarity.SAME:
                break
        if best is None:
            return None
        return Match(self._whole.get(pk=best[1].pk), best[2])

    def _is_another_rows(self, stored: Traits, test: Traits) -> bool:
        if stored.signature != test.signature:
            return self._survey.has_unchanged(stored)
        return stored.number != test.number and self._survey.has_unchanged_with_number(stored)

    def _is_same_log(self, stored: Traits) -> bool | None:
        day = self._day(stored.date)
        return day.in_the_file > self._survey.has_measurement(stored) if day.size > 1 else None

    def _candidates(self, row: Row, test: Traits, holders: list[Holder]) -> Iterator[_Stored]:
        """The cheapest to find first. A record may come more than once."""
        for date in self._dates & {test.date, None}:
            day = self._day(date)
            yield from day.by_number.get(test.number, ())
            for reading in sorted(test.readings) or [""]:
                yield from day.by_reading.get(reading, ())
            if not test.number:
                yield from day.by_place.get(test.place, ())
        if not self._dates:
            return
        # Its date may be what was corrected.
        elsewhen = self._dated_numbers if test.number else self._places
        keys = [each.pk for each in holders if self._holdings.is_earlier(each.pk)]
        keys += elsewhen.get(hash((test.number, _where(row.record.fields))), ())
        for start in range(0, len(keys), _AT_ONCE):
            if chosen := [key for key in keys[start : start + _AT_ONCE] if key not in self._claimed]:
                yield from _read(self._earlier.filter(pk__in=chosen))

    def _read_day(self, date: datetime.date | None) -> _Day:
        records = list(_read(self._earlier.filter(date=date)))
        by_reading: dict[str, list[_Stored]] = {}
        by_number: dict[tuple[str, ...], list[_Stored]] = {}
        by_place: dict[frozenset[tuple[str, str]], list[_Stored]] = {}
        for stored in records:
            for reading in stored.traits.readings or [""]:
                by_reading.setdefault(reading, []).append(stored)
            by_number.setdefault(stored.traits.number, []).append(stored)
            if stored.traits.place:
                by_place.setdefault(stored.traits.place, []).append(stored)
        in_the_file = sum(self._survey.has_measurement(each.traits) for each in records)
        return _Day(len(records), in_the_file, by_reading, by_number, by_place)

    @cached_property
    def _places(self) -> dict[int, list[UUID]]:
        """For rows with no number. Those with no place either can be known only on their own day."""
        rows = self._earlier.values_list("pk", "summary").iterator(_AT_ONCE)
        return _grouped((hash(((), _where(summary))), key) for key, summary in rows if any(_where(summary)))

    @cached_property
    def _dated_numbers(self) -> dict[int, list[UUID]]:
        rows = self._earlier.filter(number__regex=DATED).values_list("pk", "number", "summary").iterator(_AT_ONCE)
        return _grouped((hash((id_key(own_number(number)), _where(summary))), key) for key, number, summary in rows)


def _grouped(pairs: Iterable[tuple[int, UUID]]) -> dict[int, list[UUID]]:
    groups: dict[int, list[UUID]] = {}
    for name, key in pairs:
        groups.setdefault(name, []).append(key)
    return groups


def _read(records: QuerySet[Record]) -> Iterator[_Stored]:
    rows = records.order_by("position").values_list("pk", "status", "method", "current__result__record")
    for key, status, method, fields in rows:
        yield _Stored(key, status == Status.VOID, traits_of(fields, method_of(fields | {"method": method})))
