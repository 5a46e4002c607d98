"""One status for every record. Every page, file and report reads it, and none works it out again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from sheepsfoot.acceptance.acceptances import Accepted, words_of
from sheepsfoot.acceptance.failures import closing_words
from sheepsfoot.acceptance.failures.chains import Failure, Failures
from sheepsfoot.acceptance.failures.links import name_of
from sheepsfoot.acceptance.inspections import TASK_NAMED, findings_in_words
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import CORRECT, NOT_COUNTED, OPEN_FAILURES, Obstacle, Remedy
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.errors import listed
from sheepsfoot.methods.common import observed
from sheepsfoot.methods.ids import CALIBRATION, CERTIFICATION, ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION, PLACEMENT

Standing = Literal["counts", "open", "closed", "set aside"]
_RECORDS_OF_THE_JOB = {
    PLACEMENT: "It records work placed.",
    CALIBRATION: "It records a calibration.",
    CERTIFICATION: "It records a certification.",
}
_WAITING = {"draft": "Draft", "returned": "Returned"}


class RecordStatus(NamedTuple):
    standing: Standing
    label: str
    """For a badge or a column: "Pass", "Fail, open", "Fail, retested", "In doubt"."""
    words: str
    """Toward what it counts, why it is open, what closed it, or why it is set aside."""
    cleared_by: str = ""
    remedies: Sequence[Remedy] = ()
    is_failure: bool = False
    closed_by: str = ""
    """The key of the record that closed it."""
    unsigned: str = ""
    """Which records in its favor are not yet approved, as a sentence."""

    def to_dict(self) -> dict[str, Any]:
        told = {"status": self.standing, "label": self.label, "why": self.words, "is_failure": self.is_failure}
        return told | {"cleared_by": self.cleared_by or None, "unsigned": self.unsigned or None}


def _claim(record: LogEntry) -> RecordStatus | None:
    """The status of a record that nothing stands against. None if no rule provides for it."""
    verdict, label = record.verdict, record.verdict.capitalize()
    if verdict == "invalid":
        return RecordStatus("set aside", label, "It broke a rule of its method, and counts toward nothing.")
    if record.purpose != "acceptance" and verdict != "pending":
        return RecordStatus(
            "set aside", label, f"Its purpose is {record.purpose}, so it does not count for acceptance."
        )
    if record.is_field_test:
        toward = f"It counts toward {record.layer or 'the work'}."
        return RecordStatus("counts", label, toward) if verdict == "pass" else None
    if verdict not in ("pass", "valid"):
        return None
    if record.method == ENGINEER_ACCEPTANCE:
        return RecordStatus("set aside", "Not in force", "It accepts nothing that is open.")
    if record.method in _RECORDS_OF_THE_JOB:
        return RecordStatus("counts", "Recorded", _RECORDS_OF_THE_JOB[record.method])
    if record.method == OBSERVATION:
        seen = record.word("observed")
        return None if seen in observed.ADVERSE else RecordStatus("counts", "Recorded", f"It records: {seen}.")
    if record.method == INSPECTION:
        return RecordStatus("counts", "Conforms", findings_in_words(record))
    if kinds := record.declared.reference_kinds:
        return RecordStatus("counts", label, f"Other tests can rest on it as their {kinds[0]}.")
    return RecordStatus("counts", label, "It meets its limits." if verdict == "pass" else "It has no limit to meet.")


def unclaimed(job: Job, found: Failures, obstacles: Iterable[Obstacle]) -> list[Obstacle]:
    """A record that no rule accounts for is open."""
    known = {each.key for failure in (*found.open, *found.closed) for each in failure.failed} | found.folded.keys()
    known |= {each.key for obstacle in obstacles for each in obstacle.records}
    what, fix = "No rule says what this record counts toward.", "Correct it, or take it out of the job."
    left = (each for each in job.records if each.key not in known and not (each.verdict == "pass" or _claim(each)))
    return [Obstacle(NOT_COUNTED, what, fix, (CORRECT,), [each]) for each in left]


class Statuses(Mapping[str, RecordStatus]):
    """By key. Each is worked out when it is asked for, since most callers need few."""

    def __init__(self, job: Job, found: Failures, obstacles: Iterable[Obstacle], accepted: Iterable[Accepted]) -> None:
        self._records = {record.key: record for record in job.records}
        self._job, self._folded = job, found.folded
        self._open: dict[str, list[Obstacle]] = {}
        for obstacle in obstacles:
            for record in obstacle.records:
                self._open.setdefault(record.key, []).append(obstacle)
        self._closed: dict[str, list[Failure]] = {}
        self._answers: dict[str, str] = {}
        """By key, what a retest, a correction or an acceptance did."""
        for failure in found.open:
            for attempt in failure.attempts:
                why = "; ".join(reason.message for reason in attempt.objections)
                self._answers[attempt.record.key] = f"It does not close {_named(failure)}: {why}."
        for failure in (*found.closed, *found.retested_doubts):
            for record in failure.failed:
                self._closed.setdefault(record.key, []).append(failure)
            if failure.closed_by:
                key = failure.closed_by.record.key
                # An inspection may answer several discrepancies, and close only some.
                before = self._answers.get(key) if failure.is_discrepancy else None
                self._answers[key] = sentences(f"It closes {_closed(failure)}", before)
        self._closers = {each.closed_by.record.key for each in found.closed if each.closed_by}
        self._accepted: dict[str, list[Accepted]] = {}
        for each in accepted:
            self._closers.add(each.by.key)
            self._answers[each.by.key] = f"It accepts this: {each.obstacle.what}"
            for record in each.obstacle.records:
                self._accepted.setdefault(record.key, []).append(each)

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[str]:
        return iter(self._records)

    def __getitem__(self, key: str) -> RecordStatus:
        record = self._records[key]
        if key in self._folded:
            whole = self[self._folded[key]]
            return whole._replace(words=f"Its sample's classification stands for it. {whole.words}")
        if key in self._open:
            return self._opened(record)
        status = self._settled(record)
        if key in self._answers:
            status = status._replace(words=f"{status.words} {self._answers[key]}")
        return status._replace(unsigned=self._unsigned(record, status.closed_by))

    def _opened(self, record: LogEntry) -> RecordStatus:
        obstacles = self._open[record.key]
        is_failing = any(each.kind == OPEN_FAILURES for each in obstacles)
        label = "Pending" if record.verdict == "pending" or record.has_lost_its_reference else "In doubt"
        if is_failing:
            label = f"{_failed_as(record)}, open"
        elif record.verdict != "pass" and record.review in _WAITING:
            label = _WAITING[record.review]
        elif record.verdict == "valid" and record.is_field_test:
            label = "Not judged"
        closed = [closing_words(each) for each in self._closed.get(record.key, ()) if not is_failing]
        offered = (each for one in obstacles for each in one.remedies_for(record))
        remedies = {(each.action, each.label, each.fields.get("covers")): each for each in offered}
        return RecordStatus(
            "open",
            label,
            sentences(*dict.fromkeys(each.what for each in obstacles), *closed, self._answers.get(record.key)),
            " ".join(dict.fromkeys(each.cleared_by for each in obstacles)),
            list(remedies.values()),
            is_failing,
        )

    def _settled(self, record: LogEntry) -> RecordStatus:
        accepted = self._accepted.get(record.key, ())
        waived = [sentences(each.obstacle.what, words_of(each.by)) for each in accepted]
        if failures := self._closed.get(record.key):
            # What no record closed is told first, since a reader would not expect it.
            first = min(failures, key=lambda each: (not each.allowed, each.kind == "doubt"))
            closer = first.closed_by and first.closed_by.record
            how = "allowed" if not closer else "accepted" if closer.method == ENGINEER_ACCEPTANCE else "retested"
            how = "corrected" if closer and closer.method in (OBSERVATION, INSPECTION) else how
            is_failure = first.kind != "doubt"
            label = f"{_failed_as(record)}, {how}" if is_failure else "Replaced"
            told = [part for each in failures for part in (_what_failed(record, each), closing_words(each))]
            words = sentences(*dict.fromkeys(told), *waived)
            return RecordStatus("closed", label, words, is_failure=is_failure, closed_by=closer.key if closer else "")
        if accepted:
            return RecordStatus("closed", "Accepted", " ".join(waived), closed_by=accepted[0].by.key)
        if record.key in self._closers and record.method == ENGINEER_ACCEPTANCE:
            return RecordStatus("counts", "In force", sentences(words_of(record)))
        status = _claim(record)
        assert status, "`unclaimed` makes an obstacle of any other"
        return status

    def _unsigned(self, record: LogEntry, closer: str) -> str:
        if not record.review:
            return ""
        resting = [*self._job.references_of(record), *([self._records[closer]] if closer in self._records else [])]
        names = [name_of(each) or each.method for each in resting if each.review == "submitted"]
        names, revised = [name for name in names if name not in record.revised_under_it], record.revised_under_it
        return sentences(
            bool(names) and f"It rests on {listed(names, 'and')}, not yet approved",
            bool(revised) and f"It is computed again when the revision of {listed(revised, 'and')} is approved",
        )


def _what_failed(record: LogEntry, failure: Failure) -> str:
    """A retest that failed too has figures of its own."""
    if record.key == failure.first.key or failure.is_discrepancy or not record.misses:
        return failure.what
    return sentences(*record.misses.values(), failure.id and f"It failed again after {failure.id}")


def _closed(failure: Failure) -> str:
    return f"the failure of {failure.id}" if failure.id and not failure.is_discrepancy else _named(failure)


def _named(failure: Failure) -> str:
    if failure.is_discrepancy:
        return f"the discrepancy in {TASK_NAMED[failure.kind].label.lower()} of {failure.id}"
    return failure.id or "its failure"


def _failed_as(record: LogEntry) -> str:
    if record.method == INSPECTION:
        return "Discrepancy"
    if record.method == OBSERVATION:
        return record.word("observed").capitalize()
    return {"fail": "Fail", "invalid": "Invalid and failing" if record.misses else "Lift too thick"}.get(
        record.verdict, "Lift too thick"
    )
