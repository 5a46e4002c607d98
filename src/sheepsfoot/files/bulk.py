"""A long log, computed many rows at a time. Any row that is at all unusual takes the ordinary route."""

import gc
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any

from sheepsfoot.core.errors import InputError, Notice
from sheepsfoot.core.many import Cohort, Many
from sheepsfoot.core.measured import Measured
from sheepsfoot.core.method import Method
from sheepsfoot.core.quantity import Parsed, Quantity, parse_quantity
from sheepsfoot.core.record import About, Record
from sheepsfoot.core.worded import Day, Text
from sheepsfoot.engine.batch import Outcome, Run
from sheepsfoot.files import FileReader
from sheepsfoot.files.cells import Row
from sheepsfoot.files.flat import Flatten
from sheepsfoot.files.headings import EXTRA, IGNORED, Column
from sheepsfoot.files.results_csv import Alike, Block
from sheepsfoot.files.table import Table

CHUNK = 5000
FEWEST = 6
"""A run of many costs about as much as this many single tests."""
_CANNOT = (InputError, TypeError, AttributeError, ValueError, LookupError)
_REMEMBERED = 5000
_PLAIN = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,15})?")


def in_bulk(reader: FileReader, run: Run, flatten: Flatten) -> Iterator[Outcome | Block]:
    for part in reader.parts():
        if not isinstance(part, Table):
            yield from run.outcomes(part)
            continue
        stacks: dict[str, _Stack] = {}
        tests = part.tests()
        while chunk := list(islice(tests, CHUNK)):
            rows = [test for test in chunk if not isinstance(test, Notice)]
            by_method: dict[str, tuple[Method, dict[int, Row]]] = {}
            for position, test in enumerate(rows):
                if isinstance(test, tuple) and test[0] and len(test[1]) == 1:
                    (by_method.get(test[0].id) or by_method.setdefault(test[0].id, (test[0], {})))[1][position] = test[
                        1
                    ][0]
            groups: list[Alike] = []
            for method, like in by_method.values():
                if len(like) >= FEWEST and not part.layout.has_points(method):
                    stack = stacks.get(method.id) or stacks.setdefault(method.id, _Stack(part, method, run, flatten))
                    groups += stack.compute(like)
                    yield from stack.take_notices()
            yield Block(len(rows), groups)
            yield from (test for test in chunk if isinstance(test, Notice))
            for position in sorted(set(range(len(rows))).difference(*(group.positions for group in groups))):
                test = rows[position]
                yield from run.outcomes(test if isinstance(test, InputError) else part.records.record(*test))
            gc.collect(0)
        yield from part.records.unknown_columns()


def _plain_decimal(text: str) -> Quantity | None:
    quantity = parse_quantity(text)
    return quantity if _PLAIN.fullmatch(quantity.digits) else None


class _Stack:
    """The rows of one method in one table.

    Numbers vary from row to row within a run. So does text that the method never asks for, such as a
    station: it is left out of the calculation and put back after. Rows that differ otherwise run apart.
    """

    def __init__(self, table: Table, method: Method, run: Run, flatten: Flatten) -> None:
        self._table, self._method, self._run, self._flatten = table, method, run, flatten
        self._columns = table.layout.columns(method)
        self._numbers = {at for at, column in enumerate(self._columns) if column and type(column.field) is Measured}
        self._texts = {at for at, column in enumerate(self._columns) if self._rides_along(at, column)}
        self._read: dict[int, dict[str, Any]] = {at: {} for at in range(len(self._columns))}
        self._notices: list[Notice] = []
        self._rows: list[Row] = []
        self._cells: list[tuple[str, ...]] = []

    def _rides_along(self, at: int, column: Column | None) -> bool:
        if column is None:
            heading = self._table.layout.headings[at]
            return bool(heading) and self._table.layout.headings.count(heading) == 1
        is_about = (
            column.path[0] in About.declared and column.path != ("layer",) and isinstance(column.field, Text | Day)
        )
        return column is IGNORED or (
            is_about and not column.unit and [c and c.path for c in self._columns].count(column.path) == 1
        )

    def take_notices(self) -> list[Notice]:
        notices, self._notices = self._notices, []
        return notices

    def compute(self, like: dict[int, Row]) -> list[Alike]:
        width = len(self._columns)
        if set(map(len, map(itemgetter(1), like.values()))) != {width}:
            like = {
                at: (n, cells + [""] * (width - len(cells))) for at, (n, cells) in like.items() if len(cells) <= width
            }
        positions, self._rows = list(like), list(like.values())
        self._cells = list(zip(*map(itemgetter(1), self._rows), strict=True))
        groups, waiting = [], self._sorted_out(list(range(len(positions)))) if like else []
        while waiting:
            cohort = Cohort(waiting.pop())
            if len(cohort.kept) < FEWEST:
                continue
            riding = set(self._texts)
            try:
                group = self._together(cohort)
            except _CANNOT:
                group = None
            cohort.close()
            if self._texts != riding:
                every = sorted(sum((*waiting, *cohort.left), cohort.kept))
                waiting = self._sorted_out(every)
                continue
            waiting += cohort.left
            if group:
                groups.append(group._replace(positions=list(map(positions.__getitem__, cohort.kept))))
        return groups

    def _meanings(self, at: int, cells: Sequence[str]) -> dict[str, Any]:
        """Each cell as a quantity or a date, or None where it is neither."""
        known, column, distinct = self._read[at], self._columns[at], set(cells)
        if len(known) > _REMEMBERED:
            known.clear()
        for cell in distinct.difference(known):
            try:
                text = self._table.records.text(column, cell) if column and cell.strip() else ""
                known[cell] = _plain_decimal(text) if at in self._numbers else text
            except InputError:
                known[cell] = None
        return {cell: known[cell] for cell in distinct}

    def _sorted_out(self, tests: list[int]) -> list[list[int]]:
        """The rows that can share a run."""
        keys = []
        for at, column in enumerate(self._columns):
            cells = self._cells[at]
            shape: dict[str, object]
            if at in self._numbers:
                shape = {cell: (q.unit or 0) if q else cell for cell, q in self._meanings(at, cells).items()}
            elif at not in self._texts:
                shape = {cell: cell for cell in set(cells)}
            elif column and isinstance(column.field, Day):
                shape = {cell: cell if day is None else 0 for cell, day in self._meanings(at, cells).items()}
            else:
                continue
            numbered = {kind: number for number, kind in enumerate(set(shape.values()))}
            if len(numbered) > 1:
                keys.append(list(map({cell: numbered[kind] for cell, kind in shape.items()}.__getitem__, cells)))
        if not keys:
            return [tests]
        alike: dict[tuple[int, ...], list[int]] = {}
        key_of = list(zip(*keys, strict=True))
        for test in tests:
            alike.setdefault(key_of[test], []).append(test)
        return list(alike.values())

    def _together(self, cohort: Cohort) -> Alike | None:
        pick, records = itemgetter(*cohort.kept), self._table.records
        first = self._rows[cohort.kept[0]][1]
        cells = [
            ""
            if at in self._texts
            else self._stacked(cohort, at, pick(self._cells[at]))
            if at in self._numbers
            else cell
            for at, cell in enumerate(first)
        ]
        row: Any = cohort.mark(lambda: [str(self._rows[test][0]) for test in cohort.kept])
        record = records.record(self._method, [(row, cells)])
        if not isinstance(record, Record):
            return None
        sheet = self._run.compute(record)
        asked_for = sheet.about.consulted()
        if needed := {at for at in self._texts if (column := self._columns[at]) and column.path[0] in asked_for}:
            self._texts -= needed
            return None
        if len(cohort.kept) < FEWEST or sheet.differences or self._run.may_be_a_slip(sheet):
            return None
        extra = dict(sheet.record.fields.get(EXTRA) or {})  # type: ignore[call-overload]
        for at in sorted(self._texts):
            column, texts = self._columns[at], self._texts_of(at, cohort)
            if column is IGNORED or not any(texts):
                continue
            mark = cohort.mark(texts.copy)
            if column:
                sheet.about.carry(str(column.path[0]), mark)
            else:
                extra[self._table.layout.headings[at]] = mark
                records.unknown.setdefault(self._table.layout.headings[at], self._method)
        sheet.record = sheet.record._replace(fields={**sheet.record.fields, EXTRA: extra})
        sections = [{h: cohort.spell_out(text) for h, text in section.items()} for section in self._flatten(sheet)]
        group = Alike(cohort.kept, sections, sheet.verdict, sheet.is_compared)
        self._notices += self._run.notices(record)
        return group if self._agrees_with_the_ordinary_route(group) else None

    def _stacked(self, cohort: Cohort, at: int, cells: Sequence[str]) -> str:
        known = self._meanings(at, cells)
        if len(known) == 1 or known[cells[0]] is None:
            return cells[0]
        values = Many(cohort, list(map({cell: q.value for cell, q in known.items()}.__getitem__, cells)))
        values.is_settled = True
        digits_of = {cell: q.digits for cell, q in known.items()}
        digits, unit = Many(cohort, list(cells)).written(digits_of.__getitem__), known[cells[0]].unit
        text = Parsed(f"{digits} {unit.symbol}" if unit else digits)
        text.quantity = Quantity(values, unit, digits)  # type: ignore[arg-type]
        return text

    def _texts_of(self, at: int, cohort: Cohort) -> list[str]:
        cells, column = itemgetter(*cohort.kept)(self._cells[at]), self._columns[at]
        if column and (isinstance(column.field, Day) or "'" in "".join(cells)):
            return list(map(self._meanings(at, cells).__getitem__, cells))
        return list(map(str.strip, cells))

    def _agrees_with_the_ordinary_route(self, group: Alike) -> bool:
        """A guard against a method that treats its digits as text."""
        record = self._table.records.record(self._method, [self._rows[group.positions[0]]])
        if not isinstance(record, Record):
            return False
        singly = {
            h: cell for section in self._flatten(self._run.compute(record)) for h, cell in section.items() if cell
        }
        first = {h: c if isinstance(c, str) else c[0] for section in group.sections for h, c in section.items()}
        return singly == {heading: cell for heading, cell in first.items() if cell}
