"""The section on failures: those that are open, and what closed the others."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sheepsfoot.acceptance.acceptances import words_of
from sheepsfoot.acceptance.failures.chains import MOST_TOLD, Failure, Failures, failures, noun_of, record_label
from sheepsfoot.acceptance.failures.links import Problem, name_of
from sheepsfoot.acceptance.failures.location_rules import LocationRules, Reason
from sheepsfoot.acceptance.inspections import TASK_NAMED, correction_of, discrepancies_of
from sheepsfoot.acceptance.job import UNSUBMITTED, Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import CORRECT, OPEN_FAILURES, Obstacle, Remedy, enter, revise
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.wording import counted, lift_name, sentences
from sheepsfoot.core.errors import listed
from sheepsfoot.core.places.pins import on_plan_in_words
from sheepsfoot.methods.common import observed
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION, PLACEMENT

__all__ = ["TOPICS", "check_rules", "closing_words", "failures", "section"]

TOPICS = ("failures",)


def check_rules(job: Job) -> None:
    LocationRules(job)


def section(job: Job, found: Failures | None = None) -> Section | None:
    """`found` is the job's failures after its allowances. Without it, only records close a failure."""
    found = found or failures(job)
    rocky = [each for each in job.of_method(OBSERVATION) if each.word("observed") in observed.UNTESTABLE]
    if not (job.field_tests or job.of_method(INSPECTION) or rocky or found.open or found.closed or found.problems):
        return None
    data = {
        "open_failures": [_data(each) | {"why_open": each.why_open} for each in found.open],
        "closed_failures": [_data(each) | _closing_data(each) for each in found.closed],
        "failure_problems": [
            _identity(each.record) | {"code": each.code, "message": each.message} for each in found.problems
        ],
        "not_testable": [_identity(each) | {"observed": each.word("observed")} for each in rocky],
    }
    listings = [
        _listing("Open", ("What failed", "Why it is open"), [(f.first, f.what, f.why_open) for f in found.open]),
        _listing("Closed", ("What failed", "Closed by"), [(f.first, f.what, _closing(f)) for f in found.closed]),
        _listing("Records to correct", ("Problem",), [(each.record, each.message) for each in found.problems]),
        _listing(
            "Too rocky to test",
            ("Noted", "Remarks"),
            [(each, each.word("observed"), each.about.get("remarks", "")) for each in rocky],
        ),
    ]
    listings = [each for each in listings if each.rows]
    blocking = [*map(_obstacle, found.open), *map(_to_correct, filter(_may_hide_a_failure, found.problems))]
    return Section("failures", "Open failures", _summary(job, found), data, listings, blocking=blocking)


def _obstacle(failure: Failure) -> Obstacle:
    last = failure.failed[-1]
    if failure.kind in ("test", "sample"):
        fix = "Rework the ground and retest it" if failure.kind == "test" else "Test a new sample"
        remedies = [Remedy("retest", "Retest", last.key), *[revise(last)] * (last.verdict == "invalid")]
    elif failure.is_discrepancy:
        fix = "Have the work corrected and inspect it again"
        which = f": {TASK_NAMED[failure.kind].label.lower()}" * (len(discrepancies_of(last)) > 1)
        remedies = [enter(f"Record the correction{which}", INSPECTION, **correction_of(last, failure.kind))]
    else:
        fix = "Correct the work and record the correction"
        where = {name: last.about.get(name) for name in ("layer", "lift")}
        remedies = [
            enter("Record the correction", OBSERVATION, observed=observed.CORRECTION, corrects=last.id, **where),
            *[revise(last, "Correct the placement")] * (last.method == PLACEMENT),
        ]
    if waiting := [each.record for each in failure.attempts if each.record.review in UNSUBMITTED]:
        answer = waiting[-1]
        name, is_draft = name_of(answer) or "the record that answers it", answer.review == "draft"
        fix = f"{'Submit' if is_draft else 'Correct and submit'} {name}, or {fix[0].lower()}{fix[1:]}"
        step = Remedy("submit", f"Submit {name}", answer.key) if is_draft else revise(answer, f"Correct {name}")
        remedies.insert(0, step)
    accepted = {"covers": observed.THICKNESS if failure.kind == "lift thickness" else observed.RESULT}
    if failure.kind == "test" and last.judged and last.judged.value:
        accepted["accepted_result"] = str(last.judged)
    remedies.append(Remedy("accept", "Accept as it is", last.key, fields=accepted))
    what = sentences(failure.what, failure.why_open)
    return Obstacle(OPEN_FAILURES, what, f"{fix}, or have the engineer accept it.", remedies, failure.failed)


def _to_correct(problem: Problem) -> Obstacle:
    return Obstacle("records to correct", problem.message, "Correct the record.", (CORRECT,), [problem.record])


def closing_words(failure: Failure) -> str:
    """In a few words. The section's table says more."""
    if failure.allowed:
        return f"Closed {failure.allowed}. {failure.allowed.reason}"
    assert failure.closed_by
    closer = failure.closed_by.record
    if closer.method == ENGINEER_ACCEPTANCE:
        return words_of(closer)
    return f"Closed by {name_of(closer) or 'a record with no id'}"


def _may_hide_a_failure(problem: Problem) -> bool:
    """A lift may be too thick, or what a record repeats or accepts may be a failure that the log lacks."""
    return problem.code in ("thickness-unreadable", "names-nothing") and problem.record.purpose == "acceptance"


def _summary(job: Job, found: Failures) -> str:
    said = counted(len(found.open), "failure is open", "failures are open") if found.open else "No failure is open"
    parts = [said]
    if found.closed:
        gaps = sum(bool(each.closed_by and each.closed_by.reasons) for each in found.closed)
        allowed = Counter(each.allowed.kind for each in found.closed if each.allowed)
        notes = [f"{count:,} by {kind}" for kind, count in allowed.items()]
        if gaps:
            notes.append(f"{gaps:,} with gaps noted")
        closed = counted(len(found.closed), "is closed", "are closed")
        parts.append(f"{closed} ({', '.join(notes)})" if notes else closed)
    if others := sum(test.verdict == "fail" and test.purpose != "acceptance" for test in job.field_tests):
        parts.append(counted(others, "failed test was", "failed tests were") + " not for acceptance")
    if found.problems:
        parts.append(counted(len(found.problems), "record needs", "records need") + " correcting")
    return f"{listed(parts, 'and')}."


def _where(record: LogEntry) -> str:
    about = record.about if record.word("to_station") else record.beside_location
    stretch = " to ".join(filter(None, (about.get("station"), record.word("to_station"))))
    parts = [about.get("alignment"), stretch, about.get("offset"), about.get("area"), about.get("location")]
    if not any(parts):
        parts = [about.get("latitude"), about.get("longitude")]
    if not any(parts):
        parts = [on_plan_in_words(about)]
    if lift := about.get("lift"):
        parts.append(lift_name(lift))
    return ", ".join(filter(None, parts))


def _listing(title: str, headings: Sequence[str], rows: Sequence[tuple[Any, ...]]) -> Listing:
    """Each row starts with its record."""
    return Listing(
        title,
        ("Id", "Layer", "Where", "Date", *headings),
        [(name_of(each), each.layer or "", _where(each), str(each.date or ""), *rest) for each, *rest in rows],
        keys=[row[0].key for row in rows],
    )


def _done(record: LogEntry) -> str | None:
    remarks = record.about.get("remarks") if record.method == OBSERVATION else None
    return record.about.get("corrective_action") or remarks


def _closing(failure: Failure) -> str:
    if failure.allowed:
        return f"{str(failure.allowed).capitalize()}. {failure.allowed.reason}"
    assert failure.closed_by
    record, gaps = failure.closed_by
    result = record.judged.in_words if record.judged else ""
    head = ", ".join(filter(None, (record_label(record), str(record.date or ""), result)))
    detail = (record.word("reason") or _done(record) or "").rstrip(".")
    said = [f"{head}: {detail}." if detail else f"{head}."]
    if again := failure.failed[1:]:
        names = listed((name_of(each) or "one with no id" for each in again), "and")
        did = "found it uncorrected" if failure.is_discrepancy else "failed too"
        said.append(f"Before it, {names if len(again) <= MOST_TOLD else f'{len(again):,} more'} {did}.")
    if gaps:
        said.append(f"Gaps: {'; '.join(gap.message for gap in gaps)}.")
    return " ".join(said)


def _identity(record: LogEntry) -> dict[str, Any]:
    return {
        "id": name_of(record) or None,
        "layer": record.layer,
        "date": record.date and record.date.isoformat(),
        "source": record.source.to_dict(),
    }


def _reasons(reasons: Sequence[Reason]) -> list[Mapping[str, str]]:
    return [{"code": reason.code, "message": reason.message} for reason in reasons]


def _data(failure: Failure) -> dict[str, Any]:
    about = failure.first.about
    return _identity(failure.first) | {
        "kind": failure.kind,
        **{name: about.get(name) for name in ("station", "offset", "lift")},
        "what": failure.what,
        "failed_again": [name_of(each) or None for each in failure.failed[1:]],
        "not_closed_by": [
            {"id": name_of(each.record) or None, "reasons": _reasons(each.objections)}
            for each in failure.attempts
            if not each.closes
        ],
    }


def _closing_data(failure: Failure) -> dict[str, Any]:
    if failure.allowed:
        no_record = dict.fromkeys(("id", "date", "source")) | {"layer": failure.first.layer}
        return {"closed_by": no_record | failure.allowed._asdict() | {"gaps": []}}
    assert failure.closed_by
    record, gaps = failure.closed_by
    if record.method == ENGINEER_ACCEPTANCE:
        detail: dict[str, str | None] = {"engineer": record.word("engineer"), "reason": record.word("reason")}
    else:
        detail = {"corrective_action": _done(record)}
    return {"closed_by": _identity(record) | {"kind": noun_of(record), **detail, "gaps": _reasons(gaps)}}
