"""The firm's country, and the editions of the standards that it works to."""

from itertools import groupby

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path

from sheepsfoot.reports.checked_standards import standards
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.forms.common import shown_on
from sheepsfoot.web.forms.standards import StandardsForm, box_of
from sheepsfoot.web.models import Firm
from sheepsfoot.web.services.firm import firm_records
from sheepsfoot.web.services.rights import Right


@needs(Right.STAFF, "GET", "POST")
def stated_standards(visit: Visit) -> HttpResponse:
    form = StandardsForm(visit.request.POST or None, Firm.objects.first() or Firm())
    if form.is_valid():
        with shown_on(form):
            firm_records.save_house_style(visit.user, form.cleaned_data["country"], form.citations())
            messages.success(visit.request, "Saved. Reports that are already issued stay as they were.")
            return redirect("standards")
    groups = [
        (publisher, [(each, form[box_of(each.designation)]) for each in group])
        for publisher, group in groupby(standards(), lambda each: each.publisher)
    ]
    return visit.page("firm/standards.html", 400 if form.errors else 200, form=form, groups=groups)


routes = [path("firm/standards/", stated_standards, name="standards")]
