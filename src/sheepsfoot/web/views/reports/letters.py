"""The page on which an engineer writes, previews and issues a final letter."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from sheepsfoot.acceptance.scope.bounds import Scope
from sheepsfoot.reports.job.letter import OpenItem, tally_of
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.forms.common import shown_on
from sheepsfoot.web.forms.letters import LetterForm, starting_words
from sheepsfoot.web.models import Record, Report
from sheepsfoot.web.query import base_url, whole_number
from sheepsfoot.web.services.reports import letter_scope, letters
from sheepsfoot.web.services.reports.letter_scope import LETTER
from sheepsfoot.web.services.rights import Right
from sheepsfoot.web.views.reports.previews import as_a_file, pictures_of, with_pictures

_MOST_OPEN = 30


def _initial(visit: Visit, amends: Report | None) -> dict[str, Any]:
    if amends:
        return {**amends.chosen["words"], **letter_scope.scope_of(amends.chosen["scope"])._asdict()}
    words = starting_words(visit.project)
    # The next lot's letter goes to the same people, but has an opinion of its own.
    if last := visit.project.reports.filter(kind=LETTER).order_by("pk").last():
        words |= {name: text for name, text in last.chosen["words"].items() if text and name != "opinion"}
    areas = visit.project.areas.filter(pk=whole_number(visit.request.GET.get("area", "")) or 0)
    return {**words, "places": list(areas.values_list("name", flat=True))}


def _wanted(visit: Visit, form: LetterForm, scope: Scope, amends: Report | None) -> letters.Wanted:
    said = form.cleaned_data
    return letters.Wanted(scope, form.words, base_url(visit.request), amends, said["reason"], said["though_open"])


def _with_records(items: Sequence[OpenItem]) -> list[tuple[str, Record | None]]:
    keys = [each.keys[0] if len(each.keys) == 1 else "" for each in items]
    found = {str(each.pk): each for each in Record.objects.filter(pk__in=filter(None, keys)).defer("words")}
    return [(each.what, found.get(key)) for each, key in zip(items, keys, strict=True)]


@needs(Right.REVIEW, "GET", "POST")
def write(visit: Visit) -> HttpResponse:
    user, project, request = visit.user, visit.project, visit.request
    if project.is_firm:
        raise Http404
    issued, amends = project.reports.filter(kind=LETTER), None
    if "amend" in request.GET:
        amends = get_object_or_404(issued, pk=whole_number(request.GET["amend"]) or 0)
    posted, then = request.POST if request.method == "POST" else None, request.POST.get("then")
    form = LetterForm(project, posted, _initial(visit, amends), is_a_check=then == "check")
    scope, shown = form.scope, {}
    standing = None if scope is None else letters.standing_of(user, project, scope)
    still_open = standing.open if standing else []
    short = standing.covered.short if standing else []
    if standing and form.offer_opinion(conforms=not still_open, is_partial=bool(short)) and then == "issue":
        form.add_error(None, "The opinion's starting words have changed to suit this scope. Read them first.")
    if scope is not None and standing and form.is_valid():
        wanted = _wanted(visit, form, scope, amends)
        with shown_on(form):
            if then == "issue":
                report = letters.issue(user, project, wanted)
                messages.success(request, f"Letter {report.number} is issued.")
                return redirect("report", project.pk, report.pk)
            if then == "pdf":
                return as_a_file(letters.previewed(user, project, wanted, standing))
            if then == "preview":
                shown = pictures_of(letters.previewed(user, project, wanted, standing))
    in_force = () if amends else issued.filter(replaced_by=None)
    same = (each for each in in_force if letter_scope.scope_of(each.chosen["scope"]) == scope)
    page = visit.page(
        "reports/letter.html",
        400 if form.errors else 200,
        form=form,
        amends=amends,
        same=next(same, None),
        is_judged=standing is not None,
        still_open=_with_records(still_open[:_MOST_OPEN]),
        more_open=len(still_open[_MOST_OPEN:]),
        tally=still_open and tally_of(still_open),
        short=short[:_MOST_OPEN],
        more_short=len(short[_MOST_OPEN:]),
        lapsed=letters.lapsed_samples(project, standing) if standing else [],
        **shown,
    )
    return with_pictures(page)


routes = [path("projects/<int:project>/reports/letter/", write, name="letter")]
