"""The ring of NCDOT's Tests 2 and 3: buckets of material, and the depths of the hole that they came from."""

from decimal import Decimal

from sheepsfoot.core.errors import listed
from sheepsfoot.core.numbers.exact import round_to
from sheepsfoot.core.numbers.number import const, mean, total
from sheepsfoot.core.readings.declare import reading, several
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.agencies.ncdot import JUDGED_NOTE, ROAD_MARKS, SCALE, STONE_SAMPLE, road_density
from sheepsfoot.methods.common.moisture import MOISTURE_HEADINGS, Moisture, moisture_reading

RING_SOIL = Term("soil", "Wet material from the ring", ("lb", None), ("kg", None))
DEPTH = Term("depth", "Average depth", ("in", None), ("m", 4))
RING_VOLUME = Term("hole_volume", "Volume of the hole", ("ft3", 4), ("m3", 6))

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
RULES = (FIVE_DEPTHS, SIXTEENTHS, RING_DEPTH, STONE_SAMPLE.rule, SCALE)

MARKS = {"buckets": "Wgt", "depths": "Dpth", "hole_volume": "Volume"} | ROAD_MARKS
NOTES = (
    "The ring holds 0.152 ft³ for each inch of depth, or 0.169474015 m³ for each meter. These are the form's "
    "constants: the 18 in ring has an effective diameter of 18.3 in.",
    "The SI form rounds the average depth to 0.0001 m, and carries the volume unrounded.",
    "Write a depth as 5 7/16 in. One that is no sixteenth, such as 5.7 in, is used as written, with a warning.",
    "The manual's deepest ring is 9 in. It sets no limit on the hole, so a deeper one is only a warning.",
    JUDGED_NOTE,
)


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
