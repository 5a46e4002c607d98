"""The groups of an AGS4 or AGS3 file. Only the groups asked for are parsed, which is most of the speed."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from io import StringIO
from typing import NamedTuple

from sheepsfoot.core.errors import InputError, Place, quoted
from sheepsfoot.files import limits, long_cells

_GROUP = re.compile(r'\n[ \t]*"?(?:GROUP"?\s*,\s*"?|\*\*\??)(\w+)"?[ \t,"]*(?=\n|$)')
_AGS4_DATA = re.compile(r'\n[ \t]*"?DATA\b')
_AGS3_DATA = re.compile(r'\n[ \t]*(?:"[^*<]|[^\s"*<])')
_ONLY_DESCRIBES = ("_REM", "_DESC", "_LAB", "_CRED", "_FSET")
_CUT_SHORT = "The file is cut off in this line. Get a complete copy from its sender."


class DataRow(NamedTuple):
    line: int
    cells: dict[str, str]
    fault: InputError | None = None


class AgsGroup(NamedTuple):
    units: dict[str, str]
    rows: list[DataRow]
    repeated: Sequence[str] = ()
    """The headings that stand over more than one column."""
    heading_line: int | None = None


class AgsFile(NamedTuple):
    groups: dict[str, AgsGroup]
    cut: InputError | None
    """Set if the file ends in the middle of a row or a header."""
    cut_in: str
    unparsed: Sequence[str] = ()
    """The groups that hold rows and were not asked for."""


def parse_ags(text: str, wanted: Collection[str]) -> AgsFile:
    # The leading newline lets every group be found by one quick pattern, and makes counts line numbers.
    text = "\n" + (re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text).rstrip()
    starts = list(_GROUP.finditer(text))
    if not starts:
        message = 'This is not an AGS file: no line starts a group with "GROUP" or "**". Check the file.'
        raise InputError("bad-ags", message)
    groups: dict[str, AgsGroup] = {}
    unparsed = []
    for start, end in zip(starts, [*(later.start() for later in starts[1:]), len(text)], strict=True):
        is_ags3 = "**" in start[0]
        if start[1] not in wanted and (_AGS3_DATA if is_ags3 else _AGS4_DATA).search(text, start.end(), end):
            unparsed.append(start[1])
        if start[1] in wanted or end == len(text):
            body, first_line = text[start.end() + 1 : end], text.count("\n", 0, start.end()) + 1
            wrapped = _wrapped_lines(body, first_line) if is_ags3 else ()
            add_group(groups, start[1], parse_group(_lines(body, first_line), is_ags3=is_ags3, wrapped=wrapped))
    last = starts[-1][1]
    rows, ending = groups[last].rows, text[text.rindex("\n") :]
    unclosed = '"' in ending and not re.search(r'(?:^\n|,)\s*"(?:[^"]|"")*"$', ending)
    cut = None
    if not rows or (rows[-1].fault and rows[-1].fault.code != "conflicting-readings") or unclosed:
        cut = InputError("truncated-file", _CUT_SHORT, place=Place(line=text.count("\n")))
    return AgsFile({name: group for name, group in groups.items() if name in wanted}, cut, last, unparsed)


def add_group(groups: dict[str, AgsGroup], name: str, found: AgsGroup) -> None:
    if earlier := groups.get(name):
        found = found._replace(rows=earlier.rows + found.rows, repeated=found.repeated or earlier.repeated)
    groups[name] = found


def _wrapped_lines(body: str, first_line: int) -> set[int]:
    return {line for line, text in enumerate(body.split("\n"), first_line) if text.rstrip().endswith(",")}


def _lines(body: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    rows = long_cells.csv_rows(StringIO(body))
    try:
        for cells in rows:
            if "".join(cells).strip():
                yield first_line + rows.line_num - 1, cells
    except csv.Error as error:
        message = f"This line cannot be read: {error}. Look for an unclosed quotation mark."
        raise InputError("bad-ags", message, place=Place(line=first_line + rows.line_num - 1)) from None


def parse_group(
    lines: Iterable[tuple[int, list[str]]], *, is_ags3: bool = False, wrapped: Collection[int] = ()
) -> AgsGroup:
    headings: list[str] = []
    units: list[str] = []
    rows: list[DataRow] = []
    repeated: list[str] = []
    heading_line, units_go_on = None, False
    for line, cells in lines:
        kind = cells[0].strip()
        if is_ags3 and kind.startswith("*") and not rows:
            headings += [cell.strip().lstrip("*?") for cell in cells if cell.strip()]
            repeated, heading_line = _repeated(headings), heading_line or line
        elif is_ags3 and (kind == "<UNITS>" or units_go_on):
            # A wrapped line ends in a comma, which reads as one empty cell too many.
            units += cells
            units_go_on = len(units) <= len(headings) and line in wrapped
            if units_go_on:
                units.pop()
        elif is_ags3 and kind == "<CONT>" and rows:
            for heading, cell in zip(headings[1:], cells[1:], strict=False):
                rows[-1].cells[heading] = rows[-1].cells.get(heading, "") + cell
            rows[-1] = rows[-1]._replace(fault=rows[-1].fault or _row_fault(line, headings, cells))
        elif is_ags3 or kind == "DATA":
            rows.append(DataRow(line, dict(zip(headings, cells, strict=False)), _row_fault(line, headings, cells)))
            if repeated and not rows[-1].fault:
                rows[-1] = _with_repeats(rows[-1], repeated, headings, cells, units)
        elif kind == "HEADING":
            headings = [cell.strip() for cell in cells]
            repeated, heading_line = _repeated(headings), line
        elif kind == "UNIT":
            units = cells
        elif kind != "TYPE":
            message = "An AGS4 line starts with HEADING, UNIT, TYPE or DATA, and this one does not. Correct it."
            rows.append(DataRow(line, {}, InputError("bad-ags", message, place=Place(line=line))))
    return AgsGroup(dict(zip(headings[1:], units[1:], strict=False)), rows, repeated, heading_line)


def _repeated(headings: list[str]) -> list[str]:
    return [heading for heading, count in Counter(headings).items() if heading and count > 1]


def _with_repeats(
    row: DataRow, repeated: list[str], headings: list[str], cells: list[str], units: list[str]
) -> DataRow:
    """Columns that share a heading must agree, or nothing says which of them is the reading."""
    for heading in repeated:
        columns = [at for at, each in enumerate(headings) if each == heading]
        values = list(dict.fromkeys(cells[at].strip() for at in columns if cells[at].strip()))
        in_units = {units[at].strip() for at in columns if at < len(units)}
        if values and (len(values) > 1 or len(in_units) > 1) and not heading.endswith(_ONLY_DESCRIBES):
            differ = f"{quoted(values[0])} and {quoted(values[1])}" if len(values) > 1 else "different units"
            message = f"The heading {heading} is repeated, and its columns give {differ}. Keep one of the columns."
            fault = InputError("conflicting-readings", message, place=Place(line=row.line, column=heading))
            return row._replace(fault=fault)
        row.cells[heading] = "; ".join(values)
    return row


def _row_fault(line: int, headings: list[str], cells: list[str]) -> InputError | None:
    if len(longest := max(cells, key=len)) > limits.CSV_CELL:
        return InputError("too-large", long_cells.too_long(longest, "A field", limits.CSV_CELL), place=Place(line=line))
    if len(cells) >= len(headings) and not "".join(cells[len(headings) :]).strip():
        return None
    message = f"This row has {len(cells)} fields and its group has {len(headings)} headings. Correct the row."
    return InputError("ragged-row", message, place=Place(line=line))
