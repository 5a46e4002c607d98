"""Form TL 2148 of California Test 231: relative compaction of an area, by nuclear gauge."""

import re
from itertools import zip_longest

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.numbers.exact import EXACT, all_digits, format_short
from sheepsfoot.core.numbers.quantity import in_unit
from sheepsfoot.core.places.stations import LENGTH, parse_station
from sheepsfoot.reports.agency import random_site
from sheepsfoot.reports.agency.filled import Boxes, Filled, joined
from sheepsfoot.reports.agency.impact_test import impact_boxes, rock_boxes
from sheepsfoot.reports.agency.outcome import outcome


def boxes(test: Filled) -> Boxes:
    named = test.reference("impact_test")
    adjusted = test.line("corrected_max_wet_density")
    rocky = named if named and named.line("percent_oversize") else test
    density = _channel(test, "density", "wet_densities", "wet_density")
    moisture = _channel(test, "moisture", "water_densities", "water_content_density")
    # A CT 216 record corrects at exactly 10 % of rock, and an area that names it does not.
    rock = rock_boxes(rocky) | {"L": rocky.reading("rock_sample") or rocky.line("soil"), "V": adjusted}
    return {
        "gauge": test.about("equipment"),
        "nuclear_by": test.about("technician"),
        "plan": test.reading("sample_plan"),
        "depth": test.written("probe_depth"),
        "material": joined(test.about("material"), test.about("layer") or test.entry.layer or ""),
        "location": joined(test.place, test.level, by=". "),
        "area": _area(test),
        "sites": [list(pair) for pair in zip_longest(density.pop("sites"), moisture.pop("sites"), fillvalue="")],
        "density": density,
        "moisture": moisture,
        "impact": impact_boxes(named or test, adjusted)
        | {"from_test": str(test.entry.readings.get("impact_test") or ""), "maximum": test.line("max_wet_density")},
        "rock": rock,
        "compaction": _compaction(test, adjusted),
        "common": _common(test),
        "outcome": outcome(test),
    }


def _channel(test: Filled, kind: str, readout: str, average: str) -> Boxes:
    """A column of counts, or of the gauge's own densities."""
    read, count = test.bound(readout), test.reference("standard_count")
    is_direct = isinstance(read, list) and bool(read)
    total = sum((each.value for each in read), EXACT.create_decimal(0)) if is_direct else None
    return {
        "is_direct": is_direct,
        "standard": test.either(f"{kind}_standard_count") or (count.line(f"{kind}_standard_count") if count else ""),
        "sites": test.readings(readout if is_direct else f"{kind}_counts"),
        "sum": test.line(f"{kind}_count_sum") if total is None else _short(all_digits(total), format_short(total)),
        "mean": test.line(average if is_direct else f"average_{kind}_count"),
        "ratio": test.line(f"{kind}_count_ratio"),
        "average": test.line(average),
    }


def _short(exact: str, rounded: str) -> str:
    """Readings that were converted from pcf have no last digit."""
    return exact if len(exact) <= 8 else rounded


def _uses_common(test: Filled) -> bool:
    return bool(test.line("common_max_wet_density")) and not test.line("max_wet_density")


def _compaction(test: Filled, adjusted: str) -> Boxes:
    computed, at_most = test.line("computed_compaction"), test.line("compaction_at_most")
    is_early = bool(at_most) or any(code == "early-failure" for code, _ in test.entry.findings)
    maximum = test.line("common_max_wet_density") if _uses_common(test) else adjusted or test.line("max_wet_density")
    return {
        "over": (test.line("corrected_wet_density") or test.line("wet_density")) if computed else "",
        "under": maximum if computed else "",
        "computed": computed,
        "percent": (test.line("percent_compaction") or at_most) + " or less" * is_early,
    }


def _common(test: Filled) -> Boxes:
    if not _uses_common(test):
        return dict.fromkeys(("density", "moisture", "tests", "dated", "correction", "corrected"), "")
    # The day that it was set or checked is kept only in the working of its age.
    age = next((each["working"] for each in test.result["lines"] if each["name"] == "common_days"), "")
    day, previous = re.search(r"\d{4}-\d\d-\d\d", age), test.entry.readings.get("previous_area")
    return {
        "density": test.line("common_max_wet_density"),
        "moisture": test.line("common_water_density"),
        "tests": f"carried from area {previous}" if previous else test.reading("common_from"),
        "dated": day[0] if day else "",
        "correction": test.line("water_density_correction").replace("-", "−"),
        "corrected": test.line("corrected_wet_density"),
    }


def _area(test: Filled) -> Boxes:
    """Its limits, and an outline to sketch in. Planned sites are placed on it, as shares of its length and width."""
    area: Boxes = {
        "limits": test.reading("area_limits"),
        "size": test.with_unit("area_size") or test.written("area_size"),
        "length": test.written("area_length"),
        "width": test.written("area_width"),
        **{"begin": "", "end": "", "sites": []},
    }
    if (found := random_site.planned(test, random_site.CT_231_AREA)) is None:
        return area
    drawn, first = found
    (begin, end, length), width = random_site.stretch(drawn, first), random_site.width_of(drawn)
    units = drawn["units"]
    try:
        across = in_unit(width, LENGTH[units])
    except InputError:
        return area
    sites = [
        [
            float(abs(parse_station(random_site.value(each, "station"), units) - parse_station(begin, units)) / length),
            float(random_site.value(each, "from_edge")) / float(across),
        ]
        for each in drawn["sites"]
        if each["sublot"] == first["sublot"]
    ]
    outline = {"length": LENGTH[units].after(format_short(length)), "width": width, "begin": begin, "end": end}
    return area | outline | {"limits": area["limits"] or f"{begin} to {end}", "sites": sites}
