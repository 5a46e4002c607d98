"""The state of a job, and its density logbook, as workbooks. Only a column of numbers holds numbers."""

import math
import re
from collections.abc import Sequence
from typing import Any, BinaryIO

from sheepsfoot.acceptance.density_log import Cover, density_log, left_out, project_of
from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.chart import Axis, Chart, Series
from sheepsfoot.core.errors import InputError
from sheepsfoot.files.xlsx_out import HEADING, NUMBER, Book, new_book

_LAST_ROW = 1_048_575
_WIDEST = 60
_TITLE = {"bold": True, "font_size": 13}
_INK, _BLUE, _AMBER, _RED = "#1b1f24", "#1f5fa8", "#a15c00", "#b3261e"
_MARKS = {
    "pass": {"type": "circle", "size": 4, "fill": {"color": _BLUE}, "border": {"color": _BLUE}},
    "closed": {"type": "triangle", "size": 7, "fill": {"color": _AMBER}, "border": {"color": _AMBER}},
    "open": {"type": "square", "size": 9, "fill": {"color": _RED}, "border": {"color": _RED}},
    "points": {"type": "diamond", "size": 7, "fill": {"color": _INK}, "border": {"color": _INK}},
}
_LINES = {"curve": "solid", "faint": "solid", "boundary": "solid", "guide": "dash", "limit": "dash_dot"}
_TICKS = {"station in feet": '0"+"00', "station in metres": '0"+"000', "offset": '0" R";0" L";"CL"', "count": "0"}


def _sheet(book: Book, title: str) -> Any:
    """Named as nearly as a sheet may be: in 31 characters, with some signs barred, and unlike any other."""
    taken = {"history", *(sheet.name.casefold() for sheet in book.workbook.worksheets())}
    stem = re.sub(r"[^\w ,.()-]+", " ", title).strip() or "Sheet"
    name, number = stem[:31], 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem[:24]} ({number})"
    sheet = book.workbook.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def _aligned(listing: Listing, column: int) -> dict[str, Any]:
    """Numbers stand clear of the filter's button, and of the words in the next column."""
    return {"align": "right", "indent": 2} if column in listing.numeric else {"align": "left"}


def _table(book: Book, sheet: Any, top: int, listing: Listing) -> None:
    last = top + len(listing.rows)
    if last > _LAST_ROW:
        raise InputError("too-large", "A table has more rows than a sheet holds. Split the job, or write .json.")
    sheet.set_row(top, 48 if max(map(len, listing.headings), default=0) > 16 else 32)
    for column in range(len(listing.rows[0])):
        heading = listing.headings[column] if listing.headings else ""
        longest = max(*(len(word) for word in (*heading.split(), "    ")), *(len(row[column]) for row in listing.rows))
        sheet.set_column(column, column, min(_WIDEST, longest + 5))
        book.text(sheet, top, column, heading, **HEADING, **_aligned(listing, column))
    for at, row in enumerate(listing.rows, top + 1):
        for column, cell in enumerate(row):
            if column in listing.numeric and NUMBER.fullmatch(cell):
                book.number(sheet, at, column, cell, valign="top", **_aligned(listing, column))
            elif cell:
                wraps = len(cell) > _WIDEST - 5
                book.text(sheet, at, column, cell, valign="top", text_wrap=wraps, **_aligned(listing, column))
    sheet.freeze_panes(top + 1, 1)
    sheet.repeat_rows(top)
    sheet.autofilter(top, 0, last, len(listing.rows[0]) - 1)


def _words(text: str) -> str:
    """XlsxWriter takes a title with an exclamation mark for the address of a cell."""
    return re.sub(r"[!\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text).lstrip("=")


def _axis(axis: Axis, values: Sequence[float]) -> dict[str, Any]:
    low, span = min(values), max(values) - min(values) or 1
    step = max(1, 10 ** math.floor(math.log10(span)))
    return {
        "name": _words(f"{axis.label} ({axis.unit})" if axis.unit else axis.label),
        "name_font": {"bold": False},
        "reverse": axis.descending,
        "min": math.floor((low - span / 50 if low else 0) / step) * step,
        "num_format": _TICKS.get(axis.notation, "General"),
        "label_position": "low",
        "crossing": "min",
        "major_gridlines": {"visible": True, "line": {"color": "#e1e4e8"}},
    }


def _look(series: Series) -> dict[str, Any]:
    if series.style == "gap":
        return {"marker": {"type": "none"}, "line": {"color": _AMBER, "width": 8}}
    if series.style in _LINES:
        return {"marker": {"type": "none"}, "line": {"color": _INK, "width": 1, "dash_type": _LINES[series.style]}}
    return {"marker": _MARKS.get(series.style, {"type": "x", "size": 7}), "line": {"none": True}}


def _charts(book: Book, charts: Sequence[Chart]) -> None:
    sheet, data = _sheet(book, "Charts"), _sheet(book, "Chart data")
    data.set_column(0, 1, 40)
    for column, heading in enumerate(("Chart", "Series", "x", "y")):
        book.text(data, 0, column, heading, **HEADING)
    row = 1
    for at, chart in enumerate(charts):
        drawn = book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        shown = [series for series in chart.series if series.points]
        for series in shown:
            first = row
            for number, (x, y) in enumerate(series.points):
                # An empty row breaks the line between one gap and the next.
                row += series.style == "gap" and number > 0 and number % 2 == 0
                book.text(data, row, 0, chart.title)
                book.text(data, row, 1, series.label)
                data.write_row(row, 2, (x, y))
                row += 1
            xs, ys = ([data.name, first, column, row - 1, column] for column in (2, 3))
            drawn.add_series({"name": _words(series.label) or "Curve", "categories": xs, "values": ys, **_look(series)})
        points = [point for series in shown if series.style not in ("guide", "boundary") for point in series.points]
        drawn.set_title({"name": _words(chart.title), "name_font": {"size": 12}})
        drawn.set_x_axis(_axis(chart.x, [x for x, _ in points]))
        drawn.set_y_axis(_axis(chart.y, [y for _, y in points]))
        drawn.set_legend({"position": "bottom"})
        drawn.set_size({"width": 1000, "height": 380})
        sheet.insert_chart(at * 22, 0, drawn)
        book.text(sheet, at * 22 + 20, 0, chart.note)
    sheet.set_h_pagebreaks(list(range(22, len(charts) * 22, 22)))


def write_report(state: State, file: BinaryIO) -> None:
    """A sheet of findings, then one for each table, whole."""
    with new_book(file) as book:
        sheet = _sheet(book, "State")
        book.text(sheet, 0, 0, state.summary, **_TITLE)
        for at, (label, words) in enumerate(state.facts, 1):
            book.text(sheet, at, 0, label, bold=True)
            book.text(sheet, at, 1, words)
        rows = [[each.title, str(each.obstacles), each.summary] for each in state.issued if each.data]
        _table(
            book, sheet, len(state.facts) + 2, Listing("", ["Section", "In the way", "Finding"], rows, frozenset({1}))
        )
        for section in state.issued:
            for at, listing in enumerate(each for each in section.listings if each.rows):
                sheet = _sheet(book, listing.title if at else section.title)
                book.text(sheet, 0, 0, listing.title, **_TITLE)
                book.text(sheet, 1, 0, section.summary)
                _table(book, sheet, 3, listing)
        if charts := [chart for section in state.issued for chart in section.charts]:
            _charts(book, charts)


def write_logbook(state: State, file: BinaryIO, cover: Cover = Cover()) -> None:  # noqa: B008
    materials = density_log(state)
    cover = cover._replace(project=cover.project or project_of(state.job))
    with new_book(file) as book:
        for material in materials:
            sheet = _sheet(book, material.title)
            book.text(sheet, 0, 0, "Project density logbook", **_TITLE)
            for at, (label, words) in enumerate(cover.lines(material.title), 1):
                book.text(sheet, at, 0, label, bold=True)
                book.text(sheet, at, 3, words)
            book.text(sheet, 5, 0, left_out(state), bold=True)
            _table(book, sheet, 6, material)
