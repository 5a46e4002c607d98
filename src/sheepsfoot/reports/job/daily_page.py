"""A daily report as a page that a phone can show, and as the text of a message. Both take `daily_report`'s data."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

_LEADING = ("Test", "Compaction (%)", "Result")
_IN_WORDS = ("Location", "Layer and lift", "Remarks", "Material", "Limits")
_PLAIN = ("pass", "valid", "")
_IN_A_MESSAGE = ("Compaction", "Required", "Moisture", "Moisture window", "Dry density", "Limits")


def report_html(body: Mapping[str, Any]) -> str:
    facts = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(words)}</dd></div>" for name, words in body["facts"])
    parts = [
        f'<p class="tally">{escape(body["tally"])}</p><dl class="particulars">{facts}</dl>',
        _list("Specification", body.get("form", {}).get("specifications", ())),
        *map(_table, body["tests"]),
        '<p class="muted">* Corrected for oversize particles.</p>' * body["corrected"],
        _list("Status", body["statuses"]),
        _list("Findings", body["findings"]),
        _list("The day on site", body["narrative"]),
        *map(_table, body["supporting"]),
        _list("Methods", [each.partition(": ")[::2] for each in body["methods"]]),
        _list("Signatures", body.get("signed", ())),
    ]
    return "".join(parts)


def _list(title: str, pairs: Sequence[Sequence[str]]) -> str:
    items = "".join(f"<li>{label and f'<b>{escape(label)}:</b> '}{escape(words)}</li>" for label, words in pairs)
    return items and f"<h2>{title}</h2><ul>{items}</ul>"


def _table(grid: Mapping[str, Any]) -> str:
    def looks(at: int, heading: str, cell: str) -> str:
        # A third of a phone's width would break such a word as "discrepancy".
        is_long = heading == "Result" and any(len(word) > 10 for word in cell.split())
        applies = {
            "number": at in grid["numeric"],
            "lead": heading in _LEADING and not is_long,
            "words": heading in _IN_WORDS or is_long,
            "against": heading == "Result" and cell not in _PLAIN,
        }
        return " ".join(name for name, does in applies.items() if does)

    headings = list(enumerate(grid["headings"]))
    head = "".join(f'<th class="{"number" * (at in grid["numeric"])}">{escape(name)}</th>' for at, name in headings)
    rows = (
        "".join(
            f'<td class="{looks(at, name, row[at])}" data-label="{escape(name)}">{escape(row[at])}</td>'
            for at, name in headings
        )
        for row in grid["rows"]
    )
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table>"
    return f'<h2>{escape(grid["title"])}</h2><div class="scroll" tabindex="0">{table}</div>'


def report_text(body: Mapping[str, Any], title: str, cautions: Sequence[str]) -> str:
    """Each test's place and result, and all that stands against any of them."""
    supporting = [grid for grid in body["supporting"] if "Remarks" in grid["headings"]]
    paragraphs = [
        [title, *cautions],
        [body["tally"], *(f"{label}: {words}" for label, words in (*body["facts"], *body["narrative"]))],
        *([grid["title"], *_lines(grid)] for grid in (*body["tests"], *supporting)),
        [f"{tests}: {words}" for tests, words in (*body["statuses"], *body["findings"])],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _lines(grid: Mapping[str, Any]) -> Iterator[str]:
    for row in grid["rows"]:
        cells = {heading: cell for heading, cell in zip(grid["headings"], row, strict=True) if cell}
        name, result, remarks = (cells.pop(each, "") for each in ("Test", "Result", "Remarks"))
        place = ", ".join(cells.pop(each) for each in ("Location", "Layer and lift") if each in cells)
        figures = []
        for heading, cell in cells.items():
            label, _, unit = heading.removesuffix(")").partition(" (")
            if label in _IN_A_MESSAGE or "Compaction (%)" not in grid["headings"]:
                figures.append(f"{label.lower()} {cell.removeprefix('* ')} {unit}".strip())
        said = "; ".join(filter(None, (result.upper(), place, ", ".join(figures))))
        yield f"{name}: {said}. {remarks}".strip()
