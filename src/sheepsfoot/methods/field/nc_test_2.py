"""NCDOT Test 2: dry density of a soil-aggregate mixture by ring, against one large specimen."""

from sheepsfoot.core.readings.declare import sieve
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.method import Example, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.agencies import ncdot, ncdot_mold, ncdot_ring
from sheepsfoot.methods.common.compaction import field_test
from sheepsfoot.methods.common.compaction.curve import facts_of
from sheepsfoot.methods.common.sources import NCDOT
from sheepsfoot.methods.common.terms import CORRECTED_MAX_DRY_DENSITY, MAX_DRY_DENSITY


class Stone(Readings):
    max_size: Reading | None = sieve("Maximum particle size", optional=True)


class RingAndMold(ncdot_ring.Ring, ncdot_mold.FieldMold, Stone, ncdot.Scale, ncdot.Heading):
    pass


def ring_and_mold(r: RingAndMold, sheet: Worksheet) -> None:
    """Weighs the material dug from inside an 18 in ring. The reference is a 3/40 ft³ mold of the same
    material or, where the engineer allows it, a curve."""
    ncdot.check_heading(r, sheet)
    dry, moisture = ncdot_ring.ring_density(r, sheet, "Test 2, steps 7 and 11")
    ncdot_mold.judge(r, sheet, dry, moisture, MOLD)
    sheet.check(LARGE_STONE, r.max_size, "max_size")
    sheet.check(ncdot.SCALE, r.scale_check, "scale_check")
    curve = r.curve.sheet if r.curve and not r.given("mold_and_soil", "mold_soil") else None
    is_uncorrected = sheet.number(MAX_DRY_DENSITY) and not sheet.number(CORRECTED_MAX_DRY_DENSITY)
    if curve and is_uncorrected and facts_of(curve).sieve == _NO_4:
        message = f"Curve {curve.about.id} is of the soil that passes No. 4, and the ring holds its stone too."
        sheet.flag(CURVE_OF_FINES, f"{message} Use a curve by method C or D, or compact the mold.")


MOLD = ncdot_mold.FormMold("13.33", "0.002124", ncdot.STONE_SAMPLE)

_NO_4 = "4.75"
CURVE_OF_FINES = Rule(
    "wrong-procedure",
    "invalid",
    "method of the curve",
    "A curve for Test 2 is by method C or D. One by method A or B serves only with an oversize correction.",
    "NCDOT manual, Section 3",
)
LARGE_STONE = Limit(
    "particle-size",
    "warning",
    "size of the aggregate",
    "NCDOT manual, Section 3",
    most="50.8 mm",
    fix="Much aggregate over 2 in makes the test doubtful.",
)

METHOD = method(
    "nc-test-2",
    "NCDOT Test 2, the ring test for soil-aggregate mixtures",
    sources=[NCDOT],
    readings=RingAndMold,
    arithmetic=ring_and_mold,
    results=[ncdot_ring.DEPTH, ncdot_ring.RING_VOLUME, *ncdot_mold.RESULTS],
    field_test=field_test.DENSITY_TEST,
    headline=field_test.HEADLINE,
    rules=[*ncdot_ring.RULES, ncdot.OFF_RANDOM_SITE, LARGE_STONE, CURVE_OF_FINES, *ncdot_mold.RULES],
    example=Example(
        f"{NCDOT.title}, Figure 7",
        {
            "units": "us",
            "profile": "ncdot",
            "layer": "aggregate-stabilized subgrade",
            "buckets": ["25.2 lb", "19.9 lb", "21.1 lb", "23.0 lb", "25.9 lb"],
            "depths": ["5 4/16 in", "5 7/16 in", "5 9/16 in", "5 3/16 in", "5 6/16 in"],
            "moisture": {"wet": "1000 g", "dry": "911 g"},
            "mold_soil": "4853 g",
            "mold_moisture": {"wet": "1000 g", "dry": "907 g"},
        },
        {
            "soil": "115.1",
            "depth": "5.3625",
            "hole_volume": "0.8151",
            "wet_density": "141.2",
            "moisture": "9.8",
            "dry_density": "128.6",
            "mold_wet_density": "142.6",
            "optimum_moisture": "10.3",
            "max_dry_density": "129.3",
            "percent_compaction": "99.5",
        },
    ),
    more_examples=[
        Example(
            f"{NCDOT.title}, Figure 8",
            {
                "units": "si",
                "profile": "ncdot",
                "layer": "aggregate-stabilized subgrade",
                "buckets": ["11.43 kg", "9.03 kg", "9.57 kg", "10.43 kg", "11.75 kg"],
                "depths": ["0.1334 m", "0.1381 m", "0.1413 m", "0.1318 m", "0.1365 m"],
                "moisture": {"wet": "1000 g", "dry": "911 g"},
                "mold_soil": "4.853 kg",
                "mold_moisture": {"wet": "1000 g", "dry": "907 g"},
            },
            {
                "soil": "52.21",
                "depth": "0.1362",
                "wet_density": "2261.9",
                "dry_density": "2060.0",
                "mold_wet_density": "2284.8",
                "max_dry_density": "2071.4",
                "percent_compaction": "99.4",
            },
        ),
        Example(
            "Synthetic readings: a curve in place of the mold",
            {
                "units": "us",
                "profile": "ncdot",
                "layer": "embankment",
                "buckets": ["24.6 lb", "23.8 lb", "25.1 lb", "22.9 lb", "26.0 lb"],
                "depths": ["6 in", "5 15/16 in", "6 1/16 in", "6 2/16 in", "5 14/16 in"],
                "moisture": "8.9 %",
                "max_dry_density": "127.0 pcf",
            },
        ),
    ],
    notes=[
        "The form's constants are used for the 3/40 ft³ mold: 13.33 and 453.6, or 0.002124 m³.",
        "Section 7 multiplies a depth in meters by 0.152. That constant is for inches, as Figure 7 shows.",
        *ncdot_mold.NOTES,
        *ncdot_ring.NOTES,
    ],
    form=ncdot.paper_form(ncdot_ring.MARKS | ncdot_mold.MARKS),
    layout=Layout(["buckets", "depths", "moisture.*", "mold_soil", "mold_moisture.*"]),
    also_called=["North Carolina", "conventional density"],
)
