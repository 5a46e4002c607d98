"""What a record takes from the area that it names, in the logbook and in the field app alike."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from sheepsfoot.core.places.outlines import contains
from sheepsfoot.core.places.pins import parse_pin
from sheepsfoot.core.readings.fields import is_blank
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION, PLACEMENT

_QUANTITIES = ("volume", "mass", "tanker_loads", "length", "plan_area", "area_size", "from_station", "to_station")


class KnownArea(TypedDict):
    """Devices hold this through upgrades: only add."""

    name: str
    layer: str
    finished_grade: str
    original_ground: str
    extent: dict[str, str]
    """Its size, as the fields of a placement."""
    lift_thickness: str
    sheet: str
    corners: list[list[float]]
    """Empty unless it has an outline that encloses ground."""
    layers_placed: list[str]
    lift: str
    """The highest that is recorded as placed in its layer."""
    next_lift: str


def is_of_the_ground(method: Method) -> bool:
    """Whether its records are about one place on the site."""
    return bool(method.field_test) or method.id in (INSPECTION, OBSERVATION, PLACEMENT)


def area_named(areas: Iterable[KnownArea], written: object) -> KnownArea | None:
    name = normalize_name(str(written or ""))
    return next((area for area in areas if normalize_name(area["name"]) == name), None) if name else None


def areas_under(areas: Iterable[KnownArea], written_pin: object) -> list[KnownArea]:
    pin = parse_pin(str(written_pin or ""))
    return [area for area in areas if pin and pin.is_on(area["sheet"]) and contains(area["corners"], pin.at)]


def has_no_quantity(placement: Mapping[str, Any]) -> bool:
    return all(is_blank(placement.get(name)) for name in _QUANTITIES)


def with_area(area: KnownArea | None, method: Method, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Its layer and its size fill blanks. Its finished grade is always its own, so that a corrected one takes hold."""
    if area is None or not is_of_the_ground(method):
        return dict(fields)
    usual = {"layer": area["layer"]}
    if method.id == PLACEMENT and has_no_quantity(fields):
        usual |= area["extent"] | {"lift_thickness": area["lift_thickness"]}
    grade = {"finished_grade": area["finished_grade"]} if area["finished_grade"] and method.field_test else {}
    return {**fields, **{name: text for name, text in usual.items() if text and is_blank(fields.get(name))}, **grade}
