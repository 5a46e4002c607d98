"""NCDOT's checks of a volumeter, a scale and a rammer."""

from sheepsfoot.core.numbers.number import Number, const, largest, mean
from sheepsfoot.core.readings.declare import group, reading, several
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.core.sheet.findings import OWN_CHECK, Rule
from sheepsfoot.core.sheet.layout import Layout
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.method import Example, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.record_fields import missing_field
from sheepsfoot.methods.common.sources import NCDOT

_GLASS = ("0 ft3", "0.2 ft3")


class Trial(Readings):
    first: Reading = reading("On a flat surface", "ft3", "cm3", sign="not negative", within=_GLASS)
    second: Reading = reading("Over the mold", "ft3", "cm3", within=_GLASS)


class Weighing(Readings):
    known: Reading = reading("Known weight", "g", within=("1 g", "100 kg"))
    shown: Reading = reading("Scale reads", "g", sign="not negative")


class Check(Readings):
    volumeter: list[Trial] = several(
        group("Volumeter trial", Trial, optional=True, help="in a mold of 1/30 ft³"), usual=3
    )
    scale: list[Weighing] = several(group("Scale weighing", Weighing, optional=True), usual=2)
    rammer_mass: Reading | None = reading("Rammer's weight", "g", optional=True, within=("1 kg", "6 kg"))
    rammer_fall: Reading | None = reading("Rammer's free fall", "in", "mm", optional=True, within=("6 in", "24 in"))


def equipment_check(r: Check, sheet: Worksheet) -> None:
    """Whether a volumeter measures a mold's volume, a scale reads known weights, and a T 99 rammer is to size."""
    if not normalize_name(sheet.about.equipment or ""):
        raise missing_field("equipment", "A check is of one piece of equipment, or one kit.")
    if sheet.about.date is None:
        raise missing_field("date", "A check tells of the day that it was made.")
    if not r.given(*Check.declared):
        raise r.missing("volumeter", "Give the readings of a volumeter, a scale or a rammer.")
    if r.volumeter:
        _volumeter(r, sheet)
    if r.scale:
        rows = ((sheet.row("scale", "Scale"), each) for each in r.scale)
        errors = [abs(row.line(ERROR, each.shown - each.known, _SCALE)) for row, each in rows]
        worst = sheet.line(SCALE_ERROR, largest(errors) if len(errors) > 1 else errors[0], _SCALE)
        met = sheet.require(worst, None, const(1))
        sheet.judge(worst.term.name, met, f"The scale is off by up to {worst}, and may be off by 1 g.")
        sheet.word(SCALE, _outcome(met), clause=_SCALE)
    if r.given("rammer_mass", "rammer_fall"):
        mass = _within(sheet, sheet.line(RAMMER_MASS, r.need("rammer_mass")), const(2495), const(9))
        ends = map(const, sheet.pick(("12", "0.0625"), ("304.8", "1.5875")))
        fall = _within(sheet, sheet.line(RAMMER_FALL, r.need("rammer_fall")), *ends)
        sheet.word(RAMMER, _outcome(mass and fall), clause=_CLAUSE)


def _volumeter(r: Check, sheet: Worksheet) -> None:
    volumes = []
    for trial in r.volumeter:
        trial.second.must_exceed(trial.first)
        volumes.append(
            sheet.row("volumeter", "Volumeter").line(VOLUME, trial.second - trial.first, _CLAUSE, carry=True)
        )
    found = sheet.line(MEAN_VOLUME, mean(volumes), _CLAUSE)
    mold, either_way = map(const, sheet.pick(("0.0333", "0.003"), ("943", "85")))
    met = _within(sheet, found, mold, either_way)
    if met and abs(found - mold) > either_way / 10:
        message = (
            f"The volumeter measures {found} for a mold of {found.like(mold.value)}, which is about 1 % off or more."
        )
        sheet.flag(FAR_OFF, f"{message} Check the balloon for trapped air.")
    if len(volumes) < 3:
        sheet.flag(
            THREE_TRIALS, f"The volumeter is checked by three trials, and this has {len(volumes)}. Add the rest."
        )
    else:
        sheet.word(VOLUMETER, _outcome(met), clause=_CLAUSE)


def _within(sheet: Worksheet, line: Line, nominal: Number, either_way: Number) -> bool:
    met = sheet.require(line, nominal - either_way, nominal + either_way)
    allowed = line.unit.after(f"{nominal} ± {either_way}")
    held = "which meets the requirement:" if met else "and must be"
    sheet.judge(line.term.name, met, f"{line.label} is {line}, {held} {allowed}.")
    return met


def _outcome(met: bool) -> str:
    return "pass" if met else "fail"


_CLAUSE, _SCALE = "Section 10, Checking Accuracy of Equipment", "Section 10, and the steps of Test 1"

VOLUME = Term("checked_volume", "Volume", ("ft3", 5), ("cm3", 0))
MEAN_VOLUME = Term("mean_checked_volume", "Mean volume of the mold", ("ft3", 4), ("cm3", 0))
ERROR = Term("weighing_error", "Error", ("g", None))
SCALE_ERROR = Term("scale_error", "Greatest error of the scale", ("g", None))
RAMMER_MASS = Term("rammer_mass", "The rammer's weight", ("g", None))
RAMMER_FALL = Term("rammer_fall", "The rammer's free fall", ("in", None), ("mm", None))
VOLUMETER, SCALE, RAMMER = (Term(f"{name}_check", name.capitalize()) for name in ("volumeter", "scale", "rammer"))

THREE_TRIALS = Rule("too-few-trials", "invalid", "number of trials", "A volumeter is checked three times.", _CLAUSE)
FAR_OFF = Rule(
    "volumeter-off",
    "warning",
    "accuracy of the volumeter",
    "The mean volume is within 0.0003 ft³ of the mold's, which is a tenth of what the manual allows.",
    OWN_CHECK,
)

METHOD = method(
    "equipment-check",
    "Check of a volumeter, scale or rammer (NCDOT)",
    sources=[NCDOT],
    readings=Check,
    arithmetic=equipment_check,
    results=[VOLUMETER, SCALE, RAMMER, MEAN_VOLUME, SCALE_ERROR, RAMMER_MASS, RAMMER_FALL],
    headline=[VOLUMETER, SCALE, RAMMER],
    rules=[THREE_TRIALS, FAR_OFF],
    shown_first=["equipment", "date", *Check.declared],
    example=Example(
        "Synthetic readings: a technician's kit",
        {
            "units": "us",
            "equipment": "K-4",
            "date": "2026-04-06",
            "volumeter": [
                {"first": f"{first} ft3", "second": f"{second} ft3"}
                for first, second in (("0.0105", "0.0438"), ("0.0104", "0.0439"), ("0.0105", "0.0439"))
            ],
            "scale": [{"known": "2000 g", "shown": "2001 g"}, {"known": "1000 g", "shown": "1000 g"}],
            "rammer_mass": "2491 g",
            "rammer_fall": "12 in",
        },
        # The mean of 0.0333, 0.0335 and 0.0334.
        by_hand={"mean_checked_volume": "0.0334", "scale_error": "1", "rammer_check": "pass"},
    ),
    notes=[
        "This is a record of the job, and not a test of the work. It needs equipment and date, and the readings of "
        "any of the three. It is not a calibration, and the manual sets no interval for it.",
        "The volumeter passes at 0.0333 ± 0.003 ft³, as the manual prints it. That allows an error of 9 %, so "
        "Sheepsfoot also warns beyond 0.0003 ft³.",
        "Section 10 gives the scale no tolerance. The steps of the tests allow 1 g at 2,000 g, and Sheepsfoot allows "
        "that at every weight.",
        "The rammer is that of T 99: 2,495 ± 9 g, falling 12 ± 1/16 in.",
    ],
    layout=Layout(has_place=False),
    also_called=["balloon", "balance", "hammer", "accuracy", "verification"],
)
