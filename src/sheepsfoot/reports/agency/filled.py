"""A test as a form reads it: its lines and readings as digits, and what the job around it knows."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.numbers.exact import format_short
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.places.in_text import fields_in
from sheepsfoot.core.readings.fields import Scope, is_blank
from sheepsfoot.core.readings.measured import Reading
from sheepsfoot.methods.common.moisture import Weighings
from sheepsfoot.reports.job.printed_status import Status

Result = Mapping[str, Any]
"""As `calc --json` gives it, and as the logbook stores it."""
Boxes = dict[str, Any]
"""By the name that its template knows it by. A blank is left for a pen."""


class Heading(NamedTuple):
    """What every form of a job says."""

    contract: str = ""
    county: str = ""
    project: str = ""


class Known(NamedTuple):
    """What a test's own record does not hold."""

    status: Status | None = None
    certificate: str = ""
    references: Sequence[Result] = ()
    draws: Sequence[Mapping[str, Any]] = ()
    """The random sites that were planned for its layer and lift, the likeliest first."""
    chart: str | None = None


class Filled:
    """Nothing is computed again, so a test of any release prints as it was judged."""

    def __init__(self, result: Result, known: Known) -> None:
        self.result, self.known = result, known
        entry = log_entry(result, "")
        self.entry: LogEntry = entry._replace(about={**fields_in(entry.about.get("location", "")), **entry.about})
        self.is_us = entry.units == "us"

    def about(self, name: str) -> str:
        return self.entry.about.get(name, "")

    def line(self, name: str) -> str:
        return self.entry.word(name)

    def with_unit(self, name: str) -> str:
        digits, symbol = self.entry.lines.get(name, ("", ""))
        return any_unit(symbol).after(digits) if digits else ""

    def bound(self, name: str) -> Any:
        """A reading as its method takes it, or as it was typed if this release would refuse it."""
        field, raw = self.entry.declared.readings.declared.get(name), self.entry.readings.get(name)
        if field is None or is_blank(raw):
            return None
        try:
            return field.bind(raw, (name,), Scope(self.entry.units, True))
        except InputError:
            return raw if isinstance(raw, str) else None

    def reading(self, name: str) -> str:
        """In the form's unit, without it."""
        return digits(self.bound(name))

    def readings(self, name: str) -> list[str]:
        found = self.bound(name)
        return [digits(each) for each in found] if isinstance(found, list) else []

    def written(self, name: str) -> str:
        """With its unit."""
        found = self.bound(name)
        return "" if found is None else str(found)

    def either(self, name: str) -> str:
        return self.line(name) or self.reading(name)

    def column(self, name: str) -> list[str]:
        """Of its points, in the order that they were entered."""
        return [row.get(name, ("", ""))[0] for row in self.entry.points]

    def reference(self, name: str) -> "Filled | None":
        """The test that one of its readings names."""
        named = str(self.entry.readings.get(name) or "").strip().casefold()
        found = (each for each in self.known.references if named and str(each["id"]).casefold() == named)
        return next((Filled(each, Known()) for each in found), None)

    @property
    def date(self) -> str:
        return dated(self.entry.date)

    @property
    def station(self) -> str:
        return joined(self.about("station"), self.about("alignment"), by=" ")

    @property
    def named_place(self) -> str:
        """Its area and location, unless the location says no more than its station does."""
        location = self.about("location")
        return joined(self.about("area") * (self.about("area").casefold() not in location.casefold()), location)

    @property
    def place(self) -> str:
        is_in_text = "station" in fields_in(self.about("location"))
        return self.named_place if is_in_text else joined(self.station, self.about("offset"), self.named_place)

    @property
    def level(self) -> str:
        """For a form that has no box for it."""
        said = (("Lift", "lift"), ("Elevation", "elevation"), ("Depth below grade", "depth_below_grade"))
        return joined(*(f"{label} {self.about(name)}" for label, name in said if self.about(name)))


def dated(day: datetime.date | None) -> str:
    return str(day or "")


def digits(reading: object) -> str:
    if isinstance(reading, Reading):
        return reading.digits
    return "" if reading is None else str(reading)


def joined(*parts: str, by: str = ", ") -> str:
    return by.join(filter(None, parts))


def net_masses(moisture: object) -> tuple[str, str]:
    """The wet and dry soil without their pan. Both are blank where the moisture was given as a percentage."""
    if not isinstance(moisture, Weighings):
        return "", ""
    if not moisture.tare.value:
        return moisture.wet.digits, moisture.dry.digits
    return format_short((moisture.wet - moisture.tare).value), format_short((moisture.dry - moisture.tare).value)
