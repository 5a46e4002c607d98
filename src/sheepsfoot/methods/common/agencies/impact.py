"""California's impact test: specimens of one wet mass, each measured by where the tamper comes to rest."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from sheepsfoot.core.numbers.exact import round_to
from sheepsfoot.core.numbers.number import Number, const, largest
from sheepsfoot.core.readings.declare import day, group, reading, several, text
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.chart import Axis, Chart, Point, Series, plotted
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.agencies.caltrans import Maximum, density
from sheepsfoot.methods.common.agencies.impact_rock import CORRECTED_MAX_WET_DENSITY

IMPACT_TEST = "California impact test"
"""The kind of reference, and the key in `reference_values` of the specimens that its test still needs."""

MOLD_FACTOR = const("105.495")
"""cm³ for each unit on the tamper shaft. It gives every cell of Table 1."""

WATER_ADDED = Term("water_added", "Water adjustment", ("g", None))
TAMPER = Term("tamper", "Tamper reading", ("", 1))
SPECIMEN_DENSITY = density("specimen_wet_density", "Density of the specimen", 2)
MAX_WET_DENSITY = density("max_wet_density", "Test maximum wet density", 2)
OPTIMUM_WATER = WATER_ADDED.called("Water adjustment at the optimum", "optimum_water_added")
WATER_STEP = Term("water_step", "Widest step beside the maximum", ("%", 1))

_PREPARING, _TABLE, _BRACKET = "CT 216, Part II, D.1", "CT 216, Table 1", "CT 216, Part II, E.5"
_SHORTEST, _TALLEST = const("10.0"), const("12.0")
HEIGHT = Rule(
    "specimen-height",
    "invalid",
    "height of the densest specimen",
    f"The specimen that sets the maximum is 254 to 305 mm high: a tamper reading of {_SHORTEST} to {_TALLEST}.",
    _PREPARING,
)
OTHER_HEIGHT = Rule(HEIGHT.code, "warning", "height of the other specimens", "So is every other specimen.", _PREPARING)
SPECIMEN_MASS = Limit(
    "specimen-mass",
    "warning",
    "wet mass of each specimen",
    _TABLE,
    least="2200 g",
    most="2700 g",
    fix="Table 1 does not reach it, so its formula is used.",
)
WIDE_STEP = Limit(
    "moisture-step",
    "warning",
    "step of water beside the maximum, as a share of the specimen",
    _BRACKET,
    most="3.0 %",
    fix="The method asks for about 2 %. A denser specimen may lie in the gap.",
)
_USUAL_REACH, _LEAST_REACH = const("1.0"), const("0.5")
NARROW_STEP = Rule(
    WIDE_STEP.code,
    "warning",
    "range of water about the maximum",
    f"The specimens reach {_USUAL_REACH} % of water to each side of the densest. Under {_LEAST_REACH} %, the maximum "
    "is not established.",
    _BRACKET,
)
RULES = (HEIGHT, OTHER_HEIGHT, SPECIMEN_MASS, WIDE_STEP, NARROW_STEP)
NOTES = (
    f"Table 1 is computed, as mass ÷ ({MOLD_FACTOR} × tamper reading) to 0.01 g/cm³. The factor is not in the text; "
    "it gives every printed cell, and also serves masses between the table's columns.",
    "The maximum is the densest specimen, not the crest of a fitted curve. It is established once there is a drier "
    "specimen and a wetter one. Until then a test can fail, or else is pending.",
    'The text asks for steps of "about 2 percent" of water. The limits of 0.5, 1.0 and 3.0 % are Sheepsfoot\'s '
    "reading of that.",
)


class ImpactPoint(Readings):
    water_added: Reading = reading(
        "Water adjustment", "g", sign="any", within=("-600 g", "600 g"), help="negative where it was dried"
    )
    tamper: Reading = reading("Tamper reading", within=("7", "15"), help="the graduation at the top of the mold")


class Impact(Readings):
    specimen: Reading | None = reading(
        "Wet mass of each specimen", "g", optional=True, within=("1000 g", "4000 g"), help="before water is adjusted"
    )
    points: list[ImpactPoint] = several(group("Impact specimen", ImpactPoint, optional=True), usual=4)


class ImpactBy(Readings):
    """For the heading of either form. The two parts of a test are often run by two people."""

    impact_by: str | None = text("Impact test by", optional=True, help="if not the technician")
    impact_date: date | None = day("Date of the impact test", optional=True, help="if not the test's date")


class _Specimen(NamedTuple):
    number: int
    water: Line
    tamper: Line
    density: Line


def impact_maximum(r: Impact, sheet: Worksheet, term: Term = MAX_WET_DENSITY) -> Maximum:
    """For a record that has `points`."""
    mass = r.need("specimen")
    sheet.check(SPECIMEN_MASS, mass)
    specimens = []
    for number, point in enumerate(r.points, 1):
        row = sheet.row("points", "Impact specimens")
        water, tamper = row.line(WATER_ADDED, point.water_added), row.line(TAMPER, point.tamper, fixed=True)
        wet = row.line(SPECIMEN_DENSITY, mass / (MOLD_FACTOR * tamper), _TABLE, fixed=True)
        specimens.append(_Specimen(number, water, tamper, wet))
    densities: list[Number] = [each.density for each in specimens]
    top = largest(densities) if len(densities) > 1 else densities[0]
    specimens.sort(key=lambda each: each.water.value)
    densest = [each for each in specimens if each.density.same_as(top)]
    driest, wettest = specimens[0].water, specimens[-1].water
    peak = _bracketed(sheet, densest, driest, wettest, mass)
    highest = sheet.line(term if peak else term.called("Highest wet density so far"), top, _BRACKET)
    for each in specimens:
        _check_height(sheet, each, HEIGHT if each in densest else OTHER_HEIGHT)
    sheet.draw = partial(_chart, sheet, specimens, peak or densest[0], peak is not None)
    if peak is None:
        return Maximum(highest, _wanted(densest, driest, wettest, mass))
    sheet.line(OPTIMUM_WATER, peak.water, "CT 216, Part II, H")
    drier = [each.water for each in specimens if each.water < peak.water][-1]
    wetter = next(each.water for each in specimens if each.water > peak.water)
    step = largest([peak.water - drier, wetter - peak.water]) / mass * 100
    sheet.check(WIDE_STEP, sheet.line(WATER_STEP, step, _BRACKET))
    return Maximum(highest)


def _bracketed(
    sheet: Worksheet, densest: Sequence[_Specimen], driest: Line, wettest: Line, mass: Reading
) -> _Specimen | None:
    """The densest specimen, if others are enough drier and wetter to show that the density falls away."""
    inside = [each for each in densest if driest < each.water < wettest]
    if not inside:
        return None

    def reach(each: _Specimen) -> Decimal:
        return round_to(min((each.water - driest).value, (wettest - each.water).value) / mass.value * 100, 2)

    peak = next((each for each in inside if reach(each) >= _USUAL_REACH.value), None)
    if peak is None:
        peak = max(inside, key=reach)
        message = f"On one side, the specimens reach only {reach(peak)} % of water from the densest."
        sheet.flag(NARROW_STEP, f"{message} The method asks for steps of about 2 %, so a denser one may lie beyond.")
    return peak if reach(peak) >= _LEAST_REACH.value else None


def _check_height(sheet: Worksheet, specimen: _Specimen, rule: Rule) -> None:
    if not sheet.holds(rule, specimen.tamper, _SHORTEST, _TALLEST):
        fix = "heavier" if specimen.tamper < _SHORTEST else "lighter"
        message = f"Specimen {specimen.number} reads {specimen.tamper}, outside {_SHORTEST} to {_TALLEST}."
        sheet.flag(rule, f"{message} Use {fix} specimens.")


def _wanted(densest: Sequence[_Specimen], driest: Line, wettest: Line, mass: Reading) -> str:
    if any(driest < each.water < wettest for each in densest):
        step = round_to(mass.value * 2 / 100, 0)
        return f"impact specimens about {step} g of water to each side of the densest, to establish the maximum"
    sides = []
    if densest[0].water.same_as(driest):
        sides.append(f"an impact specimen with a water adjustment under {driest}")
    if densest[-1].water.same_as(wettest):
        sides.append(f"{'one' if sides else 'an impact specimen with a water adjustment'} over {wettest}")
    # Of two equally dense specimens, either becomes the maximum once it has a neighbor on its open side.
    return (" and " if driest.same_as(wettest) else " or ").join(sides) + ", to establish the maximum"


def _chart(sheet: Worksheet, specimens: Sequence[_Specimen], peak: _Specimen, established: bool) -> Chart:
    points = plotted((each.water.value, each.density.value) for each in specimens)
    label = "Test maximum" if established else "Highest so far"
    series = [
        Series("Specimens", "points", points),
        Series("", "curve", list(curve_through(list(dict(sorted(points)).items())))),
        Series(f"{label}: {peak.density} at {peak.water}", "result", plotted([(peak.water.value, peak.density.value)])),
    ]
    if adjusted := sheet.number(CORRECTED_MAX_WET_DENSITY):
        series.append(
            Series(f"Adjusted density: {adjusted}", "corrected", plotted([(peak.water.value, adjusted.value)]))
        )
    return Chart("Impact test curve", Axis("Water adjustment", "g"), Axis("Wet density", "g/cm³"), series)


def curve_through(points: Sequence[Point]) -> Iterator[Point]:
    """Level at each crest and never past a point, so that the top of the curve is the densest specimen."""
    rises = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]
    if not rises:
        return
    inner = [2 * a * b / (a + b) if a * b > 0 else 0.0 for a, b in pairwise(rises)]
    slopes = [2 * rises[0] - inner[0], *inner, 2 * rises[-1] - inner[-1]] if inner else rises * 2
    for ((x0, y0), (x1, y1)), (left, right) in zip(pairwise(points), pairwise(slopes), strict=True):
        for t in (step / 16 for step in range(17)):
            bend = (x1 - x0) * t * (1 - t) * (left * (1 - t) - right * t)
            yield x0 + (x1 - x0) * t, y0 + (y1 - y0) * t * t * (3 - 2 * t) + bend
