"""The areas that a final letter speaks of, each with how far up its testing reaches."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import cast

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.scope.bounds import Bounds, Ground, Scope, Where, names_of, place_key
from sheepsfoot.acceptance.scope.contents import Contents
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.lifts import parse_thickness
from sheepsfoot.core.places.pins import parse_length
from sheepsfoot.core.places.stations import LENGTH
from sheepsfoot.core.requirements.profile import Profile
from sheepsfoot.reports.job.letter_reach import Reach, reach_of
from sheepsfoot.reports.maps.owing import Lift, Region
from sheepsfoot.web.models import Project
from sheepsfoot.web.services.areas.lifts import lifts_placed


def _float(length: Decimal | None) -> float | None:
    return None if length is None else float(length)


class Areas:
    def __init__(self, project: Project, profile: Profile, grounds: Sequence[Ground]) -> None:
        self._project, self._profile, self._grounds = project, profile, grounds
        self._units = cast(System, project.units)

    @cached_property
    def _listed(self) -> dict[str, tuple[Region, float | None]]:
        """Each with the thickness of its lifts."""
        areas, units, found = list(self._project.areas.all()), self._units, {}
        placed = lifts_placed(self._project, areas)
        for area in areas:
            region = Region(
                area.name,
                area.layer,
                [Lift(e.layer, e.lift, 0, _float(e.bottom), _float(e.elevation)) for e in placed[area.name]],
                finished_grade=_float(parse_length(area.finished_grade, units, units)),
                original_ground=_float(parse_length(area.original_ground, units, units)),
            )
            thickness = parse_thickness(area.lift_thickness)
            found[place_key(area.name)] = region, float(thickness.to(LENGTH[units])) if thickness else None
        return found

    def _tests(self, scope: Scope, contents: Contents) -> dict[str, list[LogEntry]]:
        """By place. A letter of chosen dates and no places speaks only of those that were tested then."""
        listed = [each.name for each in self._grounds]
        found: dict[str, list[LogEntry]] = {name: [] for name in scope.places or (listed if scope.is_whole else ())}
        names = {place_key(name): name for name in (*listed, *found)}
        bounds = Bounds(Scope(scope.places or listed), self._grounds if scope.places else ())
        for test in contents.records:
            if test.is_field_test and test.counts and contents.where[test.key] == Where.INSIDE:
                places = bounds.places_of(test.about)
                if not (places or scope.places) and (name := next(names_of(test.about), "")):
                    places = {names.setdefault(place_key(name), name)}
                for place in sorted(places):
                    found.setdefault(place, []).append(test)
        return found

    def reaches(self, scope: Scope, contents: Contents) -> Iterator[Reach]:
        for name, tests in self._tests(scope, contents).items():
            region, lift = self._listed.get(place_key(name), (Region(name), None))
            if reach := reach_of(region, tests, self._profile, self._units, lift):
                yield reach
