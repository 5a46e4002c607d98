"""Planned random test sites."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse

from sheepsfoot.acceptance.sites import PROCEDURES, Procedure
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.readings.worded import Choice, Flag
from sheepsfoot.forms.markup import PREFIX
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.forms.site_words import given_in_words, with_labels
from sheepsfoot.web.models import SitePlan
from sheepsfoot.web.query import paginate
from sheepsfoot.web.services.projects import planning
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.rights import Right


class PlannedSite(NamedTuple):
    station: str
    offset: str
    lines: list[dict[str, str]]
    address: str
    """Of a new test there."""


def planned_sites(visit: Visit, plan: SitePlan) -> Iterator[PlannedSite]:
    for site in plan.drawn["sites"]:
        station, offset = planning.place_of(site)
        known = {"station": station, "offset": offset, "layer": plan.layer, "lift": plan.lift}
        query = urlencode({PREFIX + name: value for name, value in known.items() if value})
        yield PlannedSite(station, offset, site["lines"], f"{reverse('choose', args=[visit.project.pk])}?{query}")


def _told(plan: SitePlan) -> dict[str, Any]:
    procedure = PROCEDURES[plan.drawn["procedure"]]
    return {
        "title": procedure.title,
        "given": given_in_words(plan.drawn["fields"], procedure),
        "notes": [with_labels(note, procedure) for note in plan.drawn["notes"]],
    }


class SiteDraw(forms.Form):
    def __init__(self, visit: Visit, procedure: Procedure, data: Any) -> None:
        super().__init__(data)
        layers = [("", ""), *((name, name) for name in profile_of(visit.project.rules_id).layers)]
        self.fields["layer"] = (
            forms.ChoiceField(choices=layers, required=False)
            if layers[1:]
            else forms.CharField(max_length=100, required=False)
        )
        self.fields["lift"] = forms.CharField(max_length=100, required=False)
        for name, field in procedure.readings.declared.items():
            said: dict[str, Any] = {"label": field.label, "help_text": field.help, "required": False}
            if isinstance(field, Choice):
                self.fields[name] = forms.ChoiceField(
                    choices=[("", field.default or ""), *((o, o) for o in field.options)], **said
                )
            elif isinstance(field, Flag):
                self.fields[name] = forms.BooleanField(**said)
            else:
                example = {"placeholder": f"such as {procedure.example[name]}"} if name in procedure.example else {}
                self.fields[name] = forms.CharField(max_length=100, widget=forms.TextInput(example), **said)
        self.fields["numbers"] = forms.CharField(
            label="Numbers from a table", max_length=5000, required=False, help_text=procedure.numbers_help
        )
        self.fields["seed"] = forms.CharField(
            max_length=100, required=False, help_text="With neither, a seed is made and kept."
        )


@needs(Right.ENTER, "GET", "POST")
def sites(visit: Visit) -> HttpResponse:
    asked = visit.request.GET.get("procedure", "")
    procedure = PROCEDURES.get(asked) or PROCEDURES.get(visit.project.profile) or PROCEDURES["d3665-area"]
    form = SiteDraw(visit, procedure, visit.request.POST or None)
    if form.is_valid():
        fields = {name: "true" if value is True else value for name, value in form.cleaned_data.items() if value}
        layer, lift = fields.pop("layer", ""), fields.pop("lift", "")
        try:
            planning.plan_sites(visit.user, visit.project, procedure.id, fields, layer, lift)
            return redirect("sites", visit.project.pk)
        except InputError as error:
            box = next((str(step) for step in error.path[:1] if step in form.fields), None)
            form.add_error(box, with_labels(error.message, procedure))
    plans, page = paginate(visit.request, visit.project.site_plans.select_related("author").order_by("-pk"), 10)
    return visit.page(
        "projects/sites.html",
        400 if form.errors else 200,
        form=form,
        procedure=procedure,
        procedures=PROCEDURES.values(),
        is_drawing=bool(asked or form.errors or not plans),
        plans=[(plan, _told(plan), list(planned_sites(visit, plan))) for plan in plans],
        page=page,
    )


routes = [path("projects/<int:project>/sites/", sites, name="sites")]
