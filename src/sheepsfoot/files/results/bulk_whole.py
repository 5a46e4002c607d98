"""A long log for the formats that hold whole worksheets: like rows share one, with each test's digits put in."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, Protocol

from sheepsfoot.core.errors import InputError, Notice
from sheepsfoot.core.numbers.many import MARK, Cohort
from sheepsfoot.core.record import Record
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.core.sheet.worksheet import Verdict, Worksheet
from sheepsfoot.engine.batch import Outcome, Run
from sheepsfoot.files import FileReader
from sheepsfoot.files.results import bulk
from sheepsfoot.files.results.bulk_retests import Group
from sheepsfoot.files.results.results_csv import BulkGroup
from sheepsfoot.files.tables.cohorts import rows_by_method
from sheepsfoot.files.tables.table import Table

_Noted = Callable[[Worksheet], None]


class WholeWriter(Protocol):
    def render(self, sheet: Worksheet) -> Any: ...

    def render_each(self, sheet: Worksheet, cohort: Cohort, records: Callable[[], Sequence[Record]]) -> Sequence[Any]:
        """As `render` would give for each test of the cohort."""

    def add_rendered(self, rendered: Any) -> None: ...


class Rendered(NamedTuple):
    """A test that was computed with others."""

    content: Any
    verdict: Verdict
    is_compared: bool
    failure: tuple[str, ...] | None
    """What a retest may name it by."""


def in_bulk(reader: FileReader, run: Run, writer: WholeWriter, noted: _Noted) -> Iterator[Outcome | Rendered]:
    """In the order of the input. `noted` is shown each worksheet that stands for many."""
    for part in reader.parts():
        if isinstance(part, Table):
            yield from _of_table(part, run, writer, noted)
        else:
            yield from run.outcomes(part)


def _of_table(table: Table, run: Run, writer: WholeWriter, noted: _Noted) -> Iterator[Outcome | Rendered]:
    of_method: dict[str, _MethodRows] = {}
    items = table.tests()
    while chunk := list(islice(items, bulk.CHUNK)):
        together: dict[int, Rendered] = {}
        for method, rows in rows_by_method(table, chunk):
            if method.id not in of_method:
                of_method[method.id] = _MethodRows(table, method, run, writer, noted)
            for group in of_method[method.id].compute(rows):
                together |= group
            yield from of_method[method.id].take_notices()
        for position, test in enumerate(chunk):
            if rendered := together.pop(position, None):
                if rendered.failure and run.retests:
                    run.retests.add_failures([rendered.failure])
                yield rendered
            else:
                yield from run.outcomes(test if isinstance(test, InputError | Notice) else table.records.record(*test))
    yield from table.records.unknown_columns()


class _MethodRows(bulk.RowsWithTexts[dict[int, Rendered]]):
    def __init__(self, table: Table, method: Method, run: Run, writer: WholeWriter, noted: _Noted) -> None:
        super().__init__(table, method, run)
        self._writer, self._noted = writer, noted

    def _group(self, sheet: Worksheet, cohort: Cohort) -> dict[int, Rendered] | None:
        if self._method.define or re.search(MARK, "".join(self._rows[cohort.kept[0]][1])):
            return None
        # Writing a number out may part the cohort, which must be over before each test's texts are put back.
        self._writer.render(sheet)
        signed = _with_a_sign_in_the_working(sheet, cohort)
        kept = cohort.kept
        self._put_texts_back(sheet, cohort)
        rows = [self._rows[test] for test in kept]
        records: list[Any] = []

        def each_record() -> Sequence[Record]:
            records.extend(self._table.records.record(self._method, [row]) for row in rows)
            return [each if isinstance(each, Record) else sheet.record for each in records]

        contents = self._writer.render_each(sheet, cohort, each_record)
        group = Group(BulkGroup(list(range(len(kept))), (), sheet.verdict, sheet.is_compared), sheet, cohort)
        unread = {at for at, each in enumerate(records) if not isinstance(each, Record)}
        usual = sorted(set(range(len(kept))) - signed - unread - group.possible_retests)
        # A guard against a method that treats its digits as text.
        if (
            cohort.kept != kept
            or not usual
            or any(self._singly(kept[at]) != contents[at] for at in {usual[0], usual[-1]})
        ):
            return None
        failures = dict(group.failures())
        self._noted(sheet)
        cohort.close()
        return {
            self._positions[kept[at]]: Rendered(contents[at], sheet.verdict, sheet.is_compared, failures.get(at))
            for at in usual
        }

    def _singly(self, test: int) -> object:
        record = self._table.records.record(self._method, [self._rows[test]])
        return self._writer.render(self._run.compute(record)) if isinstance(record, Record) else None


def _with_a_sign_in_the_working(sheet: Worksheet, cohort: Cohort) -> set[int]:
    """Such a number takes brackets that the others do not, so its test is computed singly."""
    rows = (row.lines for table in sheet.tables.values() for row in table.rows)
    workings = "".join(line.working for lines in (sheet.lines, *rows) for line in lines.values())
    columns = map(cohort.spell_out, set(re.findall(MARK, workings)))
    return {at for texts in columns if "-" in "".join(texts) for at, text in enumerate(texts) if "-" in text}
