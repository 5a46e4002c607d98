"""NCDOT Test 1-A: compaction as a ratio of two volumes of the same soil."""

from sheepsfoot.core.numbers.number import mean
from sheepsfoot.core.readings.declare import several
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.requirements.profile import Requirement
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.method import Example, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.agencies import ncdot
from sheepsfoot.methods.common.compaction import field_test, requirement
from sheepsfoot.methods.common.moisture import Moisture, check_sample, given_percent, moisture_line, moisture_reading
from sheepsfoot.methods.common.sources import NCDOT
from sheepsfoot.methods.common.terms import MOISTURE, OPTIMUM_MOISTURE, PERCENT_COMPACTION
from sheepsfoot.methods.common.volume.hole import HOLE_VOLUME, Balloon, balloon_volume, volumeter


class Mold(Readings):
    mold_empty: list[Reading] = several(volumeter("Empty mold and collar", "empty mold & collar"), usual=1)
    mold_filled: Reading = volumeter("Mold with soil", "mold w/soil")
    moisture: Moisture | None = moisture_reading(optional=True, help="before compaction, on a treated layer")
    optimum_moisture: Reading | None = given_percent("Optimum moisture", optional=True, help="for a moisture window")


class ShortTest(Balloon, Mold, ncdot.Aggregate, Requirement, ncdot.Heading):
    pass


def short_test(r: ShortTest, sheet: Worksheet) -> None:
    """Compacts the soil from a hole into a mold at optimum, and compares the two volumes by balloon."""
    ncdot.check_heading(r, sheet)
    required = requirement.find_requirement(r, sheet)
    hole = balloon_volume(r, sheet, "Test 1-A, step 9")
    sheet.check(HOLE_SIZE, hole)
    empty = sheet.line(MOLD_EMPTY, mean(r.mold_empty), "Test 1-A, step 1")
    if r.mold_filled >= empty:
        raise r.mold_filled.error(f"{r.mold_filled} is not less than the empty mold's {empty}. Check both readings.")
    compacted = sheet.line(COMPACTED_VOLUME, empty - r.mold_filled, "Test 1-A, step 22")
    # The same soil fills both, so its mass cancels and nothing is weighed.
    field_test.percent_compaction(sheet, required, compacted / hole * 100, "Test 1-A, step 23", places=1)
    requirement.check_effort(sheet, required, "standard")
    ncdot.check_aggregate(r, sheet)

    moisture = None
    if r.moisture:
        moisture = moisture_line(sheet, r.moisture, ncdot.FORM, water=ncdot.SAMPLE_WATER)
        check_sample(sheet, TREATED_SAMPLE, r.moisture, ncdot.SOIL_SAMPLE.grams)
    elif required.layer and required.layer.record_moisture:
        sheet.flag(TREATED_MOISTURE, "This layer needs its moisture before compaction on the report. Give moisture.")
    optimum = sheet.line(OPTIMUM_MOISTURE, r.optimum_moisture) if r.optimum_moisture else None
    requirement.judge_moisture(sheet, required, moisture, optimum)


MOLD_EMPTY = HOLE_VOLUME.called("Empty mold and collar", "mold_empty")
COMPACTED_VOLUME = HOLE_VOLUME.called("Compacted volume", "compacted_volume")

HOLE_SIZE = Limit(
    "hole-size",
    "invalid",
    "volume of the hole",
    "Test 1-A, steps 10 and 11",
    least=("0.03200 ft3", "906 cm3"),
    most=("0.03500 ft3", "991 cm3"),
    fix="Remove more soil and read again.",
    fix_if_high="Move to another location and start over.",
)
TREATED_MOISTURE = Rule(
    "moisture-not-recorded",
    "warning",
    "moisture of a treated layer",
    "On a chemically treated layer, the moisture before compaction is recorded.",
    "NCDOT manual, Section 2, Chemical Stabilization",
)
TREATED_SAMPLE = Rule(
    "sample-mass", "invalid", "moisture sample mass", ncdot.SOIL_SAMPLE.rule.states, TREATED_MOISTURE.clause
)

METHOD = method(
    "nc-test-1a",
    "NCDOT Test 1-A, the short test",
    sources=[NCDOT],
    readings=ShortTest,
    arithmetic=short_test,
    results=[HOLE_VOLUME, COMPACTED_VOLUME, MOISTURE, requirement.MOISTURE_DEVIATION, PERCENT_COMPACTION],
    field_test=field_test.DENSITY_TEST,
    headline=[HOLE_VOLUME, COMPACTED_VOLUME, PERCENT_COMPACTION],
    settings=ncdot.BalloonSettings,
    rules=[
        *(HOLE_SIZE, ncdot.TOO_MUCH_AGGREGATE, ncdot.AGGREGATE_LAYER, ncdot.OFF_RANDOM_SITE),
        TREATED_MOISTURE,
        TREATED_SAMPLE,
        *field_test.PERCENT_RULES,
    ],
    example=Example(
        f"{NCDOT.title}, Figure 3",
        {
            "units": "us",
            "profile": "ncdot",
            "layer": "subgrade",
            "hole_first": "0.01263 ft3",
            "hole_second": "0.04463 ft3",
            "mold_empty": ["0.05838 ft3"],
            "mold_filled": "0.02663 ft3",
        },
        {"hole_volume": "0.03200", "compacted_volume": "0.03175", "percent_compaction": "99.2"},
    ),
    more_examples=[
        Example(
            f"{NCDOT.title}, Figure 4",
            {
                "units": "si",
                "profile": "ncdot",
                "layer": "subgrade",
                "hole_first": "355 cm3",
                "hole_second": "1265 cm3",
                "mold_empty": ["1655 cm3"],
                "mold_filled": "750 cm3",
            },
            {"hole_volume": "910", "compacted_volume": "905", "percent_compaction": "99.5"},
        ),
        Example(
            "Synthetic readings: a lime-treated subgrade, with three readings of the empty mold",
            {
                "units": "us",
                "profile": "ncdot",
                "layer": "lime-treated subgrade",
                "hole_first": "0.01250 ft3",
                "hole_second": "0.04575 ft3",
                "mold_empty": ["0.05838 ft3", "0.05825 ft3", "0.05850 ft3"],
                "mold_filled": "0.02575 ft3",
                "moisture": {"wet": "300 g", "dry": "251 g"},
                "optimum_moisture": "18.5 %",
            },
        ),
    ],
    notes=[
        "The manual gives the limits of the hole in ft³ alone. The SI limits, 906 to 991 cm³, are their conversions.",
        "Step 22 subtracts from the flat reading of step 5. Figure 3 subtracts from the empty mold's, as is done here.",
        "The reading of the empty mold is the average of three. Give the three, or the average.",
        "The mold is compacted with T 99's effort, so this test is invalid on a layer that needs T 180.",
        ncdot.JUDGED_NOTE,
    ],
    form=ncdot.paper_form(
        ncdot.BALLOON_MARKS
        | ncdot.MOISTURE_MARKS
        | {
            "mold_empty": "Empty Mold & Collar",
            "mold_filled": "Mold w/Soil",
            "compacted_volume": "Compacted Vol. of Soil",
        }
    ),
    layout=Layout(["hole_first hole_second", "mold_empty", "mold_filled"]),
    also_called=["North Carolina", "balloon", "volumeter", "conventional density"],
)
