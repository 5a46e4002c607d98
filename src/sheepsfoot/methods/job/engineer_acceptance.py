"""The engineer's decision to leave failed work in place."""

from sheepsfoot.core.patterns import pattern
from sheepsfoot.core.readings.declare import choice, text
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.method import Example, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.job_layer import OTHER_LAYER, note_layer
from sheepsfoot.methods.common.observed import COVERED, THICKNESS
from sheepsfoot.methods.common.sources import NCDOT


class Decision(Readings):
    accepts: str = text("Accepts", help="the id of the test or other record; give its layer too where ids repeat")
    reason: str = text("Reason", help="why the work is acceptable as it is")
    engineer: str = text("Engineer", also=("accepted by", "resident engineer"))
    authority: str | None = text("Authority", optional=True, help="the clause of the contract that allows it")
    covers: str | None = choice("Covers", COVERED, optional=True, help="where more than one thing stands against it")
    accepted_result: str | None = text(
        "Result accepted", optional=True, help="it holds for no worse a result than this"
    )


def engineer_acceptance(r: Decision, sheet: Worksheet) -> None:
    """Records that the engineer accepts a failed test, or anything else that is open, as it is, and why."""
    for name, written in (("reason", r.reason), ("engineer", r.engineer)):
        if not any(map(str.isalpha, written)) or _UNSAID.fullmatch(written.casefold()):
            raise r.missing(name, f'"{written}" does not give it. Write it out.')
    if _REFUSAL.match(r.reason.casefold()):
        fix = "If the work is not accepted, remove this record. If it is, say why."
        raise r.error("reason", f"The reason refuses the work, and this record would accept it. {fix}", _CONFLICT)
    note_layer(sheet)
    sheet.word(ACCEPTS, r.accepts)
    if r.covers:
        sheet.word(COVERS, r.covers)
    if r.accepted_result:
        sheet.word(ACCEPTED_RESULT, r.accepted_result)
    sheet.word(REASON, r.reason, clause=_CLAUSE)
    sheet.word(ENGINEER, r.engineer, clause=_CLAUSE)
    if r.authority:
        sheet.word(AUTHORITY, r.authority)


_CLAUSE = "NCDOT manual, Section 11"
_CONFLICT = "conflicting-readings"
_UNSAID = pattern(
    r"\W*(n\W?a|none|nobody|unknown|t\W?b\W?[adc]|to be (determined|confirmed|signed)"
    r"|(pending|awaiting)( (the )?(engineer'?s? )?(approval|review|signature))?)\W*"
)
_REFUSAL = pattern(r"\W*(not (accept|approv)(ed|able)|unacceptable|rejected|denied|do not accept)\s*([.,;:!-]|$)")

ACCEPTS = Term("accepts", "Accepts")
COVERS = Term("covers", "Covers")
ACCEPTED_RESULT = Term("accepted_result", "Result accepted")
REASON = Term("reason", "Reason")
ENGINEER = Term("engineer", "Engineer")
AUTHORITY = Term("authority", "Under")

METHOD = method(
    "engineer-acceptance",
    "Acceptance by the engineer",
    sources=[NCDOT],
    readings=Decision,
    arithmetic=engineer_acceptance,
    results=[ACCEPTS, COVERS, ACCEPTED_RESULT, REASON, ENGINEER, AUTHORITY],
    headline=[ACCEPTS, ENGINEER],
    rules=[OTHER_LAYER],
    shown_first=["accepts", "date", "layer", "reason", "engineer", "authority"],
    example=Example(
        "Synthetic: a narrow miss, left in place",
        {
            "accepts": "32",
            "layer": "embankment",
            "date": "2026-05-06",
            "reason": "0.3 points short, 12 ft below subgrade, and firm under a loaded truck",
            "engineer": "Resident Engineer",
            "authority": "Standard Specifications, Section 105-3",
        },
        by_hand={"accepts": "32", "engineer": "Resident Engineer"},
    ),
    more_examples=[
        Example(
            "Synthetic: a thick lift, left in place",
            {"accepts": "41", "covers": THICKNESS, "reason": "A bridging lift over soft ground", "engineer": "RE"},
        )
    ],
    notes=[
        "It closes one failure of the job. The test itself still reads fail.",
        "The manual has the Resident Engineer state the reason and sign the report. A name in a file is not a "
        "signature: Sheepsfoot records who is said to have accepted the work.",
        "Without covers, it accepts the record's failure, or else the one thing that stands against the record. Any "
        "other matter needs an acceptance of its own, and both means the result and the lift's thickness.",
        "One that names a lapsed calibration, a failed count or a certification covers the tests made up to its date. "
        "One that names a sample's test accepts that soil for its layer. One that names a placement accepts the tests "
        "that are owed for it.",
    ],
    also_called=["waiver", "override"],
)
