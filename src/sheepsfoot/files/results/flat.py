"""A test as one row of a table, in Sheepsfoot's own columns."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from sheepsfoot.core.errors import FieldPath, InputError, format_path
from sheepsfoot.core.numbers.many import MARK
from sheepsfoot.core.numbers.quantity import Parsed
from sheepsfoot.core.numbers.units import find_unit
from sheepsfoot.core.record import REPORTED, VERDICT, About, readings_of
from sheepsfoot.core.requirements.stored_limits import required_in_words
from sheepsfoot.core.sheet.lines import AnyLine
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.files.tables.headings import EXTRA, GIVEN
from sheepsfoot.methods import find_method, method_ids

Sections = list[dict[str, str]]
"""Cells by heading. Tests differ in their columns, and each column stands with the others of its section."""
Flatten = Callable[[Worksheet | InputError], Sections]

NUMBER_AND_UNIT = re.compile(rf"(-?[0-9]+(?:\.[0-9]+)?|{MARK}) ?(\S+)")


def heading_of(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def leaves(node: object, path: FieldPath = ()) -> Iterator[tuple[FieldPath, str]]:
    """Each value that is not blank, as text, with its path."""
    if isinstance(node, Mapping | list):
        for step, part in node.items() if isinstance(node, Mapping) else enumerate(node, 1):
            yield from leaves(part, (*path, step))
    elif isinstance(node, bool):
        yield path, str(node).lower()
    elif isinstance(node, Parsed):
        yield path, node
    elif node is not None and (text := str(node).strip()):
        yield path, text


def readings_in(fields: Mapping[str, object]) -> Iterator[tuple[FieldPath, str]]:
    return leaves(readings_of(fields))


def carried_columns(fields: Mapping[str, object]) -> dict[str, str]:
    return {f"{EXTRA} {format_path(path)}": text for path, text in leaves(fields.get(EXTRA)) if path}


def _given(fields: Mapping[str, object]) -> dict[str, str]:
    cells = {}
    for path, text in readings_in(fields):
        match = NUMBER_AND_UNIT.fullmatch(text)
        unit = match and find_unit(match[2])
        cells[heading_of(GIVEN + format_path(path), unit.symbol if unit else "")] = match[1] if match and unit else text
    return cells


def _results(lines: Mapping[str, AnyLine], prefix: str = "") -> dict[str, str]:
    return {heading_of(prefix + name, line.unit.symbol): line.text for name, line in lines.items()}


def own_columns(outcome: Worksheet | InputError) -> Sections:
    """The readings come last, as they were given, so that the file reads back."""
    if isinstance(outcome, InputError):
        fields = outcome.fields
        said = {
            name: text
            for name in ("method", "units", "profile", *About.declared)
            for _, text in leaves(fields.get(name))
        }
        first = {"id": outcome.id or "", "method": said.pop("method", ""), "units": said.pop("units", "")}
        last = {"findings": outcome.message, "source": str(outcome.place)}
        return [first | {VERDICT: "error"}, said, {}, {}, {}, last, carried_columns(fields), _given(fields)]
    sheet, required = outcome, required_in_words(outcome.requirement)
    profile = sheet.record.text("profile")
    return [
        {"id": "", "method": sheet.method.id, "units": sheet.units, VERDICT: sheet.verdict},
        sheet.about.stated() | ({"profile": profile} if profile else {}),
        _results(sheet.results),
        _results(sheet.reported, f"{REPORTED} "),
        {"required (%)": required} if required else {},
        {"findings": " ".join(sheet.concerns), "source": str(sheet.record.place)},
        carried_columns(sheet.record.fields),
        _given(sheet.record.fields),
    ]


def in_order(sections: Iterable[Iterable[str]], methods: Collection[str]) -> list[str]:
    """The headings of `own_columns`, in an order that does not depend on which test came first."""
    declared = [find_method(method_id) for method_id in method_ids() if method_id in methods]
    results = ["id", "method", "units", VERDICT, *About.declared, *(t.name for each in declared for t in each.results)]
    readings = [name for each in declared for name in each.readings.declared]

    def rank(heading: str) -> tuple[int, str]:
        names = readings if heading.startswith(GIVEN) else results
        name = heading.removeprefix(GIVEN).removeprefix(f"{REPORTED} ").partition(" ")[0]
        return [*names, name].index(name), re.sub(r"\b(\d)\b", r"0\1", heading)

    return list(dict.fromkeys(heading for section in sections for heading in sorted(section, key=rank)))
