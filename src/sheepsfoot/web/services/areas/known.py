"""A project's areas, as its forms and its field devices know them."""

from collections.abc import Mapping, Sequence
from typing import Any

from sheepsfoot.core.errors import InputError, nearest, quoted
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.forms.areas import KnownArea, with_area
from sheepsfoot.forms.places import LEVELED_BY, LOCATED_BY
from sheepsfoot.methods import find_method
from sheepsfoot.methods.catalog import DEPTH
from sheepsfoot.web.models import Area, Project
from sheepsfoot.web.services.areas.lifts import Lift, lifts_placed
from sheepsfoot.web.services.areas.measures import extent_of
from sheepsfoot.web.services.projects.requirements import profile_of


def areas_of(project: Project) -> list[Area]:
    return list(project.areas.prefetch_related("sheet"))


def area_named(project: Project, written: object) -> Area | None:
    name = normalize_name(str(written or ""))
    names = project.areas.values_list("pk", "name") if name else ()
    key = next((key for key, each in names if normalize_name(each) == name), None)
    return project.areas.get(pk=key) if key else None


def known(area: Area, lifts: Sequence[Lift] = ()) -> KnownArea:
    own = [each.lift for each in lifts if each.layer == (area.layer or lifts[-1].layer) and each.lift]
    numbers = [int(lift[:9]) for lift in own if lift.isdecimal()]
    return KnownArea(
        name=area.name,
        layer=area.layer,
        finished_grade=area.finished_grade,
        original_ground=area.original_ground,
        extent=extent_of(area),
        lift_thickness=area.lift_thickness,
        sheet=area.sheet.name if area.sheet else "",
        corners=[] if area.is_line else area.outline,
        layers_placed=list(dict.fromkeys(each.layer for each in lifts)),
        lift=own[-1] if own else "",
        next_lift=str(max(numbers, default=0) + 1),
    )


def known_areas(project: Project) -> list[KnownArea]:
    areas = areas_of(project)
    lifts = lifts_placed(project, areas)
    return [known(area, lifts[area.name]) for area in areas]


def areas_to_check(project: Project, fields: Mapping[str, Any]) -> list[KnownArea]:
    """For one record's warnings. Only one of another layer than its area's needs the placements, which are many."""
    areas = areas_of(project)
    name = normalize_name(str(fields.get("area") or ""))
    named = [area for area in areas if normalize_name(area.name) == name and area.layer != fields.get("layer")]
    lifts = lifts_placed(project, named)
    return [known(area, lifts.get(area.name, ())) for area in areas]


def known_area(project: Project, written: object) -> KnownArea | None:
    area = area_named(project, written)
    return known(area) if area else None


def with_area_worked(project: Project, fields: Mapping[str, Any]) -> dict[str, Any]:
    area = known_area(project, fields.get("area"))
    return with_area(area, find_method(str(fields.get("method", ""))), fields) if area else dict(fields)


def blaming_the_area(project: Project, written: str | None, error: InputError) -> InputError:
    """A record that leaves its layer to its area has none if the area is misspelled."""
    if error.code != "missing-layer" or not written or area_named(project, written):
        return error
    if not (names := list(project.areas.values_list("name", flat=True))):
        return error
    cause = f"{quoted(written)} is not one of this project's areas, so it gives no layer. {nearest(written, names)}"
    return InputError(error.code, f"{cause.strip()} {error.message}", error.path)


def spot_of(project: Project) -> tuple[str, ...]:
    """The boxes that open a field test's form. Where the requirement goes by depth, they must give one."""
    place, level = LOCATED_BY[project.located_by].boxes, LEVELED_BY[project.leveled_by].boxes
    profile, areas = profile_of(project.rules_id), list(project.areas.values_list("layer", "finished_grade"))
    if areas and "area" not in place:
        place = ("area", *place)
    grades = [grade for layer, grade in areas if profile.has_case_on(DEPTH.name, layer)]
    if grades or (profile.has_case_on(DEPTH.name) and not areas):
        if any(grades) and level == ("lift",):
            level = (*level, "elevation")
        if not (grades and all(grades) and "elevation" in level):
            level = (*level, DEPTH.name)
    return tuple(dict.fromkeys((*place, *level)))
