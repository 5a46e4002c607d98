"""A long log, computed many rows at a time. Any row that is at all unusual takes the ordinary route."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import TypeVar

from sheepsfoot.core.errors import InputError, Notice, Place
from sheepsfoot.core.numbers.many import Cohort
from sheepsfoot.core.readings.worded import Day
from sheepsfoot.core.record import Record
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.batch import Outcome, Run
from sheepsfoot.files import FileReader
from sheepsfoot.files.results.bulk_retests import Group, InOrder, spelled_out
from sheepsfoot.files.results.flat import Flatten
from sheepsfoot.files.results.results_csv import Block, BulkGroup
from sheepsfoot.files.tables.cohorts import MethodRows, rows_by_method
from sheepsfoot.files.tables.headings import EXTRA, IGNORED
from sheepsfoot.files.tables.table import Table, Test
from sheepsfoot.files.workbooks.cells import Row

CHUNK = 5000
_Made = TypeVar("_Made")


def in_bulk(reader: FileReader, run: Run, flatten: Flatten) -> Iterator[Outcome | Block]:
    for part in reader.parts():
        if isinstance(part, Table):
            yield from _table_in_bulk(part, run, flatten)
        else:
            yield from run.outcomes(part)


def _table_in_bulk(table: Table, run: Run, flatten: Flatten) -> Iterator[Outcome | Block]:
    """For each chunk, a block of the tests that were computed together, and then the rest singly."""
    of_method: dict[str, _MethodRows] = {}
    items = table.tests()
    while chunk := list(islice(items, CHUNK)):
        tests = [item for item in chunk if not isinstance(item, Notice)]
        groups: list[Group] = []
        for method, rows in rows_by_method(table, tests):
            if method.id not in of_method:
                of_method[method.id] = _MethodRows(table, method, run, flatten)
            groups += of_method[method.id].compute(rows)
            yield from of_method[method.id].take_notices()
        in_order = InOrder(groups, run.retests)
        rest: Iterable[Outcome] = _singly(table, tests, groups, run, in_order)
        if in_order.waiting:
            # A retest in the block may repeat a test that is computed singly, so those come first.
            rest = list(rest)
        yield Block(len(tests), [group.finished(flatten) for group in groups])
        yield from (item for item in chunk if isinstance(item, Notice))
        yield from rest
        gc.collect(0)
    yield from table.records.unknown_columns()


def _singly(
    table: Table, tests: Sequence[Test | InputError], groups: Sequence[Group], run: Run, in_order: InOrder
) -> Iterator[Outcome]:
    """The tests that are in no group."""

    def item(position: int) -> Record | InputError:
        test = tests[position]
        return test if isinstance(test, InputError) else table.records.record(*test)

    def place_of(position: int) -> Place:
        return item(position).place

    for position in sorted(set(range(len(tests))).difference(*(group.alike.positions for group in groups))):
        yield from in_order.up_to(position, place_of)
        yield from run.outcomes(item(position))
    yield from in_order.up_to(len(tests), place_of)


class RowsWithTexts(MethodRows[_Made]):
    """For results that show the texts which were set aside."""

    def _put_texts_back(self, sheet: Worksheet, cohort: Cohort) -> None:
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
                self._table.records.unknown.setdefault(self._table.layout.headings[at], self._method)
        sheet.record = sheet.record._replace(fields={**sheet.record.fields, EXTRA: extra})

    def _texts_of(self, at: int, cohort: Cohort) -> list[str]:
        cells, column = itemgetter(*cohort.kept)(self._cells[at]), self._columns[at]
        if column and (isinstance(column.field, Day) or "'" in "".join(cells)):
            return list(map(self._meanings(at, cells).__getitem__, cells))
        return list(map(str.strip, cells))


class _MethodRows(RowsWithTexts[Group]):
    """Makes each cohort into rows of the results."""

    def __init__(self, table: Table, method: Method, run: Run, flatten: Flatten) -> None:
        super().__init__(table, method, run)
        self._flatten = flatten

    def _group(self, sheet: Worksheet, cohort: Cohort) -> Group | None:
        self._put_texts_back(sheet, cohort)
        positions = list(map(self._positions.__getitem__, cohort.kept))
        alike = BulkGroup(positions, spelled_out(sheet, cohort, self._flatten), sheet.verdict, sheet.is_compared)
        if not self._agrees_with_the_ordinary_route(alike, self._rows[cohort.kept[0]]):
            return None
        group = Group(alike, sheet, cohort)
        if not group.possible_retests:
            cohort.close()
        return group

    def _agrees_with_the_ordinary_route(self, group: BulkGroup, first_row: Row) -> bool:
        """A guard against a method that treats its digits as text."""
        record = self._table.records.record(self._method, [first_row])
        if not isinstance(record, Record):
            return False
        singly = {
            h: cell for section in self._flatten(self._run.compute(record)) for h, cell in section.items() if cell
        }
        first = {h: c if isinstance(c, str) else c[0] for section in group.sections for h, c in section.items()}
        return singly == {heading: cell for heading, cell in first.items() if cell}
