"""A lot to be sampled: how it is described, and how it is divided into sublots."""

import re
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from sheepsfoot.core.errors import FieldPath, InputError, quoted
from sheepsfoot.core.numbers.exact import EXACT, all_digits, clear_noise, round_to
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.stations import parse_station
from sheepsfoot.core.readings.declare import choice, flag, reading, text
from sheepsfoot.core.readings.fields import Readings, Scope
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.readings.worded import Text

MOST_SITES = 200
_FEWEST_STEPS = 10
_FINEST = 3


class Station(Text):
    def wants(self, units: System) -> str:
        return "a station, such as 18+44 (feet) or 1+844 (meters)"


class Clock(Text):
    """Binds to the minutes since midnight."""

    def wants(self, units: System) -> str:
        return "a time of day, such as 07:30 or 4:30 pm"

    def bind(self, raw: object, path: FieldPath, scope: Scope) -> Any:
        written = super().bind(raw, path, scope)
        match = re.fullmatch(r"([0-9]{1,2})(?::([0-5][0-9])(?::00)?)?\s*(?:([ap])\.?m\.?)?", written.lower())
        if not match or not (1 <= int(match[1]) <= 12 if match[3] else match[2] and int(match[1]) < 24):
            raise InputError("bad-time", f"{quoted(written)} is not a time. Give {self.wants(scope.units)}.", path)
        hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] else int(match[1])
        return 60 * hour + int(match[2] or 0)


def _station(label: str, help: str) -> Any:
    return Station(label, optional=True, help=help)


def _clock(label: str, help: str) -> Any:
    return Clock(label, optional=True, help=help)


def _length(label: str, help: str, *, optional: bool = True) -> Any:
    return reading(label, "ft", "m", least="0.1 m", most="1000000 m", optional=optional, help=help)


def _count(label: str, help: str, default: str | None = None) -> Any:
    return reading(label, whole=True, most=str(MOST_SITES), optional=True, default=default, help=help)


_EACH = "in place of their number; the last sublot takes what is left"


class Lot(Readings):
    lot: str | None = text("Lot", optional=True, help="its name, for the record")


class Stratified(Lot):
    samples: Reading = _count("Number of sites", "in each sublot, or in the lot if it has none", "1")
    sublots: Reading | None = _count("Number of sublots", "equal ones, for stratified sampling")


class Stretch(Readings):
    begin: str | None = _station("Beginning station", "18+44 (feet), 1+844 (meters) or 18+44 m (hundreds of meters)")
    end: str | None = _station("Ending station", "in the same notation")
    length: Reading | None = _length("Length", "in place of the ending station")


class Across(Readings):
    width: Reading = _length("Width", "from edge to edge, or from toe to toe of a fill", optional=False)
    pull_from: str = choice(
        "Edge to pull from",
        ("left", "right"),
        spellings={"l": "left", "lt": "left", "r": "right", "rt": "right"},
        default="left",
        help="left or right, facing up the stations",
    )
    edge_offset: str | None = text(
        "Offset of that edge", optional=True, help='such as "14 ft L", if the area is not centered on the centerline'
    )


class Inset(Across):
    edge_margin: Reading | None = reading(
        "Margin at each edge", "ft", "m", sign="not negative", optional=True, help="no site falls in it"
    )


class Divided(Stratified):
    sublot_size: Reading | None = _length("Size of a sublot", _EACH)


class Windrow(Stretch, Divided):
    pass


class Fill(Stretch, Across, Divided):
    pass


class Pavement(Stretch, Inset, Divided):
    pass


class GaugeArea(Stretch, Inset, Lot):
    samples: Reading | None = _count("Number of sites", "in each test area, if more than the least are wanted")


def _scale() -> Any:
    help = "multiply it by the size of the lot, or read it directly, 0.324 as 324"
    return choice("Use of the number", ("multiply", "direct"), optional=True, help=help)


class Tonnage(Stratified):
    tonnage: Reading = reading("Size of the lot", "ton", "tonne", least="0.1 tonne", help="in tons or tonnes")
    start_tonnage: Reading | None = reading(
        "Running total at the start", "ton", "tonne", sign="not negative", optional=True, help="as the tickets show it"
    )
    sublot_size: Reading | None = reading(
        "Size of a sublot", "ton", "tonne", least="0.1 tonne", optional=True, help=_EACH
    )
    scale: str | None = _scale()


class Trucks(Stratified):
    # A number of three digits cannot reach every truck of a larger lot.
    trucks: Reading = reading("Trucks in the lot", whole=True, most="1000")
    sublot_size: Reading | None = reading("Size of a sublot", whole=True, optional=True, help=_EACH)


class Shift(Stratified):
    duration: Reading | None = reading(
        "Production time", "min", least="1 min", most="31 d", optional=True, help='such as "10 h"'
    )
    start_time: int | None = _clock("Starting time", "such as 07:30")
    end_time: int | None = _clock("Ending time", "in place of the production time; an earlier time is on the next day")
    sublot_size: Reading | None = reading("Size of a sublot", "min", least="1 min", optional=True, help=_EACH)
    scale: str | None = _scale()
    nearest_five: bool = flag("Round to five minutes")


class Span(NamedTuple):
    """A part of a lot, measured from the lot's beginning."""

    start: Decimal
    end: Decimal

    @property
    def size(self) -> Decimal:
        return trim_zeros(EXACT.subtract(self.end, self.start))


def trim_zeros(value: Decimal) -> Decimal:
    """Without the tail of a conversion or any trailing zero, so that the shown working is the whole working."""
    return Decimal(all_digits(round_to(value, _FINEST).normalize(EXACT)))


def places_for(size: Decimal, usual: int = 0) -> int:
    """The forms' whole feet and meters would leave a small area only a few possible sites."""
    return next((n for n in range(usual, _FINEST) if size.scaleb(n, EXACT) >= _FEWEST_STEPS), _FINEST)


def parts_needed(whole: Decimal, each: Decimal) -> int:
    return int(clear_noise(EXACT.divide(whole, each)).to_integral_value(ROUND_CEILING))


def equal_parts(span: Span, count: int, places: int | None = None) -> list[Span]:
    """As equal as they can be, with ends that can be found with a tape."""
    each = EXACT.divide(span.size, count)
    places = places_for(each) if places is None else places
    inner = (trim_zeros(EXACT.add(span.start, round_to(EXACT.multiply(each, n), places))) for n in range(1, count))
    return [Span(*ends) for ends in pairwise((span.start, *inner, span.end))]


def refuse_too_many(r: Readings, name: str, sites: int) -> None:
    if sites > MOST_SITES:
        raise r.error(name, f"That makes {sites} sites, and one draw holds {MOST_SITES}. Split the lot.", "too-many")


def sublots(r: Divided | Tonnage | Trucks | Shift, size: Decimal, *, whole: bool = False) -> list[Span]:
    """Straight sampling has one. `whole` is for what is counted: trucks and minutes."""
    lot, how = Span(Decimal(0), trim_zeros(size)), r.at_most_one_of("sublots", "sublot_size") or "samples"
    each = r.sublot_size.value if r.sublot_size else None
    count = parts_needed(size, each) if each else int(r.sublots.value) if r.sublots else 1
    refuse_too_many(r, how, count * int(r.samples.value))
    if each is None:
        parts = equal_parts(lot, count, 0 if whole else None)
        if any(part.size <= 0 for part in parts):
            raise r.error(how, f"The lot is too small to make {count} sublots. Give fewer.")
        return parts
    inner = (trim_zeros(round_to(EXACT.multiply(each, n), 0 if whole else _FINEST)) for n in range(1, count))
    return [Span(*ends) for ends in pairwise((lot.start, *(end for end in inner if end < lot.end), lot.end))]


def length_of(r: Stretch, units: System) -> Decimal:
    if r.one_of("end", "length") == "length":
        return trim_zeros(r.need("length").value)
    begin, end = (parse_station(r.need(name), units) for name in ("begin", "end"))
    length = trim_zeros(EXACT.subtract(end, begin))
    if length <= 0:
        raise r.error("end", f"{r.end} is not beyond the beginning, {r.begin}. Give the lower station first.")
    return length
