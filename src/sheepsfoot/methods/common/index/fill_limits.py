"""The grading and plasticity limits that a profile sets for a fill, and whether a sample meets them."""

from decimal import Decimal

from sheepsfoot.core.numbers.exact import round_to
from sheepsfoot.core.numbers.number import LookedUp, Number, const
from sheepsfoot.core.requirements.limits import Span
from sheepsfoot.core.requirements.profile import Layer
from sheepsfoot.core.requirements.soil_limits import SieveLimit, SoilLimit
from sheepsfoot.core.sheet.findings import OWN_CHECK, Rule
from sheepsfoot.core.sheet.lines import Line, Term
from sheepsfoot.core.sheet.worksheet import Lines, Worksheet
from sheepsfoot.methods.common.index.grading import Grading
from sheepsfoot.methods.common.index.grading_lines import PASSING
from sheepsfoot.methods.common.index.plasticity import LIQUID_LIMIT, PLASTICITY_INDEX
from sheepsfoot.methods.common.layers import layer_of_sample

SIEVE = Term("sieve", "Sieve")
LIMIT = Term("limit", "Limit")
_E29 = "ASTM E29"

NO_LIMITS = Rule(
    "no-fill-limits",
    "note",
    "limits of the layer",
    "A sample is judged only by its layer's grading and plasticity limits, and says so if there are none.",
    OWN_CHECK,
)


class CopiedPassing(LookedUp):
    """A percentage as another test reported it. A limit rounds it once, from the figure behind it."""

    __slots__ = ("unrounded",)

    def __init__(self, passing: Number, origin: str) -> None:
        super().__init__(passing.value, origin)
        self.unrounded = LookedUp(_unrounded(passing).value, f"{origin}, before rounding")


def judge_sieve_test(sheet: Worksheet, grading: Grading) -> None:
    if layer := _layer_if_limited(sheet, "grading"):
        judge_grading(sheet, layer, grading)


def judge_atterberg_test(sheet: Worksheet, *terms: Term) -> None:
    """On those of its lines that it has. The index of a plastic limit test comes with its liquid limit."""
    layer = _layer_if_limited(sheet, *(term.name for term in terms))
    for term in terms:
        if layer and (allowed := getattr(layer, term.name)):
            found = sheet.number(term) or (const(0) if term.name in sheet.lines else None)
            if found or term is PLASTICITY_INDEX:
                judge_plasticity(sheet, term, allowed, found, "the liquid limit")


def _layer_if_limited(sheet: Worksheet, *keys: str) -> Layer | None:
    if not sheet.profile.sets_any(*keys):
        return None
    return layer_of_sample(sheet)


def judge_grading(sheet: Worksheet, layer: Layer, grading: Grading | None) -> None:
    """`grading` is of the whole sample, cobbles included."""
    if layer.grading:
        sheet.requirement["grading"] = {limit.name: str(limit.allowed) for limit in layer.grading}
    for limit in layer.grading:
        _judge_sieve(sheet, limit, grading)


def _judge_sieve(sheet: Worksheet, limit: SieveLimit, grading: Grading | None) -> None:
    """Never on an interpolated value: a sieve that was not used is judged only if its neighbors settle it."""
    row, span = sheet.row("grading_limits", "Grading limits"), limit.allowed.span
    row.word(SIEVE, limit.name)
    row.word(LIMIT, str(limit.allowed))
    wanted = f"a particle-size test of the whole sample with the {limit.name} sieve, to judge its limit"
    if grading is None:
        sheet.wait_to_judge(wanted)
        return
    if passing := grading.certain(limit.size):
        judged, found = as_judged(row, row.line(PASSING, passing), span)
        met = meets(sheet, judged, span)
    else:
        ends = grading.bounds(limit.size)
        least, most = (round_to(end, 1) for end in ends)
        row.word(PASSING, f"{least} to {most}", "from the sieves either side")
        low, high = (span.side(round_to(end, _places(span), "even")) for end in ends)
        if low != high:
            sheet.wait_to_judge(wanted)
            return
        met, found = not low, f"between {least} and {most} %"
    _judge(sheet, f"passing {limit.name}", f"Passing {limit.name} is {found}", limit.allowed, met)


def judge_plasticity(sheet: Worksheet, term: Term, allowed: SoilLimit, found: Number | None, needs: str) -> None:
    """A soil too lean to have a liquid limit counts as 0, which is under any maximum."""
    assert term.name in (LIQUID_LIMIT.name, PLASTICITY_INDEX.name)
    sheet.requirement[term.name] = str(allowed)
    subject = term.label.lower()
    if found is None:
        sheet.wait_to_judge(f"{needs}, to judge the {subject}")
    else:
        met = meets(sheet, found, allowed.span)
        _judge(sheet, term.name, f"The {subject} is {found if found.value else 'NP'}", allowed, met)


def as_judged(lines: Lines, line: Line, span: Span) -> tuple[Line, str]:
    """Rounded to the last place of its limit, in one step and with a tie to the even digit. And the same in words."""
    places = _places(span)
    if line.places is None or places >= line.places:
        return line.as_printed(), str(line)
    term = line.term.to_places(places).called(f"{line.label}, as judged", f"{line.term.name}_as_judged")
    judged = lines.lines[term.name] = Line(term, _unrounded(line), line.unit, places, "even", False, _E29)
    is_same = judged.value == line.shown
    return judged, str(line) if is_same else f"{line}, or {judged} to the places of its limit"


def _unrounded(number: Number) -> Number:
    while isinstance(number, Line):
        number = number.operands[0]
    return number.unrounded if isinstance(number, CopiedPassing) else number


def _places(span: Span) -> int:
    ends: list[Decimal] = [end for end in span[:2] if end is not None]
    return max(max(-int(end.as_tuple().exponent), 0) for end in ends)


def meets(sheet: Worksheet, found: Number, span: Span) -> bool:
    if not isinstance(found, Line):
        return not span.side(found.value)
    least, most = (None if end is None else Number(end) for end in (span.least, span.most))
    return sheet.require(found, least, most, over=span.over, under=span.under)


def _judge(sheet: Worksheet, name: str, stated: str, allowed: SoilLimit, met: bool) -> None:
    sheet.judge(name, met, f"{stated}, {'which meets the requirement:' if met else 'and must be'} {allowed}.")
