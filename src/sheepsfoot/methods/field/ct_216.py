"""California Test 216: wet density in place by sand volume, against the impact test's maximum."""

from sheepsfoot.core.numbers.number import const, largest
from sheepsfoot.core.readings.declare import reading, text
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.requirements.profile import Requirement
from sheepsfoot.core.sheet.findings import Limit
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.method import Example, PaperForm, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common import terms
from sheepsfoot.methods.common.agencies import caltrans, impact, impact_rock, sand_volume
from sheepsfoot.methods.common.agencies.caltrans import Maximum
from sheepsfoot.methods.common.compaction import requirement, voids
from sheepsfoot.methods.common.compaction.field_test import DENSITY_TEST
from sheepsfoot.methods.common.moisture import (
    MOISTURE_HEADINGS,
    Moisture,
    moisture_line,
    moisture_reading,
    without_water,
)
from sheepsfoot.methods.common.sources import CT_216


class Samples(Readings):
    moisture: Moisture | None = moisture_reading("In-place moisture", optional=True, also=MOISTURE_HEADINGS)
    optimum_moisture: Moisture | None = moisture_reading(
        "Optimum moisture", optional=True, help="of the densest specimen", also=("omc",)
    )
    sample_mass: Reading | None = reading("Bulk sample", "lb", "kg", optional=True, within=("1 kg", "100 kg"))


class Heading(impact.ImpactBy):
    material_from: str | None = text("Material from", optional=True, help="its pit, plant or cut")


class Ct216(
    sand_volume.SandVolume,
    impact.Impact,
    impact_rock.Rock,
    Requirement,
    Samples,
    sand_volume.Hole,
    voids.Solids,
    Heading,
):
    pass


def ct_216(r: Ct216, sheet: Worksheet) -> None:
    """Measures a hole with calibrated sand, and holds its wet density to the densest impact specimen of that soil."""
    if r.points and not r.given(*sand_volume.SandVolume.declared, *sand_volume.Hole.declared, *Requirement.declared):
        maximum = _maximum(r, sheet)
        if maximum and maximum.wanted:
            sheet.wait(maximum.wanted)
        _moistures(r, sheet, None, maximum)
        return
    wet = sand_volume.wet_density(r, sheet)
    sand_volume.check_hole(r, sheet)
    required = requirement.find_requirement(r, sheet)
    maximum = _maximum(r, sheet) if r.points else None
    if maximum:
        caltrans.relative_compaction(sheet, required, wet, maximum, "CT 216, Part II, F")
    elif not r.points and (required.compaction or r.specimen or r.has_rock()):
        sheet.wait("the impact specimens: give specimen and points")
    moisture, optimum = _moistures(r, sheet, wet, maximum)
    caltrans.check_moisture(sheet, required, r, sheet.number(DRY_DENSITY), moisture)
    requirement.judge_moisture(sheet, required, moisture, optimum)


def _maximum(r: Ct216, sheet: Worksheet) -> Maximum | None:
    if r.sample_mass:
        sheet.check(BULK_SAMPLE, r.sample_mass)
    of_fines = impact.impact_maximum(r, sheet)
    sheet.reference_values[impact.IMPACT_TEST] = of_fines.wanted
    return impact_rock.correct(r, sheet, of_fines, sheet.number(sand_volume.SOIL), at_ten_percent=True)


def _moistures(
    r: Ct216, sheet: Worksheet, wet: Line | None, maximum: Maximum | None
) -> tuple[Line | None, Line | None]:
    moisture = optimum = None
    if r.moisture:
        moisture = moisture_line(sheet, r.moisture, _MOISTURES, water=SAMPLE_WATER)
    if r.optimum_moisture:
        optimum = moisture_line(sheet, r.optimum_moisture, _MOISTURES, terms.OPTIMUM_MOISTURE, SPECIMEN_WATER)
    if moisture and wet:
        sheet.line(DRY_DENSITY, without_water(wet, moisture), "CT 216, Part I, H.2")
    if moisture and maximum and not maximum.wanted and maximum.density.term is impact.MAX_WET_DENSITY:
        sheet.line(MAX_DRY_DENSITY, without_water(maximum.density, moisture), _MOISTURES)
    if moisture and optimum:
        sheet.line(PAY_ADJUSTMENT, optimum + 1 - moisture, _MOISTURES)
        sheet.line(EXCESS_MOISTURE, largest([moisture - (optimum + 1), const(0)]), _MOISTURES)
    return moisture, optimum


DRY_DENSITY = caltrans.density("dry_density", "Dry density in place", 2)
MAX_DRY_DENSITY = caltrans.density("max_dry_density", "Test maximum dry density", 2)
SAMPLE_WATER = Term("sample_water", "Water in the in-place sample", ("g", None))
SPECIMEN_WATER = SAMPLE_WATER.called("Water in the optimum specimen", "specimen_water")
PAY_ADJUSTMENT = terms.percent("pay_moisture_adjustment", "Moisture adjustment for base pay quantity")
EXCESS_MOISTURE = terms.percent("excess_moisture", "Moisture in excess of optimum + 1 %")

_MOISTURES = "CT 216, Part II, G"
BULK_SAMPLE = Limit("test-sample", "warning", "bulk sample", "CT 216, Part II, C", least="9 kg")

FORM = PaperForm(
    "T.L.-297, Relative Compaction Test",
    {
        "sand_initial": "A",
        "sand_residue": "B",
        "sand_used": "C",
        "sand_density": "D",
        "hole_and_cone_volume": "E",
        "cone_volume": "F",
        "hole_volume": "G",
        "metric_hole_volume": "G",
        "wet_density": "H",
        "specimen": "I",
        "water_added": "Water Adjustment",
        "tamper": "J",
        "specimen_wet_density": "K",
        "max_wet_density": "K",
        "soil": "L",
        **impact_rock.MARKS,
        "oversize_coefficient": "Y",
        "required": "Spec",
        "percent_compaction": "Percent Relative Compaction",
        "moisture wet": "a",
        "moisture dry": "b",
        "sample_water": "c",
        "moisture": "d",
        "optimum_moisture wet": "e",
        "optimum_moisture dry": "f",
        "specimen_water": "g",
        "optimum_moisture": "h",
        "pay_moisture_adjustment": "Moist. Corr.",
        "excess_moisture": "In excess of Opt. + 1%",
    },
)

_SPECIMENS = {
    "specimen": "2500 g",
    "points": [
        {"water_added": "0 g", "tamper": "11.0"},
        {"water_added": "50 g", "tamper": "11.2"},
        {"water_added": "-50 g", "tamper": "11.4"},
    ],
}
FIGURE_4 = Example(
    "CT 216, Figure 4",
    {
        "units": "us",
        "sand_initial": "37.7 lb",
        "sand_residue": "5.9 lb",
        "sand_density": "95.1 pcf",
        "cone_volume": "0.167 ft3",
        "soil": "10055 g",
        **_SPECIMENS,
        "rock_in_air": "3183 g",
        "rock_in_water": "1874 g",
        "required": "95 %",
    },
    {
        "sand_used": "31.8",
        "hole_and_cone_volume": "0.334",
        "hole_volume": "0.167",
        "wet_density": "2.13",
        "max_wet_density": "2.15",
        "oversize_volume": "1309",
        "percent_oversize": "31.7",
        "oversize_density": "2.43",
        "oversize_space": "13.4",
        "fine_space": "31.8",
        "total_space": "45.2",
        "corrected_max_wet_density": "2.21",
        "percent_compaction": "96",
    },
)
MORE_EXAMPLES = (
    Example(
        "CT 216, Figure 3: one specimen is enough to fail",
        {
            "units": "si",
            "sand_initial": "15000 g",
            "sand_residue": "1329 g",
            "sand_density": "1.506 g/cm3",
            "soil": "8975 g",
            "specimen": "2700 g",
            "points": [{"water_added": "0 g", "tamper": "10.8"}],
            "required": "90 %",
        },
        {
            "sand_used": "13671",
            "hole_and_cone_volume": "9078",
            "hole_volume": "4358",
            "wet_density": "2.06",
            "max_wet_density": "2.37",
            "percent_compaction": "87",
        },
    ),
    Example(
        "Synthetic: aggregate base, with the sand's calibration and the moisture adjustment",
        {
            "units": "si",
            "sand_initial": "16000 g",
            "sand_residue": "2150 g",
            "sand_pours": ["14205 g", "14230 g", "14215 g"],
            "soil": "9760 g",
            "specimen": "2600 g",
            "points": [
                {"water_added": "0 g", "tamper": "11.1"},
                {"water_added": "-50 g", "tamper": "10.9"},
                {"water_added": "-100 g", "tamper": "11.2"},
            ],
            "rock_in_air": "410 g",
            "moisture": {"wet": "2600 g", "dry": "2396 g"},
            "optimum_moisture": {"wet": "2550 g", "dry": "2396 g"},
            "required": "95 %",
        },
    ),
    Example(
        "Synthetic: the impact test alone, with a constant for the rock",
        {
            "units": "si",
            **_SPECIMENS,
            "rock_sample": "11000 g",
            "rock_in_air": "2500 g",
            "oversize_density": "2.62 g/cm3",
        },
    ),
    Example(
        "Synthetic: the density in place alone, weighed in pounds",
        {
            "units": "us",
            "sand_initial": "37.7 lb",
            "sand_residue": "5.9 lb",
            "sand_pours": ["31.7 lb", "31.6 lb", "31.8 lb"],
            "soil": "22.1 lb",
            "moisture": "9.4 %",
        },
    ),
)

METHOD = method(
    "ct-216",
    "Relative compaction by sand volume and impact test (California Test 216)",
    sources=[CT_216],
    readings=Ct216,
    arithmetic=ct_216,
    results=[
        *(sand_volume.SAND_DENSITY, sand_volume.HOLE_VOLUME, sand_volume.WET_DENSITY),
        *(impact.MAX_WET_DENSITY, impact.OPTIMUM_WATER, *impact_rock.RESULTS, *caltrans.RESULTS),
        *(terms.MOISTURE, terms.OPTIMUM_MOISTURE, DRY_DENSITY, MAX_DRY_DENSITY, PAY_ADJUSTMENT, EXCESS_MOISTURE),
    ],
    field_test=DENSITY_TEST,
    headline=[
        *(sand_volume.WET_DENSITY, impact.MAX_WET_DENSITY),
        *(impact_rock.CORRECTED_MAX_WET_DENSITY, caltrans.PERCENT_COMPACTION),
    ],
    rules=[*sand_volume.RULES, BULK_SAMPLE, *impact.RULES, *impact_rock.RULES, *caltrans.RULES],
    technique="sand replacement",
    example=FIGURE_4,
    more_examples=MORE_EXAMPLES,
    reference_kinds=[impact.IMPACT_TEST],
    form=FORM,
    notes=[
        "Densities are wet, and in g/cm³ on both forms. The US form weighs the sand in pounds and keeps the paper "
        "form's factors: 28,317 cm³ to the cubic foot, and 454 g to the pound of soil.",
        "Relative compaction is rounded twice, to 0.1 % and then to a whole number, so 94.45 reports as 95. "
        "No profile changes either rounding.",
        "Either part can stand alone: the sand volume for a density in place, or the impact test for a CT 231 area.",
        "The text subtracts 4720 g for the cone. That is its volume, 4720 cm³, as the form shows.",
        'The text says that the hole "should" be 4248 cm³, so a smaller one is a warning. A profile can make '
        "hole-size invalid. The limits on its diameter and depth in inches are Sheepsfoot's conversions.",
        *impact.NOTES,
        *impact_rock.NOTES,
        "The rock is taken as a share of the soil from the hole, unless rock_sample gives the mass of another sample. "
        "Figure 4 prints 13.6 on line P, where its own masses give 31.7.",
        "Every specimen is weighed at the in-place moisture, so that moisture, not the optimum, turns the wet maximum "
        "into a dry one, and the dry ratio is the wet ratio. No dry maximum is given after a rock correction.",
        "The adjustment for aggregate base is (optimum + 1) − in-place moisture, in points; a negative one is water "
        "that is not paid for. The method ends there, and the contract says how it applies to the tonnage.",
        "Class A cement treated base takes its maximum from California Test 312, which Sheepsfoot does not have.",
    ],
    carried=["sand_density", "cone_volume", "calibrated"],
    layout=Layout(
        ["sand_initial sand_residue soil", "specimen", "points.*", "rock_in_air rock_in_water", "required"],
        setup="sand_density cone_volume",
    ),
    also_called=["Caltrans", "CTM 216", "sand cone"],
)
