"""Sheepsfoot's own sentences, as a client should read them."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from sheepsfoot.core.readings.fields import Field, Readings
from sheepsfoot.core.readings.nested import Group, Several
from sheepsfoot.core.record import About
from sheepsfoot.core.sheet import findings as general
from sheepsfoot.core.sheet.findings import Finding
from sheepsfoot.methods import all_methods
from sheepsfoot.profiles import profile_names

_FOR_THE_CHECKER = frozenset(
    rule.code for rule in (general.POSSIBLE_SLIP, general.DEFAULT_USED, general.NOT_CHECKED, general.SPARE_CONTAINER)
) | {general.NOT_JUDGED.code}
_SENTENCE = re.compile(r"(?<=[.?])(?<!No\.)(?<!Sta\.) (?=[A-Z])")
_TYPING = r"(?:give|name|enter|write|define|set|mark|omit|correct|remove|choose)"
_FOR_THE_TYPIST = re.compile(
    rf"(?:(?:If|To|For|Otherwise)\b.*?[ ,] ?)?(?i:{_TYPING}) (?!(?:is|was|of|and replace|aside)\b)"
    r"|Check (?:the|tester|it)\b|Is the unit |Use a profile|Let each area|The report should say"
)
_TYPING_CLAUSE = re.compile(rf"(?:,|;)(?: or| and| if [^,]+,)? {_TYPING} .*?(?=\.?$)")
# What to do next at the bench. By the time of a report it has been done, or the deviation stands.
_FOR_THE_BENCH = re.compile(
    r"(?:Add|Adjust|Boil|Bring|Calibrate|Check|Clean|Compact|Correlate|Dig|Discard|Disperse|Divide|Draw|Drive|Dry"
    r"|Establish|Examine|Fill|Follow|Heat|Hold|Keep|Let|Level|Look|Make|Measure|Mix|Move|Pour|Prefer|Prepare|Read"
    r"|Recheck|Recombine|Record|Repeat|Replace|Review|Roll|Run|Say|Scoop|Seat|Sieve|Soak|Start|Take|Test|Turn"
    r"|Use|Weigh|Widen)"
    r" (?:a|an|the|it|its|them|to|at|again|another|more|less|one|two|three|each|every|both|until|this|that|for|in"
    r"|or|deeper|Test)\b"
)
_SNAKE = re.compile(r"(?<![\w-])[a-z]+(?:_[a-z0-9]+)+(?![\w-])")
_CODES = re.compile(r" carries warnings: [a-z0-9, -]+\.")
_PATH = re.compile(r" \([a-z][a-z0-9_ ]*\)(?= is [^.]*(?:\.\d[^.]*)*, outside the plausible)")
_NEEDS = re.compile(r" \([a-z0-9_, ]+\)(?=[;.])")
_GIVING = re.compile(r"\b[Gg]ive ")
_THE_PROFILE = re.compile(r"\b([Tt]he|[Tt]his|[Aa]|[Ii]ts) profile\b")


def plain(message: str, *, may_quote: bool = False) -> str:
    """What is the matter, without how to type its cure, and in the trade's words for fields and profiles.

    Where it `may_quote` an inspector, "Remove the soft soil" is kept.
    """
    message = _PATH.sub("", _CODES.sub(" has a deviation.", message))
    told = []
    for sentence in _SENTENCE.split(message):
        if may_quote and not _GIVING.search(sentence):
            told.append(sentence)
        elif not _FOR_THE_TYPIST.match(sentence):
            told.append(_TYPING_CLAUSE.sub("", sentence))
    return in_trade_words(" ".join(told))


def in_trade_words(words: str) -> str:
    """Nothing is left out, so the words may quote a user."""
    words = _THE_PROFILE.sub(r"\1 specification", without_profile_names(words))
    return _SNAKE.sub(lambda found: _labels().get(found[0], found[0]), words)


def without_profile_names(words: str) -> str:
    return _named_profile().sub(lambda found: f"{'The' if found[1] == 'P' else 'the'} specification", words)


def without_advice(message: str) -> str:
    """What was found, without what to do next at the bench."""
    first, *rest = _SENTENCE.split(message.replace(", which makes a fill easier to pass", ""))
    return " ".join((first, *(sentence for sentence in rest if not _FOR_THE_BENCH.match(sentence))))


def client_findings(findings: Iterable[Finding]) -> list[Finding]:
    """Every deviation, and the notes that bear on the result. A deviation is never dropped, however it is worded."""
    told = []
    for each in findings:
        if each.severity == "note" and each.code in _FOR_THE_CHECKER:
            continue
        message = _NEEDS.sub("", each.message) if each.code == general.NOT_CHECKED.code else each.message
        message = without_advice(message)
        if words := plain(message) or ("" if each.severity == "note" else in_trade_words(message)):
            told.append(each._replace(message=words))
    return told


@cache
def _named_profile() -> re.Pattern[str]:
    return re.compile(rf"\b([Pp])rofile (?:\S+\.toml|{'|'.join(profile_names())})\b")


@cache
def _labels() -> dict[str, str]:
    """By the name of each field and result."""
    methods = all_methods()
    fields = [*_fields(About), *(pair for each in methods for pair in _fields(each.readings))]
    labels = {term.name: term.label for each in methods for term in each.results}
    labels |= {name: field.label for name, field in fields}
    return {name: label[0].lower() + label[1:] if label[1:2].islower() else label for name, label in labels.items()}


def _fields(readings: type[Readings]) -> Iterator[tuple[str, Field]]:
    for name, field in readings.declared.items():
        yield name, field
        inner = field.each if isinstance(field, Several) else field
        if isinstance(inner, Group):
            yield from _fields(inner.parts)
