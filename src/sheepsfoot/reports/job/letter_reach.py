"""How far up the testing of an area reaches, and the fill that a final letter therefore does not cover."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.stations import LENGTH
from sheepsfoot.core.requirements.cases import Case
from sheepsfoot.core.requirements.profile import Profile
from sheepsfoot.methods.catalog import DEPTH
from sheepsfoot.reports.maps.marks import Mark
from sheepsfoot.reports.maps.owing import Region
from sheepsfoot.reports.maps.section import Levels, levels_of

_USUAL_LIFT = {"us": 0.67, "si": 0.2}
_THICKEST_LIFT = {"us": 1.0, "si": 0.3}
_ROUNDING = {"us": 0.07, "si": 0.02}
"""Elevations are written to a tenth of a foot, so a lift of 8 in may show as 0.6 ft."""
_ON_THE_FIRST_PAGE = 4
_OF_A_FIELD_TEST = ("required", "moisture_window", "effort", "limits")


class Reach(NamedTuple):
    area: str
    words: str
    """Whole sentences, which do not name the area."""
    is_short: bool
    """Whether any of its fill is not covered."""

    def __str__(self) -> str:
        return f"{self.area}: {self.words}"


class _Area:
    def __init__(self, region: Region, tests: Sequence[LogEntry], units: System) -> None:
        self._region, self._tests, self._units = region, tests, units
        marks = [Mark(each, "pass") for each in tests]
        self._levels, by_depth = (levels_of(marks, region, units, by) for by in ("elevation", "depth"))
        self._heights = _heights(self._levels)
        self._depths = [-each for each in _heights(by_depth)]
        if (grade := region.finished_grade) is not None:
            self._depths += [grade - each for each in self._heights]

    def _length(self, value: float) -> str:
        return f"{value:,.{1 if self._units == 'us' else 2}f} {LENGTH[self._units]}"

    def top(self, lift: float | None) -> tuple[str, bool]:
        """A test within the last lift reaches the grade."""
        grade, ground = self._region.finished_grade, self._region.original_ground
        if grade is None:
            return "", False
        # A cut has no fill to cover, and an area with no ground and no lifts may be one.
        is_fill = bool(self._region.lifts or self._tests) if ground is None else ground < grade
        of_grade = f"the finished grade of {self._length(grade)}"
        if not self._heights:
            lacking = "Its tests give no elevation" if self._tests else "No test of it is reported"
            return f"{lacking}, so its fill is not shown to be tested up to {of_grade}" * is_fill, is_fill
        highest = max(self._heights)
        reaches, left = f"Testing reaches elevation {self._length(highest)}", grade - highest
        last_lift = min(lift or _USUAL_LIFT[self._units], _THICKEST_LIFT[self._units])
        if round(left - last_lift + _ROUNDING[self._units], 3) < 0:
            return f"{reaches}, at or within one lift of {of_grade}", False
        return f"{reaches}, which is {self._length(left)} below {of_grade}. The fill above it is not covered", True

    def bands(self) -> str:
        """Those under its highest test, as the section of the plan shades them."""
        found = self._levels.bands if self._levels and self._heights else ()
        under = [each for each in found if not each.is_owed and each.low < max(self._heights)]
        spans = [f"{self._length(each.low)} and {self._length(each.high)}" for each in under]
        return f"No test lies between elevations {', or between '.join(spans)}" if spans else ""

    def untested_cases(self, profile: Profile) -> Iterator[str]:
        region = self._region
        worked = [each.layer for each in region.lifts] + [each.layer or "" for each in self._tests]
        for written in dict.fromkeys(worked):
            name = profile.known_layer(written)
            layer = profile.layers[name] if name else profile.every_layer
            for case in layer.cases if layer else ():
                if case.sets.given(*_OF_A_FIELD_TEST) and (where := self._lacks(case, written)):
                    percent = f" of {case.sets.required}" if case.sets.required else ""
                    yield f"No test shows that the requirement{percent} {where} was met, and that part is not covered"

    def _lacks(self, case: Case, layer: str) -> str:
        """Where the case holds, if that is up to finished grade and no test lies there."""
        if (area := case.when.get("area")) and not area.allows_word(self._region.name):
            return ""
        held = (each.requirement.get("cases", ()) for each in self._tests if (each.layer or "") == layer)
        if any(each["case"] == case.number for cases in held for each in cases):
            return ""
        symbol, grade = LENGTH[self._units].symbol, self._region.finished_grade
        if (depth := case.when.get(DEPTH.name)) and (span := depth.in_unit(symbol)):
            is_near = not span.least and span.most is not None
            is_tested = any(span.side(_exact(max(each, 0))) == 0 for each in self._depths)
            return f"at a depth below grade of {depth}" * (is_near and not is_tested)
        if (height := case.when.get("elevation")) and (span := height.in_unit(symbol)) and grade is not None:
            is_tested = any(span.side(_exact(each)) == 0 for each in self._heights)
            return f"at an elevation of {height}" * (span.side(_exact(grade)) == 0 and not is_tested)
        return ""


def _heights(levels: Levels | None) -> list[float]:
    return [level for _, level in levels.marks] if levels else []


def _exact(length: float) -> Decimal:
    return Decimal(f"{length:.3f}")


def reach_of(
    region: Region, tests: Sequence[LogEntry], profile: Profile, units: System, lift: float | None = None
) -> Reach | None:
    """`tests` are those of the area that count, and `lift` is the thickness of one. None with nothing to say."""
    area = _Area(region, tests, units)
    top, is_short = area.top(lift)
    limits = [each for each in (area.bands(), *dict.fromkeys(area.untested_cases(profile))) if each]
    return Reach(region.name, sentences(top, *limits), is_short or bool(limits)) if top or limits else None


def reach_body(reaches: Sequence[Reach]) -> dict[str, Any]:
    """`first` is for the first page, and `rest` for the results. The house style leaves a narrative alone."""
    short = [each for each in reaches if each.is_short]
    rest = [*short[_ON_THE_FIRST_PAGE:], *(each for each in reaches if not each.is_short)]
    return {
        "first": [{"narrative": str(each)} for each in short[:_ON_THE_FIRST_PAGE]],
        "more": len(short[_ON_THE_FIRST_PAGE:]),
        "rest": [{"narrative": str(each)} for each in rest],
    }
