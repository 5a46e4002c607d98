"""The lower half of M&T Form 504: one specimen compacted in the field, or a curve in its place."""

from typing import NamedTuple

from sheepsfoot.core.numbers.number import Number, const
from sheepsfoot.core.readings.declare import reading
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common import terms
from sheepsfoot.methods.common.agencies.ncdot import FORM, GRAMS_PER_POUND, MAXIMUM_MARK, SAMPLE_WATER, SampleRule
from sheepsfoot.methods.common.compaction import field_test, voids
from sheepsfoot.methods.common.compaction.curve import CurveFacts, Target
from sheepsfoot.methods.common.moisture import Moisture, check_sample, moisture_line, moisture_reading, without_water

MOLD_SOIL = Term("mold_soil", "Soil in the mold", ("g", None), ("kg", None))
MOLD_WATER = SAMPLE_WATER.called("Water in the mold's sample", "mold_sample_water")
MOLD_WET_DENSITY = terms.WET_DENSITY.to_places(1).called("Wet density in the mold", "mold_wet_density")
MAX_DRY_DENSITY = terms.MAX_DRY_DENSITY.to_places(1).called("Dry AASHTO density")
OPTIMUM_MOISTURE = terms.OPTIMUM_MOISTURE.called("Moisture in the mold, the estimated optimum")
DENSITY_DIFFERENCE = Term("curve_density_difference", "Dry AASHTO density less the curve's", ("pcf", 1), ("kg/m3", 1))
MOISTURE_DIFFERENCE = Term("curve_moisture_difference", "Estimated optimum less the curve's", ("%", 1))

_REVIEW = "Review the squeeze test."
LIKE_CURVE_DENSITY = Limit(
    "curve-comparison",
    "warning",
    "dry AASHTO density less the curve's maximum",
    "Test 1, step 37",
    least=("-2.0 pcf", "-32 kg/m3"),
    most=("2.0 pcf", "32 kg/m3"),
    fix=_REVIEW,
)
LIKE_CURVE_MOISTURE = Limit(
    "curve-comparison",
    "warning",
    "estimated optimum less the curve's",
    "Test 1, step 37",
    least="-2.0 %",
    most="2.0 %",
    fix=_REVIEW,
)
NO_COMPARISON = Rule(
    "no-comparison",
    "note",
    "comparison with the curve",
    "With its own mold, a test is judged on that mold; a curve that it names is only compared.",
    "NCDOT manual, Section 9",
)
EXCESS = Limit(
    "overfilled",
    "invalid",
    "soil above the mold",
    "Test 1, step 28; Test 2, step 25",
    least=("1/4 in", "6 mm"),
    most=("1/2 in", "13 mm"),
    fix="Compact another specimen.",
)
RULES = (LIKE_CURVE_DENSITY, LIKE_CURVE_MOISTURE, NO_COMPARISON, EXCESS, *field_test.RULES)
RESULTS = (*field_test.RESULTS, MOLD_WET_DENSITY, DENSITY_DIFFERENCE, MOISTURE_DIFFERENCE)

MARKS = {
    "mold": "mold",
    "mold_and_soil": "mold w/ soil",
    "mold_soil": "AASHTO Wet Wt. Soil",
    "mold_wet_density": "AASHTO Wet Density",
    "mold_sample_water": "AASHTO Wt. Water",
    "mold_moisture": "AASHTO % Moisture",
    "optimum_moisture": "AASHTO % Moisture",
    **MAXIMUM_MARK,
}
NOTES = (
    "With readings of the mold, the test is judged on that mold, and a curve or maximum on the record is only "
    "compared with it. With none, it is judged on the curve, which Section 9 allows for uniform soil.",
    "The manual gives the comparison, 2.0 pcf and 2.0 %, under Test 1 alone, and the soil above the mold in inches "
    "alone. Sheepsfoot compares Test 2 alike. The SI limits, 32 kg/m³ and 6 to 13 mm, are conversions.",
)


class FormMold(NamedTuple):
    per_cubic_foot: str
    cubic_meters: str
    sample: SampleRule


_MASS = ("200 g", "30 kg")


class FieldMold(field_test.FieldTest):
    mold: Reading | None = reading("Mold", "g", optional=True, within=_MASS)
    mold_and_soil: Reading | None = reading("Mold and soil", "g", optional=True, within=_MASS)
    mold_soil: Reading | None = reading(
        "Soil in the mold", "g", "kg", optional=True, within=_MASS, help="in place of mold_and_soil"
    )
    mold_moisture: Moisture | None = moisture_reading("Moisture in the mold", optional=True)
    excess: Reading | None = reading("Soil above the mold", "in", "mm", optional=True, help="before trimming")


def judge(r: FieldMold, sheet: Worksheet, dry: Line, moisture: Line, mold: FormMold) -> None:
    if not r.given("mold_and_soil", "mold_soil", "mold_moisture", "excess"):
        field_test.judge_dry_density(r, sheet, dry, moisture, FORM, places=1)
        return
    if r.has_fractions():
        message = "The mold holds the whole soil, rock and all, so an oversize correction does not apply. Remove it."
        raise r.error("percent_oversize", message, "conflicting-readings")
    r.refuse_half_a_correction()
    soil = sheet.line(MOLD_SOIL, _soil(r, sheet), FORM)
    made = sheet.pick(soil * const(mold.per_cubic_foot) / GRAMS_PER_POUND, soil / const(mold.cubic_meters))
    wet = sheet.line(MOLD_WET_DENSITY, made, FORM)
    optimum = moisture_line(sheet, r.need("mold_moisture"), FORM, OPTIMUM_MOISTURE, MOLD_WATER)
    maximum = sheet.line(MAX_DRY_DENSITY, without_water(wet, optimum), FORM)

    check_sample(sheet, mold.sample.rule, r.need("mold_moisture"), mold.sample.grams, "The mold's")
    sheet.check(EXCESS, r.excess, "excess")
    if not sheet.has_implausible:
        voids.check_voids(sheet, maximum, optimum, r.gravity(), "The specimen in the mold")
    field_test.judge_against(r, sheet, dry, moisture, Target(maximum, optimum, CurveFacts("standard")), FORM, 1)
    _compare(r, sheet, maximum, optimum)


def _soil(r: FieldMold, sheet: Worksheet) -> Number:
    if r.one_of("mold_soil", "mold_and_soil") == "mold_soil":
        net: Reading = r.need("mold_soil")
        return net
    filled: Reading = r.need("mold_and_soil")
    filled.must_exceed(r.need("mold"))
    grams: Number = filled - r.need("mold")
    return sheet.pick(grams, grams / 1000)


def _compare(r: FieldMold, sheet: Worksheet, maximum: Line, optimum: Line) -> None:
    curve_maximum: Number | None = r.max_dry_density
    curve_optimum: Number | None = r.optimum_moisture
    if r.curve:
        sheet.references.append(r.curve)
        if r.curve.sheet and r.curve.sheet.verdict == "valid":
            # The mold holds the whole soil, so its like is the curve with the rock put back.
            curve_maximum = _whole_soil(sheet, r.curve.sheet, terms.CORRECTED_MAX_DRY_DENSITY, MAX_DRY_DENSITY)
            curve_optimum = _whole_soil(sheet, r.curve.sheet, terms.CORRECTED_OPTIMUM_MOISTURE, OPTIMUM_MOISTURE)
        else:
            instead = "the values on this record" if r.given("max_dry_density", "optimum_moisture") else "nothing"
            sheet.flag(NO_COMPARISON, f"Curve {r.curve.id} is missing or invalid. The mold is compared with {instead}.")
    if curve_maximum:
        sheet.check(LIKE_CURVE_DENSITY, sheet.line(DENSITY_DIFFERENCE, maximum - curve_maximum, "Test 1, step 37"))
    if curve_optimum:
        sheet.check(LIKE_CURVE_MOISTURE, sheet.line(MOISTURE_DIFFERENCE, optimum - curve_optimum, "Test 1, step 37"))


def _whole_soil(sheet: Worksheet, curve: Worksheet, corrected: Term, plain: Term) -> Number | None:
    return sheet.copy_line(curve, corrected) or sheet.copy_line(curve, plain)
