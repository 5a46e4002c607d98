"""The on-the-job record of a pending certification."""

from uuid import UUID

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.forms.common import shown_on
from sheepsfoot.web.forms.equipment import Assessment, Practice, SignOff
from sheepsfoot.web.query import whole_number
from sheepsfoot.web.services.firm import training
from sheepsfoot.web.services.rights import Forbidden, Right
from sheepsfoot.web.views.firm.gauges import pdf

_FORMS: dict[str, type[forms.Form]] = {"practice": Practice, "sign_off": SignOff, "assessment": Assessment}


@needs(Right.ISSUE, "GET", "POST")
def on_the_job(visit: Visit, pending_id: UUID) -> HttpResponse:
    key, posted = str(pending_id), visit.request.POST
    if (found := training.trainings().get(key)) is None:
        raise Http404
    if not (found.is_of(visit.user) or Right.MANAGE in visit.held):
        raise Forbidden("Only an engineer or an administrator can see another person's training.")
    if "print" in visit.request.GET:
        return pdf(training.checklist(found), f"training {found.name}")
    if position := whole_number(posted.get("withdraw", "")):
        training.withdraw(visit.user, key, position)
        return redirect("training", key)
    step, last = posted.get("step"), found.practices[-1].facts if found.practices else {}
    watched = {name: last.get(name) for name in ("observer", "certificate")}
    shown = {
        name: kind(posted if name == step else None, auto_id=f"{name}_%s", initial=watched)
        for name, kind in _FORMS.items()
    }
    if step in shown and (form := shown[step]).is_valid():
        with shown_on(form):
            given = dict(form.cleaned_data)
            day = given.pop("date")
            if step == "practice":
                training.practice(visit.user, key, day=day, **given)
            elif step == "sign_off":
                training.sign_off(visit.user, key, day)
            else:
                training.assess(visit.user, key, day, **given)
            return redirect("training", key)
    status = 400 if any(each.errors for each in shown.values()) else 200
    may_sign = Right.MANAGE in visit.held and not found.is_of(visit.user)
    practices = training.practices_with_certificates(found)
    return visit.page("firm/training.html", status, training=found, practices=practices, forms=shown, may_sign=may_sign)


routes = [path("firm/people/training/<uuid:pending_id>/", on_the_job, name="training")]
