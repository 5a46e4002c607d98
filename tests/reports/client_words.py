"""What must never be in a PDF that goes to a client. This shares no pattern with the code that keeps such words out."""

import re
from collections.abc import Iterable
from functools import cache
from io import BytesIO
from pathlib import Path

import pypdf

from sheepsfoot.core.sheet.findings import GENERAL_RULES
from sheepsfoot.methods import all_methods
from sheepsfoot.profiles import profile_names

_ALSO_ENGLISH = {
    "particle-size",
    "one-point",
    "sand-cone",
    "non-plastic",
    "drive-cylinder",
    "half-sample",
    "zero-air-voids",
}
_KINDS = {
    "a file name": r"[\w-]+\.(?:toml|json|csv|xlsx?|ags|py|typ|pdf|jpe?g|png)\b",
    "a field name": r"\b[a-z]+(?:_[a-z0-9]+)+\b",
    "an option or a command": r"(?<![\w-])--[a-z]+|`[^`]+`",
    "a value of the program's": r"\bNone\b(?! [a-z]|\.)|\b(?:True|False)\b|Decimal\(|\{\w*\}|\['",
    "a default": r"(?i)\(default\)|\bdefaults? used\b",
    "a note on the program's sources": (
        r"(?i)no particular edition|edition not known|not checked against|text not checked|from a summary"
        r"|no agency's|typical values|typical commercial job|specification was checked|Sheepsfoot's|bracketed defaults"
    ),
    "a profile": rf"(?i:\b(?:the|this) profile\b|\bprofile (?:{'|'.join(profile_names())})\b)",
    "a review flag": r"(?i)review flags?\b|possible slip",
    "a fix for a typist": r"(?<=\. )Give \w+|, (?:or |and )?give \w+|Check the readings?\b",
    "a signed zero": r"\+0 to |to \+0\b(?!\.\d)",
}


@cache
def _codes() -> str:
    methods = all_methods()
    codes = {rule.code for rule in (*GENERAL_RULES, *(rule for each in methods for rule in each.rules))}
    codes |= {each.id for each in methods}
    return rf"(?<![\w-])(?:{'|'.join(sorted(code for code in codes - _ALSO_ENGLISH if '-' in code))})(?![\w-])"


def text_of(pdf: bytes | Path) -> str:
    pages = pypdf.PdfReader(BytesIO(pdf) if isinstance(pdf, bytes) else pdf).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def leaks(text: str, typed: Iterable[str] = ()) -> list[str]:
    """`typed` are words that a user wrote, which are theirs to print."""
    for words in typed:
        text = text.replace(words, "")
    return [
        f"{kind}: {text[max(0, found.start() - 50) : found.end() + 30]!r}"
        for kind, pattern in (_KINDS | {"a code": _codes()}).items()
        for found in re.finditer(pattern, text)
    ]


def assert_fit_for_a_client(pdf: bytes | Path, typed: Iterable[str] = ()) -> str:
    """Returns the text, for the caller's own assertions."""
    text = text_of(pdf)
    found = leaks(text, typed)
    assert not found, "\n".join([f"{len(found)} leaks", *dict.fromkeys(found[:30])])
    return text
