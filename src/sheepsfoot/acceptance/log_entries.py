"""What acceptance needs to know of one computed record, whether it came from a file or from the logbook."""

import datetime
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from sys import intern
from typing import Any, NamedTuple

from sheepsfoot.acceptance.judged import Judged, judged_line, other_limits
from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.core.numbers.exact import EXACT
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.numbers.scientific import is_figure
from sheepsfoot.core.numbers.units import System, convert
from sheepsfoot.core.places.in_text import fields_in
from sheepsfoot.core.places.retests import Mention, mention_in
from sheepsfoot.core.places.stations import is_bare, parse_offset, parse_station, stated_system, station_system
from sheepsfoot.core.readings.dates import parse_date
from sheepsfoot.core.record import REPORTED, VERDICT, About, Record, readings_of
from sheepsfoot.core.sheet.findings import WAITING
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.core.sheet.worksheet import Verdict
from sheepsfoot.methods import find_method, method_of
from sheepsfoot.methods.ids import OWN_TEST, PLACEMENT

Values = Mapping[str, tuple[str, str]]
"""By name: the digits or the word as reported, and the unit."""

_ABOUT = frozenset(About.declared)
_PERCENT = "percent_compaction"
_LANE = re.compile(r"(.*\+.*[0-9m])[ ,]+([NSEW]BL?)", re.IGNORECASE)
_MEASURED = frozenset(("width", "volume", "area_size", "plan_area", "mass", "fill_height"))
_NOTHING = re.compile(r"[-–—]+|n/?a|none|no|nil", re.IGNORECASE)


class LogEntry(NamedTuple):
    key: str
    """Unique in the job, which an id need not be: numbering starts again for each layer."""
    id: str
    method: str
    units: System
    verdict: Verdict
    is_density_test: bool
    date: datetime.date | None
    layer: str | None
    """The profile's name for it, where the profile knows it."""
    about: Mapping[str, str]
    lines: Values
    points: Sequence[Values]
    """A curve's points."""
    requirement: Mapping[str, Any]
    references: Sequence[tuple[str, str]]
    """The kind and id of each test that it rests on."""
    findings: Sequence[tuple[str, str]]
    """The code and severity of each."""
    readings: Mapping[str, Any]
    """As they were written."""
    source: Place
    lengths: System | None = None
    """What the rest of its job shows that its lengths are in, where it does not show that itself."""
    review: str = ""
    """In the logbook: draft, submitted, approved or returned."""
    written: float = 0
    """In the logbook, when this revision was saved."""
    earlier: Sequence["LogEntry"] = ()
    """Its earlier revisions, oldest first, where an acceptance may have been given for one of them."""
    revised_under_it: Sequence[str] = ()
    """In the logbook, the ids of the tests that it rests on whose newer revision waits for approval."""
    waiting: str = ""
    """What its worksheet says that it waits for, and how to give that."""
    has_lost_its_reference: bool = False
    """In the logbook, a failure whose curve has since been voided. It stands, and `waiting` says what it needs."""
    disputed: str = ""
    """The verdict that its report gives, where that is not the one worked out here."""
    disputed_percent: str = ""
    """Likewise its percent compaction, as written."""
    rock_clause: str = ""
    """The clause by which its maximum was corrected for rock, if it was."""

    def number(self, name: str, to: str | None = None) -> Decimal | None:
        """A line's value, if it is a number, in its own unit or in `to`."""
        digits, symbol = self.lines.get(name, ("", ""))
        return _number(digits, symbol, symbol if to is None else to)

    def word(self, name: str) -> str:
        return self.lines.get(name, ("", ""))[0]

    @property
    def first_station(self) -> str:
        """As written: its station, or where a placement begins."""
        return self.word("from_station") or self.about.get("station", "")

    @property
    def stated_lengths(self) -> System | None:
        """Feet or meters, if its station, its offset or a placement's quantities say which."""
        stated = stated_system(self.first_station, self.about.get("offset", ""))
        measured = self.method == PLACEMENT and not _MEASURED.isdisjoint(self.lines)
        return stated or (self.units if measured else None)

    @property
    def station_in_doubt(self) -> bool:
        """On a metric record 3+40 may be 340 m, as on NCDOT's metric forms, or still 340 ft."""
        weighed = self.units if self.is_density_test else None
        return (self.stated_lengths or self.lengths or weighed) == "si" and is_bare(self.first_station)

    def station(self, to: System) -> Decimal | None:
        """In feet or meters. None if absent, unreadable or in doubt, which a judgment must not take for near enough."""
        try:
            written = self.about.get("station")
            return parse_station(written, to) if written and not self.station_in_doubt else None
        except InputError:
            return None

    def offset(self, to: System) -> Decimal | None:
        try:
            stationed = self.station(to) is not None
            bare = station_system(self.about["station"]) if stationed else self.lengths or self.units
            return parse_offset(self.about.get("offset", ""), bare, to)
        except InputError:
            return None

    @property
    def mention(self) -> Mention | None:
        """What its location or remarks say of a test that it repeats."""
        about = self.about
        if "location" not in about and "remarks" not in about:
            return None
        return mention_in(about.get("location", ""), about.get("remarks", ""))

    @property
    def beside_location(self) -> Mapping[str, str]:
        """Its fields, but for those that only repeat the text of its location. To print both would say them twice."""
        if "location" not in self.about:
            return self.about
        stated = fields_in(self.about["location"])
        return {name: text for name, text in self.about.items() if stated.get(name) != text}

    @property
    def declared(self) -> Method:
        """Its method. That of a firm's own test comes from the definition that the record carries."""
        return method_of({**self.readings, "method": OWN_TEST}) if self.method == OWN_TEST else find_method(self.method)

    @property
    def family(self) -> str:
        """The field tests that can retest it, and that answer for the same frequency. Empty for any other record."""
        return self.declared.family

    @property
    def is_field_test(self) -> bool:
        return self.is_density_test or bool(self.family)

    @property
    def judged_terms(self) -> Sequence[Term]:
        """The lines that it can be held to, the usual one first. Empty unless it is a field test."""
        method = self.declared
        return (*method.field_test.judged, *method.results) if method.field_test else ()

    @property
    def judged(self) -> Judged | None:
        """The result to show for a field test, with its unit and its limit."""
        terms = self.judged_terms
        return judged_line(terms, self.lines, self.requirement) if terms else None

    def label_of(self, name: str) -> str:
        labels = (term.label for term in self.judged_terms or self.declared.results if term.name == name)
        return next(labels, name.replace("_", " ").capitalize())

    @property
    def other_limits_in_words(self) -> str:
        """Those on any line but percent compaction and moisture."""
        return "; ".join(f"{self.label_of(name)} {limit}" for name, limit in other_limits(self.requirement).items())

    @property
    def purpose(self) -> str:
        return self.about.get("purpose", "acceptance")

    @property
    def misses(self) -> dict[str, str]:
        """By name, each limit that it did not meet, in words. An invalid test can have some."""
        return {check["name"]: check["message"] for check in self.requirement.get("checks", ()) if not check["met"]}

    @property
    def counts(self) -> bool:
        """Whether it counts toward acceptance. A pending or invalid test counts toward nothing."""
        return self.verdict in ("pass", "fail") and self.is_field_test and self.purpose == "acceptance"


@lru_cache(maxsize=20_000)
def _number(digits: str, symbol: str, to: str) -> Decimal | None:
    return convert(EXACT.create_decimal(digits), any_unit(symbol), any_unit(to)) if is_figure(digits) else None


@lru_cache(maxsize=20_000)
def shared_pair(first: str, second: str) -> tuple[str, str]:
    """One tuple for every record that has these two."""
    return first, second


def _about(record: Mapping[str, Any]) -> dict[str, str]:
    about = {name: text for name, raw in record.items() if name in _ABOUT and (text := str(raw or "").strip())}
    if "purpose" in about:
        about["purpose"] = "".join(filter(str.isalpha, about["purpose"])).lower()
    if _NOTHING.fullmatch(about.get("retest_of", "")):
        del about["retest_of"]
    # NCDOT's form writes the lane after the station: 9+20 NBL.
    if "alignment" not in about and (lane := _LANE.fullmatch(about.get("station", ""))):
        about["station"], about["alignment"] = lane.groups()
    return about


def _reported_percent(record: Mapping[str, Any]) -> str:
    return str(record.get(REPORTED, {}).get(_PERCENT, ""))


def rock_clause(result: Mapping[str, Any]) -> str:
    corrected = (line for line in result["lines"] if line["name"] == "corrected_max_dry_density")
    return next((intern(line.get("clause") or "") for line in corrected), "")


def log_entry(result: Mapping[str, Any], key: str) -> LogEntry:
    """From a test as `calc --json` gives it, which is also how the logbook stores one."""
    record, requirement = result["record"], result["requirement"]
    about = _about(record)
    differences = {each["name"]: each["reported"] for each in result.get("differences", ())}
    return LogEntry(
        key=key,
        id=result["id"] or "",
        method=result["method"],
        units=result["units"],
        verdict=result["verdict"],
        is_density_test=find_method(result["method"]).measures_compaction,
        date=parse_date(about["date"]) if "date" in about else None,
        layer=requirement.get("layer") or about.get("layer"),
        about=about,
        lines={intern(line["name"]): shared_pair(line["value"], line["unit"]) for line in result["lines"]},
        points=[
            {name: (cell["value"], cell["unit"]) for name, cell in row.items()}
            for row in result["tables"].get("points", ())
        ],
        requirement=requirement,
        references=[shared_pair(link["kind"], link["id"]) for link in result["references"]],
        findings=[shared_pair(finding["code"], finding["severity"]) for finding in result["findings"]],
        readings=readings_of(record),
        source=Place(**result["source"]),
        waiting=next((intern(each["message"]) for each in result["findings"] if each["code"] == WAITING.code), ""),
        disputed=differences.get(VERDICT, ""),
        disputed_percent=_reported_percent(record) if _PERCENT in differences else "",
        rock_clause=rock_clause(result),
    )


def entry_like(other: LogEntry, record: Record, lines: Values, requirement: Mapping[str, Any]) -> LogEntry:
    """Of a record that was computed together with the other, and so has its verdict, findings and references."""
    about = _about(record.fields)
    return other._replace(
        id=about.get("id", ""),
        date=parse_date(about["date"]) if "date" in about else None,
        about=about,
        lines=lines,
        requirement=requirement,
        readings=readings_of(record.fields),
        source=record.place,
        disputed_percent=other.disputed_percent and _reported_percent(record.fields),
    )
