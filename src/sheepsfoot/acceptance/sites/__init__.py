"""Where to test: random sites, from the numbers of an agency's table or from a recorded seed."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from sheepsfoot.acceptance.sites import lots
from sheepsfoot.acceptance.sites.catalog import PROCEDURES, Procedure, find_procedure
from sheepsfoot.acceptance.sites.drawn import Draw
from sheepsfoot.acceptance.sites.numbers import Numbers, checked_seed, new_seed
from sheepsfoot.acceptance.sites.steps import DrawInProgress
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.stations import LENGTH, feet_or_meters, is_bare, station_system
from sheepsfoot.core.readings.fields import Scope, is_blank
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.engine.form import implied_form, stated_form

__all__ = ["PROCEDURES", "Draw", "Procedure", "draw", "find_procedure"]


def draw(
    procedure: str | Procedure,
    fields: Mapping[str, object],
    numbers: str | Sequence[str] | None = None,
    seed: str | int | None = None,
) -> Draw:
    """Sites from `numbers` or from `seed`. With neither, or with both blank, it makes a seed.

    `fields` holds the procedure's readings as a record would, and may state `units`.
    """
    chosen = find_procedure(procedure) if isinstance(procedure, str) else procedure
    written = {name: _as_written(raw) for name, raw in fields.items() if not is_blank(raw)}
    readings = {name: raw for name, raw in written.items() if name != "units"}
    stated = stated_form(str(written["units"]).strip()) if "units" in written else None
    stationed = _stations_system(readings)
    scope = Scope(stated or stationed or implied_form(readings), stated is not None)
    r = chosen.readings.bind(readings, scope)
    if isinstance(r, lots.Stretch) and stationed:
        _refuse_doubtful_stations(r, stationed, scope.units)

    words = re.findall(r"[^\s,;]+", numbers if isinstance(numbers, str) else " ".join(map(str, numbers or ())))
    if words and not is_blank(seed):
        raise InputError("conflicting-readings", "Both numbers and a seed are given. Remove one.", ("seed",))
    used_seed = None if words else new_seed() if is_blank(seed) else checked_seed(str(seed))
    source = Numbers(chosen.table, used_seed or words)
    drawing = DrawInProgress(source, scope.units)
    chosen.place(r, drawing)
    if source.unused:
        more = " or ".join(name for name in ("samples", "sublots") if name in chosen.readings.declared)
        drawing.notes.append(f"Not used: {', '.join(source.unused)}. For more sites, give {more}.")
    order = list(chosen.readings.declared)
    entries = sorted(scope.entries, key=lambda entry: order.index(entry.field.name))
    return Draw(
        chosen,
        scope.units,
        written,
        entries,
        used_seed,
        source.taken,
        source.set_aside,
        drawing.sublots,
        drawing.sites,
        drawing.notes,
    )


def _as_written(raw: object) -> object:
    return str(raw) if isinstance(raw, int | float | Decimal) and not isinstance(raw, bool) else raw


def _stations_system(readings: Mapping[str, object]) -> System | None:
    found: System | None = None
    for name in ("begin", "end"):
        if isinstance(station := readings.get(name), str):
            try:
                system = station_system(station)
            except InputError as error:
                raise InputError(error.code, error.message, (name,)) from None
            if found not in (None, system):
                message = "One station is in feet and the other in meters. Write both in one notation."
                raise InputError("mixed-stations", message, (name,))
            found = system
    return found


def _refuse_doubtful_stations(r: lots.Stretch, stationed: System, units: System) -> None:
    """NCDOT's metric forms write 3+40 for 340 m, so beside meters a bare 3+40 could mean either."""
    name = "begin" if r.begin else "end"
    station: str = getattr(r, name)
    readings = (getattr(r, each) for each in r.declared if r.given(each))
    written = {each.written.unit.system for each in readings if isinstance(each, Reading) and each.written.unit}
    if is_bare(station) and "si" in {units, *written}:
        raise r.error(name, feet_or_meters(station), "ambiguous-station")
    if stationed != units:
        message = f"The stations are in {LENGTH[stationed]}, so the units cannot be {units}. Change one of them."
        raise InputError("mixed-stations", message, ("units",))
