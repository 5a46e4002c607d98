"""California Test 231: how many sites an area needs, and how the gauge stands at each."""

from sheepsfoot.core.numbers.number import LookedUp, Named, const
from sheepsfoot.core.numbers.quantity import in_unit
from sheepsfoot.core.readings.declare import flag, reading, text
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.sheet.findings import Limit, Rule
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.gauge import nuclear_gauge, standard_block

SITES = Term("sites", "Test sites", ("", 0))
AREA_SIZE = Term("area_size", "Size of the area", ("yd2", 0), ("m2", 0))
CLEARANCE = Term("hole_clearance", "Hole below the source rod", ("in", None), ("mm", None))

_NUMBER = "CT 231, 2A.2"
FEW_SITES = Rule(
    "too-few-sites",
    "invalid",
    "number of sites",
    "An area has at least three sites, or five if it is over 1000 yd² (836 m²).",
    _NUMBER,
)
LARGE_AREA = Limit("area-size", "invalid", "size of the area", _NUMBER, most="2000 yd2", fix="Divide it.")
TOO_DEEP = Rule(
    "probe-depth", "invalid", "source rod depth", "The rod is shallower than the layer is thick.", "CT 231, 1C.1"
)
THROUGH_THE_LIFT = Rule(
    nuclear_gauge.THROUGH_THE_LIFT.code,
    "warning",
    nuclear_gauge.THROUGH_THE_LIFT.subject,
    "The source rod is shallower than the lift is thick.",
    TOO_DEEP.clause,
)
HOLE_DEPTH = nuclear_gauge.hole_limit("CT 231, 1B.2")
DENSITY_OBSTRUCTION, MOISTURE_OBSTRUCTION = (
    Limit(
        "wall-distance",
        "invalid",
        f"distance from an obstruction, for {what}",
        clause,
        least=least,
        fix="Move the gauge.",
    )
    for what, clause, least in (
        ("density", "CT 231, 1C.1", ("8 in", "200 mm")),
        ("moisture", "CT 231, 1D.1", ("10 in", "250 mm")),
    )
)
UNFIT = Rule(
    "unfit-surface",
    "invalid",
    "condition of the area",
    "The area has no debris, standing water, loose material or pumping.",
    "CT 231, 2A.1",
)
RULES = (
    FEW_SITES,
    LARGE_AREA,
    TOO_DEEP,
    THROUGH_THE_LIFT,
    HOLE_DEPTH,
    *standard_block.CALIFORNIA,
    DENSITY_OBSTRUCTION,
    MOISTURE_OBSTRUCTION,
    UNFIT,
)

_SIDE = ("0.1 m", "5000 m")


class Area(standard_block.Block):
    area_size: Reading | None = reading("Size of the area", "yd2", "m2", optional=True, within=("0.1 m2", "100000 m2"))
    area_length: Reading | None = reading(
        "Length of the area", "ft", "m", optional=True, within=_SIDE, help="with the width, in place of area_size"
    )
    area_width: Reading | None = reading("Width of the area", "ft", "m", optional=True, within=_SIDE)
    area_limits: str | None = text("Limits of the area", optional=True, help="such as 10+00 to 15+00, left lane")
    sample_plan: str | None = text("Nonbiased plan", optional=True, help="its number")
    layer_thickness: Reading | None = reading("Thickness tested", "in", "mm", optional=True, within=("1 in", "10 ft"))
    hole_depth: Reading | None = reading("Hole depth", "in", "mm", optional=True, within=("1 in", "36 in"))
    wall_distance: Reading | None = reading(
        "Distance from an obstruction", "in", "mm", sign="not negative", optional=True, within=("0 m", "100 m")
    )
    unfit_surface: bool = flag("There was debris, standing water, loose material or pumping")


def check_sites(r: Area, sheet: Worksheet, count: int) -> None:
    sites = sheet.line(SITES, LookedUp(const(count).value, "density readings given"), _NUMBER)
    size = _size(r, sheet)
    sheet.check(LARGE_AREA, size, "area_size")
    least = 5 if size and size > in_unit("1000 yd2", size.unit) else 3
    if not sheet.holds(FEW_SITES, sites, const(least)):
        needs = f"an area of {size}" if size else "the smallest area"
        sheet.flag(FEW_SITES, f"Sites tested: {sites}, and {needs} needs {least}. Test more.")
    elif size is None and sites < 5:
        sheet.not_checked(FEW_SITES, "area_size")


def _size(r: Area, sheet: Worksheet) -> Named | None:
    if not r.given("area_length", "area_width"):
        return r.area_size
    r.at_most_one_of("area_size", "area_length")
    product = r.need("area_length") * r.need("area_width")
    return sheet.line(AREA_SIZE, sheet.pick(product / 9, product), _NUMBER)


def check_setting(r: Area, sheet: Worksheet, probe: Reading | None, *, reads_moisture: bool) -> None:
    if probe is None or r.layer_thickness is None:
        sheet.not_checked(TOO_DEEP, "layer_thickness" if probe else "probe_depth, layer_thickness")
    elif probe >= r.layer_thickness:
        message = f"The rod was at {probe}, in a layer {r.layer_thickness} thick."
        sheet.flag(TOO_DEEP, f"{message} Use the deepest position that stays inside the layer.")
    if not sheet.has_finding(TOO_DEEP):
        nuclear_gauge.check_rod_in_lift(sheet, probe, THROUGH_THE_LIFT, may_equal=False)
    clearance = sheet.line(CLEARANCE, r.hole_depth - probe, HOLE_DEPTH.clause) if probe and r.hole_depth else None
    sheet.check(HOLE_DEPTH, clearance, "hole_depth" if probe else "probe_depth, hole_depth")
    # This reading exists only where something was near.
    if r.wall_distance:
        sheet.check(MOISTURE_OBSTRUCTION if reads_moisture else DENSITY_OBSTRUCTION, r.wall_distance)
    standard_block.check_block(r, sheet, standard_block.CALIFORNIA)
    if r.unfit_surface:
        sheet.flag(UNFIT, "The area had debris, standing water, loose material or pumping. Test it once that is cured.")
