"""Recording the next lift of an area as placed, with no quantity typed."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, cast
from uuid import uuid4

from django.utils import timezone

from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.core.numbers.exact import all_digits
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.pins import parse_length
from sheepsfoot.core.places.stations import LENGTH
from sheepsfoot.methods.ids import PLACEMENT
from sheepsfoot.web.models import Area, Record, User
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.areas.area_setup import records_in
from sheepsfoot.web.services.areas.lifts import Lift, lifts_placed
from sheepsfoot.web.services.areas.measures import with_unit
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.rights import Refused, Right


def filled_to(area: Area, lifts: list[Lift]) -> Decimal | None:
    """The elevation of the top of its fill so far, or else of its original ground."""
    units = cast(System, area.project.units)
    tops = [each.elevation for each in lifts if each.elevation is not None]
    return max(tops) if tops else parse_length(area.original_ground, units, units)


def place_lift(user: User, area: Area, lift: str) -> Record:
    with project_transaction(user, area.project, Right.ENTER):
        lifts, key = lifts_placed(area.project, [area])[area.name], lift_key(lift)
        if not key:
            raise Refused("Say which lift was placed.")
        # A second tap, or a second person's, would double the tests owed.
        if any(each[:2] == (area.layer, key) for each in lifts):
            raise Refused(f"Lift {lift} of {area} is already recorded as placed.")
        return _enter(user, area, {"lift": lift}, lambda fields: _lift_of(fields) == key, _covered_on(area, key))


def _lift_of(fields: Mapping[str, Any]) -> str:
    return lift_key(str(fields.get("lift", "")))


def _covered_on(area: Area, lift: str) -> list[datetime.date]:
    """The days of the lifts that are recorded above it."""
    placed = Record.objects.filter(method=PLACEMENT, pk__in=records_in(area), layer=area.layer, date__isnull=False)
    rows = ((day, _lift_of(fields)) for day, fields in placed.values_list("date", "current__result__record"))
    numbered = ((day, key) for day, key in rows if key.isdecimal() and lift.isdecimal())
    return [day for day, key in numbered if day and int(key[:9]) > int(lift[:9])]


def place_up_to(user: User, area: Area, elevation: str) -> Record:
    """All the fill from what was last recorded up to this elevation."""
    units = cast(System, area.project.units)
    with project_transaction(user, area.project, Right.ENTER):
        written = with_unit(elevation, "elevation", units, "elevation")
        top, bottom = (
            parse_length(written, units, units),
            filled_to(area, lifts_placed(area.project, [area])[area.name]),
        )
        if bottom is None:
            raise Refused(f"{area} has no original ground for its fill to start from. Ask an engineer to give it.")
        if top is None or top <= bottom:
            raise Refused(f"{area} is already at {LENGTH[units].after(all_digits(bottom))}. Give a higher elevation.")

        def is_in_it(fields: Mapping[str, Any]) -> bool:
            found = parse_length(str(fields.get("elevation", "")), units, units)
            return found is not None and bottom < found <= top

        ends = {"from_elevation": f"{all_digits(bottom)} {LENGTH[units].symbol}", "to_elevation": written}
        return _enter(user, area, ends, is_in_it)


def _enter(
    user: User,
    area: Area,
    level: dict[str, str],
    is_in_it: Callable[[Mapping[str, Any]], bool],
    covered_on: Sequence[datetime.date] = (),
) -> Record:
    """Dated today, or by the first test of it or lift above it, which shows that the work had begun by then."""
    tests = Record.objects.filter(field_tests(), pk__in=records_in(area), layer=area.layer, date__isnull=False)
    tested = (day for day, fields in tests.values_list("date", "current__result__record") if is_in_it(fields))
    began = min([timezone.localdate(), *covered_on, *cast(list[datetime.date], tested)])
    fields = {"method": PLACEMENT, "date": str(began), "area": area.name, **level}
    return entry.enter(user, area.project, uuid4(), fields, submit=True)[0]
