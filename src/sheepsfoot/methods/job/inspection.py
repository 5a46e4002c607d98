"""A special inspection of soils under the building code."""

from typing import Any

from sheepsfoot.core.readings.declare import choice, text
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.sheet.findings import Rule, from_summary
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.method import Example, Source, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.inspected import CONFORMS, DOES_NOT_CONFORM, TASKS, Task
from sheepsfoot.methods.common.job_layer import OTHER_LAYER, note_layer
from sheepsfoot.methods.common.record_fields import missing_field

_SPELLINGS = {
    **dict.fromkeys(("conforming", "conform", "verified", "yes", "pass", "ok"), CONFORMS),
    **dict.fromkeys(("nonconforming", "not conforming", "discrepancy", "fail"), DOES_NOT_CONFORM),
}


def _finding(task: Task, *also: str) -> Any:
    return choice(task.label, (CONFORMS, DOES_NOT_CONFORM), spellings=_SPELLINGS, optional=True, also=also)


class Inspection(Readings):
    footing_bearing: str | None = _finding(TASKS[0], "bearing")
    excavation: str | None = _finding(TASKS[1])
    fill_materials: str | None = _finding(TASKS[2])
    fill_placement: str | None = _finding(TASKS[3])
    site_preparation: str | None = _finding(TASKS[4], "subgrade preparation")
    seen: str | None = text("What was seen", optional=True)
    told: str | None = text("Who was told", optional=True, also=("notified",))
    corrects: str | None = text("Corrects", optional=True, help="the id of the inspection that found the discrepancy")


def inspection(r: Inspection, sheet: Worksheet) -> None:
    """Records whether footings, excavations, fill and subgrade conform, under IBC Table 1705.6."""
    about = sheet.about
    found: dict[Task, str] = {task: said for task in TASKS if (said := getattr(r, task.name))}
    if not found:
        message = f'Nothing is inspected. Mark this or another task "{CONFORMS}" or "{DOES_NOT_CONFORM}".'
        raise r.error(TASKS[0].name, message, "missing-reading")
    has_discrepancy, corrected = DOES_NOT_CONFORM in found.values(), r.corrects or about.retest_of
    if has_discrepancy and not (r.seen or about.remarks):
        raise r.missing("seen", "A discrepancy says what is wrong.")
    if corrected and not has_discrepancy and not about.corrective_action:
        raise missing_field("corrective_action", "A correction says what was done to the work.")
    note_layer(sheet)
    for task, said in found.items():
        sheet.word(FINDINGS[task.name], said, clause=f"Table 1705.6, item {task.item}")
        sheet.judge(task.name, said == CONFORMS, f"{task.label} {said}.")
    for term, words in ((SEEN, r.seen), (TOLD, r.told), (CORRECTS, corrected)):
        if words:
            sheet.word(term, words)
    if has_discrepancy and not r.told:
        sheet.flag(NOBODY_TOLD, "No one is recorded as told of the discrepancy. Tell the contractor, and say who.")


FINDINGS = {task.name: Term(task.name, task.label) for task in TASKS}
SEEN, TOLD, CORRECTS = Term("seen", "What was seen"), Term("told", "Who was told"), Term("corrects", "Corrects")
NOBODY_TOLD = Rule(
    "nobody-told",
    "warning",
    "notice of a discrepancy",
    "A discrepancy is brought to the contractor at once.",
    from_summary("Section 1704.2.4"),
)

METHOD = method(
    "inspection",
    "Special inspection of soils (IBC 1705.6)",
    sources=[Source("International Building Code, Sections 1704.2.4 and 1705.6", "no particular edition", False)],
    readings=Inspection,
    arithmetic=inspection,
    results=[*FINDINGS.values(), SEEN, TOLD, CORRECTS],
    headline=FINDINGS.values(),
    rules=[NOBODY_TOLD, OTHER_LAYER],
    shown_first=[*FINDINGS, "area", "station", "offset", "location", "seen", "told", "date"],
    carried=["area", "lot", "alignment"],
    example=Example(
        "Synthetic: footings on firm ground",
        {"id": "INS-1", "location": "Footings A-1 to A-4", "footing_bearing": CONFORMS}
        | {"seen": "Stiff clay, probed to less than 1 in"},
        by_hand={"footing_bearing": "conforms"},
    ),
    more_examples=[
        Example(
            "Synthetic: a discrepancy",
            {"id": "INS-2", "location": "Footing B-2", "footing_bearing": DOES_NOT_CONFORM, "excavation": CONFORMS}
            | {"seen": "Soft, wet clay in the north half", "told": "The superintendent"},
        ),
        Example(
            "Synthetic: its correction",
            {"id": "INS-3", "location": "Footing B-2", "footing_bearing": CONFORMS, "corrects": "INS-2"}
            | {"corrective_action": "Undercut 18 in and filled with lean concrete"},
        ),
        Example(
            "Synthetic: a visit during filling",
            dict.fromkeys(("fill_materials", "fill_placement", "site_preparation"), CONFORMS) | {"area": "Pad A"},
        ),
    ],
    notes=[
        "One visit may cover several tasks. A task that is left blank was not inspected.",
        *(f"Item {task.item}, {task.name}: {task.verified}." for task in TASKS),
        "Each task that does not conform is a discrepancy, and an open failure of the job. It is closed by a later "
        "inspection that names it in corrects, finds that task conforming, and says what was done in "
        "corrective_action. The engineer can also accept it.",
    ],
    also_called=["footing", "bearing", "foundation", "excavation", "subgrade", "building code", "discrepancy"],
)
