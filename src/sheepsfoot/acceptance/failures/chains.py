"""Each failure with the records that follow it. It stays open until one is shown to close it."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.acceptances import Acceptances
from sheepsfoot.acceptance.failures.closure import ClosureChecker, Kind, Rank, is_statement
from sheepsfoot.acceptance.failures.links import Link, Links, Problem, kind_of, name_of
from sheepsfoot.acceptance.failures.location_rules import LocationRules, Reason
from sheepsfoot.acceptance.inspections import TASK_NAMED, discrepancies_of, discrepancy_in_words
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.objections import objections
from sheepsfoot.acceptance.objections.soils import told_by_a_classification
from sheepsfoot.acceptance.obstacles import Obstacle
from sheepsfoot.core.errors import quoted
from sheepsfoot.methods.common import observed
from sheepsfoot.methods.ids import CLASSIFICATION, ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION, PLACEMENT

_MOST_INHERITED = 8
"""A record is tried against this many failures up its chain, which keeps the time linear."""
MOST_TOLD = 4
_OF_THE_RECORD = ("in-doubt", "invalid")
_NOT_LINKED = Reason("doubt", "not-linked", "its number alone does not link it to the failure (give its retest_of)")
_SEVERAL = Reason("doubt", "names-several", "several records have the id that it refers to")


class Attempt(NamedTuple):
    """A record that refers to a failure, and what stands against it or is not known."""

    record: LogEntry
    reasons: Sequence[Reason]

    @property
    def closes(self) -> bool:
        return not self.objections

    @property
    def objections(self) -> list[Reason]:
        return [reason for reason in self.reasons if reason.weight != "gap"]


class Allowed(NamedTuple):
    """The contract's own rule that accepts a failed test as it is."""

    kind: Literal["allowance", "average"]
    reason: str

    def __str__(self) -> str:
        return "by allowance" if self.kind == "allowance" else "by the average of its lot"


class Failure(NamedTuple):
    kind: Kind
    what: str
    failed: Sequence[LogEntry]
    """The record that first failed, then those of the same ground that failed again."""
    attempts: Sequence[Attempt]
    allowed: Allowed | None = None
    """What closes it, where no record does. `allowances` sets this and the next."""
    not_allowed: str = ""
    """Why an allowance or an average that bears on it leaves it open."""

    @property
    def first(self) -> LogEntry:
        return self.failed[0]

    @property
    def id(self) -> str:
        return name_of(self.first)

    @property
    def is_discrepancy(self) -> bool:
        return self.kind in TASK_NAMED

    @property
    def closed_by(self) -> Attempt | None:
        return next((attempt for attempt in self.attempts if attempt.closes), None)

    @property
    def why_open(self) -> str:
        again = "found it uncorrected" if self.is_discrepancy else "failed too"
        said = [f"{record_label(each)} {again}{_figure(each)}." for each in self.failed[1:]]
        for attempt in self.attempts:
            why = "; ".join(reason.message for reason in attempt.objections)
            said.append(f"{record_label(attempt.record)} does not close it: {why}.")
        if len(said) > MOST_TOLD:
            said = [f"{len(said) - MOST_TOLD:,} more records leave it open.", *said[-MOST_TOLD:]]
        if not self.id:
            return f"It has no id, so nothing can refer to it. Give it one. {self.not_allowed}".rstrip()
        remedy = {"test": "retest", "sample": "new sample"}.get(self.kind, "correction")
        told = " ".join(said) or f"No {remedy} or acceptance is recorded."
        return f"{told} {self.not_allowed}".rstrip()


def _figure(retest: LogEntry) -> str:
    """The failure is told by its first test's figure, which would otherwise pass for the retest's too."""
    judged = retest.judged
    return f", at {judged}" if judged and judged.is_number and judged.name in retest.misses else ""


class Failures(NamedTuple):
    open: Sequence[Failure]
    closed: Sequence[Failure]
    problems: Sequence[Problem]
    doubts: Sequence[Obstacle] = ()
    """What is known against a test, and no retest or acceptance has cleared."""
    retested_doubts: Sequence[Failure] = ()
    acceptances: Acceptances | None = None
    folded: Mapping[str, str] = {}
    """By the key of a failed test of a sample, that of the classification whose failure stands for it."""


class _Chain:
    def __init__(self, kind: Kind, first: LogEntry) -> None:
        self.kind: Kind = kind
        self.failed = [first]
        self.followers: list[tuple[LogEntry, Reason | None]] = []
        """Each record that may close it, with any doubt that it is about this failure."""


def _kinds(record: LogEntry, ground: LocationRules) -> list[Kind]:
    """What is wrong with it. What was seen or measured with a rule stands, whatever became of the test."""
    if record.method == OBSERVATION:
        seen = record.word("observed")
        return ["lift thickness" if seen == observed.TOO_THICK else "observation"] if seen in observed.ADVERSE else []
    if record.method == INSPECTION:
        return [*discrepancies_of(record)]
    kinds: list[Kind] = []
    is_failing = record.verdict == "fail" or (record.verdict == "invalid" and bool(record.misses))
    if is_failing and record.purpose == "acceptance":
        kinds.append("test" if record.is_field_test else "sample")
    if ground.shows_a_thick_lift(record):
        kinds.append("lift thickness")
    return kinds


def _folded(adverse: Sequence[LogEntry]) -> dict[str, str]:
    """A grading or a limits test that fails again in its sample's classification is one failure, not two."""
    samples = [record for record in adverse if record.verdict == "fail" and not record.is_field_test]
    return {
        key: whole.key
        for whole in samples
        if whole.method == CLASSIFICATION
        for key in told_by_a_classification(
            [whole, *(e for e in samples if e.layer == whole.layer and e.method != CLASSIFICATION)]
        )
    }


class _Chains:
    """Sorts a job's records into chains, each after the record that it refers to."""

    def __init__(self, job: Job, ground: LocationRules) -> None:
        self._ground = ground
        self._adverse = {record.key: kinds for record in job.records if (kinds := _kinds(record, ground))}
        self.folded = _folded([record for record in job.records if record.key in self._adverse])
        for key in self.folded:
            del self._adverse[key]
        objected = objections(job, ground.compare)
        in_question = self._adverse.keys() | {each.key for one in objected for each in (*one.records, *one.causes)}
        self._links = links = Links(job, ground, lambda record: record.key in in_question)
        linked = links.in_order(job.records)
        decisions = ((each, links.parents.get(each.key)) for each in job.of_method(ENGINEER_ACCEPTANCE))
        self.acceptances = Acceptances(((each, link.to) for each, link in decisions if link), self._adverse)
        self.doubts: dict[str, list[Obstacle]] = {}
        """By the key of the test."""
        for doubt in self.acceptances.apply({"": objected})[""]:
            self.doubts.setdefault(doubt.records[0].key, []).append(doubt)
        for key in self.doubts.keys() & {each.key for each in linked}:
            self._adverse[key] = [*self._adverse.get(key, ()), "doubt"]
        self.position = {record.key: at for at, record in enumerate(job.records)}
        self.ranks: dict[str, Rank] = {}
        self.all: list[_Chain] = []
        self.problems = [*links.problems, *_unreadable(job, ground)]
        self._failed_in: dict[str, list[_Chain]] = {}
        """By key, the chains in which a record is one of those that failed."""
        self._leads_to: dict[str, list[_Chain]] = {}
        """By key, the chains that whatever refers to a record follows: its own, and those above it."""
        for record in (*linked, *(each for each in job.records if each.key in self._adverse)):
            if record.key not in self._leads_to:
                self._add(record, links.parents.get(record.key))
        for record, fitting in links.unsure:
            for chain in dict.fromkeys(chain for each in fitting for chain in self._leads_to.get(each.key, ())):
                chain.followers.append((record, _SEVERAL))

    def _add(self, record: LogEntry, link: Link | None) -> None:
        self.ranks[record.key] = self._rank(record, link)
        above = self._leads_to[link.to.key] if link else []
        named = self._failed_in[link.to.key] if link else []
        doubt = None if link is None or link.is_sure else _NOT_LINKED
        surely_above = [] if doubt else above
        own = [self._join(record, kind, surely_above) for kind in self._adverse.get(record.key, ())]
        for chain in above:
            if chain not in own and not (chain.kind == "doubt" and is_statement(record)):
                chain.followers.append((record, doubt or _uncovered(record, chain, named)))
        if link and all(each.kind == "doubt" for each in named) and is_statement(record):
            message = f"{record_label(link.to)}, which it names, is not a failure."
            self.problems.append(Problem(record, "names-no-failure", message))
        self._failed_in[record.key] = own
        self._leads_to[record.key] = list(dict.fromkeys((*own, *surely_above)))[:_MOST_INHERITED]

    def _rank(self, record: LogEntry, link: Link | None) -> Rank:
        number, position = self._links.number(record) or (0, 0), self.position[record.key]
        if link is None:
            return Rank(number, 0, position)
        above = self.ranks[link.to.key]
        return Rank(max(number, above.number), above.steps + 1, position)

    def _join(self, record: LogEntry, kind: Kind, above: Sequence[_Chain]) -> _Chain:
        """The chain whose failure it repeats, or else a new one."""
        for chain in above:
            if chain.kind == kind and _repeats(record, chain, self._ground):
                chain.failed.append(record)
                return chain
        self.all.append(_Chain(kind, record))
        return self.all[-1]


def failures(job: Job) -> Failures:
    """In the order of the log."""
    ground = LocationRules(job)
    chains = _Chains(job, ground)
    closing = ClosureChecker(job, ground, chains.ranks)
    found = [
        Failure(chain.kind, _what(chain, ground), chain.failed, _attempts(chain, closing, chains.doubts))
        for chain in sorted(chains.all, key=lambda each: chains.position[each.failed[0].key])
    ]
    true = [each for each in found if each.kind != "doubt"]
    retested = _retested_doubts(found, chains)
    cleared = {test.key for each in retested for test in each.failed}
    return Failures(
        open=[each for each in true if not each.closed_by],
        closed=[each for each in true if each.closed_by],
        problems=sorted(chains.problems, key=lambda problem: chains.position[problem.record.key]),
        doubts=[each for key, doubts in chains.doubts.items() if key not in cleared for each in doubts],
        retested_doubts=retested,
        acceptances=chains.acceptances,
        folded=chains.folded,
    )


def _retested_doubts(found: Sequence[Failure], chains: _Chains) -> list[Failure]:
    """By a retest of their own, or by the later one that closed the failure which they tried to close."""
    retested = [each for each in found if each.kind == "doubt" and each.closed_by]
    for failure in found:
        if failure.kind == "test" and (closing := failure.closed_by) and closing.record.is_field_test:
            for record, reasons in failure.attempts:
                is_of_its_ground = all(each.weight == "gap" or each.code in _OF_THE_RECORD for each in reasons)
                is_earlier = (record.date or datetime.date.min) <= (closing.record.date or datetime.date.max)
                if record.key in chains.doubts and is_of_its_ground and is_earlier:
                    retested.append(Failure("doubt", "", [record], [closing]))
    told = (" ".join(doubt.what for doubt in chains.doubts[each.first.key]) for each in retested)
    return [each._replace(what=what) for each, what in zip(retested, told, strict=True)]


def _attempts(chain: _Chain, closing: ClosureChecker, doubts: Mapping[str, Sequence[Obstacle]]) -> list[Attempt]:
    if not chain.followers:
        return []
    criteria = closing.criteria(chain.kind, chain.failed)
    attempts = []
    for record, unsure in chain.followers:
        reasons = [unsure] if unsure else closing.check_closure(record, criteria)
        if record.key in doubts and all(each.weight == "gap" for each in reasons):
            reasons.append(
                Reason("against", "in-doubt", f"it is in doubt itself ({doubts[record.key][0].what.rstrip('.')})")
            )
        attempts.append(Attempt(record, reasons))
    return attempts


def _repeats(record: LogEntry, chain: _Chain, ground: LocationRules) -> bool:
    """A check test that fails somewhere else is a failure of its own, and so is another sort of defect."""
    first = chain.failed[0]
    soft = (observed.PROOF_ROLL_FAILED, observed.PUMPING)
    seen = {each.word("observed") for each in (first, record)}
    alike = chain.kind == "lift thickness" or (
        kind_of(record) == kind_of(first) and (len(seen) == 1 or seen <= {*soft})
    )
    return alike and not ground.contradicts(first, record)


def _uncovered(record: LogEntry, chain: _Chain, named: Sequence[_Chain]) -> Reason | None:
    """A statement covers the failure that it names. To accept a low density is not to accept a thick lift."""
    if is_statement(record) and chain not in named:
        return Reason("doubt", "not-covered", "the record that it names is not part of this failure")
    if record.method != ENGINEER_ACCEPTANCE:
        return None
    only_thick = all(each.kind == "lift thickness" for each in named if each.kind != "doubt")
    covers = record.word("covers") or (observed.THICKNESS if only_thick else observed.RESULT)
    if covers in observed.MATTERS:
        return Reason("doubt", "not-covered", f"it covers only the {covers}")
    if covers == observed.BOTH or (covers == observed.THICKNESS) == (chain.kind == "lift thickness"):
        return None
    return Reason("doubt", "not-covered", f'it covers only the {covers}, and would need covers = "both"')


def _unreadable(job: Job, ground: LocationRules) -> Iterator[Problem]:
    for test in job.field_tests:
        if ground.is_too_thick(test) is None:
            message = f"Its lift thickness, {quoted(test.about['lift_thickness'])}, was not held to the limit."
            yield Problem(test, "thickness-unreadable", f'{message} Write one length with its unit, such as "8 in".')


def _what(chain: _Chain, ground: LocationRules) -> str:
    first = chain.failed[0]
    if first.method == OBSERVATION:
        thickness = first.about.get("lift_thickness") if chain.kind == "lift thickness" else None
        detail = ", ".join(filter(None, (thickness, first.about.get("remarks", "").rstrip("."))))
        return f"{first.word('observed').capitalize()}{': ' * bool(detail)}{detail}."
    if chain.kind in TASK_NAMED:
        return discrepancy_in_words(first, chain.kind)
    if chain.kind == "lift thickness":
        return f"The lift is {first.about['lift_thickness']} thick, and the limit is {ground.thickest(first)}."
    missed = " ".join(first.misses.values())
    return f"The test is invalid, and its figures fail: {missed}" if first.verdict == "invalid" else missed


def noun_of(record: LogEntry) -> str:
    if record.method == OBSERVATION:
        nouns = {observed.CORRECTION: "correction", observed.PROOF_ROLL_PASSED: "proof roll"}
        return nouns.get(record.word("observed"), "observation")
    return {ENGINEER_ACCEPTANCE: "acceptance", PLACEMENT: PLACEMENT, INSPECTION: INSPECTION}.get(record.method, "test")


def record_label(record: LogEntry) -> str:
    if record.method == ENGINEER_ACCEPTANCE:
        return f"The acceptance by {record.word('engineer')}"
    return (
        f"{noun_of(record).capitalize()} {name_of(record)}" if name_of(record) else f"The {noun_of(record)} with no id"
    )
