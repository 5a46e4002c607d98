"""The printed daily report: `form`, in the data of daily.typ. Nothing is computed here."""

import datetime
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import counted, need_layers, sentences
from sheepsfoot.core.errors import listed
from sheepsfoot.core.sheet.findings import REFERENCE_WARNING, WAITING
from sheepsfoot.files.documents.letterhead import Details
from sheepsfoot.methods.ids import FIELD_DENSITY, INSPECTION, OBSERVATION, STANDARD_COUNT
from sheepsfoot.reports.citations import rock_standards, standards_of
from sheepsfoot.reports.house_style import HouseStyle
from sheepsfoot.reports.job import daily, daily_closings, daily_tables
from sheepsfoot.reports.job.daily import Entry, Row
from sheepsfoot.reports.job.daily_specification import Specification, capitalized, in_a_sentence, specifications_of
from sheepsfoot.reports.job.daily_tables import Table
from sheepsfoot.reports.job.printed_status import NO_DEVIATION, is_open, needs_telling
from sheepsfoot.reports.plain_words import client_findings, in_trade_words, plain

Pairs = list[tuple[str, str]]
_COUNTS_TOWARD = re.compile(r"^It counts toward .*?\. (?=It )")
_MOST_NAMED = 8
_NOUNS = {INSPECTION: "Inspection", OBSERVATION: "Observation", STANDARD_COUNT: "Count"}
_OUTCOMES = {"pass": "passed", "fail": "failed", "valid": "not judged"}
_OF_THE_DAY = {
    "weather": "Weather",
    "hours": "Hours on site",
    "contractor": "Contractor",
    "equipment": "Equipment on site",
    "notified": "Notified",
}
_IN_CELLS = {
    r"\bDT$": "DT = direct transmission",
    r"^BS$": "BS = backscatter",
    r"\b[Ee]l\.\u00a0": "el. = elevation",
    r"\bSta\. ": "Sta. = station",
    r"\bFG\b": "FG = finished grade",
    r"\bSG\b": "SG = subgrade",
    r"\bCL\b": "CL = centerline",
    r"\d (?:ft|m) [LR]\b": "L and R = left and right of centerline",
    r"\d\*$": "* = corrected for rock",
}
_IN_HEADINGS = {
    r"^Rock\b": "Rock = oversize particles by dry mass",
    r"^± opt": "± opt. = moisture less optimum",
    r"\bpcf\b": "pcf = pounds per cubic foot",
    r"\bDCP\b": "DCP = dynamic cone penetrometer",
    r"\bCBR\b": "CBR = California bearing ratio",
}


def daily_form(
    entries: Iterable[Entry],
    details: Details,
    style: HouseStyle,
    *,
    date: datetime.date | None = None,
    of_the_project: Sequence[tuple[str, str]] = (),
    left_out: Sequence[tuple[str, str]] = (),
    as_of: str = "",
) -> dict[str, Any]:
    """`left_out` accounts for the day's numbers that are in no table. `as_of` says how the statuses were judged."""
    rows = [row._replace(test=row.test._replace(key=str(at))) for at, row in enumerate(daily.rows_of(entries))]
    tests = [row for row in rows if row.test.is_field_test]
    curves = [row for row in rows if _is_a_curve(row.test)]
    inspections, observations, counts = (
        [row for row in rows if row.test.method == method] for method in (INSPECTION, OBSERVATION, STANDARD_COUNT)
    )
    others = [row for row in rows if not (row.test.is_field_test or _is_a_curve(row.test) or row.test.method in _NOUNS)]
    on_site = [*tests, *inspections, *observations]
    by_layer = need_layers(row.test for row in tests)
    specifications = specifications_of((row.test for row in tests), {r.test.id: r.entry.standard for r in curves})
    keys = {test.key: key for key, each in _keyed(specifications) for test in each.tests}
    varied = [field for field in ("date", "technician", "equipment") if len(_distinct(tests, field)) > 1]
    day = daily_tables.Day({row.test.id: row.test for row in curves}, keys, daily.retests_among(tests), varied)
    tables = {
        "curves": [daily_tables.curves_table(group) for group in _by_units(curves)],
        "tests": [
            daily_tables.tests_table(style.cite(_title(group[0])), group, day) for group in daily.by_method(tests)
        ],
        "inspections": [daily_tables.inspections_table(inspections[0].entry.title, inspections)] if inspections else [],
        "observations": [daily_tables.observations_table(observations)] if observations else [],
        "counts": [daily_tables.counts_table(counts)] if counts else [],
        "others": [daily_tables.others_table(others)] if others else [],
    }
    notes = list(_notes([*on_site, *curves, *counts, *others], by_layer))
    facts = [
        *of_the_project,
        ("Technician", ", ".join(_distinct(on_site, "technician"))),
        ("Gauge" if counts else "Test equipment", ", ".join(_distinct(tests, "equipment"))),
        *((label, getattr(details, name)) for name, label in _OF_THE_DAY.items()),
    ]
    small_print = [
        ("Legend", _legend([table for some in tables.values() for table in some])),
        ("Methods", style.cite(_standards([*tests, *curves]))),
        ("Deviations", _deviations(rows, details) if on_site or details.deviations else ""),
    ]
    return {
        "date": _dates([date] if date else [row.test.date for row in on_site], style),
        "facts": [pair for pair in facts if pair[1]],
        "summary": _summary(tests, inspections, observations, rows),
        "is_open": any(is_open(row.entry.status) for row in rows),
        "specifications": [_specified(key, each, len(tests), by_layer) for key, each in _keyed(specifications)],
        "specified_by": _specified_by(tests),
        **tables,
        "notes": [*notes, *left_out],
        "as_of": as_of if any(needs_telling(row.entry.status) for row in rows) else "",
        "narrative": [each.strip() for each in re.split(r"\s*\n\s*\n", details.narrative or "") if each.strip()],
        "small_print": [pair for pair in small_print if pair[1]],
    }


def _is_a_curve(test: LogEntry) -> bool:
    return not test.is_field_test and "curve" in test.declared.reference_kinds and "max_dry_density" in test.lines


def _title(row: Row) -> str:
    """A log of densities does not say how they were measured."""
    return "Field density tests" if row.test.method == FIELD_DENSITY else row.entry.title


def _by_units(rows: Sequence[Row]) -> list[list[Row]]:
    return [[row for row in rows if row.test.units == units] for units in dict.fromkeys(r.test.units for r in rows)]


def _dates(dates: Iterable[datetime.date | None], style: HouseStyle) -> str:
    days = sorted(set(filter(None, dates)))
    return " to ".join(map(style.long_date, dict.fromkeys((*days[:1], *days[-1:]))))


def _keyed(specifications: Sequence[Specification]) -> Iterator[tuple[str, Specification]]:
    """They need no letters if there is one, or if the layer tells which applies."""
    layers = [layer for each in specifications for layer in {test.layer for test in each.tests}]
    is_lettered = len(specifications) > 1 and (None in layers or len(set(layers)) < len(layers))
    letters = (chr(ord("A") + at % 26) * (at // 26 + 1) for at in count())
    return ((next(letters) if is_lettered else "", each) for each in specifications)


def _noun(test: LogEntry) -> str:
    return "Test" if test.is_field_test else "Curve" if _is_a_curve(test) else _NOUNS.get(test.method, "Record")


def _named(records: Sequence[LogEntry], by_layer: bool) -> str:
    """Such as "Tests 1, 2 and 4; inspection INS-1"."""
    names: dict[str, list[str]] = {}
    for each in records:
        names.setdefault(_noun(each).lower(), []).append(daily.name_of(each, by_layer and each.is_field_test))
    return capitalized(
        "; ".join(f"{noun}{'s' * (len(some) > 1)} {listed(some, 'and')}" for noun, some in names.items())
    )


def _specified(key: str, specification: Specification, of: int, by_layer: bool) -> tuple[str, str]:
    tests = specification.tests
    is_named = len(tests) < of and (len(tests) <= _MOST_NAMED or not (key or specification.layers))
    named = _named(tests, by_layer and not specification.layers) if is_named else ""
    if layers := specification.layers:
        named = layers + specification.where + f" ({in_a_sentence(named)})" * bool(named)
    label = ". ".join(filter(None, (key, named)))
    return label, f"{specification.words if label else capitalized(specification.words)}."


def _specified_by(tests: Iterable[Row]) -> str:
    """A profile with no title of its own goes by its file's name, which says nothing to a client."""
    titles = dict.fromkeys(row.entry.requirements for row in tests)
    return ", ".join(
        each for each in titles if each not in ("", "Project specification") and not each.endswith(".toml")
    )


def _distinct(rows: Iterable[Row], field: str) -> list[str]:
    return list(dict.fromkeys(filter(None, (row.test.about.get(field) for row in rows))))


def _outcome(row: Row) -> str:
    """A test that met its limits is counted as a pass only if nothing stands against it."""
    result = "fail" if row.test.verdict == "fail" else row.result
    return _OUTCOMES.get(result, result.removesuffix(", open"))


def _summary(tests: Sequence[Row], inspections: Sequence[Row], observations: Sequence[Row], rows: Sequence[Row]) -> str:
    outcomes = Counter(dict.fromkeys(_OUTCOMES.values(), 0))
    outcomes.update(map(_outcome, tests))
    results = [f"{number:,} {outcome}" for outcome, number in outcomes.items() if number]
    wanting = sum(row.test.verdict == "fail" for row in inspections)
    still_open = [row.test for row in rows if is_open(row.entry.status)]
    failures = [row.entry.status for row in rows if row.entry.status and row.entry.status["is_failure"]]
    by_layer = need_layers(row.test for row in tests)
    if len(still_open) > _MOST_NAMED:
        standing = f"Still open: {len(still_open):,}"
    elif still_open:
        standing = f"Still open: {in_a_sentence(_named(still_open, by_layer))}"
    elif failures and all(each["status"] == "closed" for each in failures):
        standing = "No failure on this report remains open"
    else:
        standing = ""
    found = f": {wanting} with a discrepancy" if wanting else ""
    if all(row.result == "pass" for row in inspections):
        found = f": {'all ' * (len(inspections) > 1)}conforming"
    closed = [(_named([row.test], by_layer), row.entry.closed_by) for row in rows if row.entry.closed_by]
    told = sentences(
        bool(tests) and f"{counted(len(tests), 'test')}: {('; ' if ',' in ''.join(outcomes) else ', ').join(results)}",
        bool(inspections) and counted(len(inspections), "inspection") + found,
        bool(observations) and counted(len(observations), "observation"),
        *daily_closings.corrected(inspections),
        *daily_closings.closed_elsewhere(closed),
        standing,
    )
    return told or "No field test or inspection is reported."


def _deviates(row: Row) -> bool:
    return any(each.severity != "note" for each in row.findings)


def _note(row: Row, is_of_another_day: bool, noted: Collection[str]) -> str:
    """What became of it, and whatever else was found. How to clear it is for the firm's own staff."""
    test, status, said = row.test, row.entry.status, list[str]()
    if status and (needs_telling(status) or is_of_another_day):
        why = (is_open(status) and plain(status["why"])) or in_trade_words(status["why"])
        said += [status["label"], why] if needs_telling(status) else [_COUNTS_TOWARD.sub("", why)]
    if closer := row.entry.closed_by:
        said = [each.replace(f" Closed by {closer.id}.", "") for each in said]
        said.append(daily_closings.how_closed(closer))
    # A curve's deviation is told of the curve, and not again of each test that rests on it.
    is_told = any(name in noted for _, name in test.references)
    own = (each for each in row.findings if not (is_told and each.code == REFERENCE_WARNING.code))
    found = (each for each in client_findings(own) if each.severity != "note" or each.code == WAITING.code)
    more = [*(test.misses.values() if test.method != INSPECTION else ()), *(each.message for each in found)]
    if test.verdict == "pending" and is_open(status):
        more = [each for each in more if not each.startswith("Waiting for")]
    told = " ".join(said).casefold()
    news = (each for each in more if each.rstrip(".").casefold() not in told)
    return sentences(*said, *news, status["unsigned"] if status else None)


def _notes(rows: Sequence[Row], by_layer: bool) -> Iterator[tuple[str, str]]:
    """Each once, with the records that it is true of."""
    here = {(row.test.id, row.test.layer) for row in rows}
    noted = {row.test.id for row in rows if not row.test.is_field_test and _deviates(row)}
    tests: dict[str, list[LogEntry]] = {}
    for row in rows:
        original = row.test.about.get("retest_of") or row.test.word("corrects")
        if words := _note(row, bool(original) and (original, row.test.layer) not in here, noted):
            tests.setdefault(words, []).append(row.test)
    return ((_named(some, by_layer), words) for words, some in tests.items())


def _standards(rows: Sequence[Row]) -> str:
    named = (standards_of(row.entry.title, row.entry.method) for row in rows)
    named = (each for each in named if not each.startswith("The project's specification"))
    rock = rock_standards(row.test.rock_clause for row in rows)
    cited = "; ".join(dict.fromkeys(each for some in named if some for each in some.split("; ")))
    return sentences(cited, rock and f"Rock correction: {rock}")


def _deviations(rows: Sequence[Row], details: Details) -> str:
    """A report never says that nothing is recorded against a test while something is."""
    statuses = [row.entry.status for row in rows]
    is_noted = any(map(_deviates, rows)) or any(
        each and (is_open(each) or (needs_telling(each) and not each["is_failure"])) for each in statuses
    )
    return sentences(details.deviations, is_noted and "See the notes on the results") or NO_DEVIATION


def _legend(tables: Sequence[Table]) -> str:
    """Of what this report abbreviates."""
    headings = {f"{each['label']} {each['unit']}" for table in tables for each in table["columns"]}
    cells = {
        cell
        for table in tables
        for row in table["rows"]
        for cell, column in zip(row["cells"], table["columns"], strict=True)
        # In a material's description, CL is a lean clay.
        if column["label"] != "Material"
    }
    used = [
        words
        for texts, legend in ((cells, _IN_CELLS), (headings, _IN_HEADINGS))
        for pattern, words in legend.items()
        if any(re.search(pattern, text) for text in texts)
    ]
    is_boxed = any(row["missed"] for table in tables for row in table["rows"])
    return sentences("; ".join(used), is_boxed and "A boxed figure is outside the specification")
