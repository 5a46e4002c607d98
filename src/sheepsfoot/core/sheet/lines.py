"""The lines of a worksheet, and the terms that name them."""

from __future__ import annotations

from decimal import Decimal
from typing import Literal, NamedTuple

from sheepsfoot.core.numbers.exact import Ties, all_digits, format_short, round_to
from sheepsfoot.core.numbers.number import Named, Number
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.numbers.units import NONE, System, Unit
from sheepsfoot.core.numbers.working import working

Printed = tuple[str, int | None]
"""A unit and the decimal places that a form prints. None prints the value as it comes."""


class Term(NamedTuple):
    """What a line means. One name means one thing in every method."""

    name: str
    label: str
    us: Printed = ("", None)
    si: Printed | None = None
    """None where the SI form prints it as the US form does."""
    within: tuple[str, str] | None = None
    """What real soil can give. Outside it the test is invalid."""
    agrees_within: str | None = None
    """How far someone else's reported result may lie before it is a finding."""
    better: Literal["higher", "lower"] | None = None
    """Which way is better, where the trade gives a limit on it as a figure alone."""
    words: tuple[str, ...] | None = None
    """For a line that is a word and can be limited: the words that it can be, or () if it can be any."""

    def printed(self, units: System) -> tuple[Unit, int | None]:
        symbol, places = self.si if units == "si" and self.si else self.us
        return any_unit(symbol), places

    def to_places(self, places: int) -> Term:
        """The same term on a form that prints it to other places."""
        return self._replace(us=(self.us[0], places), si=self.si and (self.si[0], places))

    def called(self, label: str, name: str | None = None) -> Term:
        return self._replace(name=name or self.name, label=label)


class Line(Named):
    """A calculated line. Later lines use `value`, which is the printed number unless it is `carried`."""

    __slots__ = ("_working", "carried", "clause", "places", "shown", "term", "ties")

    def __init__(
        self, term: Term, made: Number, of: Unit, places: int | None, ties: Ties, carried: bool, clause: str
    ) -> None:
        self.shown: Decimal = made.value if places is None else round_to(made.value, places, ties)
        self.value = made.value if carried else self.shown
        self.op = "line"
        self.operands = (made,)
        self.label = term.label
        self.unit = of
        self.term = term
        self.places = places
        self.ties = ties
        self.carried = carried
        self.clause = clause
        self._working: str | None = None

    @property
    def text(self) -> str:
        return format_short(self.shown) if self.places is None else all_digits(self.shown)

    @property
    def digits(self) -> str:
        return format_short(self.value) if self.carried else self.text

    @property
    def is_worked(self) -> bool:
        """False for a reading or a line that is only copied here."""
        return not isinstance(self.operands[0], Named)

    @property
    def working(self) -> str:
        made = self.operands[0]
        if isinstance(made, Line):
            return made.label
        if self._working is None:
            # A stored test asks three times: for its result, its screen and its report.
            self._working = working(made) if self.is_worked else "as given"
        return self._working

    def as_printed(self) -> Line:
        """A carried line as a rule must see it: the number judged is the number reported."""
        if not self.carried:
            return self
        return Line(self.term, self, self.unit, self.places, self.ties, False, self.clause)

    def like(self, value: Decimal) -> str:
        """Another value, printed as this line is."""
        return self.unit.after(format_short(value) if self.places is None else all_digits(round_to(value, self.places)))

    def __str__(self) -> str:
        return self.unit.after(self.text)


class TextLine(NamedTuple):
    """A line whose value is a word, such as a class of soil."""

    term: Term
    text: str
    working: str
    clause: str
    unit: Unit = NONE

    @property
    def label(self) -> str:
        return self.term.label

    def __str__(self) -> str:
        return self.text


AnyLine = Line | TextLine
