"""How tests are numbered: the next number to give, and the gaps and duplicates in a job's numbers."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.keys import IdKey, id_key
from sheepsfoot.acceptance.logged import Logged
from sheepsfoot.acceptance.rule_fields import by_name, duplicate_layer, ruled_layer
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.declare import choice, reading, several, text
from sheepsfoot.core.errors import listed, quoted
from sheepsfoot.core.measured import Reading
from sheepsfoot.core.profile import NO_PROFILE, Profile
from sheepsfoot.core.readings import Readings, Scope
from sheepsfoot.core.worded import squeezed
from sheepsfoot.methods.common.observed import UNTESTABLE

__all__ = ["id_key"]
TOPICS = ("numbering",)

_LONGEST_NUMBER = 18
_TAIL = re.compile(r"(.*?[0-9])\W*([A-Za-z]{1,2}|[Rr][0-9]{1,3})")
_MOST_CHECKS = 26 * 27


class Rules(Readings):
    restart: str = choice("Restart", ("each layer", "never"), default="each layer")
    check_tests: str = choice("Check tests", ("letter", "R number", "next number"), default="letter")
    first: Reading = reading("First number", sign="not negative", whole=True, default="1")
    digits: Reading = reading("Digits", most="9", whole=True, default="1")
    prefix: str | None = text("Prefix", optional=True)
    separator: str | None = choice("Separator", ("none", "hyphen"), optional=True)
    prefixes: dict[str, str] = by_name(text("Prefix"))
    apart: list[list[str]] = several(several(text("Name of a layer", optional=True)))


class Number(NamedTuple):
    test: int
    check: int = 0
    """1 for 32A, and 0 for 32 itself."""


class Scheme:
    """A profile's numbering. Without one: 1, 2, 3 for each layer, and 32A for a check test."""

    def __init__(self, profile: Profile) -> None:
        stated = Job((), profile).rules(Rules, "numbering")
        rules = stated or Rules.bind({}, Scope("us", False))
        self.is_stated = stated is not None
        self.first = int(rules.first.value)
        self._rules = rules
        self._profile = profile
        self._apart: dict[str, str] = {}
        for at, names in enumerate(rules.apart, 1):
            for name in names:
                ruled_layer(profile, name, ("acceptance", "numbering", "apart", at))
                self._apart[squeezed(name)] = names[0]
        for name in ("apart", "prefixes"):
            if rules.restart == "never" and rules.given(name):
                message = f"{name} needs a sequence for each layer. Remove it, or remove restart."
                raise rules.error(name, message, "conflicting-readings")
        self._prefixes: dict[str, str] = {}
        for name, prefix in rules.prefixes.items():
            ruled_layer(profile, name, path := ("acceptance", "numbering", "prefixes", name))
            if self.scope(name) in self._prefixes:
                raise duplicate_layer(name, path)
            self._prefixes[self.scope(name)] = prefix
        for prefix in (rules.prefix or "", *self._prefixes.values()):
            if prefix[-1:].isdigit():
                message = f'The prefix {quoted(prefix)} would run into the number. End it with a hyphen: "{prefix}-".'
                raise rules.error("prefix" if prefix == rules.prefix else "prefixes", message)

    def scope(self, layer: str | None) -> str:
        """The name of the sequence that a test of this layer, as written, belongs to. Keep one counter for each."""
        if self._rules.restart == "never" or not layer:
            return ""
        known = self._apart.get(squeezed(layer)) or self._profile.known_layer(layer)
        return known or " ".join(re.findall(r"[^\W_]+", layer.casefold()))

    def keeps_apart(self, one: str, other: str) -> bool:
        """Whether two names of a layer are of different materials, as lime and cement stabilization are."""
        first, second = (self._apart.get(squeezed(each)) for each in (one, other))
        return bool(first and second) and first != second

    def text(self, scope: str, test: int, check: int = 0) -> str:
        """The id of that number in a sequence, or of its nth check test."""
        return f"{self._prefix(scope)}{test:0{int(self._rules.digits.value)}}{self.suffix(check)}"

    def nth(self, scope: str, count: int) -> str:
        """The id for a counter that starts at 1."""
        return self.text(scope, self.first + count - 1)

    @property
    def has_suffixes(self) -> bool:
        """False where a check test takes the next number, as any test does."""
        return self._rules.check_tests != "next number"

    def suffix(self, check: int) -> str:
        """What follows the number of the nth check test: A to Z and then AA, or R1."""
        if not (check and self.has_suffixes):
            return ""
        mark, left = "", check
        while left:
            left, letter = divmod(left - 1, 26)
            mark = chr(ord("A") + letter) + mark
        hyphen = "-" if self._rules.separator == "hyphen" else ""
        return hyphen + (mark if self._rules.check_tests == "letter" else f"R{check}")

    def read(self, scope: str, written: str) -> Number | None:
        """None for an id of another pattern."""
        parts, prefix = id_key(written), id_key(self._prefix(scope))
        if parts[: len(prefix)] == prefix:
            parts = parts[len(prefix) :]
        elif prefix not in (("no",), ("test",)):
            return None
        if not parts or not _is_number(parts[0]):
            return None
        check = self._check(parts[1:])
        return None if check is None else Number(int(parts[0]), check)

    def before(self, scope: str, written: str) -> list[str]:
        """The ids that a check test's id may follow, nearest first: 32A and 32 for 32B, and E-7 for E-7A."""
        if number := self.read(scope, written):
            return [self.text(scope, number.test, check) for check in reversed(range(number.check))]
        tail = _TAIL.fullmatch(written.strip())
        check = tail and self._check(id_key(tail[2]))
        return [tail[1] + self.suffix(each) for each in reversed(range(check))] if tail and check else []

    def _prefix(self, scope: str) -> str:
        return self._prefixes.get(scope, self._rules.prefix or "")

    def _check(self, parts: IdKey) -> int | None:
        if not parts:
            return 0
        if self._rules.check_tests == "letter" and len(parts) == 1 and re.fullmatch("[a-z]{1,2}", parts[0]):
            return sum((ord(letter) - ord("a") + 1) * 26**at for at, letter in enumerate(reversed(parts[0])))
        if self._rules.check_tests == "R number" and len(parts) == 2 and parts[0] == "r" and _is_number(parts[1]):
            return int(parts[1]) if 0 < int(parts[1]) <= _MOST_CHECKS else None
        return None


def _is_number(part: str) -> bool:
    return part.isascii() and part.isdigit() and len(part) <= _LONGEST_NUMBER


@lru_cache(maxsize=32)
def scheme(profile: Profile | None = None) -> Scheme:
    return Scheme(profile or NO_PROFILE)


class Fault(NamedTuple):
    kind: Literal["gap", "duplicate"]
    project: str
    sequence: str
    first: str
    last: str
    size: int
    """How many numbers are missing, or how many tests share the id."""
    records: tuple[Logged, ...]
    """The tests that share the id, or the one after the gap."""


def faults(job: Job) -> list[Fault]:
    """Every report has a number, so invalid and pending tests are here. Gaps need a profile that numbers."""
    numbers = scheme(job.profile)
    rocky = [each for each in job.of_method("observation") if each.word("observed") in UNTESTABLE]
    sequences: dict[tuple[str, str], list[Logged]] = {}
    for record in (*job.density_tests, *rocky):
        if record.id:
            project = squeezed(record.about.get("project", ""))
            sequences.setdefault((project, numbers.scope(record.about.get("layer"))), []).append(record)
    found: list[Fault] = []
    for (_, scope), records in sequences.items():
        project = records[0].about.get("project", "")
        same: dict[tuple[str, IdKey], list[Logged]] = {}
        for record in records:
            if record.is_density_test:
                same.setdefault((record.purpose, id_key(record.id)), []).append(record)
        for twins in same.values():
            if len(twins) > 1:
                found.append(Fault("duplicate", project, scope, twins[0].id, twins[0].id, len(twins), tuple(twins)))
        if numbers.is_stated:
            found += _gaps(numbers, project, scope, records)
    return found


def _gaps(numbers: Scheme, project: str, scope: str, records: list[Logged]) -> Iterator[Fault]:
    """Only an acceptance test shows a gap before it. Any report fills one, since some jobs number all together."""
    taken: dict[Number, Logged] = {}
    for record in records:
        number = numbers.read(scope, record.id)
        if number and (number not in taken or _is_own(record)):
            taken[number] = record
    end = max((number for number, record in taken.items() if _is_own(record)), default=None)
    before = Number(numbers.first - 1)
    for number in sorted(each for each in taken if end and each <= end):
        spans = []
        if number.test > before.test:
            last = number.test - (not number.check)
            spans.append((Number(before.test + 1), Number(last), last - before.test))
        checks = before.check if number.test == before.test else 0
        spans.append(
            (Number(number.test, checks + 1), Number(number.test, number.check - 1), number.check - checks - 1)
        )
        for start, stop, count in spans:
            if count > 0:
                ends = numbers.text(scope, *start), numbers.text(scope, *stop)
                yield Fault("gap", project, scope, *ends, count, (taken[number],))
        before = max(before, number)


def _is_own(record: Logged) -> bool:
    return record.is_density_test and record.purpose == "acceptance"


def check_rules(job: Job) -> None:
    scheme(job.profile)


def section(job: Job) -> Section | None:
    found = faults(job)
    if not found and not (scheme(job.profile).is_stated and any(test.id for test in job.density_tests)):
        return None
    missing = sum(fault.size for fault in found if fault.kind == "gap")
    shared = sum(fault.kind == "duplicate" for fault in found)
    words = [f"{counted(missing, 'number is', 'numbers are')} missing"] if missing else []
    words += [f"{counted(shared, 'id is', 'ids are')} used more than once"] if shared else []
    listing = Listing(
        "Gaps and duplicates",
        ("Sequence", "Number", "Fault"),
        [_row(fault) for fault in found],
        keys=[fault.records[-1].key for fault in found],
    )
    summary = f"{listed(words, 'and')}." if found else "No number is missing or used twice."
    data = {"numbering_faults": [_data(fault) for fault in found]}
    return Section("numbering", "Numbering", summary, data, [listing] if found else [])


def _row(fault: Fault) -> tuple[str, str, str]:
    sequence = ", ".join(filter(None, (fault.project, fault.sequence))) or "all tests"
    span = fault.first if fault.first == fault.last else f"{fault.first} to {fault.last}"
    if fault.kind == "duplicate":
        return sequence, span, f"Used by {fault.size:,} tests"
    return sequence, span, "Missing" if fault.size == 1 else f"{fault.size:,} missing"


def _data(fault: Fault) -> Mapping[str, object]:
    named = {"project": fault.project or None, "sequence": fault.sequence or None}
    return {"kind": fault.kind, **named, "first": fault.first, "last": fault.last, "count": fault.size}
