"""What a job's inspections under the building code found."""

from collections.abc import Iterable
from typing import Literal, cast

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.errors import listed
from sheepsfoot.methods.common.inspected import CONFORMS, DOES_NOT_CONFORM, TASKS, Task
from sheepsfoot.methods.ids import INSPECTION, PLACEMENT

Discrepancy = Literal["footing_bearing", "excavation", "fill_materials", "fill_placement", "site_preparation"]
"""Each task of an inspection is a kind of failure of its own, so that one can be corrected without another."""
TASK_NAMED = {task.name: task for task in TASKS}
_OF_THE_PLACE = (
    *("layer", "lift", "alignment", "station", "offset", "area", "lot", "location"),
    *("northing", "easting", "pin", "sheet_size", "pin_gave"),
)


def findings_of(record: LogEntry) -> dict[Task, bool]:
    """Whether each task that it covers conforms. Empty for any record but an inspection."""
    if record.method != INSPECTION:
        return {}
    return {task: record.word(task.name) == CONFORMS for task in TASKS if task.name in record.lines}


def discrepancies_of(record: LogEntry) -> list[Discrepancy]:
    return [cast(Discrepancy, task.name) for task, conforms in findings_of(record).items() if not conforms]


def findings_in_words(record: LogEntry) -> str:
    """Such as "Footing bearing does not conform. Excavation conforms." """
    found, said = findings_of(record), []
    for conforms, one, several in ((False, DOES_NOT_CONFORM, "do not conform"), (True, CONFORMS, "conform")):
        if labels := [task.label.lower() for task in found if found[task] == conforms]:
            is_plural = len(labels) > 1 or labels[0].endswith("s")
            said.append(f"{listed(labels, 'and').capitalize()} {several if is_plural else one}")
    return sentences(*said)


def what_was_seen(record: LogEntry) -> str:
    return record.word("seen") or record.about.get("remarks", "")


def discrepancy_in_words(record: LogEntry, task: str) -> str:
    return f"Discrepancy in {TASK_NAMED[task].label.lower()}: {what_was_seen(record).rstrip('.')}."


def correction_of(record: LogEntry, task: str) -> dict[str, str]:
    """What the form of its correction starts with. The level is left out, since an undercut changes it."""
    place = {name: record.about[name] for name in _OF_THE_PLACE if name in record.about}
    return place | {"corrects": record.id, task: CONFORMS}


def shown_by_inspection(records: Iterable[LogEntry]) -> bool:
    """Whether inspections are all that the work needs, as for footings on natural ground. Fill needs tests."""
    is_inspected = False
    for record in records:
        found = findings_of(record)
        if record.is_field_test or record.method == PLACEMENT or any(task.is_of_fill for task in found):
            return False
        is_inspected |= bool(found) and record.verdict in ("pass", "fail") and record.purpose == "acceptance"
    return is_inspected
