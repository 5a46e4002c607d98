"""What a map is drawn on: a plan sheet, an alignment's stations, or a grid of coordinates."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.pins import northing_and_easting
from sheepsfoot.core.places.stations import station_system
from sheepsfoot.core.places.ties import METERS, meters_on_the_globe
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.maps.marks import Mark, Placed
from sheepsfoot.reports.maps.owing import Stretch


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> complex:
        return complex(self.left + self.right, self.top + self.bottom) / 2

    def holds(self, point: complex) -> bool:
        return self.left <= point.real <= self.right and self.top <= point.imag <= self.bottom

    def meets(self, other: "Box") -> bool:
        is_level = other.top <= self.bottom and self.top <= other.bottom
        return is_level and other.left <= self.right and self.left <= other.right


def box_around(points: Iterable[complex]) -> Box:
    across, down = zip(*((each.real, each.imag) for each in points), strict=True)
    return Box(min(across), min(down), max(across), max(down))


def box_at(middle: complex, width: float, height: float) -> Box:
    return Box(middle.real - width / 2, middle.imag - height / 2, middle.real + width / 2, middle.imag + height / 2)


class Ground(NamedTuple):
    """Its points run right and down: a sheet's pixels, station and offset to the right, or east and south."""

    kind: Literal["sheet", "stations", "coordinates", "globe"]
    key: str
    title: str
    units: System
    locate: Callable[[LogEntry], complex | None]
    length: float | None = 1
    """The feet or meters in one of its own units. None for a sheet with no scale."""
    north: complex | None = None
    alignment: str | None = None
    """Its normalized name, for a map by station."""
    paper: Box | None = None
    picture: Callable[[Box], str] | None = None
    """Part of a sheet, as a data address."""


class Layout(NamedTuple):
    ground: Ground
    placed: Sequence[Placed]
    own: int
    """How many of them no earlier ground shows."""


def _by_station(alignment: str, units: System, test: LogEntry) -> complex | None:
    if "station" not in test.about or normalize_name(test.about.get("alignment", "")) != alignment:
        return None
    # What was seen across the whole width is drawn on the centerline.
    offset = 0 if test.method in (INSPECTION, OBSERVATION) and "offset" not in test.about else test.offset(units)
    station = test.station(units)
    return None if station is None or offset is None else complex(station, offset)


def _by_coordinates(units: System, test: LogEntry) -> complex | None:
    found = northing_and_easting(test.about, test.units, units)
    return complex(found[1], -found[0]) if found else None


def _degrees(test: LogEntry) -> complex | None:
    try:
        found = complex(float(test.about["longitude"]), -float(test.about["latitude"]))
    except (KeyError, ValueError):
        return None
    # A phone with no fix writes 0, 0.
    return found if found and math.fabs(found.real) <= 180 and math.fabs(found.imag) < 90 else None


def _on_the_globe(origin: complex, units: System, test: LogEntry) -> complex | None:
    found = _degrees(test)
    return None if found is None else meters_on_the_globe(origin, found) / METERS[units]


def _roads(marks: Sequence[Mark], stretches: Sequence[Stretch]) -> Iterator[Ground]:
    """In feet or meters as the job's first station is written, whatever its tests are weighed in."""
    stationed = [mark.test for mark in marks if "station" in mark.test.about]
    written = (station_system(test.about["station"]) for test in stationed if test.station("us") is not None)
    units: System = stretches[0].units if stretches else next(written, "us")
    names = (*(test.about.get("alignment", "") for test in stationed), *(each.alignment for each in stretches))
    for key, name in sorted({normalize_name(name): name for name in dict.fromkeys(names)}.items()):
        title, locate = f"{name}, by station" if name else "Station and offset", partial(_by_station, key, units)
        yield Ground("stations", f"stations {key}".strip(), title, units, locate, alignment=key)


def plain_grounds(marks: Sequence[Mark], units: System, stretches: Sequence[Stretch] = ()) -> list[Ground]:
    """Those that need no sheet."""
    grounds = list(_roads(marks, stretches))
    by_coordinates = partial(_by_coordinates, units)
    grounds.append(Ground("coordinates", "coordinates", "Northing and easting", units, by_coordinates, north=-1j))
    if fixes := sorted(filter(None, (_degrees(mark.test) for mark in marks)), key=lambda each: each.imag):
        on_the_globe = partial(_on_the_globe, fixes[len(fixes) // 2], units)
        grounds.append(Ground("globe", "globe", "Latitude and longitude", units, on_the_globe, north=-1j))
    return grounds


def lay_out(marks: Sequence[Mark], grounds: Sequence[Ground]) -> tuple[list[Layout], list[Mark]]:
    """Each ground with its marks, and the marks that none shows. A retest with no place lies at its failure."""
    found, has_a_place = [], set[str]()
    for ground in grounds:
        # A pin gives coordinates too, and thousands are slow to read for a map that nobody needs.
        rest = (mark.test for mark in marks if mark.test.key not in has_a_place)
        is_needed = ground.kind in ("sheet", "stations") or any(ground.locate(test) is not None for test in rest)
        located = ((mark.test.key, ground.locate(mark.test)) for mark in marks if is_needed)
        found.append({key: at for key, at in located if at is not None})
        has_a_place |= found[-1].keys()
    closed = [mark for mark in marks if mark.closed_by and mark.closed_by not in has_a_place]
    layouts, shown = [], set[str]()
    for ground, points in zip(grounds, found, strict=True):
        points |= {mark.closed_by: points[mark.test.key] for mark in closed if mark.test.key in points}
        placed = [(mark, points[mark.test.key]) for mark in marks if mark.test.key in points]
        layouts.append(Layout(ground, placed, sum(mark.test.key not in shown for mark, _ in placed)))
        shown |= points.keys()
    return layouts, [mark for mark in marks if mark.test.key not in shown]
