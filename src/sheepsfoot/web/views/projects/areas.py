"""A project's areas: the list, with each one's next lift, and the page that describes or draws one."""

from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils import timezone

from sheepsfoot.core.errors import InputError, listed_up_to
from sheepsfoot.core.numbers.exact import all_digits, round_to
from sheepsfoot.methods.ids import PLACEMENT
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.forms.areas import AreaForm, AreaList
from sheepsfoot.web.forms.common import shown_on
from sheepsfoot.web.models import Area, Record
from sheepsfoot.web.models.plans import LINES
from sheepsfoot.web.models.records import field_tests, form_url
from sheepsfoot.web.services.areas import area_setup, pasting, placing
from sheepsfoot.web.services.areas.known import areas_of, known
from sheepsfoot.web.services.areas.measures import drawn_size, extent_of, in_words
from sheepsfoot.web.services.areas.progress import Progress, progress_of
from sheepsfoot.web.services.rights import Forbidden, Refused, Right
from sheepsfoot.web.services.sheets.showing import described, outlines_on


def _tell_of(visit: Visit, revised: list[Record]) -> None:
    if revised:
        told = listed_up_to([f"{each.number} ({each.verdict})" for each in revised], 12)
        words = f"The finished grade changes what these tests must meet, so each has a new revision to review: {told}."
        messages.warning(visit.request, words)


def _row(area: Area, progress: Progress, test_form: str) -> dict[str, Any]:
    facts, top = known(area, progress.lifts), placing.filled_to(area, progress.lifts)
    owing = next((each for each in progress.lifts if each.owed), None)
    place = {"r.area": area.name, "r.layer": area.layer}
    test = place | ({"r.layer": owing.layer, "r.lift": owing.lift} if owing else {"r.lift": facts["lift"]})
    unrecorded = [lift for layer, lift in progress.unrecorded if layer == area.layer]
    # A lift that was passed over comes before the next one. One that is only tested waits its turn.
    next_lift = min([*unrecorded, facts["next_lift"]], key=lambda lift: (len(lift), lift))
    return {
        "area": area,
        "progress": progress,
        "size": " by ".join(map(in_words, extent_of(area).values())),
        "grade": in_words(area.finished_grade),
        "lift": facts["lift"],
        "next_lift": next_lift,
        "unrecorded": next_lift in unrecorded,
        "top": all_digits(round_to(top, 2)) if isinstance(top, Decimal) else "",
        "owing": [each for each in progress.lifts if each.owed and each.lift],
        "test_form": f"{test_form}{'&' if '?' in test_form else '?'}{urlencode(test)}",
        "placement_form": form_url(area.project_id, PLACEMENT, query=urlencode(place | {"r.lift": next_lift})),
    }


@needs(Right.READ, "GET", "POST")
def areas(visit: Visit) -> HttpResponse:
    project, request = visit.project, visit.request
    if project.is_firm:
        raise Http404
    form = AreaList(project, request.POST or None)
    if request.method == "POST" and Right.MANAGE not in visit.held:
        raise Forbidden("Your role does not let you add areas. Ask an engineer.")
    if form.is_valid():
        usual = dict(form.cleaned_data)
        with shown_on(form, lambda error: "listed"):
            added, revised = area_setup.add_areas(
                visit.user, project, pasting.areas_in(usual["listed"], project, usual)
            )
            messages.success(request, f"Added {listed_up_to([each.name for each in added], 6)}.")
            _tell_of(visit, revised)
            return redirect("areas", project.pk)
    last = project.records.filter(field_tests(), author=visit.user).order_by("-position").first()
    test_form, progress = last.next_url if last else reverse("choose", args=[project.pk]), progress_of(project)
    rows = [_row(area, progress[area.name], test_form) for area in areas_of(project) if area.name in progress]
    by_elevation = project.leveled_by == "elevation"
    return visit.page("areas/list.html", 400 if form.errors else 200, rows=rows, form=form, by_elevation=by_elevation)


@needs(Right.ENTER, "POST")
def place(visit: Visit, area_id: int) -> HttpResponse:
    request, area = visit.request, get_object_or_404(visit.project.areas, pk=area_id)
    try:
        if "lift" in request.POST:
            record = placing.place_lift(visit.user, area, lift := request.POST["lift"][:20])
            work = f"Lift {lift} of {area}"
        else:
            record = placing.place_up_to(visit.user, area, request.POST.get("elevation", "")[:40])
            work = f"Fill in {area} up to {record.current.fields['to_elevation']}"
    except Forbidden:
        raise
    except (InputError, Refused) as error:
        messages.error(request, error.message if isinstance(error, InputError) else str(error))
    else:
        since = f", from {record.date}, when it was first tested or covered" * (record.date != timezone.localdate())
        messages.success(request, f"{work} is recorded as placed{since}. To correct it, open {record} in the log.")
    return redirect("areas", visit.project.pk)


def _drawing(visit: Visit, area: Area | None) -> dict[str, Any]:
    """What area-outline.js needs."""
    project, own = visit.project, area and area.name
    sheets = [
        described(sheet) | {"id": sheet.pk, "areas": [each for each in outlines_on(sheet) if each["name"] != own]}
        for sheet in project.sheets.all()
    ]
    # A new area is much like the last of its kind, but a trench is not like the pad that was drawn before it.
    usual = {} if area else {each["kind"]: each for each in project.areas.values("kind", "layer", "lift_thickness")}
    return {"sheets": sheets, "lines": list(LINES), "kinds": list(area_setup.KIND_WORDS.items()), "usual": usual}


@needs(Right.MANAGE, "GET", "POST")
def edit(visit: Visit, area_id: int | None = None) -> HttpResponse:
    project, request = visit.project, visit.request
    area = get_object_or_404(project.areas, pk=area_id) if area_id is not None else None
    if area:
        outline = " ".join(f"{x:.5f},{y:.5f}" for x, y in area.outline)
        initial = area_setup.state_of(area) | {"sheet": area.sheet_id, "outline": outline}
    else:
        initial = {"sheet": project.areas.values_list("sheet", flat=True).last()}
    form = AreaForm(project, request.POST or None, initial=initial)
    if form.is_valid():
        with shown_on(form):
            if area and "remove" in request.POST:
                area_setup.remove_area(visit.user, area)
                messages.success(request, f"{area} is removed.")
                return redirect("areas", project.pk)
            if area:
                revised = area_setup.change_area(visit.user, area, form.cleaned_data)
            else:
                [area], revised = area_setup.add_areas(visit.user, project, [form.cleaned_data])
            messages.success(request, f"{form.cleaned_data['name']} is saved.")
            _tell_of(visit, revised)
            following = project.areas.filter(pk__gt=area.pk, sheet=None).first()
            if "next" in request.POST:
                return redirect(following) if following else redirect("new-area", project.pk)
            return redirect("areas", project.pk)
    drawn = in_words(drawn_size(area)) if area else ""
    status = 400 if form.errors else 200
    return visit.page("areas/area.html", status, area=area, form=form, drawing=_drawing(visit, area), drawn=drawn)


routes = [
    path("projects/<int:project>/areas/", areas, name="areas"),
    path("projects/<int:project>/areas/new/", edit, name="new-area"),
    path("projects/<int:project>/areas/<int:area_id>/", edit, name="area"),
    path("projects/<int:project>/areas/<int:area_id>/place/", place, name="place-lift"),
]
