"""What a printed worksheet says, and in what order. Each renderer only decides how it looks."""

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from sheepsfoot.core.numbers.units import find_unit
from sheepsfoot.core.places.pins import given_by_pin, parse_pin
from sheepsfoot.core.readings.fields import Entry
from sheepsfoot.core.record import VERDICT
from sheepsfoot.core.sheet.findings import OWN_CHECK, Finding
from sheepsfoot.core.sheet.lines import AnyLine, Line
from sheepsfoot.core.sheet.method import Source
from sheepsfoot.core.sheet.worksheet import Table, Worksheet
from sheepsfoot.methods.common.standard import WASHING_STANDARD, designation

_LINE_HEADINGS = ("Line", "Working", "Result", "", "Clause")
_LONGEST_VALUE = 16

_UNLISTED = ("id", "sheet_size", "pin_gave")


class Grid(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: frozenset[int] = frozenset()
    """The columns that align right."""


def method_title(sheet: Worksheet) -> str:
    """With the one standard that was used, where the method has several, and that of a sieving's wash."""
    name, standard = sheet.method.short_title, sheet.standard
    if not standard or standard not in sheet.method.title or standard[0] not in "TDC":
        return sheet.method.title
    washing = sheet.lines.get(WASHING_STANDARD.name)
    return f"{name} ({designation(standard)}{f' and {washing.text}' if washing else ''})"


def sources(sheet: Worksheet) -> Sequence[Source]:
    """Where a method serves both AASHTO and ASTM, only the texts of the standard that was used."""
    every, standard = sheet.method.sources, sheet.standard
    used = [each for each in every if each.title.startswith("ASTM") == standard.startswith("D")] if standard else []
    return sheet.followed or used or every


def title(sheet: Worksheet) -> str:
    return method_title(sheet) + (f": test {sheet.about.id}" if sheet.about.id else "")


def particulars(sheet: Worksheet) -> list[tuple[str, str]]:
    about = sheet.about
    stated = about.stated()
    stated |= {name: f"{stated[name]}, by the pin" for name in given_by_pin(stated)}
    if pin := parse_pin(stated.get("pin", "")):
        stated["pin"] = f"On sheet {pin.sheet}"
    pairs = [(about.declared[name].label, value) for name, value in stated.items() if name not in _UNLISTED]
    pairs.append(("Units", sheet.units.upper()))
    if sheet.profile.name:
        ties = ", ties to even" if sheet.profile.rounding.ties == "even" else ""
        label, name = (
            ("Specification", sheet.profile.title) if sheet.profile.is_of_a_project else ("Profile", sheet.profile.name)
        )
        pairs.append((label, name + ties))
    extra = sheet.record.fields.get("extra")
    return pairs + ([(name, str(value)) for name, value in extra.items()] if isinstance(extra, dict) else [])


def grids(sheet: Worksheet) -> Iterator[Grid]:
    """An agency's form comes first, in its own order. What it has no box for follows."""
    marks = sheet.method.form.marks if sheet.method.form else {}
    on_form = list(_form_rows(sheet, marks))
    if sheet.method.form and on_form:
        yield Grid(sheet.method.form.title, ["Form", *_LINE_HEADINGS], on_form, frozenset({3}))
    if singles := single_readings(sheet, but=marks):
        yield Grid("Other readings" if on_form else "Readings", [], singles)
    yield from _readings_by_row(sheet, marks)
    for table in sheet.tables.values():
        yield table_grid(table, marks)
        yield from _first_working(table)
    if lines := [line for name, line in sheet.lines.items() if name not in marks]:
        rows = [[str(number), *_line(line)] for number, line in enumerate(lines, 1)]
        yield Grid("Further lines" if on_form else "Worksheet", ["", *_LINE_HEADINGS], rows, frozenset({0, 3}))
    if sheet.reported:
        ours = {name: str(line) for name, line in (sheet.lines | sheet.row_results).items()}
        ours[VERDICT] = sheet.verdict
        rows = [[line.label, ours.get(name, "none"), str(line)] for name, line in sheet.reported.items()]
        yield Grid("Against the reported result", ["", "Recomputed", "Reported"], rows, frozenset({1, 2}))


def _form_rows(sheet: Worksheet, marks: Mapping[str, str]) -> Iterator[list[str]]:
    entries: dict[str, list[Entry]] = {}
    for entry in sheet.entries:
        if not _is_in_row(entry):
            entries.setdefault(_mark_name(entry), []).append(entry)
    for name, mark in marks.items():
        line, given = sheet.lines.get(name), entries.get(name, [])
        is_copy = isinstance(line, Line) and [each.text for each in given] == [str(line)]
        if len(given) > 1:
            yield [mark, _label(sheet, given[0]), ", ".join(each.text for each in given), "", "", ""]
        elif given and not is_copy:
            digits, _, unit = given[0].text.rpartition(" ")
            value = [digits, unit] if digits and find_unit(unit) else [given[0].text, ""]
            yield [mark, _label(sheet, given[0]), "default" if given[0].is_default else "as given", *value, ""]
        if line:
            yield [mark, *_line(line)]


def _mark_name(entry: Entry) -> str:
    return " ".join(step for step in entry.path if isinstance(step, str))


def cited(finding: Finding) -> str:
    return "" if finding.clause == OWN_CHECK else f" ({finding.clause})"


def verdict_reason(sheet: Worksheet) -> str:
    if sheet.verdict == "invalid":
        return "The test breaks a rule of its procedure, and does not count."
    if sheet.verdict == "pending":
        return "It cannot be judged yet."
    if sheet.verdict == "valid":
        return "No requirement was given." if "required" in sheet.method.readings.declared else ""
    return " ".join(check.message for check in sheet.checks)


def _line(line: AnyLine) -> list[str]:
    if not isinstance(line, Line) and len(line.text) > _LONGEST_VALUE:
        return [line.label, in_words(line), "", "", line.clause]
    carried = " (carried unrounded)" if isinstance(line, Line) and line.carried and line.value != line.shown else ""
    return [line.label, line.working + carried, line.text, str(line.unit), line.clause]


def in_words(line: AnyLine) -> str:
    if isinstance(line, Line) or not line.working:
        return str(line)
    return line.working if line.text in line.working else f"{line} ({line.working})"


def _label(sheet: Worksheet, entry: Entry) -> str:
    """A part of a group is named with its group: "Moisture: dry mass"."""
    names = [step for step in entry.path if isinstance(step, str)]
    label: str = entry.field.label
    if len(names) > 1 and not _is_in_row(entry):
        return f"{sheet.method.readings.declared[names[0]].label}: {label[0].lower()}{label[1:]}"
    return label


def _is_in_row(entry: Entry) -> bool:
    return len(entry.path) > 2 and isinstance(entry.path[1], int)


def _in_order(sheet: Worksheet) -> Iterator[tuple[Entry, str]]:
    order = list(sheet.method.readings.declared)
    for entry in sorted(sheet.entries, key=lambda entry: order.index(str(entry.path[0]))):
        yield entry, entry.text + (" (default)" if entry.is_default else "")


def single_readings(sheet: Worksheet, but: Container[str] = ()) -> list[tuple[str, str]]:
    single: dict[str, list[str]] = {}
    for entry, text in _in_order(sheet):
        if not _is_in_row(entry) and _mark_name(entry) not in but:
            single.setdefault(_label(sheet, entry), []).append(text)
    return [(label, ", ".join(texts)) for label, texts in single.items()]


def _marked(label: str, mark: str | None) -> str:
    """A form's letter, but not its wording, is worth a place in a column's heading."""
    return f"{mark}. {label}" if mark and len(mark) < 4 else label


def _readings_by_row(sheet: Worksheet, marks: Mapping[str, str]) -> Iterator[Grid]:
    tables: dict[str, dict[str, dict[str, str]]] = {}
    for entry, text in _in_order(sheet):
        if _is_in_row(entry):
            row = tables.setdefault(str(entry.path[0]), {}).setdefault(str(entry.path[1]), {})
            label = _marked(entry.field.label, marks.get(str(entry.path[2])))
            row[label] = ", ".join(filter(None, (row.get(label), text)))
    for name, rows in tables.items():
        labels = list(dict.fromkeys(label for row in rows.values() for label in row))
        cells = [[number, *(row.get(label, "") for label in labels)] for number, row in rows.items()]
        heading = sheet.method.readings.declared[name].label
        yield Grid(f"Readings by {heading.lower()}", [heading, *labels], cells, frozenset(range(len(labels) + 1)))


def _first_working(table: Table) -> Iterator[Grid]:
    """Every row is worked alike, so the fullest one shows how."""
    worked = [
        [
            [line.label, line.working, str(line)]
            for line in row.lines.values()
            if isinstance(line, Line) and line.is_worked
        ]
        for row in table.rows
    ]
    if fullest := max(worked, key=len):
        yield Grid(f"{table.title}: calculations for row {worked.index(fullest) + 1}", [], fullest)


def table_grid(table: Table, marks: Mapping[str, str] | None = None) -> Grid:
    columns = {name: line for row in table.rows for name, line in row.lines.items()}
    labels = {name: _marked(line.label, (marks or {}).get(name)) for name, line in columns.items()}
    headings = [f"{labels[name]} ({line.unit})" if line.unit.symbol else labels[name] for name, line in columns.items()]
    rows = [
        [str(number), *(row.lines[name].text if name in row.lines else "" for name in columns)]
        for number, row in enumerate(table.rows, 1)
    ]
    numeric = {at for at, line in enumerate(columns.values(), 1) if isinstance(line, Line)}
    return Grid(table.title, ["", *headings], rows, frozenset({0, *numeric}))
