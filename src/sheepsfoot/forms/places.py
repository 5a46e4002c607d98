"""Which boxes a project's forms show for a place, and what is doubtful in the place or the date that was typed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from sheepsfoot.core.errors import InputError, nearest, quoted
from sheepsfoot.core.numbers.exact import round_to
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.in_text import fields_in
from sheepsfoot.core.places.levels import height_of, parse_level
from sheepsfoot.core.places.pins import parse_coordinate, parse_length, parse_pin
from sheepsfoot.core.places.stations import LENGTH, parse_offset, parse_station
from sheepsfoot.core.readings.dates import parse_date
from sheepsfoot.core.readings.fields import is_blank
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.forms.areas import KnownArea, area_named, areas_under, is_of_the_ground
from sheepsfoot.methods.ids import INSPECTION


class Way(NamedTuple):
    words: str
    boxes: tuple[str, ...]


LOCATED_BY = {
    "areas": Way("Area, with grid lines or words", ("area", "location")),
    "stations": Way("Station and offset", ("station", "offset")),
    "coordinates": Way("Area, northing and easting", ("area", "northing", "easting")),
}
LEVELED_BY = {
    "lift": Way("Lift", ("lift",)),
    "lift and elevation": Way("Lift and elevation", ("lift", "elevation")),
    "lift and depth": Way("Lift and depth below grade", ("lift", "depth_below_grade")),
    "elevation": Way("Elevation", ("elevation",)),
}
OF_A_ROAD = ("alignment", "station", "offset", "from_station", "to_station", "tanker_loads")
_PLACES = ("station", "area", "lot", "location", "pin", "northing", "latitude")
_MAYBE_INCHES = frozenset(map(str, range(3, 37)))
"""A bare depth is in feet, and 6 meant as inches would escape a stricter case for the top foot."""
_LONGEST_AGO = timedelta(days=365)
_ABOVE_GRADE, _UNDER_GROUND, _DEEP = ({"us": Decimal(feet), "si": Decimal(feet) * 3 / 10} for feet in (2, 15, 50))
"""More than overbuilding, overexcavation and an ordinary fill would explain."""


def unasked(spot: Sequence[str]) -> tuple[str, ...]:
    """The boxes that a project has no use for, though a method's own form would open with them."""
    return (*OF_A_ROAD * ("station" not in spot), *("lift",) * ("lift" not in spot))


def place_warnings(
    method: Method, fields: Mapping[str, Any], units: System, today: date, areas: Sequence[KnownArea] = ()
) -> list[str]:
    """None of these stops a save, since the readings are sound and the place can be corrected later."""
    typed = {
        name: str(value) for name, value in fields.items() if isinstance(value, str | date) and not is_blank(value)
    }
    found = list(_of_the_date(typed, today, is_of_the_ground(method)))
    if is_of_the_ground(method):
        found += [*_unreadable(typed, units), *_of_the_area(typed, units, areas)]
    if method.field_test and all(is_blank(fields.get(name)) for name in _PLACES):
        found.append("It has no place, so no one could find it to rework or retest. Say where it was taken.")
    if method.id == INSPECTION and all(is_blank(fields.get(name)) for name in _PLACES):
        found.append("It has no place. Say which footings or what ground you inspected.")
    return found


def _of_the_date(typed: Mapping[str, str], today: date, is_field_work: bool) -> Iterator[str]:
    with suppress(InputError):
        day = parse_date(typed.get("date", ""))
        # A device, or a server in another time zone, can be a day out.
        if day > today + timedelta(days=1):
            yield f"Its date, {day}, is in the future. Check the date."
        elif is_field_work and day < today - _LONGEST_AGO:
            yield f"Its date, {day}, is more than a year ago. Check the year."


def _unreadable(typed: Mapping[str, str], units: System) -> Iterator[str]:
    try:
        parse_station(typed.get("station", "0+00"), units)
    except InputError as error:
        yield error.message
    try:
        parse_offset(typed.get("offset", "CL"), units, units)
    except InputError as error:
        yield error.message
    for name, other in (("northing", "easting"), ("easting", "northing")):
        if name in typed and parse_coordinate(typed[name], name[0].upper(), units, units) is None:
            yield f'The {name}, {quoted(typed[name])}, is not a coordinate. Write it as "5120.4".'
        elif name in typed and other not in typed:
            yield f"It has no {other} to go with its {name}. Give both."
    if "elevation" in typed and parse_level(typed["elevation"], "elevation").height is None:
        yield f'{quoted(typed["elevation"])} is not an elevation. Write it as "612.5" or "FG-2".'
    if "depth_below_grade" in typed and parse_level(typed["depth_below_grade"], "depth_below_grade").height is None:
        yield f'{quoted(typed["depth_below_grade"])} is not a depth. Write it as "2.5 ft" or "SG".'
    depth = typed.get("depth_below_grade", "").strip()
    if units == "us" and depth in _MAYBE_INCHES:
        yield f'The depth is taken as {depth} ft. Write "{depth} in" if it is in inches, or "{depth} ft" to be sure.'


def _of_the_area(typed: Mapping[str, str], units: System, areas: Sequence[KnownArea]) -> Iterator[str]:
    area, under = area_named(areas, typed.get("area")), areas_under(areas, typed.get("pin"))
    if area is None:
        if areas and "area" in typed:
            hint = nearest(typed["area"], [each["name"] for each in areas])
            yield f"{quoted(typed['area'])} is not one of this project's areas. {hint}".strip()
        elif areas and not typed.keys() & {"station", "from_station"} and typed.keys() & {*_PLACES}:
            yield "It names no area, so it does not count toward the tests that any area owes. Choose its area."
        return
    name, layer, pin = area["name"], typed.get("layer", ""), parse_pin(typed.get("pin", ""))
    known = {normalize_name(each) for each in (area["layer"], *area["layers_placed"])}
    if area["layer"] and layer and normalize_name(layer) not in known:
        yield f"{name} is {area['layer']}, and no {layer} is recorded as placed there. Check the layer."
    if pin and under and area["corners"] and pin.is_on(area["sheet"]) and area not in under:
        yield f"Its pin is in {under[0]['name']}, and not in {name}. Check the pin and the area."
    yield from _of_the_elevation(fields_in(typed.get("location", "")) | dict(typed), units, area)


def _of_the_elevation(typed: Mapping[str, str], units: System, area: KnownArea) -> Iterator[str]:
    level, length = parse_level(typed.get("elevation", ""), "elevation"), LENGTH[units]
    if level.datum or (elevation := height_of(level, length)) is None:
        return
    grade, ground = (parse_length(text, units, units) for text in (area["finished_grade"], area["original_ground"]))

    def apart(other: Decimal, way: str, what: str) -> str:
        size = length.after(f"{round_to(abs(elevation - other), 2).normalize():,f}")
        return f"Its elevation is {size} {way} the {what} of {area['name']}. Check the elevation."

    if grade is not None and elevation > grade + _ABOVE_GRADE[units]:
        yield apart(grade, "above", "finished grade")
    elif ground is not None and elevation < min(ground, ground if grade is None else grade) - _UNDER_GROUND[units]:
        yield apart(ground, "below", "original ground")
    elif grade is not None and ground is None and elevation < grade - _DEEP[units]:
        yield apart(grade, "below", "finished grade")
