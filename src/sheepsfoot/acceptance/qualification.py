"""Whether the equipment was in calibration, the gauge standardised and the technician certified, for each test."""

import datetime
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import accumulate
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.logged import Logged
from sheepsfoot.acceptance.results import given
from sheepsfoot.acceptance.rule_fields import by_name, density_methods, rules_or_defaults
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.declare import choice, reading, several
from sheepsfoot.core.measured import Reading
from sheepsfoot.core.readings import Readings
from sheepsfoot.core.references import Reference
from sheepsfoot.core.worded import squeezed
from sheepsfoot.methods import find_method
from sheepsfoot.methods.common.gauge import STANDARD_COUNT
from sheepsfoot.methods.common.validity import VALID_FROM, VALID_UNTIL, months_after

TOPICS = ("qualification",)

Reply = Literal["yes", "no", "not recorded"]
Question = Literal["calibration", "standard_count", "certification"]
_ASKED: dict[Question, str] = {
    "calibration": "Equipment in calibration",
    "standard_count": "Gauge standardised that day",
    "certification": "Technician certified",
}
_REPLIES: tuple[Reply, ...] = ("yes", "no", "not recorded")
_EVERY_METHOD = "all"


class Rules(Readings):
    required: list[str] = several(
        choice(
            "What is required", ("calibration", "gauge calibration", "standard count", "certification"), optional=True
        )
    )
    gauge_months: Reading | None = reading(
        "Months that a gauge's calibration holds", whole=True, most="600", optional=True
    )
    certifications: Mapping[str, list[str]] = by_name(
        density_methods("Method"), 'a table of names and the methods that each covers, such as "soils" = ["sand-cone"]'
    )


class Answer(NamedTuple):
    reply: Reply
    subject: str
    """The equipment or the technician, as the test names it."""
    why: str = ""
    required: bool = False

    @property
    def stands_in_the_way(self) -> bool:
        return self.required and self.reply != "yes"


class Qualified(NamedTuple):
    test: Logged
    answers: Mapping[Question, Answer]
    """Without "standard_count" for a test that uses no gauge."""


class Due(NamedTuple):
    kind: Literal["calibration", "certification"]
    subject: str
    """The equipment or the technician."""
    what_for: str
    until: datetime.date
    days_left: int
    """Negative once it has lapsed. It still holds on the day that this is zero."""
    record: Logged


class _Term(NamedTuple):
    start: datetime.date
    end: datetime.date
    record: Logged


def _later(one: _Term, other: _Term) -> _Term:
    return other if other.end > one.end else one


class _Terms:
    """When one thing was in force."""

    def __init__(self, terms: Iterable[_Term]) -> None:
        self.terms = sorted(terms, key=lambda term: term.start)
        self._longest = list(accumulate(self.terms, _later))

    def latest(self, day: datetime.date) -> _Term | None:
        """Of those begun by that day, the one that ends last."""
        begun = bisect_right(self.terms, day, key=lambda term: term.start)
        return self._longest[begun - 1] if begun else None

    def fault(self, day: datetime.date, what: str) -> str:
        term = self.latest(day)
        if term is None:
            return f"The first {what} on record begins on {self.terms[0].start}."
        return "" if day <= term.end else f"The {what} ran out on {term.end}."


@cache
def needs_standard_count(method_id: str) -> bool:
    """Whether the method declares a reference to a gauge's standard count."""
    fields = find_method(method_id).readings.declared.values()
    return any(isinstance(field, Reference) and field.to == STANDARD_COUNT for field in fields)


@cache
def _is_standard_count(method_id: str) -> bool:
    return STANDARD_COUNT in find_method(method_id).lends


def check_rules(job: Job) -> None:
    job.rules(Rules, "qualification")


def _term(record: Logged) -> _Term:
    start, end = (datetime.date.fromisoformat(record.word(term.name)) for term in (VALID_FROM, VALID_UNTIL))
    return _Term(start, end, record)


@lru_cache(maxsize=1024)
def _parts(written: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in re.split(r"[,;]", written) if squeezed(part))


class Register:
    """A job's calibrations, standard counts and certifications, to which any test can be held."""

    def __init__(self, job: Job) -> None:
        self.rules = rules_or_defaults(job, Rules, "qualification")
        self._months = int(self.rules.gauge_months.value) if self.rules.gauge_months else None
        self._counts: dict[tuple[str, datetime.date | None], list[Logged]] = {}
        self._counts_by_id: dict[tuple[str, datetime.date | None], Logged] = {}
        self._gauges: set[str] = set()
        for record in job.records:
            if _is_standard_count(record.method):
                gauge = squeezed(record.about.get("equipment", ""))
                self._counts.setdefault((gauge, record.date), []).append(record)
                self._counts_by_id[record.id, record.date] = record
                self._gauges.add(gauge)
            elif needs_standard_count(record.method):
                # Of several pieces of equipment, the gauge is named first.
                self._gauges.update(map(squeezed, _parts(record.about.get("equipment", ""))[:1]))
        self.calibrations = self._calibrations(job)
        self.certifications: dict[str, dict[str, _Terms]] = {}
        """By technician, then by what they are for. A pending one is left out."""
        self._pending: set[str] = set()
        self._add_certifications(job)
        self._covering: dict[tuple[str, str], _Terms] = {}

    def _calibrations(self, job: Job) -> dict[str, _Terms]:
        found: dict[str, list[_Term]] = {}
        for record in job.of_method("calibration"):
            if record.verdict == "valid":
                name, term = squeezed(record.about["equipment"]), _term(record)
                if self._months and name in self._gauges:
                    term = term._replace(end=min(term.end, months_after(term.start, self._months)))
                found.setdefault(name, []).append(term)
        return {name: _Terms(terms) for name, terms in found.items()}

    def _add_certifications(self, job: Job) -> None:
        found: dict[tuple[str, str], list[_Term]] = {}
        for record in job.of_method("certification"):
            name = squeezed(record.about["technician"])
            if record.word("certification_status") == "pending":
                self._pending.add(name)
            elif record.verdict == "valid":
                for scope in _parts(record.word("certified_for")):
                    found.setdefault((name, squeezed(scope)), []).append(_term(record))
        for (name, scope), terms in found.items():
            self.certifications.setdefault(name, {})[scope] = _Terms(terms)

    @property
    def is_empty(self) -> bool:
        return not (self.calibrations or self.certifications or self._pending or self._counts)

    def qualify(self, test: Logged) -> Qualified:
        required, is_gauge = self.rules.required, needs_standard_count(test.method)
        named = (self._counts_by_id.get((name, test.date)) for kind, name in test.references if kind == STANDARD_COUNT)
        count = next(named, None)
        equipment = test.about.get("equipment") or (count.about.get("equipment", "") if count else "")
        whole = squeezed(equipment)
        pieces = (equipment,) if whole and (whole in self.calibrations or whole in self._gauges) else _parts(equipment)
        counts = [each for piece in pieces for each in self._counts.get((squeezed(piece), test.date), ())]
        counts += [count] if count else []
        calibration = self._calibrated(test, pieces, counts if is_gauge else None)
        answers: dict[Question, Answer] = {
            "calibration": calibration._replace(
                required="calibration" in required or (is_gauge and "gauge calibration" in required)
            )
        }
        if is_gauge:
            answers["standard_count"] = Answer(
                *_standardised(test, equipment, counts), required="standard count" in required
            )
        answers["certification"] = self._certified(test)._replace(required="certification" in required)
        return Qualified(test, answers)

    def _calibrated(self, test: Logged, pieces: tuple[str, ...], counts: list[Logged] | None) -> Answer:
        """`counts` are those of the day, for a test by gauge."""
        subject = ", ".join(pieces)
        if test.date is None:
            return Answer("not recorded", subject, "The test has no date.")
        unknown = []
        for piece in pieces:
            if (terms := self.calibrations.get(squeezed(piece))) is None:
                unknown.append(piece)
            elif fault := terms.fault(test.date, "calibration"):
                return Answer("no", piece, fault)
        if pieces and not unknown:
            return Answer("yes", subject)
        # A gauge's own sheets may say when it was calibrated, and the profile how long that holds.
        if counts is not None and self._months and len(pieces) <= 1:
            dates = [day for record in (test, *counts) if (day := given(record, "calibrated"))]
            if dates and test.date > (end := months_after(max(dates), self._months)):
                return Answer("no", subject, f"The calibration ran out on {end}.")
            if dates:
                return Answer("yes", subject)
        if unknown:
            return Answer("not recorded", unknown[0], "It has no calibration on record.")
        return Answer("not recorded", "", "The test names no equipment.")

    def _certified(self, test: Logged) -> Answer:
        technician = test.about.get("technician", "")
        name = squeezed(technician)
        if not name:
            return Answer("not recorded", "", "The test names no technician.")
        if name not in self.certifications:
            if name in self._pending:
                return Answer("no", technician, "The certification is still pending.")
            return Answer("not recorded", technician, "There is no certification on record.")
        if (name, test.method) not in self._covering:
            scopes = {_EVERY_METHOD, squeezed(test.method)}
            scopes |= {
                squeezed(scope) for scope, methods in self.rules.certifications.items() if test.method in methods
            }
            held = (terms.terms for scope, terms in self.certifications[name].items() if scope in scopes)
            self._covering[name, test.method] = _Terms(term for terms in held for term in terms)
        covering = self._covering[name, test.method]
        if not covering.terms:
            return Answer("no", technician, f"No active certification on record is for {test.method}.")
        if test.date is None:
            return Answer("not recorded", technician, "The test has no date.")
        fault = covering.fault(test.date, "certification")
        return Answer("no" if fault else "yes", technician, fault)


def _standardised(test: Logged, gauge: str, counts: list[Logged]) -> tuple[Reply, str, str]:
    if test.date is None:
        return "not recorded", gauge, "The test has no date."
    # Form TL 2148 has the day's count on the test itself, where its method holds it to the gauge's limits.
    if any(each.verdict == "valid" for each in counts) or (
        "density_count_difference" in test.lines and test.verdict != "invalid"
    ):
        return "yes", gauge, ""
    if any(each.verdict == "invalid" for each in counts):
        return "no", gauge, "The standard count of that day is invalid."
    return "not recorded", gauge, "It has no standard count of that day." if gauge else "The test names no gauge."


def qualify(job: Job) -> list[Qualified]:
    """For every density test, whatever its verdict and purpose."""
    return list(map(Register(job).qualify, job.density_tests))


def due(job: Job, today: datetime.date, within_days: int) -> list[Due]:
    """Calibrations and certifications that have lapsed, or whose last day is that near. The earliest is first."""
    register = Register(job)
    found = []
    for terms in register.calibrations.values():
        if last := _runs_to(terms, today):
            name = last.record.about["equipment"]
            found.append(Due("calibration", name, "", last.end, (last.end - today).days, last.record))
    for held in register.certifications.values():
        for scope, terms in held.items():
            if last := _runs_to(terms, today):
                what = next(part for part in _parts(last.record.word("certified_for")) if squeezed(part) == scope)
                name = last.record.about["technician"]
                found.append(Due("certification", name, what, last.end, (last.end - today).days, last.record))
    return sorted((each for each in found if each.days_left <= within_days), key=lambda each: (each.until, each[:3]))


def _runs_to(terms: _Terms, today: datetime.date) -> _Term | None:
    """A renewal that is already on record carries it on, if it leaves no day uncovered."""
    last = terms.latest(today)
    for term in terms.terms:
        if last and term.end > last.end and (term.start - last.end).days <= 1:
            last = term
    return last


def section(job: Job) -> Section | None:
    register = Register(job)
    if register.is_empty and not register.rules.required:
        return None
    judged = [register.qualify(test) for test in job.density_tests if test.counts]
    if not judged:
        return None
    tally = Counter((question, each.reply) for one in judged for question, each in one.answers.items())
    required = {question for one in judged for question, each in one.answers.items() if each.required}
    held_up = sum(any(each.stands_in_the_way for each in one.answers.values()) for one in judged)
    lapses = [
        (one.test, question, each)
        for one in judged
        for question, each in one.answers.items()
        if each.reply == "no" or each.stands_in_the_way
    ]
    asked = [question for question in _ASKED if any(tally[question, reply] for reply in _REPLIES)]
    rows = [
        [_ASKED[question], _yes(question in required), *(str(tally[question, reply]) for reply in _REPLIES)]
        for question in asked
    ]
    headings = ("On the date of the test", "Required", "Yes", "No", "Not recorded")
    listings = [Listing("Tests that count", headings, rows, frozenset({2, 3, 4})), _lapses(lapses), _gaps(judged)]
    noes = sum(any(each.reply == "no" for each in one.answers.values()) for one in judged)
    summary = "No record shows a lapse, and nothing that the profile requires is missing."
    if held_up:
        summary = f"A required calibration, standard count or certification is lacking for {counted(held_up, 'test')}."
    elif noes:
        summary = f"The records show a lapse for {counted(noes, 'test')}, in nothing that the profile requires."
    data = {
        "qualification": {
            question: {"required": question in required}
            | {reply.replace(" ", "_"): tally[question, reply] for reply in _REPLIES}
            for question in _ASKED
        },
        "unqualified": [
            {"id": test.id, "layer": test.layer, "question": question, "answer": each.reply, "required": each.required}
            for test, question, each in lapses
        ],
    }
    shown = [listing for listing in listings if listing.rows]
    return Section("qualification", "Equipment and technicians", summary, data, shown, obstacles=held_up)


def _yes(truth: bool) -> str:
    return "yes" if truth else "no"


def _lapses(lapses: list[tuple[Logged, Question, Answer]]) -> Listing:
    noes = [(test, question, each) for test, question, each in lapses if each.reply == "no"]
    rows = [
        (test.id, test.layer or "", str(test.date or ""), each.subject, each.why, _yes(each.required))
        for test, _, each in noes
    ]
    headings = ("Test", "Layer", "Date", "Equipment or technician", "Lapse", "Required")
    return Listing("Lapses", headings, rows, keys=[test.key for test, _, _ in noes])


def _gaps(judged: list[Qualified]) -> Listing:
    """One missing record leaves many tests unanswered, so they share a row."""
    groups: dict[tuple[Question, str, str], list[tuple[Logged, Answer]]] = {}
    for one in judged:
        for question, each in one.answers.items():
            if each.reply == "not recorded" and (each.required or each.subject):
                groups.setdefault((question, squeezed(each.subject), each.why), []).append((one.test, each))
    rows = []
    for (question, _, why), group in groups.items():
        days = sorted({test.date for test, _ in group if test.date})
        dates = " to ".join(map(str, dict.fromkeys([*days[:1], *days[-1:]])))
        required = _yes(any(each.required for _, each in group))
        rows.append((_ASKED[question], group[0][1].subject, why, str(len(group)), group[0][0].id, dates, required))
    headings = ("Question", "Equipment or technician", "What is missing", "Tests", "First test", "Dates", "Required")
    return Listing("Not recorded", headings, rows, frozenset({3}), [group[0][0].key for group in groups.values()])
