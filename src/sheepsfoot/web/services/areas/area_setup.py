"""Adding, changing and removing a project's areas."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, cast
from uuid import UUID

from sheepsfoot.core.errors import InputError, quoted
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.outlines import crosses_itself, enclosed, length_along
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.web.models import Area, AreaKind, Project, Record, User
from sheepsfoot.web.services.areas.lifts import naming_an_area
from sheepsfoot.web.services.areas.measures import with_unit
from sheepsfoot.web.services.areas.regrading import judge_again
from sheepsfoot.web.services.areas.sizing import size_lifts
from sheepsfoot.web.services.chain import Change, project_transaction
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.rights import Refused, Right

SUBJECT = "area {}"
ADDED, CHANGED, REMOVED = "added the area", "changed the area", "removed the area"
MOST_AREAS, MOST_CORNERS = 1000, 200
_TEXTS = ("name", "kind", "layer", "finished_grade", "original_ground", "lift_thickness", "size", "width")
KIND_WORDS = {
    AreaKind.PIPE_RUN: r"storm|sewer|sanitary|water ?(?:line|main)|trench|pipe|culvert|utility|s?[sd]?mh\d*|cb\d*",
    AreaKind.WALL: r"wall",
    AreaKind.PAVEMENT: r"parking|paving|pavement|apron",
    AreaKind.PAD: r"pad|building|bldg",
    AreaKind.LOT: r"lot",
    AreaKind.STREET: r"street|st|road|rd|drive|dr|avenue|ave|lane|court|ct|boulevard|blvd|way",
}


def kind_by_name(name: str) -> str:
    found = (kind for kind, words in KIND_WORDS.items() if re.search(rf"\b(?:{words})\b", name, re.IGNORECASE))
    return next(found, AreaKind.OTHER).value


def state_of(area: Area) -> dict[str, Any]:
    """All that is logged with each change, and that `verify` holds the area to."""
    drawn = {"sheet": area.sheet.name if area.sheet else "", "outline": area.outline}
    return {name: getattr(area, name) for name in _TEXTS} | drawn


def records_in(area: Area) -> list[UUID]:
    named = naming_an_area(area.project)
    name = normalize_name(area.name)
    return [key for key, summary in named.values_list("pk", "summary") if normalize_name(summary["area"]) == name]


def fill_in(area: Area, details: Mapping[str, Any]) -> Area:
    """With what `details` gives, checked and not yet saved. Raises InputError, whose path is the detail at fault."""
    for name in details.keys() & {*_TEXTS}:
        setattr(area, name, " ".join(str(details[name]).split()))
    if not normalize_name(area.name) or len(area.name) > 100 or not area.name.isprintable():
        raise InputError("bad-area", 'Give the area a name of up to 100 characters, such as "Lot 4".', ("name",))
    if "kind" in details or not area.pk:
        area.kind = _kind(str(details.get("kind") or "")) or kind_by_name(area.name)
    area.layer = _layer(area)
    if area.width and not area.is_line:
        raise InputError(
            "bad-area", "Only a street, a wall or a pipe run has a width. Give its size alone.", ("width",)
        )
    kinds = {"finished_grade": "elevation", "original_ground": "elevation", "lift_thickness": "thickness"}
    for name, kind in (kinds | {"size": "length" if area.is_line else "area", "width": "width"}).items():
        setattr(area, name, with_unit(getattr(area, name), kind, cast(System, area.project.units), name))
    if "outline" in details:
        area.outline = [[round(x, 5), round(y, 5)] for x, y in details["outline"]]
        area.sheet = details["sheet"] if area.outline else None
    if area.outline:
        _check_outline(area)
    return area


def _kind(written: str) -> str:
    if not written or written in AreaKind.values:
        return written
    if (kind := kind_by_name(written)) == AreaKind.OTHER and not written.lower().startswith("other"):
        raise InputError("bad-area", f"{quoted(written)} is not one of: {', '.join(AreaKind.values)}.", ("kind",))
    return kind


def _layer(area: Area) -> str:
    profile = profile_of(area.project.rules_id)
    if not (area.layer and profile.layers):
        return area.layer[:100]
    if layer := profile.known_layer(area.layer):
        return layer
    message = f"The specification has no layer {quoted(area.layer)}. Give {profile.layer_names('or')}."
    raise InputError("bad-area", message, ("layer",))


def _check_outline(area: Area) -> None:
    corners, whole_sheet = area.outline, (1, 1)
    if not area.sheet or area.sheet.project_id != area.project_id:
        fault = "Choose the sheet that it is drawn on."
    elif len(corners) > MOST_CORNERS:
        fault = f"An outline may have {MOST_CORNERS} corners. Draw it with fewer."
    elif area.is_line:
        fault = "" if length_along(corners, whole_sheet) else "Tap both of its ends, and each bend between them."
    elif crosses_itself(corners):
        fault = "Its outline crosses itself. Tap the corners in order, going around it once."
    else:
        fault = "" if enclosed(corners, whole_sheet) > 1e-8 else "Tap at least three of its corners."
    if fault:
        raise InputError("bad-area", fault, ("outline",))


def _claim(taken: dict[str, str], name: str) -> None:
    if other := taken.get(normalize_name(name)):
        alike = f", which reads the same as {quoted(name)} without its case and punctuation" * (other != name)
        raise InputError("bad-area", f"There is already an area {quoted(other)}{alike}. Give another name.", ("name",))
    taken[normalize_name(name)] = name


def _log(change: Change, area: Area, action: str) -> None:
    change.log(action, SUBJECT.format(area.pk), name=area.name, area=state_of(area))


def add_areas(user: User, project: Project, listed: Sequence[Mapping[str, Any]]) -> tuple[list[Area], list[Record]]:
    """All or none. With them, the tests already there that their finished grades have judged otherwise."""
    with project_transaction(user, project, Right.MANAGE) as change:
        if project.is_firm:
            raise Refused("The firm's book has no site. Add the area to a project.")
        taken = {normalize_name(name): name for name in project.areas.values_list("name", flat=True)}
        if len(taken) + len(listed) > MOST_AREAS:
            raise Refused(f"A project may have {MOST_AREAS:,} areas. Make a project for each phase.")
        areas = [fill_in(Area(project=change.project), details) for details in listed]
        for area in areas:
            _claim(taken, area.name)
            area.save()
            _log(change, area, ADDED)
        size_lifts(change, areas)
        return areas, judge_again(change, [area for area in areas if area.finished_grade])


def _fresh(change: Change, area: Area) -> Area:
    if found := change.project.areas.filter(pk=area.pk).first():
        return found
    raise Refused(f"{area} has been removed. Add it again.")


def change_area(user: User, area: Area, details: Mapping[str, Any]) -> list[Record]:
    """The tests that its new finished grade has judged otherwise. What was placed keeps the size that it was given."""
    with project_transaction(user, area.project, Right.MANAGE) as change:
        before, after = _fresh(change, area), fill_in(_fresh(change, area), details)
        if normalize_name(before.name) != normalize_name(after.name):
            _claim(
                {normalize_name(name): name for name in area.project.areas.values_list("name", flat=True)}, after.name
            )
            if records_in(before):
                message = f"Records name {before}, so it keeps that name. Add another area for the new one."
                raise InputError("bad-area", message, ("name",))
        if state_of(before) == state_of(after):
            return []
        after.save()
        _log(change, after, CHANGED)
        size_lifts(change, [after])
        is_regraded = (before.finished_grade, before.name) != (after.finished_grade, after.name)
        return judge_again(change, [after] if is_regraded and (before.finished_grade or after.finished_grade) else [])


def remove_area(user: User, area: Area) -> None:
    with project_transaction(user, area.project, Right.MANAGE) as change:
        if count := len(records_in(fresh := _fresh(change, area))):
            raise Refused(f"{fresh} stays, since {count:,} of the project's records name it.")
        fresh.delete()
        change.log(REMOVED, SUBJECT.format(area.pk), name=area.name)
