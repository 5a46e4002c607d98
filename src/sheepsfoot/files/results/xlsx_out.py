"""What the workbooks that Sheepsfoot writes have in common."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from sheepsfoot.files import limits
from sheepsfoot.files.workbooks.workbook import GUIDE

NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.([0-9]+))?")
TITLE = {"bold": True, "font_size": 13}
HEADING = {"bold": True, "text_wrap": True, "valign": "bottom", "border": 1, "border_color": "#b8bec6"}
_CUT = " [Cut short: a cell holds no more. The JSON has all of it.]"
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._styles: dict[object, Any] = {}

    def add_sheet(self, title: str) -> Any:
        """A page wide, and named as nearly as a sheet may be: 31 characters, some signs barred, unlike any other."""
        taken = {"history", *(sheet.name.casefold() for sheet in self.workbook.worksheets())}
        stem = re.sub(r"[^\w ,.()-]+", " ", title).strip() or "Sheet"
        name, number = stem[:31], 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem[:24]} ({number})"
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def text(self, sheet: Any, row: int, column: int, text: str, **properties: object) -> None:
        """Always as text, whatever it starts with, and still text when someone edits the cell."""
        if text.lstrip()[:1] in ("=", "+", "-", "@"):
            properties["quote_prefix"] = True
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "  # XlsxWriter would take it for its own markup, and write it unescaped.
        if len(text) > limits.CELL:
            text = text[: limits.CELL - len(_CUT)] + _CUT
        text = text if text.isascii() else _NOT_IN_XML.sub("\ufffd", text)
        sheet.write_string(row, column, text, self.style(**properties) if properties else None)

    def number(self, sheet: Any, row: int, column: int, digits: str, formula: str = "", **properties: object) -> None:
        places = len(digits.partition(".")[2])
        style = self.style(num_format="General" if places > 7 else f"{0:.{places}f}", **properties)
        if formula:
            sheet.write_formula(row, column, f"={formula}", style, float(digits))
        else:
            sheet.write_number(row, column, float(digits), style)

    def guide(self, paragraphs: Sequence[str], rows: Sequence[Sequence[str]] = ()) -> None:
        sheet = self.add_sheet(GUIDE)
        for column, width in enumerate((32, 60, 40, 14)):
            sheet.set_column(column, column, width)
        for at, paragraph in enumerate(paragraphs):
            self.text(sheet, at, 0, paragraph, **({} if at else TITLE))
        for at, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                self.text(sheet, len(paragraphs) + 1 + at, column, cell, text_wrap=True, valign="top", bold=not at)


@contextmanager
def new_book(file: BinaryIO) -> Iterator[Book]:
    """Rows must be written in order: each is flushed as the next begins, which keeps memory flat."""
    with TemporaryDirectory() as folder:
        workbook = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        try:
            yield Book(workbook)
        finally:
            try:
                workbook.close()
            except FileCreateError as error:
                raise error.args[0] from None
