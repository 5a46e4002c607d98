"""The tables that a final letter encloses."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sheepsfoot.acceptance.acceptances import words_of
from sheepsfoot.acceptance.failures.chains import Failure, record_label
from sheepsfoot.acceptance.inspections import findings_of, what_was_seen
from sheepsfoot.acceptance.job import UNSUBMITTED
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import grouped
from sheepsfoot.acceptance.results import curve_named
from sheepsfoot.acceptance.scope.bounds import Where
from sheepsfoot.acceptance.scope.contents import Contents, is_of_the_work
from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.acceptance.statuses import RecordStatus
from sheepsfoot.acceptance.wording import ids, lift_name, sentences
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.places.pins import on_plan_in_words
from sheepsfoot.core.requirements.stored_limits import required_in_words
from sheepsfoot.methods import describes_soil
from sheepsfoot.methods.common.compaction.curve import CURVE
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION, REPORTED_CURVE
from sheepsfoot.reports.job.client_state import told
from sheepsfoot.reports.job.daily_tables import made_by
from sheepsfoot.reports.job.held_to import MAXIMA, rock_note, rock_of

MOST_ROWS = 1200
"""Of one table. The typesetter's memory goes by its cells."""
_Cells = dict[str, str]
_FIGURES = (
    *("Rock", "Max. density", "Dry density", "Density", "Moisture", "Compaction", "Required"),
    *("Maximum dry density", "Optimum moisture"),
)
_PROSE = (
    *("Location", "Soil", "Standard", "Measured", "Limit", "Findings", "What was seen", "What is open"),
    *("What was found", "What closed it", "Accepted", "Reason", "Results"),
)


class Table(NamedTuple):
    title: str
    rows: Sequence[tuple[_Cells, bool]]
    """Each with whether it is open."""
    note: str = ""

    def as_data(self) -> dict[str, object]:
        """Without the columns that no row fills. A unit that a column's figures share goes in its heading."""
        rows = self.rows[:MOST_ROWS]
        names = [name for name in rows[0][0] if any(cells[name] for cells, _ in rows)]
        units = {name: _shared_unit(cells[name] for cells, _ in rows) if name in _FIGURES else "" for name in names}
        more = len(self.rows) - len(rows)
        return {
            "title": self.title,
            "headings": names,
            "units": [units[name].strip() for name in names],
            "kinds": ["figure" if name in _FIGURES else "prose" if name in _PROSE else "word" for name in names],
            "rows": [[cells[name].removesuffix(units[name]) for name in names] for cells, _ in rows],
            "open": [at for at, (_, is_open) in enumerate(rows) if is_open],
            "note": sentences(self.note, more > 0 and f"Another {more:,} are in the project's records"),
        }


def _shared_unit(figures: Iterable[str]) -> str:
    units = {"".join(each.rpartition("\u00a0")[1:]) if "\u00a0" in each else "" for each in figures if each}
    return units.pop() if len(units) == 1 else ""


def _value(record: LogEntry, *names: str) -> str:
    digits, symbol = next((record.lines[name] for name in names if name in record.lines), ("", ""))
    return any_unit(symbol).after(digits).replace(" ", "\u00a0") if symbol else digits


def place_of(record: LogEntry) -> str:
    about = record.beside_location
    stretch = " to ".join(filter(None, (about.get("station"), record.word("to_station"))))
    lot = about.get("lot", "")
    parts = (
        *(about.get("area"), lot and (lot if lot.casefold().startswith("lot") else f"lot {lot}")),
        *(about.get("alignment"), stretch and f"Sta.\u00a0{stretch}", about.get("offset"), about.get("location")),
    )
    by_phone = ", ".join(filter(None, (about.get("latitude"), about.get("longitude"))))
    return ", ".join(filter(None, parts)) or on_plan_in_words(record.about) or by_phone


def _place_and_lift(record: LogEntry) -> str:
    lift = record.beside_location.get("lift")
    return ", ".join(filter(None, (place_of(record), lift and lift_name(lift).replace(" ", "\u00a0"))))


def printed_records(contents: Contents) -> list[LogEntry]:
    """A draft is named among what is open, and is in no other table."""
    return [each for each in contents.records if each.review not in UNSUBMITTED]


class Tables:
    def __init__(self, contents: Contents, statuses: Mapping[str, RecordStatus], titles: Mapping[str, str]) -> None:
        """`titles` has, by key, the standard that each test followed, or else its method's title."""
        self._contents, self._statuses, self._titles = contents, statuses, titles
        self.records = printed_records(contents)

    def every(self, void: Listing) -> Iterator[Table]:
        tests = [each for each in self.records if each.is_field_test]
        density = [each for each in tests if each.judged and each.judged.is_compaction]
        others = [each for each in tests if not (each.judged and each.judged.is_compaction)]
        curves = [each for each in self.records if CURVE in each.declared.reference_kinds and not each.is_field_test]
        seen = [each for each in self.records if each.method in (INSPECTION, OBSERVATION)]
        of_soil = self._of_its_soils({each.key for each in curves})
        tables = (
            self._of_tests("Field density tests", density),
            self._of_tests("Other field tests", others),
            Table("Maximum densities", [self._row(each, self._curve(each)) for each in curves], rock_note(curves)),
            Table("Other laboratory tests", [self._row(each, self._of_soil(each)) for each in of_soil]),
            Table("Inspections and observations", [self._row(each, _seen(each)) for each in seen], self._notes(seen)),
            Table("Failures and discrepancies, and what closed them", list(map(_failure, self._contents.failures))),
            Table("Other matters accepted by the engineer", list(self._accepted())),
            Table(void.title, [(dict(zip(void.headings, row, strict=True)), False) for row in void.rows]),
        )
        return (each for each in tables if each.rows)

    def _of_its_soils(self, curves: Collection[str]) -> list[LogEntry]:
        """A sound test of some other sample would tell the reader nothing."""
        where, tests = self._contents.where, [each for each in self.records if describes_soil(each.declared)]
        used = {each.about.get("sample") for each in self.records if each.is_field_test or each.key in curves} - {None}
        return [
            each
            for each in tests
            if each.key not in curves
            and (
                where[each.key] == Where.INSIDE
                or each.about.get("sample") in used
                or self._statuses[each.key].standing != "counts"
            )
        ]

    def _row(self, record: LogEntry, cells: _Cells) -> tuple[_Cells, bool]:
        status = self._statuses[record.key]
        result = "" if status.label in ("Valid", "Recorded") else status.label
        result += f" ({record.purpose})" * (record.purpose != "acceptance")
        where = self._contents.where[record.key] if is_of_the_work(record.declared) else Where.INSIDE
        first, *rest = cells.items()
        marked = {first[0]: first[1] + {Where.OUTSIDE: "*", Where.UNKNOWN: "†"}.get(where, "")}
        return marked | {"Date": str(record.date or "")} | dict(rest) | {"Result": result}, status.standing == "open"

    def _notes(self, records: Sequence[LogEntry]) -> str:
        found = {self._contents.where[each.key] for each in records}
        return sentences(
            Where.OUTSIDE in found
            and "* Outside the scope of this letter, and listed with a failure that is inside it",
            Where.UNKNOWN in found and "† Its record does not show it to lie outside the scope of this letter",
        )

    def _of_tests(self, title: str, tests: Sequence[LogEntry]) -> Table:
        note = self._notes(tests)
        if len(tests) > MOST_ROWS:
            kept = [each for each in tests if self._statuses[each.key].standing != "counts"] or tests[:1]
            left_out = (
                f"Another {len(tests) - len(kept):,} tests that passed are in the project's records, and not here"
            )
            tests, note = kept, sentences(note, left_out)
        # A method's title would fill the table, so where there are several each has a mark.
        methods = {name: f"M{at}" for at, name in enumerate(dict.fromkeys(map(self._method, tests)), 1)}
        marks = methods if len(methods) > 1 else {}
        note = sentences("; ".join(f"{mark}: {name}" for name, mark in marks.items()), rock_note(tests), note)
        return Table(title, [self._row(each, _test(each, marks.get(self._method(each), ""))) for each in tests], note)

    def _method(self, test: LogEntry) -> str:
        return self._titles.get(test.key) or test.declared.title

    def _curve(self, curve: LogEntry) -> _Cells:
        return {
            "Curve": curve.id,
            "Soil": curve.about.get("material", ""),
            "Standard": made_by(curve) if curve.method == REPORTED_CURVE else self._method(curve),
            "Rock": rock_of(curve),
            "Maximum dry density": _value(curve, "corrected_max_dry_density", "max_dry_density"),
            "Optimum moisture": _value(curve, "corrected_optimum_moisture", "optimum_moisture"),
        }

    def _of_soil(self, test: LogEntry) -> _Cells:
        shown = (term for term in test.declared.headline if term.name in test.lines)
        return {
            "Test": test.id,
            "Sample": test.about.get("sample", ""),
            "Standard": self._method(test),
            "Results": "; ".join(f"{term.label} {_value(test, term.name)}" for term in shown),
        }

    def _accepted(self) -> Iterator[tuple[_Cells, bool]]:
        accepted = self._contents.accepted
        for by in {each.by.key: each.by for each in accepted}.values():
            for obstacle in grouped(each.obstacle for each in accepted if each.by.key == by.key):
                what = f"{ids(obstacle.records)}: {obstacle.what}" if obstacle.records else obstacle.what
                yield {"Date": str(by.date or ""), "Accepted": told(what), "Reason": sentences(words_of(by))}, False


def _test(test: LogEntry, method: str) -> _Cells:
    about, judged = test.about, test.judged
    cells = {
        "Test": test.id,
        "Location": ", ".join(filter(None, (_place_and_lift(test), test.layer))),
        "Elev.": about.get("elevation", ""),
        "Depth": "" if "elevation" in about else about.get("depth_below_grade", ""),
        "Method": method,
    }
    if judged and not judged.is_compaction:
        return cells | {"Measured": judged.in_words, "Limit": judged.limit}
    required = required_in_words(test.requirement)
    return cells | {
        "Curve": curve_named(test) or "",
        "Rock": rock_of(test),
        "Max. density": _value(test, *MAXIMA),
        "Dry density": _value(test, "dry_density"),
        "Density": "" if "dry_density" in test.lines else _value(test, "corrected_density", "wet_density"),
        "Moisture": _value(test, "moisture"),
        "Compaction": _value(test, "percent_compaction"),
        "Required": required and f"{required}\u00a0%",
    }


def _seen(record: LogEntry) -> _Cells:
    found = (
        f"{task.label} (item {task.item}): {'conforming' if conforms else 'not conforming'}"
        for task, conforms in findings_of(record).items()
    )
    corrected, who = record.word("corrects"), record.word("told")
    return {
        "Record": record.id,
        "Location": _place_and_lift(record),
        "Findings": sentences(*found, record.word("observed").capitalize()),
        "What was seen": sentences(
            corrected and f"Follows {corrected}",
            record.about.get("corrective_action"),
            what_was_seen(record),
            who and f"Told: {who}",
        ),
    }


def _closed_by(failure: Failure) -> str:
    if failure.allowed:
        return sentences(f"Allowed {failure.allowed!s}", failure.allowed.reason)
    if not failure.closed_by:
        return f"Still open. {failure.why_open}"
    closer, again = failure.closed_by.record, failure.failed[1:]
    when = f" on {closer.date}" if closer.date else ""
    if closer.method == ENGINEER_ACCEPTANCE:
        return sentences(f"Accepted as it is by {closer.word('engineer')}{when}: {closer.word('reason')}")
    done = closer.about.get("corrective_action") or (closer.method == OBSERVATION and closer.about.get("remarks"))
    figure = f" at {closer.judged}" if closer.judged and closer.judged.is_number else ""
    outcome = f"passed{figure}" if closer.verdict == "pass" else "recorded this"
    outcome = "found it conforming" if failure.is_discrepancy else outcome
    return sentences(bool(again) and f"{ids(again)} failed too", done, f"{record_label(closer)} {outcome}{when}")


def _failure(failure: Failure) -> tuple[_Cells, bool]:
    first = failure.first
    cells = {"Record": failure.id, "Date": str(first.date or ""), "Location": _place_and_lift(first)}
    cells |= {"What was found": told(failure.what), "What closed it": told(_closed_by(failure))}
    return cells, not (failure.closed_by or failure.allowed)
