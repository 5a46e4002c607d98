"""The cells of a test's rows, made into its record."""

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from sheepsfoot.core.errors import FieldPath, InputError, Notice, Place, listed, nearest, quoted
from sheepsfoot.core.measured import Measured
from sheepsfoot.core.method import Method
from sheepsfoot.core.quantity import Parsed, parse_quantity
from sheepsfoot.core.record import REPORTED, VERDICT, About, Record
from sheepsfoot.core.units import find_unit
from sheepsfoot.core.worded import Day
from sheepsfoot.files import Hints
from sheepsfoot.files.cells import Row, Stored
from sheepsfoot.files.headings import EXTRA, IGNORED, THIS_ROW, Column, find_column
from sheepsfoot.files.layout import Layout
from sheepsfoot.files.spelling import Spelling, date_order_in, decimal_mark_in

_HAS_NO_UNIT = re.compile(r"[-+−]?[\d\s./'½¼¾⅛⅜⅝⅞-]*[\d.½¼¾⅛⅜⅝⅞]([eE][-+]?\d+)?")
_AT_LEAST = re.compile(r"^(?:≥|>=|min\.?)\s*|\s*min(?:\.|imum)?$", re.IGNORECASE)
_NOTHING = frozenset(("-", "--", "–", "—", "n/a", "N/A", "NA"))


class RowRecords:
    def __init__(self, layout: Layout, place: Place, hints: Hints, sample: Sequence[Row]) -> None:
        self._layout, self._place, self._hints = layout, place, hints
        self.spelling = Spelling(
            "point" if layout.is_our_own else hints.decimal or decimal_mark_in(self._cells_of(Measured, sample)),
            hints.dates or date_order_in(self._cells_of(Day, sample)),
        )
        self._verdicts = {word.casefold(): verdict for verdict, word in hints.words.items()}
        self.unknown: dict[str, Method] = {}
        self._id_at: dict[str | None, int | None] = {}

    def _cells_of(self, kind: type, rows: Iterable[Row]) -> set[str]:
        return {
            cell.strip()
            for _, cells in rows
            for column, cell in zip(self._layout.columns(self._layout.method_of(cells)), cells, strict=False)
            if column and isinstance(column.field, kind) and not isinstance(cell, Stored)
        }

    def id_in(self, method: Method | None, cells: Sequence[str]) -> str:
        method_id = method.id if method else None
        if method_id not in self._id_at:
            places = (at for at, column in enumerate(self._layout.columns(method)) if column and column.path == ("id",))
            self._id_at[method_id] = next(places, None)
        at = self._id_at[method_id]
        return self._unmarked(cells[at]) if at is not None and at < len(cells) else ""

    def record(self, method: Method | None, rows: Sequence[Row]) -> Record | InputError:
        fields: dict[str, Any] = {}
        place = self._place._replace(row=rows[0][0])
        columns, headings = self._layout.columns(method), self._layout.headings
        for point, (number, cells) in enumerate(rows, 1):
            for at, cell in enumerate(cells):
                if not cell or cell.isspace():
                    continue
                try:
                    if at >= len(columns) and not self._place.sheet:
                        message = f"{quoted(cell)} lies beyond the last heading, so the cells may have shifted."
                        raise InputError("ragged-row", f"{message} Put quotes round any cell that holds a comma.")
                    if at < len(columns) and (column := columns[at]):
                        self._take(fields, column, cell, point)
                    elif method:
                        self._keep_as_extra(
                            fields, method, "".join(headings[at : at + 1]) or f"column {at + 1}", cell, point
                        )
                except InputError as error:
                    error.place = place._replace(row=number, column=headings[at] if at < len(headings) else None)
                    error.id = self.id_in(method, rows[0][1]) or None
                    return error
        if method:
            self._complete(fields, method)
        return Record(fields, place, partial(self._locate, method, [number for number, _ in rows]))

    def _take(self, fields: dict[str, Any], column: Column, cell: str, point: int) -> None:
        if column is IGNORED:
            return
        if column.path[0] != REPORTED:
            if text := self.text(column, cell):
                path = tuple(point if step == THIS_ROW else step for step in column.path)
                put(fields, path, text, _same_quantity if isinstance(column.field, Measured) else operator.eq)
            return
        # The log's own result is only compared, so no fault in it stops the test.
        with suppress(InputError):
            cell = self.text(column, cell)
        reported, name = fields.setdefault(REPORTED, {}), column.path[1]
        if cell.strip() and not (column.yields and name in reported) and (point == 1 or name not in reported):
            reported[name] = self._verdicts.get(cell.casefold(), cell) if name == VERDICT and self._verdicts else cell

    def text(self, column: Column, cell: str) -> str:
        """A cell as a record would have it."""
        if isinstance(cell, Parsed):
            return cell
        is_stored, cell = isinstance(cell, Stored), self._unmarked(cell)
        if isinstance(column.field, Measured):
            if cell in _NOTHING:
                return ""
            if column.path == ("required",) and not cell.isdigit():
                cell = _AT_LEAST.sub("", cell)
            cell = cell if is_stored else self.spelling.number(cell)
        elif isinstance(column.field, Day):
            return self.spelling.date(cell)
        elif not find_unit(column.unit):
            return cell
        return with_unit(cell, column.unit)

    def _unmarked(self, cell: str) -> str:
        """Without the mark that keeps a spreadsheet from running a CSV file's text as a formula."""
        cell = cell.strip()
        is_marked = cell.startswith("'") and not self._place.sheet and cell.lstrip("'")[:1] in ("=", "+", "-", "@")
        return cell[1:] if is_marked else cell

    def _complete(self, fields: dict[str, Any], method: Method) -> None:
        fields.setdefault("method", method.id)
        for heading, cell in self._hints.every_row.items():
            column = find_column(heading, method)
            if column and column.path[0] not in fields:
                put(fields, column.first_path, with_unit(cell, column.unit))
        for name in list(fields):
            field = method.readings.declared.get(name)
            sources = field.follows_from if isinstance(field, Measured) else ()
            if sources and not self._layout.is_our_own and all(source in fields for source in sources):
                fields.setdefault(REPORTED, {})[name] = fields.pop(name)

    def _keep_as_extra(self, fields: dict[str, Any], method: Method, heading: str, cell: str, point: int) -> None:
        self.unknown.setdefault(heading, method)
        extra, cell = fields.setdefault(EXTRA, {}), cell.strip()
        if extra.setdefault(heading, cell) != cell:
            # Another point of the curve, or another column of this name, already has the heading.
            extra[f"{heading} {point if point > 1 else len(extra)}"] = cell

    def _locate(self, method: Method | None, numbers: Sequence[int], path: FieldPath) -> Place:
        point = next((step for step in path if isinstance(step, int)), 1)
        as_row = tuple(THIS_ROW if at == 1 and isinstance(step, int) else step for at, step in enumerate(path))
        by_rows = self._layout.has_points(method) and THIS_ROW in as_row and point <= len(numbers)
        place = self._place._replace(row=numbers[point - 1] if by_rows else numbers[0])
        for wanted in (path, as_row, (*path, 1)):
            for column, heading in zip(self._layout.columns(method), self._layout.headings, strict=True):
                if column and column.path == wanted:
                    return place._replace(column=heading)
        return place

    def unknown_columns(self) -> Iterator[Notice]:
        if self.unknown:
            in_order = sorted(self.unknown, key=lambda name: [*self._layout.headings, name].index(name))
            known = (chain(self.unknown[name].readings.declared, About.declared) for name in in_order)
            hints = "".join(nearest(name, names, 0.8) for name, names in zip(in_order, known, strict=True))
            names = listed(map(quoted, in_order), "and")
            yield Notice(f"Kept with the tests, but not used in computing them: {names}.{hints}", self._place)


def with_unit(cell: str, unit: str) -> str:
    return f"{cell} {unit}" if unit and _is_bare(cell) else cell


def _is_bare(cell: str) -> bool:
    """Any number that the engine would read with no unit must get its column's, or it would take the form's."""
    if _HAS_NO_UNIT.fullmatch(cell):
        return True
    try:
        return parse_quantity(cell).unit is None
    except InputError:
        return False


def _same_quantity(first: str, second: str) -> bool:
    """A curve's rows may repeat the mass of its mold as 4215 g and as 4215.0 g."""
    if first == second:
        return True
    try:
        a, b = parse_quantity(first), parse_quantity(second)
    except InputError:
        return False
    return a.unit is b.unit and a.value == b.value


def put(fields: dict[str, Any], path: FieldPath, text: str, same: Callable[[str, str], bool] = operator.eq) -> None:
    """Set a nested value, making the lists and tables on the way to it. One already there must be the `same`."""
    node: Any = fields
    for step, after in zip(path, (*path[1:], None), strict=True):
        new: Any = text if after is None else [] if isinstance(after, int) else {}
        if isinstance(step, int):
            node += [None] * (step - len(node))
            step -= 1
        else:
            node.setdefault(step, None)
        if node[step] is None:
            node[step] = new
        elif isinstance(node[step], str) != isinstance(new, str):
            message = "This is given both as a value and by its parts, and only one can be used. Clear the other."
            raise InputError("conflicting-readings", message)
        elif after is None and not same(node[step], text):
            message = f"This test already has {quoted(node[step])} here, and now {quoted(text)}. Keep one of them."
            raise InputError("conflicting-readings", message)
        node = node[step]
