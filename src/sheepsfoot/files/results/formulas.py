"""A traced number as a spreadsheet formula that gives the engine's digits."""

from collections.abc import Callable
from decimal import Decimal

from sheepsfoot.core.numbers.exact import EXACT, Ties, all_digits
from sheepsfoot.core.numbers.many import single
from sheepsfoot.core.numbers.number import PRECEDENCE, LookedUp, Named, Number
from sheepsfoot.core.numbers.units import Unit
from sheepsfoot.core.sheet.lines import Line

Refer = Callable[[Number], str]
"""The cell of a reading, a line or a looked-up value, or what stands for it in a formula."""

_FUNCTIONS = {"abs": "ABS", "max": "MAX", "min": "MIN", "sqrt": "SQRT", "log10": "LOG10"}
_SPARE_PLACES = 7


def expression(number: Number, refer: Refer) -> str:
    if isinstance(number, Named | LookedUp):
        return refer(number)
    if not number.operands:
        return literal(number.value)
    parts = [expression(operand, refer) for operand in number.operands]
    if number.op in _FUNCTIONS:
        return f"{_FUNCTIONS[number.op]}({','.join(parts)})"
    for at, operand in enumerate(number.operands):
        inner, outer = PRECEDENCE.get(operand.op, 9), PRECEDENCE[number.op]
        if inner < outer or (inner == outer and (at or number.op == "^")):
            parts[at] = f"({parts[at]})"
    return number.op.join(parts)


def literal(value: Decimal) -> str:
    digits = all_digits(Decimal(f"{single(value):.16g}").normalize(EXACT))
    return f"({digits})" if value < 0 else digits


def rounded(inner: str, places: int | None, ties: Ties) -> str:
    """The inner ROUND clears the noise of binary arithmetic, so that a true tie is still a tie."""
    if places is None:
        return inner
    if ties == "up":
        return f"ROUND(ROUND({inner},{places + _SPARE_PLACES}),{places})"
    scaled = f"ROUND(({inner})*{10**places},{_SPARE_PLACES})"
    return f"IF(MOD({scaled},1)=0.5,2*ROUND({scaled}/2,0),ROUND({scaled},0))/{10**places}"


def line_formula(line: Line, refer: Refer) -> str:
    return rounded(expression(line.operands[0], refer), line.places, line.ties)


def converted(cell: str, source: Unit, target: Unit) -> str:
    if source is target:
        return cell
    times, per = EXACT.multiply(source.times, target.per), EXACT.multiply(source.per, target.times)
    start = f"({cell}-{source.zero})" if source.zero else cell
    scaled = start + (f"*{literal(times)}" if times != 1 else "") + (f"/{literal(per)}" if per != 1 else "")
    return f"({scaled}+{target.zero})" if target.zero else f"({scaled})"


def _as_one_term(formula: str) -> str:
    return f"({formula})" if "+" in formula or "-" in formula else formula


def within(number: str, least: str | None, most: str | None, *, over: bool = False, under: bool = False) -> str:
    """A difference is rounded before it is compared, or two readings exactly at their limit could break it."""
    ends = ((least, ">" if over else ">="), (most, "<" if under else "<="))
    tests = [f"ROUND({number}-{_as_one_term(end)},9){sign}0" for end, sign in ends if end]
    return tests[0] if len(tests) == 1 else f"AND({','.join(tests)})"
