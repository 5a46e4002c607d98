"""Voiding or moving a record. Where other work rests on it, what would change is shown first."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from sheepsfoot.web.access import Visit
from sheepsfoot.web.models import Record
from sheepsfoot.web.query import whole_number
from sheepsfoot.web.services.records import entry, moving
from sheepsfoot.web.services.review import foreseeing
from sheepsfoot.web.services.rights import projects_of


def remove(visit: Visit, record: Record) -> HttpResponse:
    """Only a form that posts `shown` is asked to confirm, so a program's post acts at once."""
    posted, user, version = visit.request.POST, visit.user, visit.version()
    reason, to = posted.get("reason", ""), None
    if posted["action"] == "move":
        to = get_object_or_404(projects_of(user), pk=whole_number(posted.get("to", "")))

    if "shown" in posted:
        if to:
            changed = moving.as_if_moved(user, record, version, to, reason)
        else:
            changed = [entry.as_if_void(user, record, version, reason)]
        if posted["shown"] != (shown := foreseeing.fingerprint(changed)):
            foresight = foreseeing.foresee(user, changed)
            if foresight.total or foresight.lapsing:
                return visit.page(
                    "records/removal.html",
                    shown=shown,
                    foresight=foresight,
                    record=record,
                    to=to,
                    version=version,
                    reason=reason,
                )
    if to:
        record, done = moving.move_and_revise(user, record, version, to, reason)
    else:
        done = entry.void(user, record, version, reason)
    if done.revised:
        messages.warning(visit.request, f"The tests that depended on it were computed again: {len(done.revised)}.")
    return redirect(done.task or record)
