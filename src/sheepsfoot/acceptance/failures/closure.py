"""Whether a check test, a correction or an acceptance closes the failure that it refers to."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.acceptances import changed_since
from sheepsfoot.acceptance.accounts import tells_of_work_done
from sheepsfoot.acceptance.failures.better_ground import not_better
from sheepsfoot.acceptance.failures.links import kind_of, name_of
from sheepsfoot.acceptance.failures.location_rules import LocationRules, Reason, stated_on_one_only
from sheepsfoot.acceptance.inspections import TASK_NAMED, Discrepancy, findings_of
from sheepsfoot.acceptance.job import UNSUBMITTED, Job
from sheepsfoot.acceptance.judged import other_limits
from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.results import (
    compaction_limit,
    curves_behind,
    curves_by_id,
    minute_of_day,
    moisture_window,
    stated_effort,
)
from sheepsfoot.core.requirements.clauses import compaction_words
from sheepsfoot.core.requirements.required import CONTROL_STRIP
from sheepsfoot.core.requirements.windows import window_words
from sheepsfoot.methods import describes_soil
from sheepsfoot.methods.common import observed
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION

FailureKind = Literal["test", "sample", "observation", "lift thickness", Discrepancy]
Kind = Literal[FailureKind, "doubt"]
"""A doubt is no failure, but a retest clears it in the same way."""

_LIMITS = ("grading", "liquid_limit", "plasticity_index")


class Rank(NamedTuple):
    """The order of records within one day."""

    number: tuple[int, int]
    steps: int
    """From the start of its chain."""
    position: int
    """In the log."""


def _against(code: str, message: str) -> Reason:
    return Reason("against", code, message)


def is_statement(record: LogEntry) -> bool:
    """An acceptance or a correction speaks of the record that it names, and so need not say again where it was."""
    return record.method in (ENGINEER_ACCEPTANCE, INSPECTION) or record.word("observed") == observed.CORRECTION


def corrects_something(record: LogEntry) -> bool:
    """Whether it is a correction that says what was done. Its remarks speak only where it has no corrective action."""
    said = record.about.get("corrective_action") or record.about.get("remarks")
    return record.word("observed") == observed.CORRECTION and tells_of_work_done(said)


class ClosureCriteria(NamedTuple):
    """What a record must clear to close one failure."""

    kind: Kind
    first: LogEntry
    latest: Sequence[LogEntry]
    """The failed records that it must not precede."""
    strictest: Sequence[LogEntry]
    """One failed record for each requirement in the chain."""
    failed: Sequence[LogEntry]

    @property
    def is_a_failure(self) -> bool:
        """An invalid test's figure calls for a retest, but its maximum may be what was wrong with it."""
        return self.first.verdict == "fail"


class ClosureChecker:
    """Holds records to the failures of one job. `ranks` is by key, and has every record of a chain."""

    def __init__(self, job: Job, ground: LocationRules, ranks: Mapping[str, Rank]) -> None:
        self._ground, self._ranks = ground, ranks
        self._curves = curves_by_id(job)

    def criteria(self, kind: Kind, failed: Sequence[LogEntry]) -> ClosureCriteria:
        ranks, dated = self._ranks, [each for each in failed if each.date] or failed
        # Where only some give a time or a date, none is surely the last. So take the last timed, untimed and undated.
        latest = [
            max(dated, key=lambda each: (each.date, minute_of_day(each) or 0, ranks[each.key])),
            max(dated, key=lambda each: (each.date, minute_of_day(each) is None, ranks[each.key])),
            max(failed, key=lambda each: (each.date is None, ranks[each.key])),
        ]
        names = ("required", "moisture_window", "limits", *_LIMITS)
        asked = {(self._effort(each), *(str(each.requirement.get(name)) for name in names)): each for each in failed}
        return ClosureCriteria(
            kind, failed[0], list({each.key: each for each in latest}.values()), list(asked.values()), failed
        )

    def check_closure(self, record: LogEntry, criteria: ClosureCriteria) -> list[Reason]:
        """It closes the failure if all that comes back is gaps."""
        ground, first = self._ground, criteria.first
        if unfit := _unfit(record, criteria, ground):
            return [unfit]
        reasons = ground.compare(first, record)
        if not (record.date or any(each.date for each in criteria.latest)):
            reasons.append(ground.neither_records("date"))
        elif not (record.date and first.date):
            reasons.append(stated_on_one_only("date", record.date is None, "date"))
        reasons += [reason for each in criteria.latest if (reason := _earlier(record, each, first, self._ranks))][:1]
        if is_statement(record):
            undated = [] if record.date else [ground.neither_records("date")._replace(message="it has no date")]
            if record.method == ENGINEER_ACCEPTANCE:
                reasons += _outdated(record, criteria.failed)
            return [each for each in reasons if each.weight == "against"] + undated
        if record.method != OBSERVATION:
            laxer = (how for failed in criteria.strictest for how in self._laxer(record, failed))
            reasons += [_against("lower-requirement", how) for how in laxer]
        if record.is_field_test and criteria.kind == "test" and criteria.is_a_failure:
            reasons += not_better(record, first, self._curves)
        return list(dict.fromkeys(reasons))

    def _effort(self, test: LogEntry) -> str | None:
        return next(filter(None, map(stated_effort, (test, *curves_behind(test, self._curves)))), None)

    def _laxer(self, record: LogEntry, failed: LogEntry) -> Iterator[str]:
        if limit := compaction_limit(failed):
            if (own := compaction_limit(record)) is None:
                yield f"it was not held to the {compaction_words(limit)} % required"
            elif own.is_laxer_than(limit):
                yield f"it was held to {compaction_words(own)} %, not {compaction_words(limit)} %"
        if window := moisture_window(failed):
            own = moisture_window(record)
            if not own or own.is_laxer_than(window):
                yield f"it was not held to the moisture window of {window_words(window)}"
        if self._effort(record) == "standard" and self._effort(failed) == "modified":
            yield "its maximum is by standard effort, not modified"
        # A layer that asks for a strip has chosen it. Elsewhere a strip could lower the bar for ground that failed.
        if self._effort(record) == CONTROL_STRIP not in (self._effort(failed), record.requirement.get("effort")):
            yield "its maximum is a control strip's, which its layer does not ask for"
        mine, theirs = record.requirement, failed.requirement
        if any(name in theirs and mine.get(name) != theirs[name] for name in _LIMITS):
            yield "it was not held to the same grading and plasticity limits"
        yield from _laxer_on_other_lines(record, failed)


def _laxer_on_other_lines(record: LogEntry, failed: LogEntry) -> Iterator[str]:
    """A retest by another method may lack a line, which matters only if the failure was on that line."""
    missed = {check["name"] for check in failed.requirement.get("checks", ()) if not check["met"]}
    own = other_limits(record.requirement)
    for name, limit in other_limits(failed.requirement).items():
        subject = failed.label_of(name)
        if name in own and own[name].is_laxer_than(limit):
            yield f"its limit ({subject} {own[name]}) asks less than the failure's ({limit})"
        elif name not in own and (name in missed or name in record.lines):
            yield f"it was not held to the failure's limit ({subject} {limit})"


def _outdated(acceptance: LogEntry, failed: Sequence[LogEntry]) -> list[Reason]:
    named = id_key(acceptance.word("accepts"))
    changes = (changed_since(acceptance, each, is_named=id_key(each.id) == named) for each in failed)
    return [_against("result-changed", how) for how in changes if how][:1]


def _unfit(record: LogEntry, criteria: ClosureCriteria, ground: LocationRules) -> Reason | None:
    """Why it could close this failure at no place or time."""
    kind, first, seen = criteria.kind, criteria.first, record.word("observed")
    if record.review in UNSUBMITTED:
        return _against(record.review, "it is a draft" if record.review == "draft" else "it was returned")
    if record.verdict in ("pending", "invalid"):
        return _against(record.verdict, f"it is {record.verdict}")
    if record.purpose != "acceptance":
        return _against("other-purpose", f"its purpose is {record.purpose}, not acceptance")
    if record.method == ENGINEER_ACCEPTANCE:
        return None
    if kind in TASK_NAMED:
        return _not_a_correction(record, kind)
    if kind in ("test", "sample", "doubt"):
        if kind_of(record) != kind_of(first) and not all(describes_soil(each.declared) for each in (record, first)):
            same = f"another {kind_of(first)}" if first.is_field_test else "another sample"
            same = "a density test" if first.is_density_test else same
            return _against("other-kind", f"only {same} or the engineer can close this")
        if record.verdict == "fail":
            return _against("fail", "it failed too, and is a failure of its own")
        return _against("not-judged", "it was held to no requirement") if record.verdict == "valid" else None
    if seen == observed.CORRECTION:
        if not corrects_something(record):
            return _against("not-done", "it tells of no work that was done (describe that as its corrective action)")
        if (thick := ground.is_too_thick(record._replace(layer=record.layer or first.layer))) is not False:
            state = "still over the limit" if thick else "not a length with its unit"
            return _against("still-thick", f"its lift thickness, {record.about['lift_thickness']}, is {state}")
        return None
    rolls = first.word("observed") in (observed.PROOF_ROLL_FAILED, observed.PUMPING)
    if rolls and seen == observed.PROOF_ROLL_PASSED:
        return None
    return _against("other-kind", f"only a correction{', a passed proof roll' * rolls} or the engineer can close this")


def _not_a_correction(record: LogEntry, name: str) -> Reason | None:
    if record.method != INSPECTION:
        return _against("other-kind", "only an inspection or the engineer can close this")
    task = TASK_NAMED[name]
    if (conforms := findings_of(record).get(task)) is None:
        return _against("other-task", f"it does not cover the {task.label.lower()}")
    if not conforms:
        return _against("fail", "it found a discrepancy too, which is open on its own")
    if not tells_of_work_done(record.about.get("corrective_action")):
        return _against("not-done", "it tells of no work that was done (describe that as its corrective action)")
    return None


def _earlier(record: LogEntry, failed: LogEntry, first: LogEntry, ranks: Mapping[str, Rank]) -> Reason | None:
    own, its = ranks[record.key], ranks[failed.key]
    name = "the failure" if failed is first else f"{name_of(failed) or 'a later record'} failed"
    if record.date and failed.date:
        if record.date < failed.date:
            return _against("earlier", f"it is dated {record.date}, before {name} on {failed.date}")
        if record.date > failed.date:
            return None
        mine, theirs = minute_of_day(record), minute_of_day(failed)
        if mine is not None and theirs is not None and mine != theirs:
            hint = f" (if it was after noon, write {mine // 60 + 12}:{mine % 60:02})" * (60 <= mine < 7 * 60)
            return _against("earlier", f"it is timed before {name} that day{hint}") if mine < theirs else None
        # An engineer who names a test knew of it, and of those before it.
        if record.method == ENGINEER_ACCEPTANCE and (own.number, own.steps) > (its.number, its.steps):
            return None
    if failed is first:
        return None
    # A statement names the first record of a chain as readily as the last, so only the log can place it.
    by_log_alone = record.method in (ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION)
    if own.position < its.position if by_log_alone else own < its:
        return _against("earlier", f"it comes before {name}, and no date or time says otherwise")
    return None
