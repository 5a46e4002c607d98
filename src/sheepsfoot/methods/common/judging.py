"""Holding any line of a worksheet to the limit that its record or its layer sets."""

from decimal import Decimal

from sheepsfoot.core.numbers.exact import round_to
from sheepsfoot.core.numbers.number import Number
from sheepsfoot.core.numbers.units import convert, find_unit
from sheepsfoot.core.places.lifts import parse_thickness
from sheepsfoot.core.readings.fields import Readings
from sheepsfoot.core.requirements.limits import Span
from sheepsfoot.core.requirements.line_limits import LimitOn, LineLimit
from sheepsfoot.core.requirements.profile import Layer
from sheepsfoot.core.sheet.findings import LAXER, NO_LAYER, NOT_SET
from sheepsfoot.core.sheet.lines import Line, Term, TextLine
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods import catalog
from sheepsfoot.methods.common.index.fill_limits import as_judged, meets
from sheepsfoot.methods.common.index.plasticity import NON_PLASTIC
from sheepsfoot.methods.common.layers import find_layer, layer_of_sample
from sheepsfoot.methods.common.limit_words import in_sentence

_NEEDS = {
    "air_voids": "Give the moisture and the specific gravity",
    "saturation": "Give the moisture and the specific gravity",
    "lift_thickness": "Give lift_thickness, with its unit",
}


def judge_limits(r: Readings, sheet: Worksheet) -> None:
    """After the method's own arithmetic. A record's limit stands over its layer's."""
    method = sheet.method
    fields = {field.term.name: field for field in r.declared.values() if isinstance(field, LimitOn)}
    own = {name: limit for name, field in fields.items() if (limit := getattr(r, field.name))}
    terms = catalog.judged_lines(method) | {name: field.term for name, field in fields.items()}
    layer = _layer(sheet, terms, has_own=bool(own or sheet.checks))
    of_layer = {n: limit.for_line(terms[n]) for n, limit in layer.limits.items() if n in terms} if layer else {}
    for name, limit in (of_layer | own).items():
        if name in own and name in of_layer and limit.is_laxer_than(of_layer[name]):
            theirs = f"{sheet.profile.in_words} requires {of_layer[name]}"
            sheet.flag(LAXER, f"This record requires {in_sentence(terms[name])} to be {limit}, where {theirs}.")
        sheet.requirement.setdefault("limits", {})[name] = limit.stored()  # type: ignore[index]
        # An invalid test is judged as far as it got, so that it hides no failure.
        if not sheet.is_invalid or name in sheet.lines:
            _judge(sheet, terms[name], limit)
    if method.field_test and not method.measures_compaction and sheet.verdict == "valid" and not sheet.is_probe:
        sheet.flag(
            NOT_SET, "No limit is set for this kind of test, so it is not judged. Give one, here or for its layer."
        )


def _layer(sheet: Worksheet, terms: dict[str, Term], *, has_own: bool) -> Layer | None:
    profile = sheet.profile
    if sheet.layer:
        return sheet.hold_to(sheet.layer)
    if sheet.method.measures_compaction:
        return None
    is_limited = not profile.limited_lines.isdisjoint(terms)
    if not sheet.method.field_test:
        return layer_of_sample(sheet) if is_limited and not sheet.is_pending else None
    if is_limited and has_own and profile.layers and not sheet.about.layer:
        message = f"No layer is given, so what {profile.in_words} asks of each layer was not applied."
        sheet.flag(NO_LAYER, f"{message} Give layer: {profile.layer_names('or', 'soil')}.")
    known = profile.known_layer(sheet.about.layer or "")
    material = profile.layers[known].material if known else "soil"
    return find_layer(sheet, needed=is_limited and not has_own, material=material)


def _judge(sheet: Worksheet, term: Term, limit: LineLimit) -> None:
    line = _lift_thickness(sheet) if term is catalog.LIFT_THICKNESS else sheet.lines.get(term.name)
    if isinstance(line, Line) and not limit.words:
        span = _in_unit_of(line, limit)
        judged, found = (
            as_judged(sheet, line, span) if catalog.is_index_result(term) else (line.as_printed(), str(line))
        )
        met = meets(sheet, judged, span)
        found += _as_the_limit_has_it(line, limit)
    elif isinstance(line, TextLine) and limit.words:
        answers = {limit.allows_word(word) for word in line.text.split("/")}
        if len(answers) > 1:
            sheet.wait_to_judge(f"a test that settles {in_sentence(term)}, which is borderline ({line.text})")
            return
        met, found = answers.pop(), line.text
        if any(check.name == term.name and check.met == met for check in sheet.checks):
            return  # The method has said so itself.
    elif isinstance(line, TextLine) and line.text == NON_PLASTIC:
        met, found = not limit.span.side(Decimal(0)), line.text
    else:
        fix = f". {_NEEDS[term.name]}" if term.name in _NEEDS else ""
        sheet.wait_to_judge(f"{in_sentence(term)}, which must be {limit}{fix}")
        return
    said = in_sentence(term)
    stated = f"{said[0].upper()}{said[1:]} is {found}"
    sheet.judge(term.name, met, f"{stated}, {'which meets the requirement:' if met else 'and must be'} {limit}.")


def _as_the_limit_has_it(line: Line, limit: LineLimit) -> str:
    """So that 1.000 in/blow can be read against 20 mm/blow. Empty where the two are in one unit."""
    theirs = find_unit(limit.unit)
    if not theirs or limit.in_unit(line.unit.symbol) is limit.span:
        return ""
    value = convert(Decimal(line.text), line.unit, theirs)
    return f" ({theirs.after(f'{round_to(value, limit.places + 1):f}')})"


def _in_unit_of(line: Line, limit: LineLimit) -> Span:
    span = limit.in_unit(line.unit.symbol)
    assert span is not None
    if span is limit.span:
        return span
    # Without the last digits of the conversion, so that 6 in is not over 0.5 ft.
    least, most = (None if end is None else round_to(end, 9) for end in span[:2])
    return span._replace(least=least, most=most)


def _lift_thickness(sheet: Worksheet) -> Line | None:
    thickness = parse_thickness(sheet.about.lift_thickness or "")
    unit = catalog.LIFT_THICKNESS.printed(sheet.units)[0]
    return sheet.line(catalog.LIFT_THICKNESS, Number(round_to(thickness.to(unit), 9))) if thickness else None
