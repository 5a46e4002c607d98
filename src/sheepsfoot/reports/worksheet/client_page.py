"""A test's page as a client gets it. The clauses, the defaults and the rules not checked stay on the screen."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.sheet.findings import Finding
from sheepsfoot.reports.plain_words import client_findings, in_trade_words

_DEFAULT = re.compile(r"([^,]*) \(default\)")
_OF_THE_PROFILE = ("Profile", "Specification")


def client_page(
    page: Mapping[str, Any], findings: Iterable[Finding], specification: str, corrected_by: str = ""
) -> dict[str, Any]:
    """`page` may have been stored by any release. `specification` is the title of the test's profile.

    `corrected_by` is the standard of its correction for rock.
    """
    particulars = []
    for label, words in page["particulars"]:
        if label in _OF_THE_PROFILE:
            particulars += [("Specification", specification_title(specification))]
        elif label != "Units":
            particulars.append((label.replace("_", " "), _reading(words)))
    if corrected_by:
        particulars.append(("Rock correction", corrected_by))
    return {
        **page,
        "reason": in_trade_words(page["reason"]),
        "particulars": particulars,
        "grids": [_grid(each) for each in page["grids"]],
        "findings": [(each.severity, each.message) for each in client_findings(findings)],
    }


def left_out(error: InputError) -> str:
    """That a test has no result, and which reading is at fault. The command's own output says how to cure it."""
    place = error.place
    unnamed = f"The record in row {place.row}" if place.row else f"Record {place.test}" if place.test else "A record"
    reading = re.sub("[_.]", " ", in_trade_words(place.field or ""))
    fault = f"a reading ({reading}) is missing or cannot be used" if reading else "its record cannot be used as written"
    return f"{f'Test {error.id}' if error.id else unnamed} has no result, because {fault}."


def specification_title(title: str) -> str:
    """A profile that has no title goes by the name of its file."""
    return "Project specification" if not title or title.endswith(".toml") else title


def _reading(words: str) -> str:
    """A figure that nobody measured is marked as assumed. A usual choice, or a tare of nothing, needs no mark."""
    return _DEFAULT.sub(lambda found: found[1] + " (assumed)" * bool(re.match(r" ?[0.]*[1-9]", found[1])), words)


def _grid(grid: Mapping[str, Any]) -> dict[str, Any]:
    headings = list(grid["headings"])
    width = len(headings) - 1 if headings[-1:] == ["Clause"] else None
    rows = [[_reading(cell) for cell in row[:width]] for row in grid["rows"]]
    if "Working" in headings:
        at = headings.index("Working")
        for row in rows:
            row[at] = "assumed" if row[at] == "default" else in_trade_words(row[at])
    return {**grid, "headings": headings[:width], "rows": rows}
