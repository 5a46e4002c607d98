"""Readings made of other readings: a list, a group, the rows of a table, a range."""

import re
from typing import Any, Unpack

from sheepsfoot.core.errors import FieldPath, InputError, listed, quoted
from sheepsfoot.core.measured import Measured, Reading
from sheepsfoot.core.readings import Entry, Field, FieldOptions, Readings, Scope, is_blank
from sheepsfoot.core.units import System

_LONGEST_LIST = 200


class Group(Field):
    """Readings that belong together. With `given`, one value may stand in for them."""

    kind = "group"

    def __init__(
        self,
        label: str,
        parts: type[Readings],
        *,
        given: Measured | None = None,
        **common: Unpack[FieldOptions],
    ) -> None:
        super().__init__(label, **common)
        self.parts = parts
        self.given = given
        self.looks_to_sample = parts.looks_to_sample

    def wants(self, units: System) -> str:
        table = f"a table of {listed(self.parts.declared, 'and')}"
        return f"{self.given.wants(units)}, or {table}" if self.given else table

    def takes(self, units: System) -> str:
        parts = ", ".join(f"{name} ({part.takes(units)})" for name, part in self.parts.declared.items())
        return f"{self.given.takes(units)}, or {parts}" if self.given else parts

    def bind(self, raw: object, path: FieldPath, scope: Scope) -> Readings | Reading:
        if isinstance(raw, dict):
            return self.parts.bind(raw, scope, path)
        if self.given is None or not isinstance(raw, str):
            raise InputError("wrong-shape", f"{self.label} must be {self.wants(scope.units)}.", path)
        return self.given.bind(raw, path, scope)


class Several(Field):
    """A list of one kind of reading. A single value is a list of one."""

    kind = "list"

    def __init__(self, each: Field, *, usual: int = 2) -> None:
        super().__init__(each.label, optional=not each.required, help=each.help, also=each.also)
        self.each = each
        self.looks_to_sample = each.looks_to_sample
        self.usual = usual
        """How many a blank form has room for."""

    def wants(self, units: System) -> str:
        return f"a list, each {self.each.wants(units)}"

    def takes(self, units: System) -> str:
        if not isinstance(self.each, Group):
            return f"a list, each {self.each.takes(units)}"
        return f"a list, each {self.each.given.takes(units)} or by its parts" if self.each.given else "a list"

    def absent(self, parent: FieldPath, scope: Scope) -> list[Any]:
        return []

    def bind(self, raw: object, path: FieldPath, scope: Scope) -> list[Any]:
        items = raw if isinstance(raw, list) else [raw]
        if len(items) > _LONGEST_LIST:
            message = f"{len(items)} entries are too many for one test; the most is {_LONGEST_LIST}. Split it."
            raise InputError("too-many", message, path)
        last = max(number for number, item in enumerate(items, 1) if not is_blank(item))
        values = []
        for number, item in enumerate(items[:last], 1):
            if is_blank(item):
                message = f"{self.label} {number} is missing, though a later one is given. Fill the gap or close it."
                raise InputError("missing-reading", message, (*path, number))
            values.append(self.each.bind(item, (*path, number), scope))
        return values


class Window(Field):
    """A range about a target, in percentage points: "-2 to +2", "±2" or a list of two."""

    kind = "window"
    _WIDEST = 10

    def wants(self, units: System) -> str:
        return 'points about the optimum, such as "-2 to +2" or "±2"'

    def bind(self, raw: object, path: FieldPath, scope: Scope) -> tuple[Reading, Reading]:
        ends = raw if isinstance(raw, list) else self._ends(self.written(raw, path, scope))
        if len(ends) != 2:
            raise InputError("wrong-shape", f"{quoted(raw)} is no range. Give {self.wants(scope.units)}.", path)
        end = Measured(self.label, "%", sign="any")
        low, high = (end.bind(written, path, Scope(scope.units, True)) for written in ends)
        if low > high:
            raise low.error(f"The window runs from {low} down to {high}. Put its dry end first.")
        if low < -self._WIDEST or high > self._WIDEST or low > self._WIDEST // 2:
            raise low.error(f"{low} to {high} is too far from the optimum. Give {self.wants(scope.units)}.")
        scope.entries.append(Entry(path, self, f"{low.value:+f} to {high.value:+f} points"))
        return low, high

    @staticmethod
    def _ends(text: str) -> list[str]:
        if either_way := re.fullmatch(r"(?:±|\+/?-)\s*(.+)", text):
            return [f"-{either_way[1]}", either_way[1]]
        return re.split(r"to|\.\.|/(?=\s*\+)", text, flags=re.IGNORECASE)
