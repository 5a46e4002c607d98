"""Failures, and what closed them. Each stays open until something is shown to close it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sheepsfoot.acceptance.failures.closing import Kind, Rank, bar, is_statement, weigh
from sheepsfoot.acceptance.failures.ground import Ground, Point
from sheepsfoot.acceptance.failures.links import ACCEPTANCE, OBSERVATION, Links, Problem, kind_of, name_of
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.logged import Logged
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.wording import counted, lift_name
from sheepsfoot.core.errors import listed, quoted
from sheepsfoot.methods.common import observed

TOPICS = ("failures",)

_MOST_INHERITED = 8
"""A record is tried against this many failures up its chain, which keeps the time linear."""
_MOST_TOLD = 4
_NOT_LINKED = Point("doubt", "not-linked", "it gives no retest_of, and the profile does not number check tests")
_SEVERAL = Point("doubt", "names-several", "several records have the id that it refers to")


class Attempt(NamedTuple):
    """A record that refers to a failure, and what stands against it or is not known."""

    record: Logged
    points: Sequence[Point]

    @property
    def closes(self) -> bool:
        return all(point.weight == "gap" for point in self.points)

    @property
    def objections(self) -> list[Point]:
        return [point for point in self.points if point.weight != "gap"]


class Failure(NamedTuple):
    kind: Kind
    what: str
    failed: Sequence[Logged]
    """The record that first failed, then those of the same ground that failed again."""
    attempts: Sequence[Attempt]

    @property
    def first(self) -> Logged:
        return self.failed[0]

    @property
    def id(self) -> str:
        return name_of(self.first)

    @property
    def closed_by(self) -> Attempt | None:
        return next((attempt for attempt in self.attempts if attempt.closes), None)

    @property
    def why_open(self) -> str:
        said = [f"{_called(each)} failed too." for each in self.failed[1:]]
        for attempt in self.attempts:
            reasons = "; ".join(point.message for point in attempt.objections)
            said.append(f"{_called(attempt.record)} does not close it: {reasons}.")
        if len(said) > _MOST_TOLD:
            said = [f"{len(said) - _MOST_TOLD:,} more records leave it open.", *said[-_MOST_TOLD:]]
        if not self.id:
            return "It has no id, so nothing can refer to it. Give it one."
        remedy = {"test": "check test", "sample": "new sample"}.get(self.kind, "correction")
        return " ".join(said) or f"No {remedy} or acceptance is recorded."


class Failures(NamedTuple):
    open: Sequence[Failure]
    closed: Sequence[Failure]
    problems: Sequence[Problem]


class _Chain:
    def __init__(self, kind: Kind, first: Logged) -> None:
        self.kind: Kind = kind
        self.failed = [first]
        self.followers: list[tuple[Logged, Point | None]] = []


def _kinds(record: Logged, ground: Ground) -> list[Kind]:
    """What is wrong with it. What was seen or measured with a rule stands, whatever became of the test."""
    if record.method == OBSERVATION:
        seen = record.word("observed")
        return ["lift thickness" if seen == observed.TOO_THICK else "observation"] if seen in observed.ADVERSE else []
    kinds: list[Kind] = []
    if record.verdict == "fail" and record.purpose == "acceptance":
        kinds.append("test" if record.is_density_test else "sample")
    if record.is_density_test and ground.is_too_thick(record):
        kinds.append("lift thickness")
    return kinds


def failures(job: Job) -> Failures:
    """In the order of the log."""
    ground = Ground(job)
    adverse = {record.key: kinds for record in job.records if (kinds := _kinds(record, ground))}
    links = Links(job, ground, lambda record: record.key in adverse)
    linked = links.in_order(job.records)
    position = {record.key: at for at, record in enumerate(job.records)}
    ranks: dict[str, Rank] = {}
    chains: list[_Chain] = []
    reach: dict[str, list[_Chain]] = {}
    member: dict[str, list[_Chain]] = {}
    problems = [*links.problems, *_unreadable(job, ground)]

    def place(record: Logged) -> None:
        link = links.parents.get(record.key)
        number, steps, _ = ranks[link.to.key] if link else ((0, 0), -1, 0)
        ranks[record.key] = (max(number, links.number(record) or number), steps + 1, position[record.key])
        above = reach[link.to.key] if link else []
        doubt = None if link is None or link.is_sure else _NOT_LINKED
        own = member[record.key] = []
        for kind in adverse.get(record.key, ()):
            same = (each for each in above if not doubt and each.kind == kind and _repeats(record, each, ground))
            if chain := next(same, None):
                chain.failed.append(record)
            else:
                chains.append(chain := _Chain(kind, record))
            own.append(chain)
        named = member[link.to.key] if link else []
        for chain in above:
            if chain not in own:
                chain.followers.append((record, doubt or _uncovered(record, chain, named)))
        if link and not named and is_statement(record):
            message = f"{_called(link.to)}, which it names, is not a failure."
            problems.append(Problem(record, "names-no-failure", message))
        reach[record.key] = list(dict.fromkeys((*own, *([] if doubt else above))))[:_MOST_INHERITED]

    for record in (*linked, *(each for each in job.records if each.key in adverse)):
        if record.key not in reach:
            place(record)
    for record, fitting in links.unsure:
        for chain in dict.fromkeys(chain for each in fitting for chain in reach.get(each.key, ())):
            chain.followers.append((record, _SEVERAL))

    found: tuple[list[Failure], list[Failure]] = ([], [])
    for chain in sorted(chains, key=lambda each: position[each.failed[0].key]):
        attempts = []
        if chain.followers:
            to_clear = bar(chain.kind, chain.failed, ranks)
            attempts = [
                Attempt(record, [doubt] if doubt else weigh(record, to_clear, ground, ranks))
                for record, doubt in chain.followers
            ]
        failure = Failure(chain.kind, _what(chain, ground), chain.failed, attempts)
        found[failure.closed_by is not None].append(failure)
    return Failures(*found, sorted(problems, key=lambda problem: position[problem.record.key]))


def _repeats(record: Logged, chain: _Chain, ground: Ground) -> bool:
    """A check test that fails somewhere else is a failure of its own, and so is another sort of defect."""
    first = chain.failed[0]
    soft = (observed.PROOF_ROLL_FAILED, observed.PUMPING)
    seen = {each.word("observed") for each in (first, record)}
    alike = chain.kind == "lift thickness" or (
        kind_of(record) == kind_of(first) and (len(seen) == 1 or seen <= {*soft})
    )
    return alike and all(point.weight != "against" for point in ground.compare(first, record))


def _uncovered(record: Logged, chain: _Chain, named: Sequence[_Chain]) -> Point | None:
    """A statement covers the failure that it names. To accept a low density is not to accept a thick lift."""
    if is_statement(record) and chain not in named:
        return Point("doubt", "not-covered", "the record that it names is not part of this failure")
    if record.method != ACCEPTANCE:
        return None
    only_thick = all(each.kind == "lift thickness" for each in named)
    covers = record.word("covers") or (observed.THICKNESS if only_thick else observed.RESULT)
    if covers == observed.BOTH or (covers == observed.THICKNESS) == (chain.kind == "lift thickness"):
        return None
    return Point("doubt", "not-covered", f'it covers only the {covers}, and would need covers = "both"')


def _unreadable(job: Job, ground: Ground) -> Iterator[Problem]:
    for test in job.density_tests:
        if ground.is_too_thick(test) is None:
            message = f"Its lift thickness, {quoted(test.about['lift_thickness'])}, was not held to the limit."
            yield Problem(test, "thickness-unreadable", f'{message} Write one length with its unit, such as "8 in".')


def _what(chain: _Chain, ground: Ground) -> str:
    first = chain.failed[0]
    if first.method == OBSERVATION:
        thickness = first.about.get("lift_thickness") if chain.kind == "lift thickness" else None
        detail = ", ".join(filter(None, (thickness, first.about.get("remarks", "").rstrip("."))))
        return f"{first.word('observed').capitalize()}{': ' * bool(detail)}{detail}."
    if chain.kind == "lift thickness":
        return f"The lift is {first.about['lift_thickness']} thick, and the limit is {ground.thickest(first)}."
    return " ".join(check["message"] for check in first.requirement.get("checks", ()) if not check["met"])


def _noun(record: Logged) -> str:
    if record.method == OBSERVATION:
        nouns = {observed.CORRECTION: "correction", observed.PROOF_ROLL_PASSED: "proof roll"}
        return nouns.get(record.word("observed"), "observation")
    return "acceptance" if record.method == ACCEPTANCE else "test"


def _called(record: Logged) -> str:
    if record.method == ACCEPTANCE:
        return f"The acceptance by {record.word('engineer')}"
    return f"{_noun(record).capitalize()} {name_of(record)}" if name_of(record) else f"The {_noun(record)} with no id"


def check_rules(job: Job) -> None:
    Ground(job)


def section(job: Job) -> Section | None:
    found = failures(job)
    rocky = [each for each in job.of_method(OBSERVATION) if each.word("observed") in observed.UNTESTABLE]
    if not (job.density_tests or rocky or any(found)):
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
    obstacles = len(found.open) + sum(map(_may_hide_a_failure, found.problems))
    return Section("failures", "Open failures", _summary(job, found), data, listings, obstacles=obstacles)


def _may_hide_a_failure(problem: Problem) -> bool:
    """A lift may be too thick, or what a record repeats or accepts may be a failure that the log lacks."""
    return problem.code in ("thickness-unreadable", "names-nothing") and problem.record.purpose == "acceptance"


def _summary(job: Job, found: Failures) -> str:
    said = counted(len(found.open), "failure is open", "failures are open") if found.open else "No failure is open"
    parts = [said]
    if found.closed:
        gaps = sum(bool(each.closed_by and each.closed_by.points) for each in found.closed)
        parts.append(
            counted(len(found.closed), "is closed", "are closed") + f" ({gaps:,} with gaps noted)" * bool(gaps)
        )
    if others := sum(test.verdict == "fail" and test.purpose != "acceptance" for test in job.density_tests):
        parts.append(counted(others, "failed test was", "failed tests were") + " not for acceptance")
    if found.problems:
        parts.append(counted(len(found.problems), "record needs", "records need") + " correcting")
    return f"{listed(parts, 'and')}."


def _where(record: Logged) -> str:
    about = record.about
    stretch = " to ".join(filter(None, (about.get("station"), record.word("to_station"))))
    parts = [about.get("alignment"), stretch, about.get("offset"), about.get("area"), about.get("location")]
    if not any(parts):
        parts = [about.get("latitude"), about.get("longitude")]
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


def _done(record: Logged) -> str | None:
    remarks = record.about.get("remarks") if record.method == OBSERVATION else None
    return record.about.get("corrective_action") or remarks


def _closing(failure: Failure) -> str:
    assert failure.closed_by
    record, gaps = failure.closed_by
    percent = record.word("percent_compaction")
    head = ", ".join(filter(None, (_called(record), str(record.date or ""), percent and f"{percent} %")))
    detail = (record.word("reason") or _done(record) or "").rstrip(".")
    said = [f"{head}: {detail}." if detail else f"{head}."]
    if again := failure.failed[1:]:
        names = listed((name_of(each) or "one with no id" for each in again), "and")
        said.append(f"Before it, {names if len(again) <= _MOST_TOLD else f'{len(again):,} more'} failed too.")
    if gaps:
        said.append(f"Gaps: {'; '.join(gap.message for gap in gaps)}.")
    return " ".join(said)


def _identity(record: Logged) -> dict[str, Any]:
    return {
        "id": name_of(record) or None,
        "layer": record.layer,
        "date": record.date and record.date.isoformat(),
        "source": record.source.to_dict(),
    }


def _points(points: Sequence[Point]) -> list[Mapping[str, str]]:
    return [{"code": point.code, "message": point.message} for point in points]


def _data(failure: Failure) -> dict[str, Any]:
    about = failure.first.about
    return _identity(failure.first) | {
        "kind": failure.kind,
        **{name: about.get(name) for name in ("station", "offset", "lift")},
        "what": failure.what,
        "failed_again": [name_of(each) or None for each in failure.failed[1:]],
        "not_closed_by": [
            {"id": name_of(each.record) or None, "reasons": _points(each.objections)}
            for each in failure.attempts
            if not each.closes
        ],
    }


def _closing_data(failure: Failure) -> dict[str, Any]:
    assert failure.closed_by
    record, gaps = failure.closed_by
    if record.method == ACCEPTANCE:
        detail: dict[str, str | None] = {"engineer": record.word("engineer"), "reason": record.word("reason")}
    else:
        detail = {"corrective_action": _done(record)}
    return {"closed_by": _identity(record) | {"kind": _noun(record), **detail, "gaps": _points(gaps)}}
