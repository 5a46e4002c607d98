"""A project's agency forms: what heads them, and those that are not of one test."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.forms.common import optional
from sheepsfoot.web.query import paginate
from sheepsfoot.web.services.reports import agency_facts, agency_forms
from sheepsfoot.web.services.reports.issued_reports import REPORTABLE
from sheepsfoot.web.services.rights import Right, require


class FormHeading(forms.Form):
    contract = optional(50, label="Contract number", help_text="Without one, the forms give the project's number.")
    county = optional(100)


@needs(Right.ISSUE, "GET", "POST")
def listing(visit: Visit) -> HttpResponse:
    project, is_posted = visit.project, visit.request.method == "POST"
    if project.is_firm:
        raise Http404
    if is_posted:
        require(visit.user, project, Right.MANAGE)
    heading = agency_facts.heading_of(project)
    form = FormHeading(visit.request.POST if is_posted else None, initial=heading._asdict())
    if form.is_valid():
        agency_facts.set_heading(visit.user, project, **form.cleaned_data)
        messages.success(visit.request, "Saved.")
        return redirect("agency-forms", project.pk)
    days, page = paginate(visit.request, agency_forms.visit_days(project))
    return visit.page(
        "reports/agency_forms.html",
        400 if form.errors else 200,
        form=form,
        heading=heading,
        is_ncdots=agency_forms.is_ncdots(project),
        has_comparisons=agency_facts.long_tests_with_curves(project).filter(REPORTABLE).exists(),
        days=[str(day) for day in days],
        page=page,
    )


routes = [path("projects/<int:project>/reports/forms/", listing, name="agency-forms")]
