"""The random draw that a test's place came from."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sheepsfoot.acceptance.sites import draw
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.numbers.exact import format_short
from sheepsfoot.core.places.stations import LENGTH, parse_offset, parse_station
from sheepsfoot.methods.common.agencies.ncdot import station_missed
from sheepsfoot.methods.ids import CT_231
from sheepsfoot.reports.agency.filled import Boxes, Filled

Part = Mapping[str, Any]
"""A draw's `to_dict()`, or one of its sites."""
NCDOT, CT_231_AREA = "ncdot", CT_231
_BOXES = ("begin", "end", "length", "width", "along", "across", "along_working", "across_working", "station", "offset")
_SAME = Decimal("0.1")


def planned(test: Filled, procedure: str) -> tuple[Part, Part] | None:
    """The draw and the site at the test's very station and offset. A check test goes where the failure was."""
    if test.about("retest_of"):
        return None
    draws = (each for each in test.known.draws if each["procedure"] == procedure)
    return next(((each, site) for each in draws for site in each["sites"] if _is_at(test, each, site)), None)


def _is_at(test: Filled, drawn: Part, site: Part) -> bool:
    units, station, offset = drawn["units"], value(site, "station"), value(site, "offset")
    along, across = test.entry.station(units), test.entry.offset(units)
    if along is None or across is None or not offset:
        return False
    return (
        abs(along - parse_station(station, units)) < _SAME and abs(across - parse_offset(offset, units, units)) < _SAME
    )


def value(site: Part, name: str) -> str:
    return str(site["results"].get(name, {}).get("value", ""))


def stretch(drawn: Part, site: Part) -> tuple[str, str, Decimal]:
    """Where the site's own part of the draw begins and ends, and its length."""
    part = drawn["sublots"][site["sublot"] - 1]
    begin, end = (parse_station(part[name], drawn["units"]) for name in ("from", "to"))
    return part["from"], part["to"], abs(end - begin)


def width_of(drawn: Part) -> str:
    written = str(drawn["fields"].get("width", "")).strip()
    return f"{written} {LENGTH[drawn['units']]}" if written[-1:].isdigit() else written


def random_site(test: Filled) -> Boxes:
    """The block of M&T 504, from the test's own readings or else from its planned site."""
    number = test.reading("random_number")
    given = {"begin": test.reading("random_from"), "end": test.reading("random_to")}
    given["width"] = test.written("random_width")
    blank = dict.fromkeys(_BOXES, "")
    if not (number or any(given.values())):
        found = planned(test, NCDOT)
        return _boxes(*found) if found else blank
    if number:
        try:
            drawn = draw(NCDOT, given, number).to_dict()
            return _boxes(drawn, drawn["sites"][0], knows_edge=False)
        except InputError:
            pass
    # Too little was given to work the site out, so the rest is left for a pen.
    return blank | given | {"along": number[:2], "across": number[2:]}


def elsewhere(test: Filled) -> str:
    """What the block says when the test is not at the site that its own random number gives."""
    number, begin, end = map(test.reading, ("random_number", "random_from", "random_to"))
    station, is_beside = test.about("station"), bool(test.about("retest_of")) or test.entry.purpose == "assurance"
    if number and station_missed(number, begin, end, station, test.entry.units, is_beside):
        return f"The test is at {station}, and not at this random site."
    return ""


def _boxes(drawn: Part, site: Part, *, knows_edge: bool = True) -> Boxes:
    begin, end, length = stretch(drawn, site)
    steps, number, unit = {each["name"]: each for each in site["lines"]}, site["numbers"][0], LENGTH[drawn["units"]]
    edge = steps["from_edge"]["label"].lower() if knows_edge else "from the edge"
    return {
        "begin": begin,
        "end": end,
        "length": unit.after(format_short(length)),
        "width": width_of(drawn),
        "along": number[:2],
        "across": number[2:],
        "along_working": steps["distance"]["working"].partition(";")[0],
        "across_working": steps["from_edge"]["working"].partition(";")[0],
        "station": value(site, "station"),
        "offset": f"{unit.after(value(site, 'from_edge'))} {edge}",
    }
