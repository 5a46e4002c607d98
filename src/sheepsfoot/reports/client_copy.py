"""A report's data as it leaves the firm: in its house style, and without Sheepsfoot's notes about itself.

This is done at print time, because a stored page never changes. Only what can be told from a user's text is touched.
"""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from sheepsfoot.methods import find_method, method_ids
from sheepsfoot.profiles import built_in, profile_names
from sheepsfoot.profiles.project_names import project_title
from sheepsfoot.reports.citations import designations, standards_of
from sheepsfoot.reports.house_style import HouseStyle
from sheepsfoot.reports.plain_words import without_profile_names

_AS_TYPED = frozenset(
    (
        *("chart", "image", "qr", "link", "address", "code", "id", "name", "number", "client", "project", "replaces"),
        *("statement", "opinion", "narrative", "remarks", "caption", "license"),
    )
)
"""The keys of pictures, names and people's own prose."""
_NAMES = frozenset(("Test", "Record", "Curve", "Sample", "Lot", "Project", "Retest of", "Permit", "Sheet on file"))
"""The labels and headings of the same."""
_CAVEAT = re.compile(
    r"(?:, (?:no particular edition|edition not known))? \(not checked against its text\)"
    r"|, (?:text not checked|from a summary)\b"
)
_PROJECT_FILE = re.compile(r"\b[a-z0-9-]+-[0-9a-f]{6}\.toml\b")
_SIGNED_ZERO = re.compile(r"(?<![\w.])[+-](0(?:\.0+)?)(?= to [+-]\d)|(?<=\d to )[+-](0(?:\.0+)?)(?![\d.]\d|\d)")
_MEETS = re.compile(r", which meets (?=(?:under|over|at least|at most) \d|\d[\d.]* (?:to \d|%)|NP\b)")
"""As earlier releases stored it."""
_TYPICAL = "commercial"


def client_copy(data: Mapping[str, Any], style: HouseStyle) -> dict[str, Any]:
    copy = {key: _part(key, part, style) for key, part in data.items()}
    if isinstance(data.get("method"), str) and isinstance(data.get("title"), str):
        copy["method"] = f"{style.cite(standards_of(data['title'], data['method'])) or data['title']}."
    if _is_text(data.get("headings")) and isinstance(data.get("rows"), list | tuple):
        copy["rows"] = [_row(data["headings"], row, style) for row in data["rows"]]
    return copy


def _is_text(node: object) -> bool:
    return isinstance(node, list | tuple) and all(isinstance(each, str) for each in node)


def _part(key: str, node: Any, style: HouseStyle) -> Any:
    if key in _AS_TYPED and not isinstance(node, Mapping):
        return node
    if key in ("methods", "standards") and _is_text(node):
        return list(dict.fromkeys(_method(each, style) for each in node))
    if isinstance(node, Mapping):
        return client_copy(node, style)
    if isinstance(node, list | tuple):
        if len(node) == 2 and _is_text(node) and node[0] in (*_NAMES, "Remarks") and key != "headings":
            return node
        return [_part("", each, style) for each in node]
    return _words(node, style) if isinstance(node, str) else node


def _row(headings: Sequence[str], row: Any, style: HouseStyle) -> Any:
    if not _is_text(row) or len(row) != len(headings):
        return _part("", row, style)
    return [_cell(heading, words, style) for heading, words in zip(headings, row, strict=True)]


def _cell(heading: str, words: str, style: HouseStyle) -> str:
    if heading == "Sieve" and (size := re.fullmatch(r"(\d+(?:\.\d+)?) mm", words)):
        return style.sieve(Decimal(size[1]))
    return words if heading in _NAMES else _words(words, style)


def _method(words: str, style: HouseStyle) -> str:
    """A test's title, which a colon and its sources may follow."""
    title, _, sources = words.partition(": ")
    standards = "" if designations(title) else standards_of(title, sources)
    return style.cite(f"{title}: {standards}" if standards else title)


def _words(words: str, style: HouseStyle) -> str:
    if "-" in words and (named := re.split("[;,] ", words)) and _method_ids().issuperset(named):
        return "; ".join(find_method(each).short_title for each in named)
    words = _CAVEAT.sub("", without_profile_names(words))
    words = _MEETS.sub(", which meets the requirement: ", words)
    words = _PROJECT_FILE.sub(lambda found: project_title(found[0], None) or found[0], words)
    for note, instead in _notes_on_profiles().items():
        words = words.replace(note, instead)
    return style.restyle(_SIGNED_ZERO.sub(lambda found: found[1] or found[2], words))


@cache
def _method_ids() -> frozenset[str]:
    return frozenset(method_ids())


@cache
def _notes_on_profiles() -> dict[str, str]:
    """A built-in profile's source says how far to trust it. That is for the firm, which chose it for the job."""
    notes = {built_in(name).source: _title(name) for name in profile_names()}
    typical = built_in(_TYPICAL).title
    return notes | {f"{typical}, as amended for this project": _title(_TYPICAL), typical: _title(_TYPICAL)}


def _title(name: str) -> str:
    return "Project requirements" if name == _TYPICAL else built_in(name).title
