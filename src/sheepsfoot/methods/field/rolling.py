"""Compaction by method: the passes that a lift was given, or that the roller walked out of it."""

from sheepsfoot.core.readings.declare import choice, limit_on, reading
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.requirements.line_limits import LineLimit
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.method import Example, FieldRole, Source, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.job_layer import PLACE_OF_WORK
from sheepsfoot.methods.common.observed import ROLLING
from sheepsfoot.methods.common.stretch import TO_STATION, note_stretch, stretch_end

_ROLLERS = (
    *("vibratory roller", "static roller", "tamping roller", "pneumatic roller", "grid roller"),
    *("vibratory plate", "rammer", "hauling equipment", "tracked equipment"),
)
_SPELLINGS = {
    **{name.removesuffix(" roller"): name for name in _ROLLERS},
    **dict.fromkeys(("sheepsfoot", "sheepsfoot roller", "padfoot", "padfoot roller"), "tamping roller"),
    **dict.fromkeys(("rubber-tired", "rubber-tired roller"), "pneumatic roller"),
    **dict.fromkeys(("plate", "plate compactor"), "vibratory plate"),
    "jumping jack": "rammer",
}

PASSES = Term("roller_passes", "Roller passes", ("", 0), within=("0", "100"), better="higher")
WALKED_OUT = Term("walked_out", "Roller walked out", words=("yes", "no"))
ROLLER = Term("roller_type", "Roller type", words=_ROLLERS)
WEIGHT = Term("roller_weight", "Roller weight", ("ton", 2), ("tonne", 2), within=("10 kg", "250 ton"), better="higher")
FORCE = Term("roller_force", "Dynamic force", ("lb", 0), ("kg", 0), within=("100 lb", "300000 lb"), better="higher")
SPEED = Term("roller_speed", "Roller speed", ("mph", 1), ("km/h", 1), within=("0.1 mph", "30 mph"), better="lower")


class Rolling(Readings):
    to_station: str | None = stretch_end()
    roller_passes: Reading | None = reading(
        "Roller passes",
        whole=True,
        sign="not negative",
        optional=True,
        help="the fewest over any part of the lift",
        also=("passes", "coverages"),
    )
    walked_out: str | None = choice(
        "Roller walked out",
        ("yes", "no"),
        spellings={"true": "yes", "false": "no", "y": "yes", "n": "no"},
        optional=True,
        help="its feet ride on top of the lift",
    )
    roller_type: str | None = choice("Roller type", _ROLLERS, spellings=_SPELLINGS, optional=True, also=("roller",))
    roller_weight: Reading | None = reading("Roller weight", "ton", "tonne", optional=True)
    roller_force: Reading | None = reading("Dynamic force", "lb", "kg", optional=True, help="of a vibratory roller")
    roller_speed: Reading | None = reading("Roller speed", "mph", "km/h", optional=True)
    required_passes: LineLimit | None = limit_on(PASSES, "Passes required", help="if not those of the layer")


def rolling(r: Rolling, sheet: Worksheet) -> None:
    """Records how a lift was rolled, where the specification asks for passes or for the roller to walk out."""
    if not r.given("roller_passes", "walked_out"):
        raise r.missing("roller_passes", "Give roller_passes, or walked_out.")
    note_stretch(sheet, r.to_station)
    if r.roller_passes is not None:
        sheet.line(PASSES, r.roller_passes)
    if r.walked_out:
        sheet.word(WALKED_OUT, r.walked_out)
    if r.roller_type:
        sheet.word(ROLLER, r.roller_type)
    for term, given in ((WEIGHT, r.roller_weight), (FORCE, r.roller_force), (SPEED, r.roller_speed)):
        if given:
            sheet.line(term, given)


_JUDGED = (PASSES, WALKED_OUT, ROLLER, WEIGHT, FORCE, SPEED)

METHOD = method(
    "rolling",
    "Rolling of a lift",
    sources=[Source("The project's specification", "which sets the roller and its passes")],
    readings=Rolling,
    arithmetic=rolling,
    results=[*_JUDGED, TO_STATION],
    headline=[PASSES, WALKED_OUT, ROLLER, WEIGHT],
    rules=[],
    field_test=FieldRole(ROLLING, _JUDGED),
    shown_first=["to_station", "area", "lift_thickness"],
    carried=[*PLACE_OF_WORK, "roller_type", "roller_weight", "roller_force"],
    example=Example(
        "Synthetic: a lift of rock fill",
        {"lift": "3", "station": "10+00", "to_station": "14+50", "roller_passes": "6", "required_passes": "4"}
        | {"roller_type": "vibratory roller", "roller_weight": "24500 lb"},
        # 24,500 lb ÷ 2,000.
        by_hand={"roller_passes": "6", "roller_weight": "12.25"},
    ),
    notes=[
        "A pass is one trip of the roller over every part of the lift, which some specifications call a coverage.",
        "The layer's limits say what is required. "
        "[Acceptance by method](../reference/rolling.md) shows how rolling satisfies "
        "a lift: alone, together with density tests, or in place of them.",
        "The dynamic force is written as the weight that it equals, as specifications in pounds write it. "
        "One kN is 102 kg.",
    ],
    layout=Layout(["roller_passes required_passes", "walked_out"], setup="roller_type roller_weight"),
    also_called=["passes", "method specification", "walk out"],
)
