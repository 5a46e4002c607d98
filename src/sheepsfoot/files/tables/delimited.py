"""CSV and its cousins, split on commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.files import Hints, Part, limits, long_cells
from sheepsfoot.files.density.layout.vocabulary import wording_of
from sheepsfoot.files.encoding import find_encoding
from sheepsfoot.files.progress import PROGRESS
from sheepsfoot.files.tables.layout import find_header
from sheepsfoot.files.tables.sheets import SheetReader
from sheepsfoot.files.workbooks.cells import Row


def read_delimited(path: Path, hints: Hints) -> Iterator[Part]:
    limits.check_size(path, "table")
    encoding = find_encoding(path, by_lines=True)
    with path.open(encoding=encoding, newline="") as file:
        head = list(islice(file, 100))

    def headings_known(delimiter: str) -> tuple[int, int]:
        """Where none is known, as in a log not yet mapped, the most worded cells in one row decide."""
        rows: list[Row] = []
        with suppress(csv.Error):
            rows.extend(enumerate(long_cells.csv_rows(head, delimiter), 1))
        known = find_header([row for row in rows if len(row[1]) <= limits.COLUMNS], hints)[0]
        known = max([known, *(len({wording_of(cell).role for cell in cells[:40]} - {""}) for _, cells in rows[:60])])
        worded = max((sum(cell[:1].isalpha() for cell in cells) for _, cells in rows), default=0)
        return known, worded if known < 2 else 0

    used = [delimiter for delimiter in ",;\t|" if any(delimiter in line for line in head)]
    delimiter = max(used, key=headings_known) if len(used) > 1 else "".join(used) or ","
    yield from SheetReader(partial(_rows, path, encoding, delimiter), Place(str(path)), hints).parts()


class _Lines:
    """Remembers how the file ended, which the csv module does not."""

    def __init__(self, file: TextIO, size: int) -> None:
        self._file, self._size = file, size
        self.in_last = self.ended = False

    def __iter__(self) -> Iterator[str]:
        while lines := self._file.readlines(1 << 16):
            PROGRESS.reached(self._file.buffer.tell(), self._size)
            last = lines.pop()
            yield from lines
            self.in_last = not last.endswith(("\n", "\r"))
            yield last
        self.ended = True


def _rows(path: Path, encoding: str, delimiter: str) -> Iterator[Row | InputError]:
    number = width = 0
    place = Place(str(path))
    with path.open(encoding=encoding, newline="") as file:
        lines = _Lines(file, path.stat().st_size)
        try:
            for number, cells in enumerate(long_cells.csv_rows(lines, delimiter), 1):
                if not (cells and cells[0].isalnum()) and not "".join(cells).replace("\x1a", "").strip():
                    continue
                if lines.ended or (lines.in_last and len(cells) < width and not _is_note(cells)):
                    cause = "a quotation mark is never closed" if lines.ended else "its last cells are missing"
                    message = f"The file ends in the middle of this row: {cause}. Correct it, or get a complete copy."
                    yield InputError("truncated-file", message, place=Place(str(path), row=number))
                    continue
                if len(cells) > limits.COLUMNS and any(cells[limits.COLUMNS :]):
                    if not width:
                        raise limits.too_many_columns()
                    yield long_cells.refused(number, cells, limits.too_many_columns().message, place)
                    continue
                width = len(cells)
                if width > limits.COLUMNS:
                    del cells[limits.COLUMNS :]
                yield long_cells.refusal(number, cells, limits.CSV_CELL, place) or (number, cells)
        except csv.Error:
            message = (
                f"The rest of the file cannot be read: a cell runs on for over {limits.RUNAWAY_CELL // limits.MB} MB."
                " Look for an unclosed quotation mark."
            )
            yield InputError("bad-csv", message, place=Place(str(path), row=number + 1))


def _is_note(cells: list[str]) -> bool:
    """A footer's last line is shorter than the table's, and is not a test that was cut off."""
    first = next(cell for cell in cells if cell.strip()).strip()
    return (
        (len(cells) == 1 and " " in first)
        or first.endswith(":")
        or (" " in first and not re.search(r"\d", "".join(cells)))
    )
