"""The number that a row takes in the logbook. One that starts again each day takes its date: 2026-04-08/3."""

import datetime
import re
from functools import cached_property
from itertools import count

from sheepsfoot.web.models import Project
from sheepsfoot.web.services.transfer.imports.holdings import Holder, Holdings

DATED = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}(\.[0-9]+)?/"
_DATED = re.compile(DATED)


def own_number(number: str) -> str:
    """As the file wrote it."""
    return _DATED.sub("", number)


def is_dated(number: str) -> bool:
    return bool(_DATED.match(number))


def _kind(sequence: str) -> str:
    """The same for every layer's sequence."""
    return sequence.partition(" ")[0]


class Numbers:
    def __init__(self, project: Project, *, restart_daily: bool) -> None:
        self._project, self._restart_daily = project, restart_daily
        self.holdings = Holdings(project)
        self._dated_days: dict[tuple[str, datetime.date], bool] = {}
        self._reserved: set[tuple[str, str]] = set()

    def holders(self, number: str, date: datetime.date | None) -> list[Holder]:
        """In every sequence, because a change of layer moves a test to another."""
        if not number:
            return []
        spellings = [number, f"{date}/{number}"] if date else [number]
        return [each for spelling in spellings for each in self.holdings.holders(spelling)]

    def follow(self, sequence: str, number: str, date: datetime.date | None) -> None:
        """The rest of a day is numbered as its stored tests are."""
        if date:
            self._dated_days.setdefault((sequence, date), is_dated(number))

    def choose(self, sequence: str, number: str, date: datetime.date, holders: list[Holder]) -> str:
        """A day whose first number is taken is dated throughout. Otherwise only a number that is taken is."""
        held = {each.number for each in holders if each.sequence == sequence}
        is_taken = number in held or (sequence, number) in self._reserved
        if (sequence, date) not in self._dated_days:
            repeats = (_kind(sequence), number) in self._repeating
            self._dated_days[sequence, date] = is_taken or self._restart_daily or repeats
        if not is_taken and (is_dated(number) or not self._dated_days[sequence, date]):
            return number
        number = own_number(number)
        first = f"{date}/{number}"
        if first not in held and (sequence, first) not in self._reserved:
            return first
        # A second report of one day starts again too.
        later = (f"{date}.{report}/{number}" for report in count(2))
        return next(each for each in later if not self._is_taken(sequence, each))

    def reserve(self, sequence: str, number: str) -> bool:
        """For a preview, which stores nothing. False if an earlier row has the number."""
        is_free = (sequence, number) not in self._reserved
        self._reserved.add((sequence, number))
        return is_free

    @cached_property
    def _repeating(self) -> set[tuple[str, str]]:
        """The numbers that earlier imports had to date, in any layer."""
        dated = self._project.records.filter(number__regex=DATED).values_list("sequence", "number")
        return {(_kind(sequence), own_number(number)) for sequence, number in dated.iterator(2000)}

    def _is_taken(self, sequence: str, number: str) -> bool:
        return (sequence, number) in self._reserved or self.holdings.has(sequence, number)
