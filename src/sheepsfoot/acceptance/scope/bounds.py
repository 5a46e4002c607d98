"""Whether a record lies in chosen places and dates. One that cannot be placed is never taken to be outside."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from sheepsfoot.core.places.outlines import Corners, contains
from sheepsfoot.core.places.pins import parse_pin
from sheepsfoot.core.readings.worded import normalize_name

_NUMBERED = re.compile(r"(lot|pad|building|bldg|area|unit|cell|zone)[ .#-]*(?:no[ .]*)?0*(\d+[a-z]?|(?<=\W)[a-z])")
_WORD = re.compile(r"\d+|[^\W\d_]+")


class Where(IntEnum):
    OUTSIDE = 0
    UNKNOWN = 1
    INSIDE = 2


class Scope(NamedTuple):
    """With nothing chosen it is the whole job."""

    places: Sequence[str] = ()
    first: datetime.date | None = None
    last: datetime.date | None = None

    @property
    def is_whole(self) -> bool:
        return not (self.places or self.first or self.last)

    def when(self, day: datetime.date | None) -> Where:
        if day is None:
            return Where.UNKNOWN if self.first or self.last else Where.INSIDE
        return Where.INSIDE if (self.first or day) <= day <= (self.last or day) else Where.OUTSIDE


class Ground(NamedTuple):
    """One of the areas that a project lists."""

    name: str
    sheet: str = ""
    corners: Corners = ()


def _numbered(name: str) -> tuple[str, str] | None:
    found = _NUMBERED.fullmatch(name.strip().casefold())
    return (found[1].replace("bldg", "building"), found[2]) if found else None


def place_key(name: str) -> str:
    """The same for "Lot 5" and "lot #05"."""
    return "".join(_numbered(name) or (normalize_name(name),))


def names_of(about: Mapping[str, str]) -> Iterator[str]:
    """What a record calls its place, surest first. Beside an area, a lot is more likely one of acceptance."""
    if area := about.get("area"):
        yield area
    elif lot := about.get("lot"):
        yield lot if _numbered(lot) else f"Lot {lot}"
    if _numbered(opening := re.split("[,;:]", about.get("location", ""))[0]):
        yield opening.strip()


def _words(text: str) -> str:
    return f" {' '.join(word.lstrip('0') or word for word in _WORD.findall(text.casefold()))} "


def _stems(name: str) -> set[str]:
    return {word[:3] for word in _words(name).split()}


def _overlap(one: Ground, other: Ground) -> bool:
    """As a pad does its lot. Neighbors that only share a side do not."""

    def has_middle_of(outer: Corners, inner: Corners) -> bool:
        return contains(outer, [sum(corner[axis] for corner in inner) / len(inner) for axis in (0, 1)])

    is_drawn = bool(one.corners and other.corners) and one.sheet == other.sheet
    return is_drawn and (has_middle_of(one.corners, other.corners) or has_middle_of(other.corners, one.corners))


class Bounds:
    def __init__(self, scope: Scope, areas: Sequence[Ground] = ()) -> None:
        self.scope = scope
        self._chosen = {place_key(name): name for name in scope.places}
        self._phrases = {_words(name): name for name in scope.places}
        self._numbers = {found for name in scope.places if (found := _numbered(name))}
        self._listed = {place_key(each.name): each for each in areas}
        self._drawn = [each for key, each in self._listed.items() if key in self._chosen and each.corners]
        self._overlapping = {key for key, each in self._listed.items() if any(_overlap(each, o) for o in self._drawn)}

    def of(self, about: Mapping[str, str], day: datetime.date | None) -> Where:
        when = self.scope.when(day)
        return min(when, self.where(about)) if when else when

    def places_of(self, about: Mapping[str, str]) -> set[str]:
        """The chosen places that it is shown to be in."""
        found = {self._chosen[key] for key in map(place_key, names_of(about)) if key in self._chosen}
        if self._drawn and (pin := parse_pin(about.get("pin", ""))):
            under = (each for each in self._drawn if pin.is_on(each.sheet) and contains(each.corners, pin.at))
            found |= {self._chosen[place_key(each.name)] for each in under}
        return found

    def where(self, about: Mapping[str, str]) -> Where:
        if not self._chosen or self.places_of(about):
            return Where.INSIDE
        if self._is_mentioned(about):
            return Where.UNKNOWN
        name, pin = next(names_of(about), ""), parse_pin(about.get("pin", ""))
        if pin and len(self._drawn) == len(self._chosen) and all(pin.is_on(each.sheet) for each in self._drawn):
            return Where.OUTSIDE
        return Where.OUTSIDE if name and self._is_another(name) else Where.UNKNOWN

    def _is_mentioned(self, about: Mapping[str, str]) -> bool:
        """As in "Lot 6, at the line with Lot 5"."""
        said = _words(about.get("location", ""))
        is_its_lot = (_numbered(lot := about.get("lot", "")) or _numbered(f"lot {lot}")) in self._numbers
        return is_its_lot or any(phrase in said for phrase in self._phrases)

    def _is_another(self, name: str) -> bool:
        """A name that the project does not list may be a misspelling, unless it is plainly another of a series.

        Where the project lists no areas, it is enough that the names have no word in common.
        """
        if (key := place_key(name)) in self._listed:
            return key not in self._overlapping
        found = _numbered(name)

        def differs_from(chosen: str) -> bool:
            is_of_its_series = found is not None and (_numbered(chosen) or ("",))[0] == found[0]
            return is_of_its_series or not (self._listed or _stems(name) & _stems(chosen))

        return all(map(differs_from, self.scope.places))
