"""NCDOT Test 1: dry density by balloon, against one specimen compacted at optimum."""

from sheepsfoot.core.readings.declare import reading
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.findings import Limit
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.method import Example, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.agencies import ncdot, ncdot_mold
from sheepsfoot.methods.common.compaction import field_test
from sheepsfoot.methods.common.moisture import MOISTURE_HEADINGS, Moisture, moisture_reading
from sheepsfoot.methods.common.sources import NCDOT
from sheepsfoot.methods.common.volume import hole


class Soil(Readings):
    soil: Reading = reading("Wet soil from the hole", "g", "kg", within=("200 g", "15 kg"), also=("wet soil",))
    moisture: Moisture = moisture_reading(also=MOISTURE_HEADINGS)


class LongTest(hole.Balloon, Soil, ncdot_mold.FieldMold, ncdot.Aggregate, ncdot.Scale, ncdot.Heading):
    pass


def long_test(r: LongTest, sheet: Worksheet) -> None:
    """Weighs and dries the soil from a hole measured by balloon. The reference is a 1/30 ft³ mold of
    the same soil or, where the engineer allows it, a curve."""
    ncdot.check_heading(r, sheet)
    volume = hole.balloon_volume(r, sheet, "Test 1, step 11")
    sheet.check(HOLE_SIZE, volume)
    hole.refuse_larger_sample(sheet, r.moisture, r.soil)
    wet = sheet.pick(r.soil / (volume * ncdot.GRAMS_PER_POUND), r.soil / (volume / 1_000_000))
    dry, moisture = ncdot.road_density(sheet, wet, r.moisture, ncdot.SOIL_SAMPLE)
    ncdot_mold.judge(r, sheet, dry, moisture, MOLD)
    ncdot.check_aggregate(r, sheet)
    sheet.check(ncdot.SCALE, r.scale_check, "scale_check")


MOLD = ncdot_mold.FormMold("30", "0.000944", ncdot.SOIL_SAMPLE)

HOLE_SIZE = Limit(
    "hole-size",
    "invalid",
    "volume of the hole",
    "Test 1, step 12",
    least=("0.02750 ft3", "779 cm3"),
    fix="Remove more soil and read again.",
)

_ROAD: dict[str, object] = {
    "units": "us",
    "profile": "ncdot",
    "layer": "embankment",
    "hole_first": "0.00710 ft3",
    "hole_second": "0.03785 ft3",
    "soil": "1724 g",
    "moisture": "12.8 %",
    "max_dry_density": "113.6 pcf",
    "optimum_moisture": "13.6 %",
}

METHOD = method(
    "nc-test-1",
    "NCDOT Test 1, the long test",
    sources=[NCDOT],
    readings=LongTest,
    arithmetic=long_test,
    results=[hole.HOLE_VOLUME, *ncdot_mold.RESULTS],
    field_test=field_test.DENSITY_TEST,
    headline=field_test.HEADLINE,
    settings=ncdot.BalloonSettings,
    rules=[
        *(HOLE_SIZE, ncdot.TOO_MUCH_AGGREGATE, ncdot.AGGREGATE_LAYER, ncdot.OFF_RANDOM_SITE),
        ncdot.SOIL_SAMPLE.rule,
        ncdot.SCALE,
        *ncdot_mold.RULES,
    ],
    technique="water replacement",
    example=Example(
        f"{NCDOT.title}, Figure 5",
        {
            "units": "us",
            "profile": "ncdot",
            "layer": "subgrade",
            "hole_first": "0.00675 ft3",
            "hole_second": "0.03875 ft3",
            "soil": "1589 g",
            "moisture": {"wet": "300 g", "dry": "268 g"},
            "mold": "1841 g",
            "mold_and_soil": "3504 g",
            "mold_moisture": {"wet": "300 g", "dry": "265 g"},
        },
        {
            "hole_volume": "0.03200",
            "wet_density": "109.5",
            "moisture": "11.9",
            "dry_density": "97.9",
            "mold_wet_density": "110.0",
            "optimum_moisture": "13.2",
            "max_dry_density": "97.2",
            "percent_compaction": "100.7",
        },
    ),
    more_examples=[
        Example(
            f"{NCDOT.title}, Figure 6",
            {
                "units": "si",
                "profile": "ncdot",
                "layer": "subgrade",
                "hole_first": "190 cm3",
                "hole_second": "1095 cm3",
                "soil": "1.589 kg",
                "moisture": {"wet": "300 g", "dry": "268 g"},
                "mold": "1841 g",
                "mold_and_soil": "3504 g",
                "mold_moisture": {"wet": "300 g", "dry": "265 g"},
            },
            {
                "hole_volume": "905",
                "wet_density": "1755.8",
                "dry_density": "1569.1",
                "mold_wet_density": "1761.7",
                "max_dry_density": "1556.3",
                "percent_compaction": "100.8",
            },
        ),
        Example(
            "Synthetic readings: the one test in 15 whose mold is compared with a curve",
            _ROAD | {"mold_soil": "1935 g", "mold_moisture": "13.1 %"},
        ),
        Example("Synthetic readings: a curve in place of the mold", _ROAD),
    ],
    notes=[
        "The manual gives the least hole in ft³ alone. The SI limit, 779 cm³, is its conversion.",
        "Figure 5 also prints 100.3 %, which does not follow from its readings. The result is 100.7 %.",
        "The form's constants are used: 453.6 g to the pound, and a mold of 1/30 ft³ or 0.000944 m³.",
        *ncdot_mold.NOTES,
        ncdot.JUDGED_NOTE,
    ],
    form=ncdot.paper_form(ncdot.BALLOON_MARKS | ncdot.ROAD_MARKS | ncdot_mold.MARKS),
    layout=Layout(["hole_first hole_second soil", "moisture.*", "mold mold_and_soil", "mold_moisture.*"]),
    also_called=["North Carolina", "balloon", "volumeter", "conventional density"],
)
