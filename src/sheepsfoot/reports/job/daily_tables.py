"""The tables of a printed daily report, as tables.typ takes them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from sheepsfoot.acceptance.inspections import discrepancies_of, findings_of
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.results import bound_reading
from sheepsfoot.acceptance.wording import lift_name, sentences
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.numbers.scientific import is_figure
from sheepsfoot.core.requirements.stored_limits import DEVIATION, moisture_span, required_in_words
from sheepsfoot.files.density.statements.sheet_curves import UNNAMED_FIRM
from sheepsfoot.methods.common.agencies.ncdot_mold import MOLD_SOIL
from sheepsfoot.methods.common.inspected import CONFORMS, DOES_NOT_CONFORM
from sheepsfoot.methods.common.proctor.molds import STANDARDS
from sheepsfoot.methods.common.standard import designation
from sheepsfoot.methods.ids import CONTROL_STRIP, ONE_POINT
from sheepsfoot.reports.job import daily
from sheepsfoot.reports.job.daily import Figure, Row
from sheepsfoot.reports.job.daily_specification import capitalized, in_a_sentence
from sheepsfoot.reports.job.printed_status import is_open, needs_telling

Table = dict[str, Any]
_MAXIMUM, _OPTIMUM = "Maximum", "Optimum"
_IN_PLACE, _REFERENCE = "In place", "Reference"
_HEADINGS = {
    "Wet density": ("Wet density", _IN_PLACE),
    "Density": ("Density", _IN_PLACE),
    "Dry density": ("Dry density", _IN_PLACE),
    "Hole": ("Hole volume", ""),
    "Compacted": ("Compacted volume", ""),
}
_PURPOSES = {"information": "for information", "contractor": "contractor's", "assurance": "assurance"}


class Column(NamedTuple):
    label: str
    unit: str = ""
    kind: Literal["id", "place", "level", "words", "number", "chief", "result"] = "number"
    """A `chief` figure is the one that is judged."""
    group: str = ""
    """A heading that it shares with its neighbors."""


class Line(NamedTuple):
    row: Row
    cells: Mapping[Column, str]
    remarks: str = ""
    missed: Collection[Column] = ()
    """The figures that are outside their limits."""
    band: str = ""
    """The sub-heading that it is under."""


class Day(NamedTuple):
    """What a table of tests needs to know of the rest of the report."""

    curves: Mapping[str, LogEntry]
    letters: Mapping[str, str]
    """That of each test's specification, by the test's key."""
    retests: daily.Retests
    varied: Collection[str]
    """Of date, technician and equipment, those that are not the same for every test."""


TEST, NUMBER, RESULT = Column("Test", kind="id"), Column("No.", kind="id"), Column("Result", kind="result")
LOCATION, LEVEL = Column("Location", kind="place"), Column("Level", kind="level")
LAYER = Column("Layer", kind="words")
ROCK, DIFFERENCE = Column("Rock", "%", group=_REFERENCE), Column("± opt.", "points", group="Moisture")
PROBE, SPECIFICATION = Column("Probe depth"), Column("Spec.")


def _table(title: str, lines: Sequence[Line]) -> Table:
    """Without the columns that no line fills. Every line has the same columns, in one order."""
    first, *rest = lines[0].cells
    columns = [first, *(each for each in rest if any(line.cells[each] for line in lines))]
    groups = [each.group for each in columns]
    is_banded = len({line.band for line in lines}) > 1
    return {
        "title": title,
        "aside": "" if is_banded else lines[0].band,
        "columns": [_ungrouped(each, groups.count(each.group))._asdict() for each in columns],
        "rows": [
            {
                "cells": [line.cells[each] for each in columns],
                "missed": [at for at, each in enumerate(columns) if each in line.missed and line.cells[each]],
                "remarks": line.remarks,
                "band": line.band if is_banded and (at == 0 or lines[at - 1].band != line.band) else "",
                "tone": _tone(line.row),
            }
            for at, line in enumerate(lines)
        ],
    }


def _ungrouped(column: Column, abreast: int) -> Column:
    """A heading over one column is no group."""
    if abreast > 1 or not column.group:
        return column
    return column._replace(label=column.group if column.label == "Found" else column.label, group="")


def _tone(row: Row) -> str:
    status = row.entry.status
    if is_open(status) or (not needs_telling(status) and row.test.verdict in ("fail", "invalid")):
        return "open"
    return "plain" if row.test.verdict in ("pass", "valid") and not needs_telling(status) else "marked"


def _result(row: Row, **words: str) -> str:
    """`words` are what its table calls each verdict."""
    test, status = row.test, row.entry.status
    if status and needs_telling(status):
        return str(status["label"])
    return ", ".join(filter(None, (words.get(test.verdict, test.verdict.capitalize()), _PURPOSES.get(test.purpose))))


def _reading(test: LogEntry, name: str) -> str:
    """Blank if a later release would no longer read it as the one that stored it did."""
    with suppress(InputError):
        return str(bound_reading(test, name) or "")
    return ""


def place_of(test: LogEntry) -> str:
    place, about = daily.location_of(test), test.about
    if (end := test.word("to_station")) and (start := about.get("station", "")) and start in place:
        place = place.replace(start, f"{start} to {end}", 1)
    if not place and "northing" in about and "easting" in about:
        return f"N {about['northing']}, E {about['easting']}"
    return place


def _level(test: LogEntry) -> str:
    about = test.beside_location
    lift, elevation, depth = (about.get(name, "") for name in ("lift", "elevation", "depth_below_grade"))
    # "FG-2" and "Subgrade" say for themselves what they are.
    parts = (
        lift_name(lift).replace(" ", "\u00a0") if lift.isdecimal() else lift,
        f"el.\u00a0{elevation}" if elevation[:1].isdecimal() else elevation,
        f"{depth} below grade" if depth[:1].isdecimal() else depth,
        "lift_thickness" in about and f"{about['lift_thickness']} thick",
    )
    return capitalized(", ".join(each for each in parts if each))


def _probe(test: LogEntry) -> str:
    """A source rod at any depth reads in direct transmission. With neither on record, nothing is assumed."""
    depth, mode = _reading(test, "probe_depth"), _reading(test, "mode")
    if mode == "backscatter":
        return "BS"
    return f"{depth} DT".strip().replace(" ", "\u00a0") if depth or mode == "direct transmission" else ""


def _curve(test: LogEntry) -> str:
    return ", ".join(name for kind, name in test.references if kind == "curve")


def _peak(test: LogEntry) -> tuple[tuple[str, str] | None, ...]:
    names = ("max_dry_density", "optimum_moisture")
    return tuple(test.lines.get(f"corrected_{name}") or test.lines.get(name) for name in names)


def _source_of_maximum(test: LogEntry, curve: LogEntry | None) -> str:
    """Blank where a reader who divides by the maximum in the table of curves gets the test's own result."""
    name, used = _curve(test), _peak(test)[0]
    if MOLD_SOIL.name in test.lines:
        return name and f"The maximum and optimum are from the test's own mold. Curve {name} is for comparison only"
    listed = _peak(curve)[0] if curve else None
    if not (curve and used and listed) or used == listed:
        return ""
    uncorrected = curve.lines.get("max_dry_density")
    if "corrected_max_dry_density" in test.lines and test.lines.get("max_dry_density") == uncorrected:
        return f"The maximum is that of curve {name}, corrected for this test's rock"
    if used == uncorrected:
        return f"The maximum is that of curve {name}, before its correction for rock"
    if "max_dry_density" in test.readings:
        return f"The maximum was given with the test, and is not that of curve {name}"
    taken = any_unit(used[1]).after(used[0])
    corrected = " and corrected for rock" * ("corrected_max_dry_density" in test.lines)
    return f"The maximum, {taken}, was taken from curve {name}{corrected} when the test was computed"


def _signed(digits: str) -> str:
    return f"+{digits}" if is_figure(digits) and digits.strip("0.") and digits[0] != "-" else digits.replace("-", "−")


def _value(test: LogEntry, names: Sequence[str]) -> str:
    name = next((name for name in names if name in test.lines), "")
    return test.word(name) + "*" * name.startswith(("corrected_max", "corrected_optimum"))


def _figure_columns(rows: Sequence[Row], curves: Mapping[str, LogEntry]) -> dict[Column, Sequence[str]]:
    """In the order of the working. The maximum is repeated only where the table of curves does not give it."""
    tests = [row.test for row in rows]
    figures = {each.label: each for each in daily.figures_of(rows)}
    columns: dict[Column, Sequence[str]] = {ROCK: ("percent_oversize",)}

    def add(figure: Figure | None, label: str, group: str, *, is_chief: bool = False) -> None:
        if figure:
            words = [word for test in tests if (word := _value(test, figure.lines).rstrip("*"))]
            is_words = not all(map(is_figure, words))
            kind: Any = "words" if is_words else "chief" if is_chief else "number"
            columns[Column(label, figure.unit, kind, group)] = figure.lines

    maximum, optimum, moisture, compaction = (
        figures.pop(each, None) for each in (_MAXIMUM, _OPTIMUM, "Moisture", "Compaction")
    )
    if not all(_curve(test) in curves and _peak(curves[_curve(test)]) == _peak(test) for test in tests):
        add(maximum, "Max. density", _REFERENCE)
        add(optimum, "Opt. moisture", _REFERENCE)
    has_window = any(moisture_span(test.requirement) for test in tests)
    for label in [each for each in figures if each in _HEADINGS]:
        add(figures.pop(label), *_HEADINGS[label])
    add(moisture, *(("Found", "Moisture") if has_window else ("Moisture", _IN_PLACE)))
    if has_window:
        columns[DIFFERENCE] = (DEVIATION,)
    judged = {test.judged.name for test in tests if test.judged}
    for figure in figures.values():
        add(figure, figure.label, "", is_chief=figure.lines[0] in judged)
    add(compaction, "Found", "Compaction", is_chief=True)
    return columns


def _missed(test: LogEntry, columns: Mapping[Column, Sequence[str]]) -> list[Column]:
    names = set(test.misses)
    if "moisture_window" in names:
        names |= {"moisture", DEVIATION}
    return [column for column, lines in columns.items() if names.intersection(lines)]


def tests_table(title: str, rows: Sequence[Row], day: Day) -> Table:
    """Of one method, by layer."""
    curves, keys, retests, varied = day
    figures = _figure_columns(rows, curves)
    layers = list(dict.fromkeys(row.test.layer for row in rows))
    lines = []
    for row in sorted(rows, key=lambda each: layers.index(each.test.layer)):
        test = row.test
        cells = {
            TEST: daily.name_of(test),
            Column("Date", kind="words"): str(test.date or "") * ("date" in varied),
            Column("Time", kind="words"): test.about.get("time", ""),
            LOCATION: place_of(test),
            LEVEL: _level(test),
            Column("By", kind="words"): test.about.get("technician", "") * ("technician" in varied),
            Column("Equipment", kind="words"): test.about.get("equipment", "") * ("equipment" in varied),
            PROBE: _probe(test),
            Column("Curve", group=_REFERENCE): "Own mold" if MOLD_SOIL.name in test.lines else _curve(test),
            **{column: _value(test, names) for column, names in figures.items()},
            Column("Required", "%", group="Compaction"): required_in_words(test.requirement),
            SPECIFICATION: keys.get(test.key, ""),
            RESULT: _result(row, valid="Not judged"),
        }
        if DIFFERENCE in cells:
            cells[DIFFERENCE] = _signed(cells[DIFFERENCE])
        curve = curves.get(_curve(test))
        material = test.about.get("material", "")
        is_news = material and not (curve and curve.about.get("material") == material)
        remarks = sentences(
            _source_of_maximum(test, curve), daily.remarks_of(row, retests), f"Material: {material}" if is_news else ""
        )
        band = capitalized(test.layer or "No layer given" * (len(layers) > 1))
        lines.append(Line(row, cells, remarks, _missed(test, figures), band))
    return _table(title, lines)


def _unit_of(rows: Iterable[Row], name: str) -> str:
    return next((str(any_unit(row.test.lines[name][1])) for row in rows if name in row.test.lines), "")


def made_by(test: LogEntry, standard: str = "") -> str:
    """The method that gave a curve, as far as it is known."""
    standard = standard or _reading(test, "standard")
    if test.method == CONTROL_STRIP:
        return "Control strip"
    if standard not in STANDARDS:
        effort = _reading(test, "effort")
        return f"{effort.capitalize()} effort" if effort else ""
    letter = _reading(test, "procedure")
    is_one_point = test.method == ONE_POINT
    return designation(standard) + f", method {letter}" * bool(letter) + ", one point" * is_one_point


def curves_table(rows: Sequence[Row]) -> Table:
    """They share their units."""
    density = _unit_of(rows, "max_dry_density")
    figures = {
        Column("Maximum dry density", density, "chief"): "max_dry_density",
        Column("Optimum moisture", "%", "chief"): "optimum_moisture",
        Column("Rock", "%", group="Corrected for rock"): "percent_oversize",
        Column("Maximum", density, group="Corrected for rock"): "corrected_max_dry_density",
        Column("Optimum", "%", group="Corrected for rock"): "corrected_optimum_moisture",
    }
    lines = []
    for row in rows:
        test = row.test
        cells = {
            Column("Curve", kind="id"): daily.name_of(test),
            Column("Material", kind="place"): test.about.get("material", ""),
            Column("Sample", kind="words"): test.about.get("sample", ""),
            Column("Method", kind="words"): made_by(test, row.entry.standard),
            Column("Tested by", kind="words"): _reading(test, "laboratory").removeprefix(UNNAMED_FIRM),
            Column("Date", kind="words"): str(test.date or ""),
            **{column: test.word(name) for column, name in figures.items()},
            RESULT: "" if _tone(row) == "plain" else _result(row),
        }
        lines.append(Line(row, cells))
    return _table("Laboratory curves", lines)


def _limits(test: LogEntry, channel: str) -> str:
    least, most = (test.word(f"{end}_{channel}_count") for end in ("least", "greatest"))
    return f"{least} to {most}" if least and most else ""


def counts_table(rows: Sequence[Row]) -> Table:
    lines = []
    for row in rows:
        test = row.test
        cells = {
            NUMBER: daily.name_of(test),
            Column("Gauge", kind="place"): test.about.get("equipment", ""),
            Column("Calibrated", kind="words"): _reading(test, "calibrated"),
            Column("Counted", kind="words"): " ".join(filter(None, (str(test.date or ""), test.about.get("time")))),
        }
        for channel in ("density", "moisture"):
            name = channel.capitalize()
            cells[Column(f"{name} count", kind="chief")] = test.word(f"{channel}_standard_count")
            cells[Column(f"{name} drift", "%")] = _signed(test.word(f"{channel}_drift"))
            cells[Column(f"{name} limits")] = _limits(test, channel)
        cells[RESULT] = _result(row, valid="Pass", invalid="Fail")
        lines.append(Line(row, cells, _said(test)))
    return _table("Gauge standardization", lines)


def _said(test: LogEntry) -> str:
    return sentences(test.about.get("corrective_action"), test.about.get("remarks"))


def inspections_table(title: str, rows: Sequence[Row]) -> Table:
    lines = []
    for row in rows:
        test, found = row.test, findings_of(row.test)
        cells = {
            NUMBER: daily.name_of(test),
            LOCATION: place_of(test),
            LAYER: capitalized(test.layer or ""),
            LEVEL: _level(test),
            Column("Inspected", kind="place"): "\n".join(
                f"{task.label}: {CONFORMS if conforms else DOES_NOT_CONFORM}" for task, conforms in found.items()
            ),
            RESULT: _result(row, fail="Discrepancy", **{"pass": "Conforms"}),
        }
        corrects, told = test.word("corrects"), test.word("told")
        remarks = sentences(
            corrects and f"Follows up {corrects}",
            test.word("seen"),
            _said(test),
            f"Told: {told}" if told else bool(discrepancies_of(test)) and "No one is recorded as told",
        )
        lines.append(Line(row, cells, remarks))
    return _table(title, lines)


def observations_table(rows: Sequence[Row]) -> Table:
    """An observation is valid whatever was seen, so that word beside a failed proof roll would read as a pass."""
    lines = []
    for row in rows:
        test, corrects = row.test, row.test.word("corrects")
        cells = {
            NUMBER: daily.name_of(test),
            LOCATION: place_of(test),
            LAYER: capitalized(test.layer or ""),
            LEVEL: _level(test),
            Column("Observed", kind="place"): capitalized(test.word("observed")),
            RESULT: _result(row) if needs_telling(row.entry.status) else "",
        }
        lines.append(Line(row, cells, sentences(corrects and f"Corrects {corrects}", _said(test))))
    return _table("Observations", lines)


def others_table(rows: Sequence[Row]) -> Table:
    """Whatever else the tests rest on, or is given with them."""
    lines = []
    for row in rows:
        test = row.test
        results = (
            f"{in_a_sentence(term.label)} {any_unit(found[1]).after(found[0])}"
            for term in test.declared.headline
            if (found := test.lines.get(term.name))
        )
        about = (place_of(test) * (not test.declared.reference_kinds), *map(test.about.get, ("material", "equipment")))
        cells = {
            NUMBER: daily.name_of(test),
            Column("Record", kind="place"): row.entry.title,
            Column("Of", kind="words"): ", ".join(filter(None, about)),
            Column("Date", kind="words"): str(test.date or ""),
            Column("Found", kind="place"): capitalized("; ".join(results)),
            RESULT: "" if _tone(row) == "plain" and test.verdict == "valid" else _result(row),
        }
        lines.append(Line(row, cells))
    return _table("Supporting tests and records", lines)
