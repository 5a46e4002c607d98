"""A worksheet for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from textwrap import wrap

from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.reports.printable import printable
from sheepsfoot.reports.worksheet import outline
from sheepsfoot.reports.worksheet.outline import Grid

WIDTH = 100
_WIDEST_CELL = 44
_NARROW_HEADING = 10


def paragraph(text: str, indent: str = "", hanging: str = "") -> str:
    lines = wrap(
        printable(text), WIDTH, initial_indent=indent, subsequent_indent=hanging or indent, break_on_hyphens=False
    )
    return "\n".join(lines)


def heading_width(heading: str, widest_cell: int) -> int:
    """A long heading wraps, so that it does not stretch a column of short numbers."""
    longest_word = max(map(len, heading.split()), default=0)
    return max(widest_cell, longest_word, min(len(heading), _NARROW_HEADING), (len(heading) + 5) // 3 if heading else 0)


def table_lines(
    headings: Sequence[str], rows: Iterable[Sequence[str]], widths: Sequence[int], numeric: frozenset[int]
) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        padded = (cell.rjust(widths[at]) if at in numeric else cell.ljust(widths[at]) for at, cell in enumerate(cells))
        return ("  " + "  ".join(padded)).rstrip()

    def wrapped(cells: Sequence[str]) -> list[list[str]]:
        pairs = zip(map(printable, cells), widths, strict=True)
        return [[cell] if len(cell) <= width else wrap(cell, width) for cell, width in pairs]

    if headings:
        from_bottom = zip_longest(*(reversed(lines) for lines in wrapped(headings)), fillvalue="")
        yield from map(line, reversed(list(from_bottom)))
        yield "  " + "-" * (sum(widths) + 2 * len(widths) - 2)
    for row in rows:
        yield from map(line, zip_longest(*wrapped(row), fillvalue=""))


def grid_text(grid: Grid, widest: int = _WIDEST_CELL) -> str:
    most = widest if grid.headings else WIDTH * 2 // 3
    widths = [max(1, min(most, max(map(len, column)))) for column in zip(*grid.rows, strict=True)]
    if grid.headings:
        widths = [heading_width(heading, width) for heading, width in zip(grid.headings, widths, strict=True)]
    lines = table_lines(grid.headings, grid.rows, widths, grid.numeric)
    return "\n".join([grid.title, *lines] if grid.title else lines)


def _for_terminal(grid: Grid) -> Grid:
    """The clauses would make the lines too wide. The JSON and the reference have them."""
    if grid.headings and grid.headings[-1] == "Clause":
        return grid._replace(headings=grid.headings[:-1], rows=[row[:-1] for row in grid.rows])
    return grid


def worksheet_text(sheet: Worksheet) -> str:
    title = printable(outline.title(sheet))
    blocks = [f"{title}\n{'=' * min(WIDTH, len(title))}\n{grid_text(Grid('', [], outline.particulars(sheet)))}"]
    blocks += [grid_text(_for_terminal(grid)) for grid in outline.grids(sheet)]
    if findings := sheet.findings:
        notes = (f"{each.severity.capitalize()}: {each.message}{outline.cited(each)}" for each in findings)
        blocks.append("\n".join(["Findings", *(paragraph(note, "  ", "    ") for note in notes)]))
    if not all(each.checked for each in outline.sources(sheet)):
        blocks.append("Sources\n" + paragraph("; ".join(map(str, outline.sources(sheet))) + ".", "  "))
    blocks.append(paragraph(f"Verdict: {sheet.verdict.upper()}. {outline.verdict_reason(sheet)}"))
    return "\n\n".join(blocks) + "\n"
