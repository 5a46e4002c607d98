"""The text of an AGS4 file, with the groups that declare its units, types, codes and added headings."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

_UNITS = {"m": "metre", "mm": "millimetre", "%": "percent", "Mg/m3": "megagrams per cubic metre", "yyyy-mm-dd": "date"}
_TYPES = {"X": "Text", "XN": "Text or number", "ID": "Unique identifier", "DT": "Date", "PA": "Code listed in ABBR"}
_TYPES |= {"PT": "Type listed in TYPE", "PU": "Unit listed in UNIT"}
_CODES = {
    "CMPG_TYPE": {"2.5KG": "2.5kg", "4.5KG": "4.5kg Heavy compaction", "VIBRO": "Vibro compaction"},
    "IDEN_TYPE": {"CORE": "Core", "NUCLEAR": "Nuclear", "SAND": "Sand Replacement/Cone", "WATER": "Water Replacement"},
    "DICT_TYPE": {
        "GROUP": "Flag to indicate definition is a GROUP",
        "HEADING": "Flag to indicate definition is a HEADING",
    },
    "DICT_STAT": {"KEY": "Key field", "OTHER": "Other field"},
}
_PLAINER = str.maketrans({"−": "-", "–": "-", "×": "x", "÷": "/", "±": "+/-", "°": " deg ", "µ": "u", "’": "'"})
NUMBER = "DP"
"""Stands for as many decimal places as the column's finest value has, so that no result is coarsened."""


class Heading(NamedTuple):
    name: str
    type: str = "X"
    unit: str = ""
    added: str = ""
    """What it means, if the standard dictionary lacks it."""
    is_key: bool = False


class Group(NamedTuple):
    headings: tuple[Heading, ...]
    rows: list[dict[str, str]]
    added: str = ""


def ascii_text(text: str) -> str:
    """AGS4 is ASCII. Accents are dropped, and any other letter is written as its code."""
    plain = unicodedata.normalize("NFKD", " ".join(text.translate(_PLAINER).split()))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.sub(r"[\x00-\x1f\x7f]", " ", plain.encode("ascii", "backslashreplace").decode()).replace('"', "''")


def ags_text(given: Mapping[str, Group]) -> str:
    groups = {name: _typed(group) for name, group in given.items() if group.rows}
    groups["DICT"] = _dictionary(groups)
    groups["ABBR"] = _abbreviations(groups.values())
    used = [heading for group in groups.values() for heading in group.headings]
    units = sorted({heading.unit for heading in used if heading.unit})
    types = sorted({heading.type for heading in used})
    groups["UNIT"] = _listing("UNIT", ("UNIT", "DESC"), [(unit, _UNITS[unit]) for unit in units])
    groups["TYPE"] = _listing("TYPE", ("TYPE", "DESC"), [(kind, _type_meaning(kind)) for kind in types])
    return "\r\n".join("".join(_lines(name, group)) for name, group in groups.items())


def _typed(group: Group) -> Group:
    headings = []
    for heading in group.headings:
        if heading.type == NUMBER:
            filled = [row for row in group.rows if row.get(heading.name)]
            places = max((len(row[heading.name].partition(".")[2]) for row in filled), default=2)
            for row in filled:
                row[heading.name] = f"{Decimal(row[heading.name]):.{places}f}"
            heading = heading._replace(type=f"{places}DP")
        headings.append(heading)
    return group._replace(headings=tuple(headings))


def _type_meaning(kind: str) -> str:
    return _TYPES.get(kind) or f"Value with {kind.removesuffix(NUMBER)} decimal places"


def _abbreviations(groups: Iterable[Group]) -> Group:
    used = set()
    for group in groups:
        for name in (heading.name for heading in group.headings if heading.type == "PA"):
            used |= {(name, row[name]) for row in group.rows if row.get(name)}
    return _listing("ABBR", ("HDNG", "CODE", "DESC"), [(name, code, _CODES[name][code]) for name, code in sorted(used)])


def _dictionary(groups: Mapping[str, Group]) -> Group:
    rows = []
    for name, group in groups.items():
        if group.added:
            rows.append(("GROUP", name, "", "", "", group.added, "", "PROJ"))
        rows += [
            ("HEADING", name, h.name, "KEY" if h.is_key else "OTHER", h.type, h.added, h.unit, "")
            for h in group.headings
            if h.added
        ]
    kinds = {"TYPE": "PA", "GRP": "X", "HDNG": "X", "STAT": "PA", "DTYP": "PT", "DESC": "X", "UNIT": "PU", "PGRP": "X"}
    listing = _listing("DICT", tuple(kinds), rows)
    return listing._replace(headings=tuple(Heading(f"DICT_{name}", kind) for name, kind in kinds.items()))


def _listing(group: str, names: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Group:
    headings = tuple(Heading(f"{group}_{name}") for name in names)
    return Group(headings, [{h.name: cell for h, cell in zip(headings, row, strict=True)} for row in rows])


def _lines(name: str, group: Group) -> Iterator[str]:
    def line(*cells: str) -> str:
        return ",".join(f'"{cell}"' for cell in cells) + "\r\n"

    yield line("GROUP", name)
    yield line("HEADING", *(heading.name for heading in group.headings))
    yield line("UNIT", *(heading.unit for heading in group.headings))
    yield line("TYPE", *(heading.type for heading in group.headings))
    for row in group.rows:
        yield line("DATA", *(row.get(heading.name, "") for heading in group.headings))
