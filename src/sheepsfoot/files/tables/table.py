"""A table's rows, sorted into tests. A row is a test, and the points of a curve are rows that share an id."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from sheepsfoot.core.errors import InputError, Notice, Place
from sheepsfoot.core.record import Item, Keep, Record
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.files import Hints, error_at, limits
from sheepsfoot.files.long_cells import RefusedRow
from sheepsfoot.files.tables.inference import infer
from sheepsfoot.files.tables.layout import Layout
from sheepsfoot.files.tables.row_records import RowRecords
from sheepsfoot.files.tables.understanding import Stated, Understanding
from sheepsfoot.files.workbooks.cells import Row

Test = tuple[Method | None, list[Row]]
Body = Callable[[], Iterator[Row | InputError | Notice]]
"""Each call reads the rows that hold tests, from the first."""

EXAMPLE_ID = "EXAMPLE"
SAMPLE = 2000
"""How many rows are looked at for the header and the spelling."""
_REMARKS = (InputError, Notice)


def rows_among(items: Iterable[Row | InputError | Notice]) -> list[Row]:
    return [item for item in items if not isinstance(item, _REMARKS)]


class Table:
    def __init__(
        self,
        body: Body,
        layout: Layout,
        sample: Sequence[Row],
        place: Place,
        hints: Hints,
        curves: Mapping[str, Record] = {},
    ) -> None:
        """`sample` is the start of the body, and `curves` are those that its sheet prints."""
        self._rows, self.layout, self.sample, self.place = body, layout, sample, place
        layout.audit_rows()
        inferred = infer(layout, sample, hints)
        self.records = RowRecords(layout, place, hints, inferred, curves)
        self.understanding = Understanding(layout.default_method, (), inferred.notes, curves)
        self.notices: list[Notice] = []
        self._refused: set[int] = set()

    def explain(self, inferred: Sequence[str], stated: Sequence[Stated] = ()) -> None:
        """Add what the reader of its sheet found."""
        before = self.understanding
        self.understanding = before._replace(inferred=[*inferred, *before.inferred], stated=[*before.stated, *stated])

    def items(self, keep: Keep | None = None) -> Iterator[Item]:
        return self.items_of(self.tests(), keep)

    def items_of(self, tests: Iterable[Test | InputError | Notice], keep: Keep | None = None) -> Iterator[Item]:
        for test in tests:
            if isinstance(test, _REMARKS):
                yield test
                continue
            method, rows = test
            if keep is None or keep(method, self.records.id_in(method, rows[0][1])):
                yield self.records.record(method, rows)
        yield from self.records.unknown_columns()

    def tests(self) -> Iterator[Test | InputError | Notice]:
        curves: dict[int, list[Row]] | None = None
        example: Test | None = None
        empty = True
        only = self.layout.method_of([])
        is_a_list = self.layout.method_at is None and not self.layout.has_points(only)
        try:
            for test in self._body():
                if isinstance(test, _REMARKS):
                    empty = empty and isinstance(test, Notice)
                    yield test
                    continue
                method, rows = test
                if not is_a_list and self.layout.has_points(method):
                    # A curve's rows need not be neighbors, so gather them all before the first is computed.
                    curves = self._gather_curves() if curves is None else curves
                    if not (rows := curves.pop(rows[0][0], [])):
                        continue
                if self._refused and any(number in self._refused for number, _ in rows):
                    continue
                if (
                    example is None
                    and EXAMPLE_ID in rows[0][1]
                    and self.records.id_in(method, rows[0][1]) == EXAMPLE_ID
                ):
                    example = (method, rows)
                else:
                    empty = False
                    yield method, rows
        except (InputError, OSError) as error:
            yield error_at(error, self.place)
            return
        if example and empty:
            yield example
        elif example:
            message = f"The test with the id {EXAMPLE_ID} was left out. If its readings are yours, give it its own id."
            yield Notice(message, self.place._replace(row=example[1][0][0]))
        elif empty:
            message = "The table has headings and no tests. Add a row for each test."
            yield Notice(message, self.place) if self.place.sheet else InputError("empty-file", message, (), self.place)

    def _body(self) -> Iterator[Test | InputError | Notice]:
        layout, previous = self.layout, None
        only = layout.method_of([])
        for row in self._rows():
            if isinstance(row, _REMARKS):
                yield row
                if not isinstance(row, RefusedRow):
                    continue
                row = row.row
                self._refused.add(row[0])
            if layout.method_at is None:
                yield only, [row]
                continue
            cells = row[1]
            method = layout.method_of(cells)
            # A curve's later rows may leave the method blank.
            if previous and method is not previous and not layout.method_cell(cells) and layout.has_points(previous):
                method = method if self.records.id_in(previous, cells) and method else previous
            previous = method
            yield method, [row]

    def _gather_curves(self) -> dict[int, list[Row]]:
        """Each curve's rows, by the number of its first."""
        curves: dict[tuple[str, str], list[Row]] = {}
        test_id, held = "", 0
        for test in self._body():
            if isinstance(test, _REMARKS):
                continue
            method, [row] = test
            if not (method and self.layout.has_points(method)):
                test_id = ""
                continue
            if self.layout.is_our_own:
                test_id = str(row[0]) if self.layout.method_cell(row[1]) else test_id
            else:
                test_id = self.records.id_in(method, row[1]) or test_id
            curves.setdefault((method.id, test_id), []).append(row)
            if (held := held + 1) > limits.CURVE_ROWS:
                raise limits.too_much(f"The table has over {limits.CURVE_ROWS:,} rows of curve points")
        return {rows[0][0]: rows for rows in curves.values()}
