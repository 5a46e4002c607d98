"""A job's calibrations, standard counts and certifications, and what they say of each test."""

import datetime
import re
from bisect import bisect_left, insort
from collections.abc import Collection, Iterator, Mapping
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.keys import equipment_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.qualification.accuracy import AccuracyChecks
from sheepsfoot.acceptance.qualification.count_history import contradicted
from sheepsfoot.acceptance.qualification.count_limits import CountLimits
from sheepsfoot.acceptance.qualification.valid_periods import ValidPeriod, ValidPeriods, valid_period
from sheepsfoot.acceptance.results import bound_reading, minute_of_day
from sheepsfoot.acceptance.rule_fields import by_name, field_test_methods, rules_or_defaults
from sheepsfoot.core.readings.declare import choice, reading, several
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.core.readings.references import Reference
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods import find_method
from sheepsfoot.methods.common.gauge.nuclear_gauge import STANDARD_COUNT
from sheepsfoot.methods.common.validity import months_after
from sheepsfoot.methods.ids import CALIBRATION, CERTIFICATION, FIELD_DENSITY, PLACEMENT

Reply = Literal["yes", "no", "not recorded"]
Question = Literal["calibration", "standard_count", "certification"]
EVERY_METHOD = "all"


class QualificationRules(Readings):
    required: list[str] = several(
        choice(
            "What is required", ("calibration", "gauge calibration", "standard count", "certification"), optional=True
        )
    )
    gauge_months: Reading | None = reading(
        "Months that a gauge's calibration is valid", whole=True, most="600", optional=True
    )
    certifications: Mapping[str, list[str]] = by_name(
        field_test_methods("Method"),
        'a table of names and the methods that each covers, such as "soils" = ["sand-cone"]',
    )


class QualificationCheck(NamedTuple):
    reply: Reply
    subject: str
    """The equipment as the test names it, or the technician by their present name."""
    why: str = ""
    required: bool = False
    shown_by: LogEntry | None = None
    """The record that shows a lapse, such as a calibration that ran out. A record that is only missing shows none."""

    @property
    def is_known_against(self) -> bool:
        return self.shown_by is not None

    @property
    def stands_in_the_way(self) -> bool:
        return self.is_known_against or (self.required and self.reply != "yes")


class Qualified(NamedTuple):
    test: LogEntry
    answers: Mapping[Question, QualificationCheck]
    """Without "standard_count" for a test that uses no gauge."""


@cache
def needs_standard_count(method_id: str) -> bool:
    """Whether the method declares a reference to a gauge's standard count."""
    fields = find_method(method_id).readings.declared.values()
    return any(isinstance(field, Reference) and field.to == STANDARD_COUNT for field in fields)


@cache
def _is_standard_count(method_id: str) -> bool:
    return STANDARD_COUNT in find_method(method_id).reference_kinds


@lru_cache(maxsize=1024)
def names_in(written: str) -> tuple[str, ...]:
    """Each of several, written with commas between."""
    return tuple(part.strip() for part in re.split(r"[,;]", written) if normalize_name(part))


class Register:
    def __init__(self, job: Job, gauges: Collection[str] = ()) -> None:
        """`gauges` are the normalized names of any that the job's own records do not show to be gauges."""
        self.rules = rules_or_defaults(job, QualificationRules, "qualification")
        self._months = int(self.rules.gauge_months.value) if self.rules.gauge_months else None
        self._counts: dict[tuple[str, datetime.date | None], list[LogEntry]] = {}
        self._counts_by_id: dict[tuple[str, datetime.date | None], LogEntry] = {}
        self._gauges = set(map(equipment_key, gauges))
        self._limits, self._accuracy = CountLimits(job), AccuracyChecks(job)
        self._technician_of = job.technician_of
        self._unsound: dict[str, str] = {}
        """By key, why a count that is sound by itself is outside its gauge's table, or at odds with its history."""
        at_odds = contradicted([each for each in job.records if _is_standard_count(each.method)], job)
        for record in job.records:
            if _is_standard_count(record.method):
                gauge = equipment_key(record.about.get("equipment", ""))
                fault = record.verdict != "invalid" and (self._limits.fault(record, gauge) or at_odds.get(record.key))
                if fault:
                    self._unsound[record.key], record = fault, record._replace(verdict="invalid")
                self._counts.setdefault((gauge, record.date), []).append(record)
                self._counts_by_id[record.id, record.date] = record
                self._gauges.add(gauge)
            elif needs_standard_count(record.method):
                # Of several pieces of equipment, the gauge is named first.
                self._gauges.update(map(equipment_key, names_in(record.about.get("equipment", ""))[:1]))
        self._days: dict[str, list[datetime.date]] = {}
        """By gauge, the days on which a count of it passed or failed."""
        for (gauge, day), counts in self._counts.items():
            if day and any(each.verdict in ("valid", "invalid") for each in counts):
                insort(self._days.setdefault(gauge, []), day)
        self.calibrations = self._calibrations(job)
        self.certifications: dict[str, dict[str, ValidPeriods]] = {}
        """By technician, then by what they are for. A pending one is left out."""
        self._pending: dict[str, LogEntry] = {}
        self._add_certifications(job)
        self._covered = {normalize_name(scope): methods for scope, methods in self.rules.certifications.items()}
        self._covering: dict[tuple[str, str], ValidPeriods] = {}
        days = (each.date for each in (*job.of_method(PLACEMENT), *job.field_tests) if each.date)
        self._began = min(days, default=None)
        """The job's first day of work. What had run out by then had run out for a test with no date."""

    def _calibrations(self, job: Job) -> dict[str, ValidPeriods]:
        found: dict[str, list[ValidPeriod]] = {}
        for record in job.of_method(CALIBRATION):
            if record.verdict == "valid":
                name, term = equipment_key(record.about["equipment"]), valid_period(record)
                if self._months and name in self._gauges:
                    term = term._replace(end=min(term.end, months_after(term.start, self._months)))
                found.setdefault(name, []).append(term)
        return {name: ValidPeriods(terms) for name, terms in found.items()}

    def _add_certifications(self, job: Job) -> None:
        found: dict[tuple[str, str], list[ValidPeriod]] = {}
        for record in job.of_method(CERTIFICATION):
            name = normalize_name(job.technician_of(record))
            if record.word("certification_status") == "pending":
                self._pending[name] = record
            elif record.verdict == "valid":
                for scope in names_in(record.word("certified_for")):
                    found.setdefault((name, normalize_name(scope)), []).append(valid_period(record))
        for (name, scope), terms in found.items():
            self.certifications.setdefault(name, {})[scope] = ValidPeriods(terms)

    @property
    def is_empty(self) -> bool:
        return not (self.calibrations or self.certifications or self._pending or self._counts or self._accuracy.any)

    def qualify(self, test: LogEntry) -> Qualified:
        required, is_gauge = self.rules.required, needs_standard_count(test.method)
        named = (self._counts_by_id.get((name, test.date)) for kind, name in test.references if kind == STANDARD_COUNT)
        count = next(named, None)
        equipment = test.about.get("equipment") or (count.about.get("equipment", "") if count else "")
        pieces = self._pieces(equipment)
        # A plain density does not say how it was measured, but its equipment may.
        is_gauge = is_gauge or (test.method == FIELD_DENSITY and any(equipment_key(e) in self._gauges for e in pieces))
        counts = [each for piece in pieces for each in self._counts.get((equipment_key(piece), test.date), ())]
        counts += [count] if count else []
        calibration = self._calibrated(test, pieces, counts if is_gauge else None)
        answers: dict[Question, QualificationCheck] = {
            "calibration": calibration._replace(
                required="calibration" in required or (is_gauge and "gauge calibration" in required)
            )
        }
        if is_gauge:
            answers["standard_count"] = self._standardized(test, equipment, pieces, counts)._replace(
                required="standard count" in required
            )
        answers["certification"] = self._certified(test)._replace(required="certification" in required)
        return Qualified(test, answers)

    def _calibrated(self, test: LogEntry, pieces: tuple[str, ...], counts: list[LogEntry] | None) -> QualificationCheck:
        """`counts` are those of the day, for a test by gauge."""
        subject = ", ".join(pieces)
        if not pieces and counts is not None and (lapsed := self._every_gauge_lapsed(test.date or self._began)):
            why = "The test names no gauge, and the calibration of every gauge on record had run out."
            return QualificationCheck("no", "", why, shown_by=lapsed)
        if test.date is None:
            for piece in pieces:
                if lapse := self._lapsed_for_good(piece, self.calibrations.get(equipment_key(piece)), "calibration"):
                    return lapse
            return QualificationCheck("not recorded", subject, "The test has no date.")
        unknown = []
        for piece in pieces:
            if failed := self._accuracy.failed(piece, test.date):
                why = f"Its {failed[0]} failed its check of accuracy on {failed[1].date}."
                return QualificationCheck("no", piece, why, shown_by=failed[1])
            if (terms := self.calibrations.get(equipment_key(piece))) is None:
                unknown.append(piece)
            elif fault := terms.fault(test.date, "calibration"):
                return QualificationCheck("no", piece, fault, shown_by=terms.ran_out(test.date))
        if pieces and not unknown:
            return QualificationCheck("yes", subject)
        # A gauge's own sheets may say when it was calibrated, and the profile how long that holds.
        if counts is not None and self._months and len(pieces) <= 1:
            dates = [day for record in (test, *counts) if (day := bound_reading(record, "calibrated"))]
            if dates and test.date > (end := months_after(max(dates), self._months)):
                return QualificationCheck("no", subject, f"The calibration ran out on {end}.", shown_by=test)
            if dates:
                return QualificationCheck("yes", subject)
        if unknown:
            return QualificationCheck("not recorded", unknown[0], "It has no calibration on record.")
        return QualificationCheck("not recorded", "", "The test names no equipment.")

    def _every_gauge_lapsed(self, day: datetime.date | None) -> LogEntry | None:
        gauges = sorted(self._gauges - {""})
        if not (day and gauges and all(name in self.calibrations for name in gauges)):
            return None
        ended = [self.calibrations[name].ran_out(day) for name in gauges]
        return ended[0] if all(ended) else None

    def _lapsed_for_good(self, subject: str, terms: ValidPeriods | None, what: str) -> QualificationCheck | None:
        """For a test with no date: it ran out before the work began, and was never renewed."""
        last = terms.latest(datetime.date.max) if terms else None
        if not (last and self._began and last.end < self._began):
            return None
        why = f"The {what} ran out on {last.end}, before the work began."
        return QualificationCheck("no", subject, why, shown_by=last.record)

    def lapses_of(self, curve: LogEntry) -> Iterator[tuple[Question, QualificationCheck]]:
        """What is known against the equipment or the technician of a curve. Nothing is required of either."""
        if curve.date:
            pieces = self._pieces(curve.about.get("equipment", ""))
            answers: dict[Question, QualificationCheck] = {
                "calibration": self._calibrated(curve, pieces, None),
                "certification": self._certified(curve),
            }
            yield from ((question, each) for question, each in answers.items() if each.is_known_against)

    def _pieces(self, equipment: str) -> tuple[str, ...]:
        whole = equipment_key(equipment)
        return (equipment,) if whole and (whole in self.calibrations or whole in self._gauges) else names_in(equipment)

    def _certified(self, test: LogEntry) -> QualificationCheck:
        technician = self._technician_of(test)
        name = normalize_name(technician)
        if not name:
            return QualificationCheck("not recorded", "", "The test names no technician.")
        if name not in self.certifications:
            if name in self._pending:
                return QualificationCheck(
                    "no", technician, "The certification is still pending.", shown_by=self._pending[name]
                )
            return QualificationCheck("not recorded", technician, "There is no certification on record.")
        if (name, test.method) not in self._covering:
            scopes = {EVERY_METHOD, normalize_name(test.method)}
            scopes |= {scope for scope, methods in self._covered.items() if test.method in methods}
            held = (terms.terms for scope, terms in self.certifications[name].items() if scope in scopes)
            self._covering[name, test.method] = ValidPeriods(term for terms in held for term in terms)
        covering = self._covering[name, test.method]
        if not covering.terms:
            return QualificationCheck("no", technician, f"No active certification on record is for {test.method}.")
        if test.date is None:
            lapse = self._lapsed_for_good(technician, covering, "certification")
            return lapse or QualificationCheck("not recorded", technician, "The test has no date.")
        fault = covering.fault(test.date, "certification")
        return QualificationCheck("no" if fault else "yes", technician, fault, shown_by=covering.ran_out(test.date))

    def _standardized(
        self, test: LogEntry, gauge: str, pieces: tuple[str, ...], counts: list[LogEntry]
    ) -> QualificationCheck:
        if test.date is None:
            return QualificationCheck("not recorded", gauge, "The test has no date.")
        if fault := next(filter(None, (self._limits.fault(test, piece) for piece in pieces)), None):
            return QualificationCheck("no", gauge, fault, shown_by=test)
        # Form TL 2148 has the day's count on the test itself, where its method holds it to the gauge's limits.
        if "density_count_difference" in test.lines and test.verdict != "invalid":
            return QualificationCheck("yes", gauge)
        if not gauge:
            counts = [each for name in self._days for each in self._counts.get((name, test.date), ())]
        if failed := _failed_count(counts, minute_of_day(test)):
            why = self._unsound.get(failed.key, "The standard count of that day is invalid.")
            return QualificationCheck("no", gauge, why, shown_by=failed)
        if not gauge:
            return QualificationCheck("not recorded", gauge, "The test names no gauge.")
        if any(each.verdict == "valid" for each in counts):
            return QualificationCheck("yes", gauge)
        if failed := _failed_count(self._counts.get(("", test.date), []), minute_of_day(test)):
            return QualificationCheck(
                "no", gauge, "A standard count of that day, of no named gauge, is invalid.", shown_by=failed
            )
        for name in map(equipment_key, pieces):
            if failed := _failed_count(self._counts.get((name, None), []), None):
                why = "It has no good standard count of that day, and one with no date is invalid."
                return QualificationCheck("no", gauge, why, shown_by=failed)
            days = self._days.get(name, [])
            if (before := bisect_left(days, test.date)) and (
                failed := _failed_count(self._counts[name, days[before - 1]], None)
            ):
                why = f"Its last standard count, on {failed.date}, is invalid."
                why = f"{why} {self._unsound.get(failed.key, '')}".strip()
                return QualificationCheck("no", gauge, why, shown_by=failed)
        if "density_standard_count" in test.readings:
            why = "The standard count on this test has no check against the gauge's limits on record."
            return QualificationCheck("not recorded", gauge, why)
        return QualificationCheck("not recorded", gauge, "It has no standard count of that day.")


def _failed_count(counts: list[LogEntry], minute: int | None) -> LogEntry | None:
    """Of one day. A failed count may be taken again, so a good one stands unless the times show otherwise."""
    failed = [each for each in counts if each.verdict == "invalid"]
    good = [minute_of_day(each) for each in counts if each.verdict == "valid"]
    if not (failed and good):
        return next(iter(failed), None)
    for count in failed:
        at = minute_of_day(count)
        if at is None or None in good or (minute is not None and minute < at):
            continue
        if not any(again is not None and at <= again <= (again if minute is None else minute) for again in good):
            return count
    return None
