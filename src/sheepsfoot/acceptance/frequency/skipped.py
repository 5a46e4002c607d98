"""Numbered lifts that are missing between two that are recorded. Nobody tested them, so only the numbers show them."""

import datetime
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from sheepsfoot.acceptance.frequency.measures import Remark
from sheepsfoot.acceptance.frequency.placed import JobLayout, Placement, Site, Span, group_overlapping
from sheepsfoot.acceptance.frequency.unrecorded import may_be_one
from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.core.errors import listed_up_to

_EVERYWHERE = (Decimal("-Infinity"), Decimal("Infinity"))
_ONE = re.compile(r"([0-9]{1,3})(?: ?[a-z])?")
_SEVERAL = re.compile(r"(?:lifts? *)?[0-9]{1,3}(?: *(?:[-–,&+/]|to|thru|through|,? *and) *[0-9]{1,3})+")
_RANGE = re.compile(r"([0-9]+)(?: *(?:[-–]|to|thru|through) *([0-9]+))?")
_MOST_NAMED = 6


class Skipped(NamedTuple):
    lifts: Sequence[int]
    below: int
    above: list[LogEntry]
    """The placements of the lift that lies on them."""

    @property
    def remark(self) -> Remark:
        record, one = self.above[0], len(self.lifts) == 1
        ground = record.about.get("area") or record.about.get("alignment")
        stretch = " to ".join(filter(None, map(record.word, ("from_station", "to_station"))))
        place = f"{f' of {ground}' * bool(ground)}{f' ({stretch})' * bool(stretch)}"
        named = f"Lift{'s' * (not one)} {listed_up_to(list(map(str, self.lifts)), _MOST_NAMED)}{place}"
        around = f"lifts {self.below} and {min(_numbers(record.about['lift']))}"
        return Remark(record, f"{named} {'is' if one else 'are'} not recorded as placed, though {around} are.")


@lru_cache(maxsize=1024)
def _numbers(written: str) -> frozenset[int]:
    """Of "3", "3A", "2 to 4" or "2, 3". None of "top"."""
    if one := _ONE.fullmatch(lift_key(written)):
        return frozenset([int(one[1])])
    ranges = _RANGE.findall(text) if _SEVERAL.fullmatch(text := written.strip().casefold()) else []
    return frozenset(number for low, high in ranges for number in range(int(low), int(high or low) + 1))


def _of(placed: Placement) -> frozenset[int]:
    return _numbers(placed.site.record.about.get("lift", ""))


def _overlap(one: Placement, other: Placement) -> bool:
    pairs = ((one.span, other.span), (one.band, other.band))
    return all(mine[0] < theirs[1] and theirs[0] < mine[1] for mine, theirs in pairs if mine and theirs)


class SkippedLifts:
    """`by_lift` is the work of each layer that owes tests by the lift, and `placements` are those of the whole job."""

    def __init__(
        self, survey: JobLayout, by_lift: Mapping[str, Sequence[Placement]], placements: Sequence[LogEntry]
    ) -> None:
        self._survey, self._by_lift, self._placements = survey, by_lift, placements

    def find(self, shown: Iterable[Site]) -> list[Skipped]:
        """`shown` are tests and notes that account for their lift already."""
        accounted: dict[str, list[Placement]] = {}
        for site in shown:
            span = None if site.station is None else (site.station, site.station)
            accounted.setdefault(site.layer, []).append(Placement(site, span, None))
        found: dict[object, Skipped] = {}
        for upper in (each for work in self._by_lift.values() for each in _on_no_lift(work)):
            if gap := self._under(upper, accounted.get(upper.site.layer, ())):
                key = (upper.site.layer, upper.site.names, upper.span, *gap.lifts)
                found.setdefault(key, gap).above.append(upper.site.record)
        return list(found.values())

    @cached_property
    def _by_area(self) -> dict[str, list[Placement]]:
        """Of every layer. One that is invalid still shows that its lift was recorded."""
        known = {each.site.record.key: each for work in self._by_lift.values() for each in work}
        found: dict[str, list[Placement]] = {}
        for record in self._placements:
            if (placed := known.get(record.key)) is None:
                is_read = record.verdict == "valid" and not record.station_in_doubt
                placed = self._survey.placed(record) if is_read else Placement(self._survey.site(record), None, None)
            found.setdefault(placed.site.area, []).append(placed)
        return found

    @cached_property
    def _order(self) -> dict[str, tuple[datetime.date, int]]:
        return {each.key: (each.date or datetime.date.min, at) for at, each in enumerate(self._placements)}

    def _beside(self, upper: Placement) -> Iterator[Placement]:
        """All that may be on its ground."""
        for area in (upper.site.area, "") if upper.site.area else self._by_area:
            for each in self._by_area.get(area, ()):
                if _overlap(each, upper) and may_be_one(each.site.names[:2], upper.site.names[:2]):
                    yield each

    def _lower(self, upper: Placement, beside: Sequence[Placement]) -> Placement | None:
        """The highest lift under it. In a named area the numbers may run on from an earlier layer."""
        site, number = upper.site, min(_of(upper))
        under = [each for each in beside if each.site.names[:2] == site.names[:2] and _of(each)]
        under = [each for each in under if min(_of(each)) < number]
        own = [each for each in under if each.site.layer == site.layer]
        if not own and site.area:
            earlier = (each for each in under if self._order[each.site.record.key] < self._order[site.record.key])
            own = [each for each in earlier if each.site.layer in self._by_lift]
        return max(own, key=lambda each: max(_of(each)), default=None)

    def _under(self, upper: Placement, accounted: Iterable[Placement]) -> Skipped | None:
        beside = list(self._beside(upper))
        # A placement that is deeper than its one lift stands in the way for that.
        if (lower := self._lower(upper, beside)) is None or lower.doubt or upper.doubt:
            return None
        if lower.elevations and upper.elevations and lower.elevations[1] >= upper.elevations[0]:
            return None
        below, layers = max(_of(lower)), {lower.site.layer, upper.site.layer}
        if any(not each.site.lift and each.site.layer in layers for each in beside):
            return None
        # Another layer that has the lower lift's number too counts its own lifts, as a base course does from 1.
        apart = {each.site.layer for each in beside if below in _of(each)} - layers
        known = [each for each in beside if each.site.layer not in apart]
        known += [each for each in accounted if upper.may_hold(each.site._replace(lift=""))]
        missing = set(range(below + 1, min(_of(upper)))).difference(*map(_of, known))
        return Skipped(sorted(missing), below, []) if missing else None


def _on_no_lift(work: Sequence[Placement]) -> Iterator[Placement]:
    """Those of one layer that do not plainly lie on the lift before. A sound job has few, and is done here."""
    spanned: dict[tuple[str, str, int], list[tuple[Span, Placement]]] = {}
    for each in work:
        for number in _of(each):
            spanned.setdefault((*each.site.names[:2], number), []).append((each.span or _EVERYWHERE, each))
    for (alignment, area, number), placed in spanned.items():
        if number > 1:
            under = [span for span, _ in group_overlapping(spanned.get((alignment, area, number - 1), ()))]
            for (start, end), each in placed:
                at = bisect_left(under, (end,))
                if number == min(_of(each)) and not (at and under[at - 1][1] > start):
                    yield each
