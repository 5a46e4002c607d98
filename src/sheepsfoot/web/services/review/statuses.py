"""The status of given records. Every page, file and report of the logbook asks here."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple
from uuid import UUID

from sheepsfoot.acceptance.obstacles import Remedy
from sheepsfoot.acceptance.statuses import RecordStatus, Standing
from sheepsfoot.methods.ids import INSPECTION
from sheepsfoot.web.background.judging import JudgmentView, current_judgment, judged_now
from sheepsfoot.web.models import Project, Record, Status
from sheepsfoot.web.services.review.stored_statuses import part_for, read_status

_BEHIND = "The project has changed since, and is being judged again."
_NOT_JUDGED = "It has not yet been judged with the rest of the project."
_OF_THE_SIGNED = "This is the status of its approved revision, which stands until the correction is approved."

_TONES = {("counts", "Pass"): "pass", ("counts", "Conforms"): "pass", ("set aside", "Invalid"): "invalid"}

FOR_A_STATUS = ("current", "approved", "is_own_field_test")
"""Columns that a record's status needs, and that a map or a list would not otherwise load."""


class ShownStatus(NamedTuple):
    """A `RecordStatus`, and whether it is up to date. One that is not is "open" or "unknown", and says so."""

    standing: Standing | Literal["unknown"]
    label: str
    words: str
    cleared_by: str = ""
    remedies: Sequence[Remedy] = ()
    is_failure: bool = False
    closed_by: str = ""
    unsigned: str = ""
    is_current: bool = True

    @property
    def is_plain(self) -> bool:
        """Whether the label says all that a row of a table needs."""
        return self.standing == "counts" and not self.unsigned

    @property
    def tone(self) -> str:
        """The style of its badge. Only a pass that counts is green."""
        if self.standing == "open":
            return "fail" if self.is_failure else "pending"
        if self.standing == "closed":
            return "closed"
        return _TONES.get((self.standing, self.label), "")

    def to_dict(self) -> dict[str, Any]:
        told = {"status": self.standing, "label": self.label, "why": self.words, "is_failure": self.is_failure}
        return told | {
            "cleared_by": self.cleared_by or None,
            "unsigned": self.unsigned or None,
            "is_current": self.is_current,
        }


def statuses_of(
    project: Project, records: Iterable[Record], *, wait: bool = False, judged: JudgmentView | None = None
) -> dict[UUID, ShownStatus]:
    """By primary key, for each of `records`, in time that grows with their number and not with the project.

    A large project is judged in the background, so its statuses may be behind. `wait` judges it here instead, as a
    report to be signed must. `judged` is for a caller that has the judgment already.
    """
    asked = list(records)
    found = {each.pk: _VOID for each in asked if each.status == Status.VOID}
    if not (live := [each for each in asked if each.pk not in found]):
        return found
    judged = judged or (judged_now(project) if wait else current_judgment(project))
    rows, changed = _rows(judged, live), judged.changed_since()
    firms = []
    for record in live:
        if (key := str(record.pk)) in rows and key not in changed:
            review, status = read_status(rows[key])
            if review == Status.APPROVED and record.approved_id not in (None, record.current_id):
                status = status._replace(words=f"{status.words} {_OF_THE_SIGNED}")
            found[record.pk] = ShownStatus(*status) if judged.is_current else _behind(status)
        elif record.project_id != project.pk and record.project.is_firm:
            firms.append(record)
        else:
            found[record.pk] = _not_judged(record)
    return found | (statuses_of(firms[0].project, firms, wait=wait) if firms else {})


def status_of(record: Record, *, wait: bool = False) -> ShownStatus:
    return statuses_of(record.project, [record], wait=wait)[record.pk]


def with_statuses(records: Iterable[Record]) -> list[tuple[Record, ShownStatus]]:
    """Each as its own project judges it."""
    asked = list(records)
    found: dict[UUID, ShownStatus] = {}
    for project in Project.objects.filter(pk__in={each.project_id for each in asked}):
        found |= statuses_of(project, (each for each in asked if each.project_id == project.pk))
    return [(each, found[each.pk]) for each in asked]


_VOID = ShownStatus("set aside", "Void", "It is void, and counts toward nothing.")


def _rows(judged: JudgmentView, records: Iterable[Record]) -> dict[str, list[Any]]:
    if not judged.stored:
        return {}
    names = {part_for(str(each.pk), judged.glance["status_digits"]) for each in records}
    return {key: row for part in judged.parts_named(names) for key, row in part.items()}


def _behind(status: RecordStatus) -> ShownStatus:
    """What was open stays open. Nothing in the job's favor is vouched for."""
    if status.standing == "open":
        return ShownStatus(*status)._replace(words=f"{status.words} {_BEHIND}", is_current=False)
    words = f"When last judged: {status.words} {_BEHIND}"
    return ShownStatus("unknown", f"{status.label} (rechecking)", words, is_failure=status.is_failure, is_current=False)


def _not_judged(record: Record) -> ShownStatus:
    if record.verdict == "fail":
        retest = [Remedy("retest", "Retest", str(record.pk))] if record.is_field_test else []
        label = "Discrepancy, open" if record.method == INSPECTION else "Fail, open"
        return ShownStatus("open", label, _NOT_JUDGED, remedies=retest, is_failure=True, is_current=False)
    label = "Recorded" if record.verdict == "valid" else record.verdict.capitalize()
    return ShownStatus("unknown", f"{label} (rechecking)", _NOT_JUDGED, is_current=False)
