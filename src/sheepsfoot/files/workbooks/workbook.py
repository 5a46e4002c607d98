"""The tables of a workbook, whichever program saved it."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from sheepsfoot.core.errors import InputError, Notice, Place, listed, quoted
from sheepsfoot.core.record import Record
from sheepsfoot.files import Hints, Part, limits, long_cells
from sheepsfoot.files.ags.workbook import is_ags_sheet, read_ags_sheets
from sheepsfoot.files.tables.sheets import NO_TABLE, SheetReader, without_repeats
from sheepsfoot.files.tables.table import Table
from sheepsfoot.files.workbooks.cells import Row, Sheet
from sheepsfoot.files.workbooks.hidden import hidden_notices
from sheepsfoot.methods import method_ids

GUIDE = "Guide"
"""The sheet of explanations in a workbook that Sheepsfoot writes."""


def read_workbook(path: Path, hints: Hints) -> Iterator[Part]:
    limits.check_size(path, "workbook")
    sheets = _sheets(path)
    if sheets is None:
        from sheepsfoot.files.tables.delimited import read_delimited

        # Many programs export delimited text under a workbook's name.
        yield from read_delimited(path, hints)
        return
    if len(sheets) > limits.SHEETS:
        raise limits.too_much(f"The workbook has over {limits.SHEETS} sheets")
    of_ags = list(filter(is_ags_sheet, sheets))
    yield from read_ags_sheets(of_ags, str(path))
    others = [sheet for sheet in sheets if sheet not in of_ags and not _is_our_guide(sheet)]
    yield from without_repeats(_tables(others, str(path), hints, read=bool(of_ags)))


def _tables(sheets: Sequence[Sheet], file: str, hints: Hints, *, read: bool) -> Iterator[Part]:
    readers: dict[int, SheetReader | InputError] = {}
    for at, sheet in enumerate(sheets):
        named = sheet.name.split(" (")[0].strip().lower()
        try:
            if not sheet.hidden:
                own = hints._replace(method=named) if named in method_ids() else hints
                readers[at] = SheetReader(partial(_rows, sheet, file), Place(file, sheet.name), own)
        except InputError as error:
            readers[at] = error
    covers = [each for each in readers.values() if isinstance(each, SheetReader) and each.is_a_cover]
    passed_over: dict[str, InputError] = {}
    for at, sheet in enumerate(sheets):
        place, reader = Place(file, sheet.name), readers.get(at)
        if reader is None:
            yield Notice("This sheet is hidden, so it was not read. Show it if it holds tests.", place)
            continue
        try:
            if isinstance(reader, InputError):
                raise reader
            parts = reader.parts(covers)
        except InputError as error:
            error.place = place
            if error.code not in NO_TABLE:
                read = True
                yield error
            elif next(sheet.rows(), None):
                passed_over[sheet.name] = error
        else:
            read = read or any(isinstance(part, Record) or (isinstance(part, Table) and part.sample) for part in parts)
            yield from parts
            yield from hidden_notices(sheet, place)
    if not read:
        raise next(
            iter(passed_over.values()), InputError("empty-file", "The workbook holds no tests. Add a row for each.")
        )
    if passed_over:
        yield Notice(f"No table of tests was found on {listed(map(quoted, passed_over), 'or')}.", Place(file))


def _rows(sheet: Sheet, file: str) -> Iterator[Row | InputError]:
    place = Place(file, sheet.name)
    for row in sheet.rows():
        yield row if isinstance(row, InputError) else long_cells.refusal(*row, limits.CELL, place) or row


def _is_our_guide(sheet: Sheet) -> bool:
    rows = islice(sheet.rows(), 10) if sheet.name == GUIDE else ()
    return any("sheepsfoot calc" in row[1][0] for row in rows if isinstance(row, tuple))


def _sheets(path: Path) -> list[Sheet] | None:
    """By the file's first bytes, since a renamed workbook is common."""
    with path.open("rb") as file:
        head = file.read(128)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        from sheepsfoot.files.workbooks.xls import xls_sheets

        return xls_sheets(path)
    if not head.startswith(b"PK"):
        if path.name.startswith("~$"):
            message = "This is the lock that Excel keeps beside an open workbook. Name the workbook itself."
            raise InputError("bad-workbook", message)
        return None
    from sheepsfoot.files.workbooks.ods import ods_sheets
    from sheepsfoot.files.workbooks.xlsx import xlsx_sheets
    from sheepsfoot.files.workbooks.zipped_xml import has_part, locked, opened

    with opened(path) as archive:
        if has_part(archive, "encrypted-package"):
            raise locked()
        is_ods = has_part(archive, "content.xml")
    return ods_sheets(path) if is_ods else xlsx_sheets(path)
