"""What a daily field report holds, as data for a screen, a message or a firm's own template.

Nothing is computed here. `daily_form` lays the same records out for print.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, get_args

from sheepsfoot.acceptance.judged import other_limits
from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.acceptance.wording import counted, id_in_words, need_layers, sentences
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.numbers.units import find_unit, unit
from sheepsfoot.core.places.pins import on_plan_in_words
from sheepsfoot.core.places.retests import retest_named
from sheepsfoot.core.requirements.stored_limits import COMPACTION, required_in_words, window_in_words
from sheepsfoot.core.sheet.findings import Finding
from sheepsfoot.core.sheet.worksheet import Verdict, Worksheet
from sheepsfoot.engine.result import to_dict
from sheepsfoot.files.documents.letterhead import Details
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.job import printed_status
from sheepsfoot.reports.job.held_to import MAXIMA
from sheepsfoot.reports.job.printed_status import Status, is_open, needs_telling, result_of
from sheepsfoot.reports.worksheet import pages
from sheepsfoot.reports.worksheet.outline import Grid, method_title

_NARRATIVE = ("weather", "hours", "contractor", "equipment", "notified", "narrative")
_PLACE = {"station": "Sta. ", "offset": "", "alignment": "", "area": "Area ", "location": ""}
_LEVEL = {"layer": "", "lift": "lift\u00a0", "elevation": "elev.\u00a0", "depth_below_grade": "depth "}
_MEASURED = {
    "Hole": ("hole_volume",),
    "Compacted": ("compacted_volume",),
    "Wet density": ("wet_density",),
    "Density": ("corrected_density",),
    "Moisture": ("moisture",),
    "Dry density": ("dry_density",),
    "Maximum": MAXIMA,
    "Optimum": ("corrected_optimum_moisture", "optimum_moisture"),
    "Compaction": ("percent_compaction",),
}
_OF_A_VOLUME_TEST = ("Hole", "Compacted")


class Entry(NamedTuple):
    """A result as `calc --json` gives it, with the words that cite its method and its profile."""

    result: Mapping[str, Any]
    title: str
    method: str
    standard: str
    requirements: str
    status: Status | None = None
    """None where the job has not been judged, as on a device with no signal."""
    closed_by: LogEntry | None = None
    """What closed its failure, where that is not on the same report."""


class Row(NamedTuple):
    entry: Entry
    test: LogEntry
    findings: Sequence[Finding]

    @property
    def result(self) -> str:
        return result_of(self.test.verdict, self.entry.status)


class Figure(NamedTuple):
    """A column, which shows the first of its lines that a test has."""

    label: str
    unit: str
    lines: tuple[str, ...]


Retests = dict[tuple[str, str | None, str], list[Row]]
"""By the id, layer and family of what they retest. Numbering may start again for each layer and each family."""


def entries_of(sheets: Sequence[Worksheet], statuses: Mapping[Worksheet, Status]) -> list[Entry]:
    """With what their field tests refer to."""
    tests = [sheet for sheet in sheets if sheet.method.field_test]
    referred_to = (link.sheet for test in tests for link in test.references if link.sheet)
    # A curve that is among the files and is also referred to was computed twice, from one record.
    others = {(each.record.place, each.about.id): each for each in (*sheets, *referred_to)}
    judged = {(each.record.place, each.about.id): status for each, status in statuses.items()}
    return [
        Entry(
            to_dict(each, working=False),
            method_title(each),
            pages.method_statement(each),
            each.standard,
            each.profile.title,
            statuses.get(each) or (None if each.method.field_test else judged.get((each.record.place, each.about.id))),
        )
        for each in (*tests, *(other for other in others.values() if not other.method.field_test))
    ]


def rows_of(entries: Iterable[Entry]) -> list[Row]:
    return [
        Row(entry, log_entry(entry.result, ""), [Finding(**each) for each in entry.result["findings"]])
        for entry in entries
    ]


def title_of(are_density_tests: Iterable[bool]) -> str:
    return "Daily field density report" if set(are_density_tests) == {True} else "Daily field report"


def daily_report(entries: Iterable[Entry], details: Details, as_of: str = "") -> dict[str, Any]:
    """`as_of` says when, or from what, the statuses were judged."""
    rows = rows_of(entries)
    own = [row for row in rows if row.test.is_field_test]
    supporting = [row for row in rows if not row.test.is_field_test]
    tests = [row.test for row in own]
    facts = [
        ("Tested on", _dates(tests)),
        ("Technician", _distinct(test.about.get("technician") for test in tests)),
        ("Gauge or equipment", _distinct(test.about.get("equipment") for test in tests)),
        ("Specification", _distinct(row.entry.requirements for row in own)),
    ]
    narrative = [(details.declared[name].label, getattr(details, name)) for name in _NARRATIVE]
    return {
        "title": title_of(test.is_density_test for test in tests),
        "tally": _tally(own, supporting),
        "facts": [pair for pair in facts if pair[1]],
        "narrative": [pair for pair in narrative if pair[1]],
        "tests": pages.as_data(_test_grid(group, own) for group in by_method(own)),
        "corrected": any(name.startswith("corrected_max") for test in tests for name in test.lines),
        "supporting": pages.as_data(map(_supporting_grid, by_method(supporting))),
        "statuses": list(_statuses([*own, *supporting])),
        "as_of": as_of,
        "findings": list(_findings([*own, *supporting])),
        "methods": list(dict.fromkeys(f"{row.entry.title}: {row.entry.method}" for row in own)),
        "deviations": printed_status.deviations(
            pages.deviations((finding for row in own for finding in row.findings), details),
            (row.entry.status for row in rows),
        ),
    }


def _tally(own: Sequence[Row], supporting: Sequence[Row]) -> str:
    """A test that met its limits is counted as a pass only if nothing stands against it."""
    counts = Counter(dict.fromkeys(map(str, get_args(Verdict)), 0))
    counts.update(row.result if row.test.verdict == "pass" else row.test.verdict for row in own)
    said = "; ".join if any("," in name for name in counts) else ", ".join
    results = said(f"{count} {name}" for name, count in counts.items() if count)
    inspections = sum(row.test.method == INSPECTION for row in supporting)
    still_open = sum(is_open(row.entry.status) for row in (*own, *supporting))
    return sentences(
        bool(own or not inspections) and counted(len(own), "test") + (results and f": {results}"),
        inspections > 0 and counted(inspections, "inspection"),
        still_open > 0 and f"{counted(still_open, 'record is', 'records are')} open",
    )


def _statuses(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """What became of each record that is no plain pass, and of each retest of another day's failure."""
    here = {(row.test.id, row.test.layer) for row in rows}
    by_layer = need_layers(row.test for row in rows)
    names: dict[str, list[LogEntry]] = {}
    for entry, test, _ in rows:
        original = test.about.get("retest_of")
        answers_another = original and (original, test.layer) not in here
        if entry.status and (needs_telling(entry.status) or entry.status["unsigned"] or answers_another):
            names.setdefault(printed_status.in_words(entry.status), []).append(test)
    for words, tests in names.items():
        noun = "Test" if all(test.is_field_test for test in tests) else "Record"
        yield f"{noun}{'s' * (len(tests) > 1)} {', '.join(name_of(test, by_layer) for test in tests)}", words


def by_method(rows: Iterable[Row]) -> list[list[Row]]:
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.entry.title, row.test.units), []).append(row)
    return list(groups.values())


def _distinct(texts: Iterable[str | None]) -> str:
    return ", ".join(dict.fromkeys(filter(None, texts)))


def _dates(tests: Sequence[LogEntry]) -> str:
    days = sorted({test.date for test in tests if test.date})
    return f"{days[0]} to {days[-1]}" if len(days) > 1 else "".join(map(str, days))


def name_of(test: LogEntry, by_layer: bool = False) -> str:
    place = test.source
    return id_in_words(test, by_layer) or (f"(row {place.row})" if place.row else f"(record {place.test or 1})")


def _messages(test: LogEntry, prefixes: dict[str, str]) -> str:
    about = test.beside_location if "location" in prefixes else test.about
    return ", ".join(prefix + about[name] for name, prefix in prefixes.items() if name in about)


def location_of(test: LogEntry) -> str:
    # "Area 4" needs the word, and "Lot 4" does not.
    is_named = sum(map(str.isalpha, test.about.get("area", ""))) > 2
    place = _PLACE | {"area": ""} if is_named else _PLACE
    return _messages(test, place) or _messages(test, {"latitude": "", "longitude": ""}) or on_plan_in_words(test.about)


def _findings(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """Each thing found, once, with the tests that it was found in."""
    by_layer = need_layers(row.test for row in rows)
    names: dict[str, list[str]] = {}
    for _, test, findings in rows:
        unmet = (check["message"] for check in test.requirement.get("checks", ()) if not check["met"])
        found = (each for each in pages.issued_findings(findings) if each.severity != "note" or each.code == "pending")
        for words in (*unmet, *(each.message for each in found)):
            names.setdefault(words, []).append(name_of(test, by_layer))
    return ((f"Test{'s' * (len(tests) > 1)} {', '.join(tests)}", words) for words, tests in names.items())


def _grid(title: str, rows: list[dict[str, str]], numeric: Iterable[str]) -> Grid:
    """Without the columns that no row fills."""
    headings = [
        name for name in dict.fromkeys(name for row in rows for name in row) if any(row.get(name) for row in rows)
    ]
    at = frozenset(headings.index(name) for name in numeric if name in headings)
    return Grid(title, headings, [[row.get(name, "") for name in headings] for row in rows], at)


def figures_of(rows: Sequence[Row]) -> list[Figure]:
    """The columns of figures for tests of one method."""
    group = [row.test for row in rows]
    by_volume = all("compacted_volume" in test.lines for test in group)
    usual = []
    for label, names in _MEASURED.items():
        symbol = next((test.lines[name][1] for test in group for name in names if name in test.lines), None)
        if symbol is not None and (by_volume or label not in _OF_A_VOLUME_TEST):
            usual.append(Figure(label, str(unit(symbol)), names))
    return [*usual, *_own_figures(rows, usual)]


def retests_among(rows: Iterable[Row]) -> Retests:
    retests: Retests = {}
    for row in rows:
        if original := row.test.about.get("retest_of"):
            retests.setdefault((original, row.test.layer, row.test.family), []).append(row)
    return retests


def _test_grid(rows: Sequence[Row], every: Sequence[Row]) -> Grid:
    group, tests = [row.test for row in rows], [row.test for row in every]
    columns = {f"{label} ({symbol})" if symbol else label: names for label, symbol, names in figures_of(rows)}
    retests = retests_among(every)
    several_days = " to " in _dates(tests)
    several_gauges = len({test.about.get("equipment") for test in tests}) > 1
    cells = [
        {
            "Test": name_of(test),
            "Date": str(test.date or "") * several_days,
            "Location": location_of(test),
            "Layer and lift": _messages(test, _LEVEL),
            "Gauge": test.about.get("equipment", "") * several_gauges,
            "Curve": ", ".join(number for kind, number in test.references if kind == "curve"),
            **{heading: line_text(test, names) for heading, names in columns.items()},
            "Required (%)": required_in_words(test.requirement),
            "Moisture window": window_in_words(test.requirement),
            "Limits": test.other_limits_in_words,
            "Result": row.result,
            "Remarks": remarks_of(row, retests),
        }
        for row, test in zip(rows, group, strict=True)
    ]
    return _grid(rows[0].entry.title, cells, [*columns, "Required (%)"])


def _own_figures(rows: Sequence[Row], usual: Sequence[Figure]) -> list[Figure]:
    """For the lines that were limited, and for the chief results of a test that is not one of percent compaction."""
    shown = {name for each in usual for name in each.lines}
    found: dict[str, Figure] = {}
    for entry, test, _ in rows:
        names = list(other_limits(test.requirement))
        if test.judged_terms[0].name != COMPACTION:
            names = [term.name for term in (*test.declared.headline, test.judged_terms[0])] + names
        lines = {line["name"]: line for line in entry.result["lines"]}
        for line in (lines[name] for name in names if name in lines and name not in shown):
            symbol = line["unit"] and str(find_unit(line["unit"]) or line["unit"])
            found[line["name"]] = Figure(line["label"], symbol, (line["name"],))
    return list(found.values())


def line_text(test: LogEntry, names: Sequence[str]) -> str:
    name = next((name for name in names if name in test.lines), "")
    return name and ("* " if name.startswith(("corrected_max", "corrected_optimum")) else "") + test.word(name)


def _retested(status: Status | None, retest: Row) -> str:
    """A retest's pass is told only where the failure is known to be closed."""
    name = name_of(retest.test)
    if retest.test.verdict != "pass" or (status and status["status"] == "closed"):
        return f"Retest {name}: {retest.result if retest.test.verdict == 'pass' else retest.test.verdict}"
    return f"Retested as {name}{', and still open' * is_open(status)}"


def remarks_of(row: Row, retests: Retests) -> str:
    test = row.test
    retested = (_retested(row.entry.status, each) for each in retests.get((test.id, test.layer, test.family), ()))
    original, action, remarks = map(test.about.get, ("retest_of", "corrective_action", "remarks"))
    is_already_said = original and retest_named(remarks or "") == original
    words = (f"Retest of {original}." if original and not is_already_said else None, action, *retested, remarks)
    return sentences(*words)


def _supporting_result(row: Row) -> str:
    """An observation is valid whatever was seen, so that word beside a failed proof roll would read as a pass."""
    return "" if row.test.method == OBSERVATION and not needs_telling(row.entry.status) else row.result


def _supporting_grid(group: Sequence[Row]) -> Grid:
    rows, numeric = [], list[str]()
    for entry, test, _ in group:
        method = test.declared
        by_name = {line["name"]: line for line in entry.result["lines"]}
        lines = [by_name[term.name] for term in method.headline if term.name in by_name]
        results = {
            f"{line['label']} ({any_unit(line['unit'])})" if line["unit"] else line["label"]: line["value"]
            for line in lines
        }
        numeric += results
        about = {name.capitalize(): test.about.get(name, "") for name in ("material", "equipment")}
        # The firm's curve may have been sampled on another job.
        place = "" if method.reference_kinds else location_of(test)
        where = {"Test": name_of(test), "Date": str(test.date or ""), "Location": place}
        limits = test.other_limits_in_words if method.own_test else ""
        if test.method in (INSPECTION, OBSERVATION):
            told = test.word("told") and f"Told: {test.word('told')}"
            said = sentences(test.word("seen"), *map(test.about.get, ("corrective_action", "remarks")), told)
            rows.append({**where, "Layer and lift": _messages(test, _LEVEL), **results, "Remarks": said})
            numeric.clear()
        else:
            rows.append({**where, **about, "Standard": entry.standard, **results, "Limits": limits})
    results_last = [
        row | dict.fromkeys(numeric, "") | row | {"Result": _supporting_result(each)}
        for row, each in zip(rows, group, strict=True)
    ]
    return _grid(group[0].entry.title, results_last, numeric)
