"""What a day's tests were held to, as sentences."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from sheepsfoot.acceptance.judged import other_limits
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.core.errors import listed
from sheepsfoot.core.requirements.limits import Span
from sheepsfoot.core.requirements.profile import IMPACT
from sheepsfoot.core.requirements.required import CONTROL_STRIP
from sheepsfoot.core.requirements.stored_limits import compaction_span, moisture_span
from sheepsfoot.methods.common.proctor.molds import STANDARDS
from sheepsfoot.methods.common.standard import designation

_MAXIMA = {
    "theoretical_max_density": "theoretical maximum density",
    "max_wet_density": "maximum wet density",
    "common_max_wet_density": "maximum wet density",
    "max_dry_density": "maximum dry density",
}
_EFFORTS = {
    "standard": "standard Proctor",
    "modified": "modified Proctor",
    "vibratory": "by vibration",
    IMPACT: "California Test 216",
}


class Specification(NamedTuple):
    words: str
    tests: Sequence[LogEntry]

    @property
    def layers(self) -> str:
        """Blank unless each of its tests names one."""
        layers = dict.fromkeys(test.layer for test in self.tests)
        return "" if None in layers else capitalized(listed(layers, "and"))

    @property
    def where(self) -> str:
        """The case of the specification that its tests all fell under, to follow `layers`."""
        cases = {tuple(case["when"] for case in each.requirement.get("cases", ())) for each in self.tests}
        shared = cases.pop() if len(cases) == 1 and self.layers else ()
        return f", where {listed(shared, 'and')}" if shared else ""


def capitalized(words: str) -> str:
    return words[:1].upper() + words[1:]


def specifications_of(tests: Iterable[LogEntry], standards: Mapping[str, str]) -> list[Specification]:
    """Each distinct one, in the same order on every report. `standards` are those of the curves, by their ids."""
    held: dict[str, list[LogEntry]] = {}
    for test in tests:
        if words := _sentence(test):
            held.setdefault(words, []).append(test)
    groups = (held[words] for words in sorted(held, key=lambda words: (_least(held[words][0]), words)))
    return [Specification(_sentence(group[0], _standard(group, standards)), group) for group in groups]


def _least(test: LogEntry) -> Decimal:
    """Tests that are held to no compaction come last."""
    span = compaction_span(test.requirement)
    return span.least if span and span.least is not None else Decimal("Infinity")


def _standard(tests: Sequence[LogEntry], standards: Mapping[str, str]) -> str:
    """That of their curves, where they share one and it is not the wrong one."""
    used = {standards.get(name, "") for test in tests for kind, name in test.references if kind == "curve"} - {""}
    if len(used) != 1 or (name := used.pop()) not in STANDARDS:
        return ""
    return designation(name) if tests[0].requirement.get("effort") in (None, STANDARDS[name].effort) else ""


def _sentence(test: LogEntry, standard: str = "") -> str:
    requirement, parts = test.requirement, []
    if compaction := compaction_span(requirement):
        parts.append(f"{compaction.words()} % {_of_what(test, standard)}")
    if moisture := moisture_span(requirement):
        parts.append(f"{'with ' * bool(parts)}moisture {_moisture(moisture)}")
    parts += (f"{in_a_sentence(test.label_of(name))} {limit}" for name, limit in other_limits(requirement).items())
    if parts and (thickest := requirement.get("thickest_lift")):
        parts.append(f"in lifts of at most {thickest}")
    return ", ".join(parts)


def in_a_sentence(label: str) -> str:
    """An abbreviation keeps its capitals."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def _of_what(test: LogEntry, standard: str) -> str:
    effort = test.requirement.get("effort")
    if effort == CONTROL_STRIP:
        return "of the control strip's density"
    # A test that waits for its curve has no maximum yet.
    declared = {term.name for term in test.declared.results} & _MAXIMA.keys()
    known = test.lines if len(declared) > 1 else declared
    maximum = next((words for name, words in _MAXIMA.items() if name in known), "")
    basis = ", ".join(filter(None, (_EFFORTS.get(effort or ""), standard)))
    return (f"of the {maximum}" if maximum else "compaction") + f" ({basis})" * bool(basis)


def _points(count: Decimal) -> str:
    return f"{abs(count):f} percentage point{'s' * (abs(count) != 1)}"


def _from_optimum(points: Decimal) -> str:
    return f"{_points(points)} {'below' if points < 0 else 'above'} optimum" if points else "optimum"


def _moisture(span: Span) -> str:
    least, most = span.least, span.most
    if span.ratio:
        return f"{span.words()} % of optimum"
    if span.is_closed and least is not None and most is not None:
        if most and least == -most:
            return f"within {_points(most)} of optimum"
        return f"from {_from_optimum(least)} to {_from_optimum(most)}"
    ends = (
        ("wetter than" if span.over else "no drier than", least),
        ("drier than" if span.under else "no wetter than", most),
    )
    return " and ".join(f"{words} {_from_optimum(end)}" for words, end in ends if end is not None)
