"""The parts of NCDOT's M&T Form 504 that its four field tests share, with the form's own constants."""

from decimal import Decimal
from typing import NamedTuple

from sheepsfoot.core.declare import reading, several
from sheepsfoot.core.errors import listed
from sheepsfoot.core.exact import round_to
from sheepsfoot.core.findings import Limit, Rule
from sheepsfoot.core.lines import Line, Term
from sheepsfoot.core.measured import Reading
from sheepsfoot.core.method import PaperForm
from sheepsfoot.core.number import Number, const, mean, total
from sheepsfoot.core.readings import Readings
from sheepsfoot.core.worksheet import Worksheet
from sheepsfoot.methods.common import terms
from sheepsfoot.methods.common.moisture import (
    MOISTURE_HEADINGS,
    Moisture,
    check_sample,
    dried,
    given_percent,
    moisture_line,
    moisture_reading,
)

FORM = "M&T 504"
GRAMS_PER_POUND = const("453.6")

WET_DENSITY = terms.WET_DENSITY.to_places(1)
DRY_DENSITY = terms.DRY_DENSITY.to_places(1).called("Dry road density")
SAMPLE_WATER = Term("sample_water", "Water in the sample", ("g", None))
RING_SOIL = Term("soil", "Wet material from the ring", ("lb", None), ("kg", None))
DEPTH = Term("depth", "Average depth", ("in", None), ("m", 4))
RING_VOLUME = Term("hole_volume", "Volume of the hole", ("ft3", 4), ("m3", 6))

SCALE = Limit(
    "scale-check",
    "invalid",
    "reading of the 2,000 g weight",
    "Tests 1, 2 and 3, step 2",
    least="1999 g",
    most="2001 g",
    fix="Level or service the scale, and weigh again.",
)
TOO_STONY = Limit(
    "too-much-aggregate",
    "invalid",
    "aggregate over 1/4 in",
    "NCDOT manual, Section 3",
    most="33 1/3 %",
    fix="Use Test 2.",
)
_DEPTHS = "Test 2, step 11; Test 3, step 13"
FIVE_DEPTHS = Rule(
    "too-few-depths", "invalid", "depth measurements", "The hole is measured at five points or more.", _DEPTHS
)
SIXTEENTHS = Rule(
    "depth-not-sixteenths", "warning", "depths in sixteenths", "A depth in inches is read to 1/16 in.", _DEPTHS
)
RING_DEPTH = Limit(
    "ring-depth",
    "warning",
    "depth for the deepest ring",
    "Tests 2 and 3, Equipment",
    most=("9 in", "0.2286 m"),
    fix="Check the depths.",
)


class SampleRule(NamedTuple):
    grams: int
    rule: Rule


def _sample(grams: int, clause: str) -> SampleRule:
    states = f"A moisture sample weighs at least {grams} g."
    return SampleRule(grams, Rule("sample-mass", "invalid", "moisture sample mass", states, clause))


SOIL_SAMPLE = _sample(300, "Test 1, steps 16 and 33")
STONE_SAMPLE = _sample(1000, "Test 2, steps 14 and 30; Test 3, step 6c")
RING_RULES = (FIVE_DEPTHS, SIXTEENTHS, RING_DEPTH, STONE_SAMPLE.rule, SCALE)


# The form has no box letters, so a mark is the wording printed beside the box.
BALLOON_MARKS = {
    "hole_first": "1st Reading",
    "hole_second": "2nd Reading",
    "hole_volume": "(In-Place Vol.) Difference",
}
MOISTURE_MARKS = {"sample_water": "Wt. Water", "moisture": "% Moisture"}
ROAD_MARKS = MOISTURE_MARKS | {
    "soil": "Wet Wt. Soil",
    "wet_density": "Wet Density",
    "dry_density": "Dry Road Density",
    "max_dry_density": "Dry AASHTO Density",
}
RING_MARKS = ROAD_MARKS | {"buckets": "Wgt", "depths": "Dpth", "hole_volume": "Volume"}

JUDGED_NOTE = "Each line is rounded as the form rounds it, and the next uses the rounded number: 99.5 % fails 100 %."
RING_NOTES = (
    "The ring holds 0.152 ft³ for each inch of depth, or 0.169474015 m³ for each metre. These are the form's "
    "constants: the 18 in ring has an effective diameter of 18.3 in.",
    "The SI form rounds the average depth to 0.0001 m, and carries the volume unrounded.",
    "Write a depth as 5 7/16 in. One that is no sixteenth, such as 5.7 in, is used as written, with a warning.",
    "The manual's deepest ring is 9 in. It sets no limit on the hole, so a deeper one is only a warning.",
    JUDGED_NOTE,
)


def paper_form(marks: dict[str, str]) -> PaperForm:
    return PaperForm(FORM, marks | {"percent_compaction": "Percent Compaction"})


class Stoniness(Readings):
    percent_aggregate: Reading | None = given_percent(
        "Aggregate over 1/4 in", most="100 %", optional=True, help="by weight"
    )


class Scale(Readings):
    scale_check: Reading | None = reading("Reading of the 2,000 g weight", "g", optional=True)


class Ring(Readings):
    buckets: list[Reading] = several(
        reading(
            "Bucket",
            "lb",
            "kg",
            within=("50 g", "60 kg"),
            help="net; a moisture sample taken from the ring counts as one",
            also=("wgt",),
        ),
        usual=6,
    )
    depths: list[Reading] = several(reading("Depth", "in", "m", within=("1 in", "24 in"), also=("dpth",)), usual=5)
    moisture: Moisture = moisture_reading(also=MOISTURE_HEADINGS)


def road_density(sheet: Worksheet, wet: Number, weighed: Moisture, sample: SampleRule) -> tuple[Line, Line]:
    """The dry road density and its moisture."""
    wet = sheet.line(WET_DENSITY, wet, FORM)
    moisture = moisture_line(sheet, weighed, FORM, water=SAMPLE_WATER)
    check_sample(sheet, sample.rule, weighed, sample.grams, "The road")
    return sheet.line(DRY_DENSITY, dried(wet, moisture), FORM), moisture


def ring_density(r: Ring, sheet: Worksheet, clause: str) -> tuple[Line, Line]:
    soil = sheet.line(RING_SOIL, total(r.buckets), clause)
    depth = sheet.line(DEPTH, mean(r.depths), clause)
    if len(r.depths) < 5:
        sheet.flag(FIVE_DEPTHS, f"The hole has {len(r.depths)} of the five depths required. Measure the rest.")
    _check_sixteenths(r, sheet)
    sheet.check(RING_DEPTH, depth)
    # The US form rounds the volume to four places; the SI form never writes it down.
    section = const(sheet.pick("0.152", "0.169474015"))
    volume = sheet.line(RING_VOLUME, depth * section, clause, carry=sheet.units == "si")
    return road_density(sheet, soil / volume, r.moisture, STONE_SAMPLE)


def _check_sixteenths(r: Ring, sheet: Worksheet) -> None:
    """Catches 5.7 typed for 5 7/16, and lets 5.44 stand for it."""
    odd = [
        str(depth)
        for depth in r.depths
        if (depth.written.unit or depth.unit).symbol == "in"
        and abs(round_to(depth.written.value * 16, 0) / 16 - depth.written.value) > Decimal("0.005")
    ]
    if odd:
        message = f"Depths are read to the nearest 1/16 in, and {listed(odd, 'and')} cannot be."
        sheet.flag(SIXTEENTHS, f"{message} Write sixteenths as a fraction, such as 5 7/16 in.")
