"""Proof rolling: a heavy load is driven over the work, which must not yield under it."""

from sheepsfoot.core.readings.declare import choice, limit_on, reading
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.requirements.line_limits import LineLimit
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.method import Example, FieldRole, Source, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.job_layer import PLACE_OF_WORK
from sheepsfoot.methods.common.observed import PROOF_ROLL
from sheepsfoot.methods.common.stretch import TO_STATION, note_stretch, stretch_end

FIRM = "firm"
_SURFACES = (FIRM, "pumping", "rutting", "cracking", "yielding")

SURFACE = Term("proof_surface", "Surface under the proof roll", words=_SURFACES)
DEFLECTION = Term(
    "proof_deflection", "Rut or deflection", ("in", 3), ("mm", 1), within=("0 in", "36 in"), better="lower"
)
PASSES = Term("proof_passes", "Proof roll passes", ("", 0), within=("1", "100"), better="higher")
LOAD = Term("proof_load", "Proof roll load", ("ton", 2), ("tonne", 2), within=("1 ton", "250 ton"), better="higher")
PRESSURE = Term("tire_pressure", "Tire pressure", ("psi", 0), ("kPa", 0), within=("10 psi", "400 psi"), better="higher")


class ProofRoll(Readings):
    to_station: str | None = stretch_end()
    proof_surface: str = choice(
        "Surface under the proof roll",
        _SURFACES,
        spellings={"stable": FIRM, "unyielding": FIRM, "soft": "yielding"},
        also=("surface",),
    )
    proof_deflection: Reading | None = reading(
        "Rut or deflection", "in", "mm", sign="not negative", optional=True, help="the deepest", also=("rut depth",)
    )
    proof_passes: Reading | None = reading("Proof roll passes", whole=True, optional=True, also=("passes", "coverages"))
    proof_load: Reading | None = reading(
        "Proof roll load", "ton", "tonne", optional=True, help="the gross weight of the truck or roller"
    )
    tire_pressure: Reading | None = reading("Tire pressure", "psi", "kPa", optional=True)
    allowed_deflection: LineLimit | None = limit_on(DEFLECTION, "Deflection allowed", help="if not that of the layer")


def proof_roll(r: ProofRoll, sheet: Worksheet) -> None:
    """Records a proof roll with its load and deflection. It fails unless the surface stays firm."""
    note_stretch(sheet, r.to_station)
    sheet.word(SURFACE, r.proof_surface)
    measured = {DEFLECTION: r.proof_deflection, PASSES: r.proof_passes, LOAD: r.proof_load, PRESSURE: r.tire_pressure}
    for term, given in measured.items():
        if given is not None:
            sheet.line(term, given)
    is_firm = r.proof_surface == FIRM
    sheet.judge(SURFACE.name, is_firm, f"The surface was {r.proof_surface} under the proof roll.")


_JUDGED = (SURFACE, DEFLECTION, PASSES, LOAD, PRESSURE)

METHOD = method(
    "proof-roll",
    "Proof roll",
    sources=[Source("The project's specification", "which sets the load and the deflection allowed")],
    readings=ProofRoll,
    arithmetic=proof_roll,
    results=[*_JUDGED, TO_STATION],
    headline=[SURFACE, DEFLECTION, LOAD],
    rules=[],
    field_test=FieldRole(PROOF_ROLL, _JUDGED),
    shown_first=["to_station", "area"],
    carried=[*PLACE_OF_WORK, "proof_load", "tire_pressure"],
    example=Example(
        "Synthetic: a subgrade under a loaded dump truck",
        {"station": "0+00", "to_station": "12+00", "proof_surface": FIRM, "proof_deflection": "3/8 in"}
        | {"proof_load": "51000 lb"},
        # 51,000 lb ÷ 2,000.
        by_hand={"proof_deflection": "0.375", "proof_load": "25.50"},
    ),
    notes=[
        "A surface that is not firm fails under any specification. Where ruts of some depth are allowed, record a "
        "surface with shallower ruts as firm, and give their depth.",
        "The layer's limits may set the load, the passes and the deflection. "
        "[Acceptance by method](../reference/rolling.md) shows how a proof roll satisfies a lift.",
    ],
    layout=Layout(["proof_surface", "proof_deflection proof_passes"], setup="proof_load"),
    also_called=["proofroll", "pumping", "rutting", "loaded truck"],
)
