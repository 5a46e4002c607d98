"""The sheets of an Excel 97-2003 workbook."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from sheepsfoot.core.errors import InputError
from sheepsfoot.files.cells import Merged, Row, Sheet, Shown, built_in_format, epoch_of, number_cell, shown_as
from sheepsfoot.files.zipped_xml import damaged


def xls_sheets(path: Path) -> list[Sheet]:
    contents = path.read_bytes()
    try:
        book = xlrd.open_workbook(file_contents=contents, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        formats = [book.format_map[style.format_key] for style in book.xf_list]
    except Exception as error:  # xlrd lets any kind of error out of a damaged file.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in contents:
            raise InputError("bad-workbook", "The workbook has a password. Save a copy without one.") from None
        raise damaged() from None
    styles = [shown_as(each.format_str or built_in_format(each.format_key)) for each in formats]
    return [Sheet(sheet.name, partial(_rows, sheet, styles), bool(sheet.visibility)) for sheet in book.sheets()]


def _rows(sheet: Any, styles: list[Shown]) -> Iterator[Row | InputError]:
    epoch, merged = epoch_of(bool(sheet.book.datemode)), Merged()
    for first, beyond, column, _ in sheet.merged_cells:
        merged.add(first + 1, beyond, column)

    def text(cell: Any) -> str:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return number_cell(cell.value, styles[cell.xf_index] if cell.xf_index < len(styles) else Shown(), epoch)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        return str(bool(cell.value)).lower() if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value)

    for at in range(sheet.nrows):
        cells = [text(cell) for cell in sheet.row(at)]
        if "".join(cells).strip():
            yield at + 1, merged.fill(at + 1, cells)
