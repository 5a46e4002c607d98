"""NCDOT Test 3: dry density of aggregate base course by ring, against the quarry's T 180 maximum."""

from datetime import date

from sheepsfoot.core.readings.declare import day
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.sheet.findings import Rule
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.method import Example, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.agencies import ncdot, ncdot_ring
from sheepsfoot.methods.common.compaction import field_test
from sheepsfoot.methods.common.compaction.curve import facts_of
from sheepsfoot.methods.common.dates import has_lapsed, is_out_of_date
from sheepsfoot.methods.common.sources import NCDOT


class Quarry(Readings):
    maximum_dated: date | None = day("Date of the maximum dry density", optional=True)


class RingTest(ncdot_ring.Ring, field_test.FieldTest, Quarry, ncdot.Scale, ncdot.Heading):
    pass


def ring_test(r: RingTest, sheet: Worksheet) -> None:
    """Weighs the base course dug from inside an 18 in ring, and holds it to the laboratory's maximum."""
    ncdot.check_heading(r, sheet)
    dry, moisture = ncdot_ring.ring_density(r, sheet, "Test 3, steps 7 and 13")
    field_test.judge_dry_density(r, sheet, dry, moisture, ncdot.FORM, places=1)
    effort = facts_of(r.curve.sheet).effort if r.curve and r.curve.sheet else None
    # A layer that needs T 180 has already said so.
    if (effort or r.effort) == "standard" and sheet.requirement.get("effort") != "modified":
        sheet.flag(NOT_MODIFIED, "Test 3 needs a maximum by T 180, and this one is by T 99. Use that, or Test 2.")
    sheet.check(ncdot.SCALE, r.scale_check, "scale_check")
    if is_out_of_date(sheet, STALE_MAXIMUM, r, "maximum_dated"):
        sheet.flag(STALE_MAXIMUM, f"The maximum dates from {r.maximum_dated}. Ask the laboratory for this year's.")
    elif not r.maximum_dated and r.curve and r.curve.sheet:
        made = r.curve.sheet.about.date
        if made and sheet.about.date and has_lapsed(made, sheet.about.date):
            sheet.flag(STALE_MAXIMUM, f"Curve {r.curve.id} dates from {made}. Ask the laboratory for this year's.")


STALE_MAXIMUM = Rule(
    "maximum-out-of-date",
    "warning",
    "age of the maximum",
    "The quarry's maximum dry density is no more than 12 months old.",
    "NCDOT manual, Section 8",
)
NOT_MODIFIED = Rule(
    "wrong-effort",
    "invalid",
    "effort of the maximum",
    "A maximum by T 99 cannot serve Test 3.",
    "NCDOT manual, Section 8",
)

METHOD = method(
    "nc-test-3",
    "NCDOT Test 3, the ring test for aggregate base course",
    sources=[NCDOT],
    readings=RingTest,
    arithmetic=ring_test,
    results=[ncdot_ring.DEPTH, ncdot_ring.RING_VOLUME, *field_test.RESULTS],
    field_test=field_test.DENSITY_TEST,
    headline=field_test.HEADLINE,
    rules=[*ncdot_ring.RULES, ncdot.OFF_RANDOM_SITE, STALE_MAXIMUM, NOT_MODIFIED, *field_test.RULES],
    example=Example(
        f"{NCDOT.title}, Figure 9, with the depths of Figure 10 in inches",
        {
            "units": "us",
            "profile": "ncdot",
            "layer": "aggregate base course",
            "buckets": [f"{lb} lb" for lb in ("25.2", "22.6", "24.1", "20.8", "2.2", "22.5", "23.1", "24.2", "12.6")],
            "depths": ["8 2/16 in", "7 15/16 in", "8 in", "7 15/16 in", "8 3/16 in"],
            "moisture": {"wet": "1000 g", "dry": "956 g"},
            "max_dry_density": "137.6 pcf",
        },
        {
            "soil": "177.3",
            "depth": "8.0375",
            "hole_volume": "1.2217",
            "wet_density": "145.1",
            "moisture": "4.6",
            "dry_density": "138.7",
            "percent_compaction": "100.8",
        },
    ),
    more_examples=[
        Example(
            f"{NCDOT.title}, Figure 10",
            {
                "units": "si",
                "profile": "ncdot",
                "layer": "aggregate base course",
                "buckets": [
                    f"{kg} kg" for kg in ("11.43", "10.25", "10.93", "9.43", "1.00", "10.21", "10.48", "10.98", "5.72")
                ],
                "depths": ["0.2064 m", "0.2016 m", "0.2032 m", "0.2016 m", "0.2080 m"],
                "moisture": {"wet": "1000 g", "dry": "956 g"},
                "max_dry_density": "2204.4 kg/m3",
            },
            {
                "soil": "80.43",
                "depth": "0.2042",
                "wet_density": "2324.1",
                "dry_density": "2221.9",
                "percent_compaction": "100.8",
            },
        )
    ],
    notes=[
        "The moisture sample is taken from the ring, so list it among the buckets, as the figures do.",
        "The maximum is the laboratory's, by T 180. One known to be by T 99 makes the test invalid on any layer.",
        "The laboratory renews a quarry's maximum each year. The manual sets no expiry, so an older one is a warning.",
        *ncdot_ring.NOTES,
    ],
    form=ncdot.paper_form(ncdot_ring.MARKS | ncdot.MAXIMUM_MARK),
    layout=Layout(["buckets", "depths", "moisture.*"]),
    also_called=["North Carolina", "ABC", "conventional density"],
)
