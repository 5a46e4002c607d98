"""California Test 231: relative compaction of an area, by nuclear gauge."""

from sheepsfoot.core.readings.declare import reference
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.readings.references import Link
from sheepsfoot.core.requirements.profile import Requirement
from sheepsfoot.core.sheet.findings import Rule
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.method import PaperForm, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common import terms
from sheepsfoot.methods.common.agencies import area_examples, area_site, caltrans, impact, impact_rock, sand_volume
from sheepsfoot.methods.common.agencies.caltrans import Maximum
from sheepsfoot.methods.common.compaction import requirement, voids
from sheepsfoot.methods.common.compaction.field_test import DENSITY_TEST
from sheepsfoot.methods.common.moisture import given_percent
from sheepsfoot.methods.common.sources import CT_216, CT_231
from sheepsfoot.methods.field.ct_231 import area_counts, common_maximum


class Composite(impact.Impact):
    max_wet_density: Reading | None = caltrans.density_reading(
        "Test maximum wet density", optional=True, help="of this area's composite sample, in place of points"
    )
    impact_test: Link | None = reference("Impact test", impact.IMPACT_TEST, help="in place of points")
    optimum_moisture: Reading | None = given_percent(
        "Optimum moisture", optional=True, within=("1 %", "200 %"), help="only for a moisture window"
    )


class Ct231(
    area_counts.Gauge,
    Composite,
    impact_rock.Rock,
    common_maximum.Common,
    Requirement,
    area_site.Area,
    voids.Solids,
    impact.ImpactBy,
):
    pass


def ct_231(r: Ct231, sheet: Worksheet) -> None:
    """Averages a gauge's wet densities over an area, and holds them to the impact maximum of a composite sample."""
    area_site.check_sites(r, sheet, area_counts.sites(r))
    wet, water = area_counts.in_place(r, sheet)
    area_site.check_setting(r, sheet, r.probe_depth, reads_moisture=r.given("water_densities", "moisture_counts"))
    required = requirement.find_requirement(r, sheet)
    in_series = r.is_in_series()
    if wet is None or (r.moisture_counts and water is None):
        return
    dry = moisture = None
    if water:
        dry = sheet.line(DRY_DENSITY, wet - water)
        moisture = sheet.line(terms.MOISTURE, water / dry * 100)
    caltrans.check_moisture(sheet, required, r, dry, moisture)

    if r.at_most_one_of("points", "max_wet_density", "impact_test"):
        if maximum := _own_maximum(r, sheet):
            caltrans.relative_compaction(sheet, required, wet, maximum, "CT 231, 2D")
            if not maximum.wanted:
                common_maximum.update_common(r, sheet, maximum.density, water)
    # An area whose sample has been weighed is to be judged on that sample.
    elif not in_series or r.specimen or r.has_rock():
        sheet.wait("the test maximum: give points, max_wet_density or impact_test")
    elif common := common_maximum.use_common(r, sheet, wet, water):
        corrected_wet, density = common
        caltrans.relative_compaction(sheet, required, corrected_wet, Maximum(density), "CT 231, 2D")
    optimum = sheet.line(terms.OPTIMUM_MOISTURE, r.optimum_moisture) if r.optimum_moisture else None
    requirement.judge_moisture(sheet, required, moisture, optimum)


def _own_maximum(r: Ct231, sheet: Worksheet) -> Maximum | None:
    if r.impact_test:
        return _named_maximum(r, sheet, r.impact_test)
    if r.max_wet_density:
        of_fines = Maximum(sheet.line(MAX_WET_DENSITY, r.max_wet_density, _COMPOSITE))
    else:
        of_fines = impact.impact_maximum(r, sheet, MAX_WET_DENSITY)
    return impact_rock.correct(r, sheet, of_fines, None, at_ten_percent=False)


def _named_maximum(r: Ct231, sheet: Worksheet, link: Link) -> Maximum | None:
    other = sheet.follow(link)
    if other is None:
        return None
    of_fines = _copy_line(sheet, other, MAX_WET_DENSITY)
    if of_fines is None:
        sheet.wait(f"the impact specimens of test {link.id}")
        return None
    if other.about.date and sheet.about.date and other.about.date < sheet.about.date:
        message = f"Impact test {link.id} is of {other.about.date}, before this area was sampled."
        sheet.flag(EARLIER_SAMPLE, f"{message} Run this area's own, or use a common maximum through previous_area.")
    if other.number(sand_volume.WET_DENSITY):
        sheet.flag(ONE_HOLE, f"Test {link.id} is of one hole. The maximum should be of soil mixed from every site.")
    if rivals := [each for each in link.rivals(sheet.record) if not (each.sheet and each.sheet.is_invalid)]:
        message = f"Area {rivals[0].id} also names impact test {link.id}, which can be the sample of only one."
        sheet.flag(SHARED_SAMPLE, f"{message} Areas share a maximum only through previous_area.")
    wanted = other.reference_values[impact.IMPACT_TEST]
    maximum = Maximum(of_fines, f"{wanted}, in test {link.id}" if wanted else "")
    rock = _copy_line(sheet, other, impact_rock.PERCENT_OVERSIZE)
    if rock is None:
        return impact_rock.correct(r, sheet, maximum, None, at_ten_percent=False)
    if r.has_rock():
        message = f"Test {link.id} has its own rock readings. Remove them from one of the two records."
        raise r.error("impact_test", message, "conflicting-readings")
    if not impact_rock.corrects(sheet, rock, at_ten_percent=False):
        return maximum
    corrected = _copy_line(sheet, other, impact_rock.CORRECTED_MAX_WET_DENSITY)
    return maximum._replace(density=corrected) if corrected else None


def _copy_line(sheet: Worksheet, other: Worksheet, term: Term) -> Line | None:
    found = sheet.copy_line(other, term)
    return sheet.line(term, found, _COMPOSITE) if found else None


MAX_WET_DENSITY = impact.MAX_WET_DENSITY.to_places(3)
DRY_DENSITY = caltrans.density("dry_density", "Average dry density in place", 3)

_COMPOSITE = "CT 231, 2B"
EARLIER_SAMPLE = Rule(
    "impact-sample",
    "invalid",
    "sample of the impact test",
    "An impact test that an area names is of that area's sample, so it is not dated before the area.",
    _COMPOSITE,
)
ONE_HOLE = Rule(
    EARLIER_SAMPLE.code,
    "warning",
    "composite sample",
    "The impact test is of soil from every site, not from one sand volume hole.",
    _COMPOSITE,
)
SHARED_SAMPLE = Rule(
    EARLIER_SAMPLE.code, "warning", "shared impact test", "No other area names the same impact test.", _COMPOSITE
)

FORM = PaperForm(
    "TL 2148, Relative Compaction Test - Nuclear",
    {
        "density_standard_count": "A",
        "density_count_sum": "B",
        "average_density_count": "C",
        "density_count_ratio": "C/A",
        "wet_density": "D",
        "table_wet_density": "D",
        "moisture_standard_count": "E",
        "moisture_count_sum": "F",
        "average_moisture_count": "G",
        "moisture_count_ratio": "G/E",
        "water_content_density": "H",
        "table_water_density": "H",
        "specimen": "I",
        "water_added": "Water Adjustment",
        "tamper": "Tamper Reading",
        "specimen_wet_density": "J",
        "max_wet_density": "J",
        "oversize_coefficient": "K",
        "rock_sample": "L",
        **impact_rock.MARKS,
        "sample_plan": "Non-Bias Plan #",
        "probe_depth": "Depth",
        "required": "Density Spec",
        "computed_compaction": "Nearest 0.1%",
        "percent_compaction": "Nearest Whole No.",
        "common_max_wet_density": "Common: Density",
        "common_water_density": "Common: Moisture",
        "common_from": "From Tests",
        "previous_area": "From Tests",
        "common_date": "Dated",
    },
)

METHOD = method(
    "ct-231",
    "Relative compaction of an area by nuclear gauge (California Test 231)",
    sources=[CT_231, CT_216],
    readings=Ct231,
    arithmetic=ct_231,
    results=[
        *(area_site.SITES, area_counts.WET_DENSITY, area_counts.WATER, terms.MOISTURE, DRY_DENSITY),
        *(MAX_WET_DENSITY, *impact_rock.RESULTS, *common_maximum.RESULTS, *caltrans.RESULTS),
    ],
    field_test=DENSITY_TEST,
    headline=[
        *(area_counts.WET_DENSITY, MAX_WET_DENSITY, impact_rock.CORRECTED_MAX_WET_DENSITY),
        *(common_maximum.COMMON_MAXIMUM, caltrans.PERCENT_COMPACTION),
    ],
    rules=[
        *(*area_counts.RULES, *area_site.RULES, EARLIER_SAMPLE, ONE_HOLE, SHARED_SAMPLE),
        *(*impact.RULES, *impact_rock.RULES, *common_maximum.RULES, *caltrans.RULES),
    ],
    technique="nuclear",
    example=area_examples.EXAMPLE,
    more_examples=area_examples.MORE_EXAMPLES,
    reference_kinds=[common_maximum.AREA_TEST],
    form=FORM,
    notes=[
        "One record is one area. Its sites are averaged, and only the average is judged. Densities and moistures "
        "are in g/cm³ on both forms. The text gives its limits in inches and feet; the SI ones are Sheepsfoot's.",
        "Relative compaction is rounded twice, to 0.1 % and then to a whole number. No profile changes either.",
        "The text sets no places for the averages. Sheepsfoot keeps counts whole, count ratios to 0.001 as the "
        "calibration table does, and densities to 0.001 g/cm³ as Table 2 does.",
        *impact.NOTES,
        *impact_rock.NOTES,
        "An area with a maximum of its own is judged on it. An area without one uses the common maximum, with its "
        "wet density corrected to the common moisture. A maximum enters the common one after its rock correction.",
        "Each area must name the one just before it in previous_area, and may pass over only an invalid one. Of two "
        "areas of one day that name the same one, either may have come first, so neither can use the common maximum. "
        "Leave previous_area out where the engineer finds that conditions have changed.",
        "A common maximum copied from paper forms is taken on trust, with its date and areas_before. Copy it into "
        "one area, and let the later ones follow that by previous_area.",
        "A common maximum may be used on the seventh day after it was set or checked, with a warning, and by the "
        "14th area. The text sets no limit on the moisture correction; one over 0.05 g/cm³ is a warning.",
        "The formulas printed in the rock block of TL 2148 refer to letters one line off. Sheepsfoot marks each line "
        "with the letter beside it, and computes as CT 216 does. The letters K and L are inferred, because the copy "
        "of the form that was read is damaged there.",
        "Class A cement treated base is outside this method's impact test. Give its maximum as max_wet_density.",
    ],
    layout=Layout(
        [
            "area_size",
            "wet_densities water_densities",
            "specimen",
            "points.*",
            "rock_sample rock_in_air rock_in_water",
            "required",
        ],
        setup="probe_depth",
    ),
    also_called=["Caltrans", "CTM 231", "nuke"],
)
