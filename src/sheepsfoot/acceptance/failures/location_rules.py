"""Whether two records are of the same ground: the same layer and lift, and near enough."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import product
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.failures.inheriting import location_of, with_inherited
from sheepsfoot.acceptance.failures.surveyed import by_northing_and_easting, by_pins, is_one_pin, is_typed, pin_of
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.keys import id_key, lift_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.numbering.schemes import scheme
from sheepsfoot.acceptance.rule_fields import by_name, ruled_layer, rules_or_defaults
from sheepsfoot.core.errors import InputError, quoted
from sheepsfoot.core.numbers.exact import EXACT, all_digits, round_to
from sheepsfoot.core.numbers.quantity import Quantity, parse_quantity
from sheepsfoot.core.numbers.units import Unit, convert
from sheepsfoot.core.places.levels import LEVEL_FIELDS, LevelField, Likeness, compare_levels, parse_level
from sheepsfoot.core.places.lifts import parse_thickness
from sheepsfoot.core.places.locations import (
    FOOT,
    Location,
    compare_names,
    feet_apart,
    hypotenuse,
    other_label,
    parse_location,
)
from sheepsfoot.core.places.pins import northing_and_easting
from sheepsfoot.core.places.stations import LENGTH, is_bare, parse_station
from sheepsfoot.core.places.ties import meters_at_latitude
from sheepsfoot.core.readings.declare import choice, flag, group, reading, several
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.core.requirements.profile import Layer
from sheepsfoot.methods.ids import INSPECTION, PLACEMENT

_HEIGHTS = ("elevation", "depth_below_grade")
_BY_PIN, _BY_SURVEY = " by its pin", " by its northing and easting"
_FORMS = {"station": '"18+44" or "1+844"', "offset": '"6 ft R" or "CL"'}


class LayerRules(Readings):
    within: Reading | None = reading("Distance of a check test", "ft", "m", optional=True)
    thickest_lift: Reading | None = reading("Thickest lift", "in", "mm", optional=True, least="0.5 in", most="10 ft")


class RetestDistances(Readings):
    within: Reading = reading("Distance of a check test", "ft", "m", default="5 ft")
    thickest_lift: Reading | None = reading("Thickest lift", "in", "mm", optional=True, least="0.5 in", most="10 ft")
    level_within: Reading = reading("Difference in level on one lift", "ft", "m", sign="not negative", default="4 in")
    coordinate_error: Reading = reading("Error of coordinates", "ft", "m", sign="not negative", default="30 ft")
    same_area: bool = flag("A check test anywhere in the same named area is near enough")
    must_record: list[str] = several(choice("Must record", ("date", "lift", "place"), optional=True))
    layers: dict[str, LayerRules] = by_name(group("Rules of a layer", LayerRules))


class Reason(NamedTuple):
    """Why one record may not close the failure of another."""

    weight: Literal["against", "doubt", "gap"]
    """They contradict each other; only one says; or neither says. A gap is noted, and does not keep a failure open."""
    code: str
    message: str


def _length(written: str) -> Quantity | None:
    """A length, or a bare number."""
    with suppress(InputError):
        found = parse_quantity(written)
        if found.unit is None or found.unit.dimension == "length":
            return found
    return None


def parse_height(written: str, of: Unit) -> Decimal | None:
    """An elevation or a depth in the job's unit of length, which a bare number is in."""
    found = _length(written)
    return convert(found.value, found.unit or of, of) if found else None


def _with_station_unit(record: LogEntry, symbol: str) -> LogEntry:
    """With that unit on a station that is in doubt."""
    if not record.station_in_doubt:
        return record
    end = record.word("to_station")
    lines = {**record.lines, "to_station": (f"{end} {symbol}", "")} if is_bare(end) else record.lines
    return record._replace(about={**record.about, "station": f"{record.first_station} {symbol}"}, lines=lines)


def _thickest_anywhere(layer: Layer) -> Reading | None:
    """For a placement or a correction, to which no case is applied: the most that any part of the layer allows."""
    if not layer.thickest_lift or any(("thickest_lift",) in case.removes for case in layer.cases):
        return None
    limits = [layer.thickest_lift, *filter(None, (case.sets.thickest_lift for case in layer.cases))]
    return max(limits, key=lambda each: convert(each.value, each.unit, FOOT))


class LocationRules:
    def __init__(self, job: Job) -> None:
        self.rules = rules_or_defaults(job, RetestDistances, "failures")
        self._units, self._unit = job.units, LENGTH[job.units]
        self._scheme = scheme(job.profile)
        self._layers: dict[str, LayerRules] = {}
        self._inheriting: dict[str, LogEntry] = {}
        """By key, each retest with the place or level that it takes from the test that it repeats."""
        self._thickest_in = {name: _thickest_anywhere(layer) for name, layer in job.profile.layers.items()}
        for name, own in self.rules.layers.items():
            self._layers[ruled_layer(job.profile, name, ("acceptance", "failures", "layers", name), self._layers)] = own

    def _rules_of(self, record: LogEntry) -> LayerRules | None:
        return self._layers.get(normalize_name(record.layer or ""))

    def thickest(self, record: LogEntry) -> Reading | Quantity | None:
        """That of its layer and case, which its result holds, or else that of the acceptance rules."""
        own = self._rules_of(record)
        stored = parse_thickness(record.requirement.get("thickest_lift", ""))
        of_layer = None if stored or record.is_field_test else self._thickest_in.get(record.layer or "")
        return stored or of_layer or (own and own.thickest_lift) or self.rules.thickest_lift

    def shows_a_thick_lift(self, record: LogEntry) -> bool:
        """Whether it is a field test or a placement, and its lift is over the limit."""
        return (record.is_field_test or record.method == PLACEMENT) and bool(self.is_too_thick(record))

    def is_too_thick(self, record: LogEntry) -> bool | None:
        """None if there is a limit, and a thickness that cannot be held to it."""
        written = record.about.get("lift_thickness")
        if not written or not (limit := self.thickest(record)):
            return False
        found = parse_thickness(written)
        return found.to(limit.unit) > limit.value if found and limit.unit else None

    def inherit(self, retest: LogEntry, repeated: LogEntry) -> None:
        """To be called down a chain, so that what one retest inherits passes to the next."""
        filled = with_inherited(retest, self._inheriting.get(repeated.key, repeated), self._units)
        if filled is not retest:
            self._inheriting[retest.key] = filled

    def compare(self, failed: LogEntry, other: LogEntry) -> list[Reason]:
        """Nothing, if `other` is shown to be of the ground that failed."""
        named = [self._named(failed, other, name) for name in ("project", "layer")]
        # Many logs give the project on some sheets only.
        found = [each for each in named if each and (each.weight == "against" or each.code == "layer-not-recorded")]
        first, second = (each.about.get("layer", "") for each in (failed, other))
        if not found and self._scheme.keeps_apart(first, second):
            found.append(Reason("against", "other-layer", f"its layer is {quoted(second)}, not {quoted(first)}"))
        failed = self._inheriting.get(failed.key, failed)
        if failed.method == other.method == INSPECTION:
            # Digging deeper is the usual correction, so only a lift sets two inspections apart in height.
            other = other._replace(about={name: text for name, text in other.about.items() if name not in _HEIGHTS})
        level = self._own_or_inherited(self._level, failed, other, "lift")
        return [*found, *level, *self._own_or_inherited(self._place_either_way, failed, other, "place")]

    def _own_or_inherited(
        self, compare: Callable[[LogEntry, LogEntry], Iterable[Reason]], failed: LogEntry, other: LogEntry, subject: str
    ) -> list[Reason]:
        """What a retest inherits is its word and not a measurement, so it is noted as a gap."""
        reasons = list(compare(failed, other))
        filled = self._inheriting.get(other.key)
        if filled is None or (inherited := list(compare(failed, filled))) == reasons:
            return reasons
        if objections := [reason for reason in inherited if reason.weight != "gap"]:
            return objections
        if subject in self.rules.must_record or all(reason.weight == "gap" for reason in reasons):
            return reasons
        return [Reason("gap", f"{subject}-inherited", f"its {subject} is taken from the test that it repeats")]

    def contradicts(self, failed: LogEntry, other: LogEntry) -> bool:
        return any(reason.weight == "against" for reason in self.compare(failed, other))

    def _place_either_way(self, failed: LogEntry, other: LogEntry) -> list[Reason]:
        """Stations that may count feet or meters are near enough only if they are so in both."""
        doubted = next((each.first_station for each in (other, failed) if each.station_in_doubt), None)
        if doubted is None:
            return list(self._place(failed, other))
        feet, meters = (
            list(self._place(_with_station_unit(failed, each), _with_station_unit(other, each))) for each in ("ft", "m")
        )
        too_far = [any(reason.code == "too-far" for reason in each) for each in (feet, meters)]
        if feet == meters or not any(too_far):
            return meters
        message = f"it is too far away {'whether or not' if all(too_far) else 'if'} {doubted} counts "
        message += "meters" if too_far[1] else "feet"
        fix = f'write the stations as "{doubted} m" or "{doubted} ft"'
        return [Reason("against" if all(too_far) else "doubt", "ambiguous-station", f"{message} ({fix})")]

    def neither_records(self, subject: str) -> Reason:
        weight: Literal["doubt", "gap"] = "doubt" if subject in self.rules.must_record else "gap"
        asks = ", which the profile requires" if weight == "doubt" else ""
        return Reason(weight, f"{subject}-not-recorded", f"neither records a {subject}{asks}")

    def _named(self, failed: LogEntry, other: LogEntry, name: str) -> Reason | None:
        first, second = (each.layer if name == "layer" else each.about.get(name) for each in (failed, other))
        if first and second:
            key = normalize_name if name == "layer" else id_key
            if key(first) == key(second):
                return None
            code = f"other-{name if name in ('project', 'layer') else 'place'}"
            return Reason("against", code, f"its {name} is {quoted(second)}, not {quoted(first)}")
        return (
            stated_on_one_only(name, bool(first), "layer" if name == "layer" else "place") if first or second else None
        )

    def _level(self, failed: LogEntry, other: LogEntry) -> Iterator[Reason]:
        """NCDOT's log has no lift, but a depth below subgrade, so a level can stand for one."""
        compared, only_one_gives = False, None
        for name in LEVEL_FIELDS:
            first, second = failed.about.get(name), other.about.get(name)
            words = name.replace("_", " ")
            if not (first and second):
                only_one_gives = only_one_gives or (
                    stated_on_one_only(words, bool(first), "lift") if first or second else None
                )
                continue
            compared = True
            if (likeness := self._levels(first, name, second, name)) == "different":
                yield Reason("against", "other-lift", f"its {words} is {quoted(second)}, not {quoted(first)}")
                return
            if likeness == "not comparable":
                message = f"its {words}, {quoted(second)}, is not measured as the failure's {quoted(first)} is"
                yield Reason("against", "other-lift", message)
                return
        if not compared:
            yield from (
                self._across_fields(failed, other, only_one_gives) if only_one_gives else [self.neither_records("lift")]
            )

    def _levels(self, first: str, field: LevelField, second: str, other_field: LevelField) -> Likeness:
        if field == other_field and (first == second or (field == "lift" and lift_key(first) == lift_key(second))):
            return "same"
        one, two = parse_level(first, field), parse_level(second, other_field)
        return compare_levels(one, two, self._unit, self.rules.level_within.value)

    def _across_fields(self, failed: LogEntry, other: LogEntry, otherwise: Reason) -> list[Reason]:
        """FG-2 is one level, whether it is written as an elevation or as a depth."""
        mine, theirs = (
            [(each.about[name], name) for name in LEVEL_FIELDS if name in each.about] for each in (failed, other)
        )
        found = {self._levels(*first, *second): (first[0], second[0]) for first, second in product(mine, theirs)}
        if "different" in found:
            first, second = found["different"]
            return [Reason("against", "other-lift", f"its level is {quoted(second)}, not {quoted(first)}")]
        return [] if "same" in found else [otherwise]

    def _place(self, failed: LogEntry, other: LogEntry) -> Iterator[Reason]:
        """By named area, then station and offset, then survey or pins, then GPS, and failing those by words alone."""

        def both(name: str) -> bool:
            return name in failed.about and name in other.about

        road, area = (self._named(failed, other, name) for name in ("alignment", "area"))
        if area and area.weight == "against":
            yield area
            return
        if self.rules.same_area and both("area"):
            yield from [road] if road and road.weight == "against" else []
            return
        own = self._rules_of(failed)
        limit = (own and own.within) or self.rules.within
        along, across = self._along(failed, other), self._across(failed, other)
        is_stretch = bool(failed.word("to_station") or other.word("to_station"))
        on_plan = [] if is_stretch else self._on_plan(failed, other)
        if on_plan and not (is_typed(failed, "station") and is_typed(other, "station")):
            # A station that a pin gave says no more than the pin.
            along = across = None
        direct = self._by_coordinates(failed, other)
        here, there = location_of(failed), location_of(other)
        words = _by_words(failed, other, here, there)
        # Beside a station of its own, a location is only a description. One that holds the station names its road too.
        decides = (here.station or there.station) if along is not None else other_label(here, there)
        if words and words.weight == "against" and decides:
            yield words
            return
        feet = None if words else feet_apart(here, there)
        paced = None if feet is None else convert(feet, FOOT, self._unit)
        stationed = None
        if along is not None and not (road and road.weight == "against"):
            if across is None and len(here.legs) == 1:
                across = paced
            stationed = hypotenuse(along, across or Decimal(0))
        measured = paced if stationed is None else stationed
        if measured is not None and (reason := self._too_far(measured, limit)):
            yield reason
        elif on_plan:
            # The best measure is held to the limit. A rougher one objects only beyond its own error.
            rougher = [*on_plan, *([(direct, " by its coordinates")] if direct is not None else [])]
            is_outranked = stationed is not None and across is not None and on_plan[0][1] == _BY_PIN
            errors = [self.rules.coordinate_error.value if at or is_outranked else Decimal(0) for at in range(3)]
            found = (self._too_far(far, limit, error, how) for (far, how), error in zip(rougher, errors, strict=False))
            yield from list(filter(None, found))[:1]
        elif direct is not None:
            # A station and offset, or a named place, outranks coordinates, which are often a telephone's.
            surveyed = stationed is not None and across is not None
            is_named = stationed is None and words is None and (here.legs or here.phrases or "grid" in here.labels)
            slack = self.rules.coordinate_error.value if (surveyed or is_named) and road is None else Decimal(0)
            yield from filter(None, [self._too_far(direct, limit, slack, " by its coordinates")])
        elif road and (road.weight == "against" or both("station")):
            yield road
        elif stationed is not None:
            if failed.word("to_station") and not other.word("to_station"):
                yield stated_on_one_only("end of the stretch", True, "place")
            elif words and here.station and there.station and (here.legs or there.is_named):
                yield words
            elif across is None and not other.word("to_station"):
                yield self._unmeasured(failed, other, "offset") or self._no_distance("neither records an offset")
        else:
            yield from self._by_name(failed, other, [area, words], is_measured=paced is not None and len(here.legs) > 1)

    def _on_plan(self, failed: LogEntry, other: LogEntry) -> list[tuple[Decimal, str]]:
        """Each distance and how it was found, the best first. Typed coordinates outrank pins."""
        pinned, surveyed = by_pins(failed, other, self._units), by_northing_and_easting(failed, other, self._units)
        found = [] if pinned is None else [(pinned, _BY_PIN)]
        if surveyed is not None and (not found or (is_typed(failed, "northing") and is_typed(other, "northing"))):
            found.insert(0, (surveyed, _BY_SURVEY))
        return found

    def _unmeasured_on_plan(self, failed: LogEntry, other: LogEntry, *, is_named: bool) -> Reason | None:
        """For pins or coordinates that gave no distance. Where both name one place, one of them may add a pin."""
        first, second = pin_of(failed), pin_of(other)
        if first and second and not is_one_pin(failed, other):
            if first.is_on(second.sheet):
                why = f"sheet {first.sheet} had no scale (set it, then save the retest again)"
            else:
                why = f"they are on different sheets (pin both on {first.sheet}, or tie both sheets to coordinates)"
            return Reason("doubt", "place-unreadable", f"the pins give no distance, since {why}")
        typed = [is_typed(each, "northing") or is_typed(each, "easting") for each in (failed, other)]
        if all(typed) and not all(northing_and_easting(each.about, each.units, "si") for each in (failed, other)):
            fix = 'write both of each, like "5120.4 ft"'
            return Reason("doubt", "place-unreadable", f"the northings and eastings cannot be compared ({fix})")
        if not is_named and typed[0] != typed[1]:
            return stated_on_one_only("northing and easting", typed[0], "place")
        return stated_on_one_only("pin", bool(first), "place") if not is_named and bool(first) != bool(second) else None

    def _by_name(
        self, failed: LogEntry, other: LogEntry, named: list[Reason | None], *, is_measured: bool
    ) -> Iterator[Reason]:
        is_named = any(is_typed(failed, name) for name in ("station", "area", "location"))
        has_station = is_typed(failed, "station") or is_typed(other, "station")
        found = [self._unmeasured(failed, other, "station") if has_station else None, *named]
        found.append(self._unmeasured_on_plan(failed, other, is_named=is_named))
        if is_typed(failed, "station") or ("offset" in failed.about and "offset" in other.about):
            found.append(self._unmeasured(failed, other, "offset"))
        fixes = [_coordinates(each) is not None for each in (failed, other)]
        if any(fixes):
            found.append(stated_on_one_only("coordinates", fixes[0], "place"))
        if reasons := [each for each in found if each and each.weight != "gap"]:
            yield min(reasons, key=lambda each: each.weight != "against")
        elif is_measured or is_one_pin(failed, other):
            return
        elif is_named or pin_of(failed):
            yield Reason("gap", "distance-not-measured", "both name the same place, but the distance is not known")
        else:
            yield self.neither_records("place")

    def _no_distance(self, why: str) -> Reason:
        return Reason("doubt" if "place" in self.rules.must_record else "gap", "distance-not-measured", why)

    def _unmeasured(self, failed: LogEntry, other: LogEntry, name: str) -> Reason | None:
        """For a station or an offset that gave no distance."""
        first, second = failed.about.get(name), other.about.get(name)
        if not (first and second):
            return stated_on_one_only(name, bool(first), "place") if first or second else None
        if first.casefold().split() == second.casefold().split():
            return self._no_distance(f"both give the {name} as {quoted(first)}, which cannot be measured from")
        message = f"the {name}s {quoted(first)} and {quoted(second)} cannot be compared"
        if name == "offset" and self._across(failed, other) is not None:
            return Reason("doubt", "place-unreadable", f"{message} without a station that can be read")
        return Reason("doubt", "place-unreadable", f"{message} (write them like {_FORMS[name]})")

    def _too_far(self, distance: Decimal, limit: Reading, slack: Decimal = Decimal(0), how: str = "") -> Reason | None:
        """The number judged is the number reported, to 0.1 ft or 0.01 m."""
        places = 1 if self._units == "us" else 2
        shown = round_to(distance, places)
        if shown <= round_to(EXACT.add(limit.value, slack), places):
            return None
        return Reason(
            "against", "too-far", f"it is {all_digits(shown)} {self._unit} away{how}, and the limit is {limit}"
        )

    def _stretch(self, record: LogEntry) -> list[Decimal]:
        start = record.station(self._units)
        if start is None:
            return []
        end = record.word("to_station")
        return sorted((start, parse_station(end, self._units) if end else start))

    def _along(self, failed: LogEntry, other: LogEntry) -> Decimal | None:
        """How far the failed ground reaches beyond a stretch, or how far a point lies outside it."""
        first, second = self._stretch(failed), self._stretch(other)
        if not (first and second):
            return None
        inner, outer = (first, second) if other.word("to_station") else (second, first)
        return max(Decimal(0), EXACT.subtract(outer[0], inner[0]), EXACT.subtract(inner[1], outer[1]))

    def _across(self, failed: LogEntry, other: LogEntry) -> Decimal | None:
        first, second = failed.offset(self._units), other.offset(self._units)
        return None if first is None or second is None else EXACT.subtract(first, second)

    def _by_coordinates(self, failed: LogEntry, other: LogEntry) -> Decimal | None:
        """On the plane that touches the ellipsoid between them, which is ample for a few feet."""
        first, second = _coordinates(failed), _coordinates(other)
        if first is None or second is None or failed.word("to_station") or other.word("to_station"):
            return None
        east = (first[1] - second[1] + 180) % 360 - 180
        apart = meters_at_latitude(complex(east, first[0] - second[0]), (first[0] + second[0]) / 2)
        return convert(Decimal(f"{abs(apart):.4f}"), LENGTH["si"], self._unit)


def _by_words(failed: LogEntry, other: LogEntry, here: Location, there: Location) -> Reason | None:
    """Nothing, if their locations and lots name the same place or none."""
    likeness = compare_names(here, there) if here.is_named and there.is_named else None
    if likeness != "different":
        # A lot that only one gives in a field of its own may be that of a statistical plan.
        mine, theirs = (parse_location(each.about.get("location", "")) for each in (failed, other))
        if likeness == "same" or compare_names(mine, theirs) == "same":
            return None
        if likeness is None:
            return stated_on_one_only("location", here.is_named, "place")
    by_lot = other_label(here, there) == "lot" and "lot" in failed.about and "lot" in other.about
    first, second = (
        quoted(each.about["lot"] if by_lot else each.about.get("location") or f"lot {each.about['lot']}")
        for each in (failed, other)
    )
    if likeness == "different":
        return Reason("against", "other-place", f"its {'lot' if by_lot else 'location'} is {second}, not {first}")
    return Reason(
        "doubt", "place-unreadable", f"the locations {first} and {second} cannot be compared (write them alike)"
    )


def stated_on_one_only(name: str, failure_has_it: bool, subject: str) -> Reason:
    said = (
        f"it records no {name}, and the failure does" if failure_has_it else f"the failure records no {name} to match"
    )
    return Reason("doubt", f"{subject}-not-recorded", said)


def _coordinates(record: LogEntry) -> tuple[float, float] | None:
    north, east = (_length(record.about.get(name, "")) for name in ("latitude", "longitude"))
    # A device with no fix writes 0, 0.
    return (float(north.value), float(east.value)) if north and east and (north.value or east.value) else None
