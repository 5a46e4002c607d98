"""Results as a workbook: live formulas on a sheet for each method, or the plain columns that a user chose."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, BinaryIO, NamedTuple, get_args

from xlsxwriter.utility import xl_col_to_name

from sheepsfoot.core.errors import InputError, Notice
from sheepsfoot.core.numbers.many import MARK, BulkUnsupported, Cohort
from sheepsfoot.core.record import VERDICT, About, Record
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.files import Hints
from sheepsfoot.files.results.chosen_columns import ChosenColumns
from sheepsfoot.files.results.flat import own_columns
from sheepsfoot.files.results.live_rows import ADDRESS, Cell, Heading, Kind, LiveRows, Section
from sheepsfoot.files.results.xlsx_out import HEADING, NUMBER, Book, new_book
from sheepsfoot.files.spool import Spool
from sheepsfoot.files.tables.headings import EXTRA

_MOST_ROWS = 1_048_000
_FORMULAS_KEPT = 2000
_FILLS: dict[Section, str] = {
    "test": "#e9ecef",
    "readings": "#dbe9f7",
    "constants": "#fff3d1",
    "table": "#e3f1e0",
    "lines": "#e3f1e0",
    "checks": "#efe6f5",
    "notes": "#e9ecef",
}
_CONSTANT = {"italic": True, "bg_color": _FILLS["constants"]}
_LOOKS: dict[Kind, dict[str, Any]] = {
    "reading": {"font_color": "#174a84"},
    "constant": _CONSTANT,
    "word": _CONSTANT,
}
_GUIDE = (
    "How to read this workbook",
    "Each method has a sheet. A test is a row, and a curve takes a row for each point.",
    "Blue numbers are the readings as given. Black numbers are formulas with the method's own rounding: click one.",
    "Italic cells on yellow are constants: a fitted, looked-up or borrowed value, a default, or a profile's limit.",
    "The inner ROUND of a formula clears the noise of binary arithmetic, so that a tie rounds as it does on paper.",
    "The formulas follow the route that each test took, and hold only its limits and its requirement.",
    "After changing a reading, run `sheepsfoot calc` on this file: it applies every rule, and refits the curves.",
    "Keep the second row of each sheet. Sheepsfoot reads the file back by it.",
)


class _Test(NamedTuple):
    sheet: str
    headings: dict[str, Heading]
    rows: list[dict[str, Cell]]


def _each_cell(cell: Cell, cohort: Cohort) -> list[Cell]:
    parts = [cohort.spell_out(part) for part in cell]
    size = len(cohort.kept)
    if all(isinstance(part, str) for part in parts):
        return [cell] * size
    return list(zip(*([part] * size if isinstance(part, str) else part for part in parts), strict=True))


class _Sheet:
    def __init__(self) -> None:
        self.headings: dict[str, Heading] = {}
        self.tests: Spool[list[dict[str, Cell]]] = Spool()
        self.widths: dict[str, int] = {}
        self.rows = 0

    def add(self, headings: dict[str, Heading], rows: list[dict[str, Cell]]) -> None:
        self.headings |= headings
        for heading, (kind, text, _) in rows[0].items():
            if kind == "text" and len(text) > self.widths.get(heading, 0):
                self.widths[heading] = min(len(text), 60)
        self.tests.append(rows, len(rows))
        self.rows += len(rows)
        if self.rows > _MOST_ROWS:
            raise InputError("too-large", "A workbook's sheet holds about a million rows. Write these as CSV.")


class XlsxWriter:
    def __init__(self, out: BinaryIO, chosen: Hints | None = None) -> None:
        self._out, self._chosen = out, chosen
        self._flatten = ChosenColumns(chosen) if chosen else own_columns
        self._sheets: dict[str, _Sheet] = {}

    def add(self, outcome: Worksheet | InputError | Notice) -> None:
        if isinstance(outcome, Notice):
            return
        if isinstance(outcome, Worksheet) and not self._chosen:
            self.add_rendered(self.render(outcome))
            return
        texts = {heading: text for section in self._flatten(outcome) for heading, text in section.items()}
        cells = {heading: self._plain(heading, text) for heading, text in texts.items()}
        self._sheet("Tests" if self._chosen else "Not computed").add({h: Heading("test", "") for h in texts}, [cells])

    def render(self, sheet: Worksheet) -> _Test:
        live = LiveRows(sheet)
        return _Test(f"{sheet.method.id} ({sheet.units.upper()})", live.headings, live.rows)

    def render_each(self, sheet: Worksheet, cohort: Cohort, records: Callable[[], Sequence[Record]]) -> list[_Test]:
        name, headings, rows = self.render(sheet)
        if re.search(MARK, "".join(f"{key}{heading.label}" for key, heading in headings.items())):
            raise BulkUnsupported("a heading holds a test's own digits")
        size, columns = len(cohort.kept), [[_each_cell(cell, cohort) for cell in row.values()] for row in rows]
        spelled: list[list[dict[str, Cell]]] = [
            [dict(zip(row, cells, strict=True)) for cells in zip(*own, strict=True)] if row else [{}] * size
            for row, own in zip(rows, columns, strict=True)
        ]
        tests = [_Test(name, headings, list(own)) for own in zip(*spelled, strict=True)]
        # A text that one test leaves blank gives it no cell, and no column either.
        optional = [key for key in rows[0] if (key in About.declared and key != "id") or key.startswith(f"{EXTRA} ")]
        for at, test in enumerate(tests):
            if blank := [key for key in optional if not test.rows[0][key][1]]:
                for key in blank:
                    del test.rows[0][key]
                tests[at] = test._replace(headings={key: each for key, each in headings.items() if key not in blank})
        return tests

    def add_rendered(self, rendered: _Test) -> None:
        self._sheet(rendered.sheet).add(rendered.headings, rendered.rows)

    def _sheet(self, name: str) -> _Sheet:
        return self._sheets.get(name) or self._sheets.setdefault(name, _Sheet())

    def _plain(self, heading: str, text: str) -> Cell:
        """An id such as 1.10 stays text."""
        is_number = self._chosen and self._chosen.columns[heading] not in About.declared and NUMBER.fullmatch(text)
        return ("plain number" if is_number else "text"), text, ""

    def finish(self) -> None:
        with new_book(self._out) as book:
            for name, sheet in self._sheets.items():
                _write(book, book.workbook.add_worksheet(name), sheet)
            if not self._chosen:
                book.guide(_GUIDE)


def _write(book: Book, page: Any, sheet: _Sheet) -> None:
    order = sorted(sheet.headings, key=lambda heading: get_args(Section).index(sheet.headings[heading].section))
    columns = {heading: at for at, heading in enumerate(order)}
    row = _write_headings(book, page, {heading: sheet.headings[heading] for heading in order}, sheet.widths)
    page.freeze_panes(row, 2 if order[1:2] == [VERDICT] else 0)
    page.repeat_rows(0)
    page.set_landscape()
    page.autofilter(row - 1, 0, row + sheet.rows - 1, len(order) - 1)
    for at, heading in enumerate(order):
        if heading == VERDICT or sheet.headings[heading].section == "checks":
            for word in ("fail", "invalid", "NOT MET"):
                rule = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
                page.conditional_format(
                    row, at, row + sheet.rows, at, rule | {"format": book.style(bold=True, font_color="#b3261e")}
                )
    # Like tests have the same formulas, so each is taken apart once.
    pattern_of = lru_cache(_FORMULAS_KEPT)(partial(_pattern, columns))
    for rows in sheet.tests.drain():
        numbers = [str(row + 1 + at) for at in range(len(rows))]
        for cells in rows:
            for heading, (kind, value, formula) in cells.items():
                _write_cell(
                    book, page, row, columns[heading], (kind, value, formula and pattern_of(formula).format(*numbers))
                )
            row += 1


def _pattern(columns: dict[str, int], formula: str) -> str:
    """With its columns' letters, and a place for the number of each of the test's rows."""
    pieces = ADDRESS.split(formula)
    plain = [each.replace("{", "{{").replace("}", "}}") for each in pieces[::3]]
    addresses = [
        f"{xl_col_to_name(columns[name])}{{{row}}}" for name, row in zip(pieces[1::3], pieces[2::3], strict=True)
    ]
    return "".join(words + address for words, address in zip(plain, [*addresses, ""], strict=True))


def _write_headings(book: Book, page: Any, headings: dict[str, Heading], widths: dict[str, int]) -> int:
    labeled = any(heading.label for heading in headings.values())
    for at, (name, heading) in enumerate(headings.items()):
        words = (heading.label or name).split()
        page.set_column(at, at, max(12, widths.get(name, 0) + 1, *(len(word) + 2 for word in words)))
    page.set_row(0, 80 if labeled else 32)
    for at, (name, heading) in enumerate(headings.items()):
        book.text(page, 0, at, heading.label or name, **HEADING, bg_color=_FILLS[heading.section])
    for at, name in enumerate(headings if labeled else ()):
        book.text(page, 1, at, name, font_size=7, font_color="#6e7781", bottom=1)
    return 1 + labeled


def _write_cell(book: Book, page: Any, row: int, column: int, cell: Cell) -> None:
    kind, value, formula = cell
    look = _LOOKS.get(kind, {})
    if kind in ("text", "word"):
        if value:
            book.text(page, row, column, value, **look)
    elif NUMBER.fullmatch(value):
        book.number(page, row, column, value, formula, **look)
    elif formula:
        page.write_formula(row, column, f"={formula}", None, value)
    else:
        book.text(page, row, column, value, **look)
