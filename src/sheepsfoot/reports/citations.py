"""The standards that a test is reported to. The manuals that its arithmetic was checked against are another matter."""

import re
from collections.abc import Iterable, Iterator, Sequence

NCDOT_MANUAL = "NCDOT Conventional Density Operator's Manual"
_PUBLISHERS = {"C": "ASTM ", "D": "ASTM ", "E": "ASTM ", "T": "AASHTO ", "M": "AASHTO ", "R": "AASHTO "}
_NAMED = re.compile(
    rf"\b(?:(?:ASTM )?([CDE]) ?(\d{{3,4}})|(?:AASHTO )?([TMR]) (\d{{2,3}})|(?:Kansas )?(KT-\d+)"
    rf"|(California Test \d+|{NCDOT_MANUAL}))\b"
)
_SET_BY_THE_JOB = ("The project's specification", "as the firm defines it")


def _designation(found: re.Match[str]) -> str:
    if found[1] or found[3]:
        return _PUBLISHERS[found[1] or found[3]] + (found[1] + found[2] if found[1] else f"{found[3]} {found[4]}")
    return f"Kansas {found[5]}" if found[5] else found[6]


def designations(words: str) -> list[str]:
    """Each in full: "ASTM C136 and C117" names "ASTM C136" and "ASTM C117"."""
    return list(dict.fromkeys(map(_designation, _NAMED.finditer(words))))


def standards_of(title: str, sources: str = "") -> str:
    """From a test's title and its statement of sources, as a stored page has them. Empty if it follows no standard."""
    if any(words in sources for words in _SET_BY_THE_JOB):
        return sources.rstrip(".")
    named = designations(title) or [NCDOT_MANUAL] * ("NCDOT" in title)
    if not named and sources.startswith("ASTM"):
        named = designations(sources)[:1]
    return "; ".join(named)


def rock_standard(clause: str) -> str:
    """That of a correction for rock, from the clause of its line. T 99 and T 180 have the same annex."""
    return "AASHTO T 99 and T 180, Annex A" if "Annex A" in clause else "; ".join(designations(clause))


def rock_standards(clauses: Iterable[str]) -> str:
    return "; ".join(filter(None, map(rock_standard, dict.fromkeys(clauses))))


def _editions(stated: Sequence[str]) -> Iterator[tuple[str, str]]:
    for citation in stated:
        if found := _NAMED.match(citation.strip()):
            yield _designation(found), citation.strip()[found.end() :]


def editions_of(stated: Sequence[str]) -> dict[str, str]:
    """By designation, what follows it in the firm's citation: "-12(2021)"."""
    return dict(_editions(stated))


def citation(designation: str, edition: str) -> str:
    """ASTM and AASHTO join the year's last two digits with a dash."""
    named = _NAMED.match(edition := edition.strip())
    edition = edition[named.end() if named else 0 :].lstrip(" ,-")
    if designation.startswith(("ASTM", "AASHTO")) and re.match(r"\d\d(?!\d)", edition):
        return f"{designation}-{edition}"
    return f"{designation}{' ' if edition.startswith(('(', '/')) else ', '}{edition}".replace(" /", "/").rstrip(", ")


def with_editions(words: str, stated: Sequence[str]) -> str:
    editions = editions_of(stated)

    def cited(found: re.Match[str]) -> str:
        edition = editions.get(_designation(found), "")
        is_there = words.startswith((edition, "-"), found.end())
        return found[0] + ("" if is_there else edition)

    return _NAMED.sub(cited, words)
