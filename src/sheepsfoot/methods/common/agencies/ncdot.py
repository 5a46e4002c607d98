"""The parts of NCDOT's M&T Form 504 that its four field tests share, with the form's own constants."""

import re
from decimal import Decimal
from typing import NamedTuple

from sheepsfoot.core.errors import InputError, quoted
from sheepsfoot.core.numbers.exact import EXACT
from sheepsfoot.core.numbers.number import Number, const
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.in_text import fields_in
from sheepsfoot.core.places.stations import is_bare, parse_station, station_like, station_system
from sheepsfoot.core.readings.declare import choice, reading, several, text
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.method import PaperForm
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common import terms
from sheepsfoot.methods.common.moisture import (
    Moisture,
    check_sample,
    given_percent,
    moisture_line,
    without_water,
)

FORM = "M&T 504"
GRAMS_PER_POUND = const("453.6")

WET_DENSITY = terms.WET_DENSITY.to_places(1)
DRY_DENSITY = terms.DRY_DENSITY.to_places(1).called("Dry road density")
SAMPLE_WATER = Term("sample_water", "Water in the sample", ("g", None))

SCALE = Limit(
    "scale-check",
    "invalid",
    "reading of the 2,000 g weight",
    "Tests 1, 2 and 3, step 2",
    least="1999 g",
    most="2001 g",
    fix="Level or service the scale, and weigh again.",
)
TOO_MUCH_AGGREGATE = Limit(
    "too-much-aggregate",
    "invalid",
    "aggregate over 1/4 in",
    "NCDOT manual, Section 3",
    most="33 1/3 %",
    fix="Use Test 2.",
)
AGGREGATE_LAYER = Rule(
    TOO_MUCH_AGGREGATE.code,
    "invalid",
    "layer of aggregate",
    "Tests 1 and 1-A are not used on a layer that is aggregate, or is stabilized with it.",
    "NCDOT manual, Sections 7 and 8",
)
OFF_RANDOM_SITE = Rule(
    "off-random-site",
    "warning",
    "random site",
    "A test that gives its random number is within 1 ft or 1 m of the station that the number gives. A check test or "
    "an assurance test may be 5 ft or 1.5 m farther.",
    "NCDOT manual, Section 14",
)


class SampleRule(NamedTuple):
    grams: int
    rule: Rule


def _sample(grams: int, clause: str) -> SampleRule:
    states = f"A moisture sample weighs at least {grams} g."
    return SampleRule(grams, Rule("sample-mass", "invalid", "moisture sample mass", states, clause))


SOIL_SAMPLE = _sample(300, "Test 1, steps 16 and 33")
STONE_SAMPLE = _sample(1000, "Test 2, steps 14 and 30; Test 3, step 6c")


# The form has no box letters, so a mark is the wording printed beside the box.
BALLOON_MARKS = {
    "hole_first": "1st Reading",
    "hole_second": "2nd Reading",
    "hole_volume": "(In-Place Vol.) Difference",
}
MOISTURE_MARKS = {"sample_water": "Wt. Water", "moisture": "% Moisture"}
ROAD_MARKS = {"soil": "Wet Wt. Soil", "wet_density": "Wet Density", **MOISTURE_MARKS, "dry_density": "Dry Road Density"}
MAXIMUM_MARK = {"max_dry_density": "Dry AASHTO Density"}
"""A worksheet follows the order of the marks, so this one comes after the mold's."""

JUDGED_NOTE = "Each line is rounded as the form rounds it, and the next uses the rounded number: 99.5 % fails 100 %."


def paper_form(marks: dict[str, str]) -> PaperForm:
    return PaperForm(FORM, marks | {"percent_compaction": "Percent Compaction"})


class Heading(Readings):
    """Boxes at the top of the form, which change no result."""

    roadway: str | None = choice(
        "Roadway or shoulder",
        ("roadway", "shoulder"),
        spellings={"rdwy": "roadway", "shldr": "shoulder"},
        optional=True,
    )
    random_number: str | None = text(
        "Random number", optional=True, help="four digits, for a site that was not drawn in the logbook"
    )
    random_from: str | None = text("Random site drawn from station", optional=True)
    random_to: str | None = text("Random site drawn to station", optional=True)
    random_width: Reading | None = reading("Width it was drawn in", "ft", "m", optional=True, most="2000 ft")


def check_heading(r: Heading, sheet: Worksheet) -> None:
    if r.random_number and not re.fullmatch("[0-9]{4}", r.random_number):
        message = f"{quoted(r.random_number)} is not four digits. Give two for the length and two for the width: 0821."
        raise r.error("random_number", message)
    for name in filter(r.given, ("random_from", "random_to")):
        try:
            station_system(getattr(r, name))
        except InputError as error:
            raise r.error(name, error.message, error.code) from None
    if r.random_number and r.random_from and r.random_to:
        station = sheet.about.station or fields_in(sheet.about.location or "").get("station", "")
        is_beside = bool(sheet.about.retest_of) or sheet.about.purpose == "assurance"
        if drawn := station_missed(r.random_number, r.random_from, r.random_to, station, sheet.units, is_beside):
            message = f"Random number {r.random_number} from {r.random_from} to {r.random_to} gives station {drawn}"
            fix = "Correct the one that is wrong, or say in the remarks why the site was moved."
            sheet.flag(OFF_RANDOM_SITE, f"{message}, but the test is at {station}. {fix}")


def station_missed(number: str, begin: str, end: str, station: str, units: System, is_beside: bool) -> str:
    """The station that the number gives, if the test is elsewhere. An offset may be pulled from either edge.

    A test that `is_beside` another is run within 5 ft of that one.
    """

    def stated(text: str) -> str:
        # The metric form writes 340 m as 3+40.
        return f"{text} m" if units == "si" and is_bare(text) else text

    try:
        system = station_system(stated(begin))
        first, last, tested = (parse_station(stated(each), system) for each in (begin, end, station))
    except InputError:
        return ""
    drawn = EXACT.fma(Decimal(f"0.{number[:2]}"), EXACT.subtract(last, first), first)
    allowed = Decimal(("6" if system == "us" else "2.5") if is_beside else "1")
    return station_like(begin, drawn) if EXACT.abs(EXACT.subtract(tested, drawn)) > allowed else ""


class Aggregate(Readings):
    percent_aggregate: Reading | None = given_percent(
        "Aggregate over 1/4 in", most="100 %", optional=True, help="by weight"
    )


class BalloonSettings(Readings):
    aggregate_layers: list[str] = several(text("Layer that needs a ring test", optional=True))


def check_aggregate(r: Aggregate, sheet: Worksheet) -> None:
    """A balloon's small hole cannot stand for stony material."""
    sheet.check(TOO_MUCH_AGGREGATE, r.percent_aggregate, "percent_aggregate")
    layer = str(sheet.requirement.get("layer", ""))
    if layer and layer in map(sheet.profile.known_layer, sheet.settings(BalloonSettings).aggregate_layers):
        message = f"A balloon test is not used on {layer}."
        sheet.flag(AGGREGATE_LAYER, f"{message} Use Test 2 on a soil-aggregate mixture, or Test 3 on a base course.")


class Scale(Readings):
    scale_check: Reading | None = reading("Reading of the 2,000 g weight", "g", optional=True)


def road_density(sheet: Worksheet, wet: Number, weighed: Moisture, sample: SampleRule) -> tuple[Line, Line]:
    """The dry road density and its moisture."""
    wet = sheet.line(WET_DENSITY, wet, FORM)
    moisture = moisture_line(sheet, weighed, FORM, water=SAMPLE_WATER)
    check_sample(sheet, sample.rule, weighed, sample.grams, "The road")
    return sheet.line(DRY_DENSITY, without_water(wet, moisture), FORM), moisture
