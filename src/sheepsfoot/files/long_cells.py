"""A cell that is too long refuses its own row, and the rest of the file is read."""

import csv
from collections.abc import Iterable
from typing import TYPE_CHECKING

from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.files import limits
from sheepsfoot.files.workbooks.addresses import column_name

if TYPE_CHECKING:
    from _csv import Reader


class RefusedRow(InputError):
    row: tuple[int, list[str]]
    """Its cells, cut short. They tell which curve it belongs to, so that none is fitted without one of its points."""


def csv_rows(lines: Iterable[str], delimiter: str = ",") -> "Reader":
    # The limit is the whole process's, so it is never lowered. Past it, the reader loses its place among the quotes.
    csv.field_size_limit(max(csv.field_size_limit(), limits.RUNAWAY_CELL))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def too_long(cell: str, which: str, longest: int) -> str:
    if (lines := cell.count("\n") + 1) > 1:
        fix = f"Shorten it. If its {lines:,} lines are rows of their own, a quotation mark was left open."
    else:
        fix = "Shorten it."
    return limits.too_much(f"{which} holds over {longest:,} characters", fix).message


def refusal(number: int, cells: list[str], longest: int, place: Place) -> RefusedRow | None:
    if len("".join(cells)) <= longest:
        return None
    for at, cell in enumerate(cells):
        if len(cell) > longest:
            return refused(number, cells, too_long(cell, f"The cell in column {column_name(at)}", longest), place)
    return None


def refused(number: int, cells: list[str], message: str, place: Place) -> RefusedRow:
    error = RefusedRow("too-large", message, (), place._replace(row=number))
    error.row = number, [cell[:1000] for cell in cells[: limits.COLUMNS]]
    return error
