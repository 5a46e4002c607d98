"""Each standard that a report can cite, and how far Sheepsfoot's rules for it were checked against its text."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sheepsfoot.core.sheet.findings import from_general_knowledge, from_summary
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.methods import all_methods
from sheepsfoot.reports.citations import designations

_UNCHECKED = (from_general_knowledge(""), from_summary(""))


class Standard(NamedTuple):
    designation: str
    tests: list[str]
    basis: list[str]
    """The texts that were read for it. Without any, its rules come from summaries and general knowledge."""
    unchecked: list[str]
    """The rules that were not read in any text, as each states itself."""

    @property
    def publisher(self) -> str:
        first = self.designation.split()[0]
        return first if first in ("ASTM", "AASHTO") else "State agencies"


@cache
def standards() -> list[Standard]:
    users: dict[str, list[Method]] = {}
    for method in all_methods():
        if method.title.endswith(")") or "NCDOT" in method.title:
            for name in designations(" ".join((method.title, *(each.title for each in method.sources)))):
                users.setdefault(name, []).append(method)
    found = (
        Standard(
            name,
            [each.short_title for each in methods],
            list(dict.fromkeys(text for each in methods for text in _read_for(name, each))),
            list(dict.fromkeys(rule for each in methods for rule in _unchecked(name, each))),
        )
        for name, methods in users.items()
    )
    return sorted(found, key=_order)


def _order(standard: Standard) -> tuple[object, ...]:
    name = standard.designation
    digits = "".join(filter(str.isdigit, name))
    return ("ASTM", "AASHTO", "State agencies").index(standard.publisher), name.rstrip("0123456789"), int(digits or 0)


def _read_for(name: str, method: Method) -> Iterator[str]:
    """A training guide that names no standard in its title covers those of the method that no other source names."""
    naming = [each for each in method.sources if name in designations(each.title)]
    if not naming and not name.startswith("ASTM"):
        naming = [each for each in method.sources if not designations(each.title)]
    return (str(each) for each in naming if each.checked)


def _unchecked(name: str, method: Method) -> Iterator[str]:
    for rule in method.rules:
        if any(name in designations(part) and part.endswith(_UNCHECKED) for part in rule.clause.split(";")):
            yield rule.states
