"""Home, which is one person's work across projects, and the list of projects."""

from itertools import groupby
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse

from sheepsfoot.web.access import signed_in
from sheepsfoot.web.models import Record, Status, User
from sheepsfoot.web.query import paginate
from sheepsfoot.web.services.field import own_day
from sheepsfoot.web.services.firm.reminders import reminders
from sheepsfoot.web.services.home import work
from sheepsfoot.web.services.home.first_steps import first_run
from sheepsfoot.web.services.mail import failures
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.rights import Right, open_projects_of, projects_of, rights
from sheepsfoot.web.services.samples.progress import samples_due

_IN_SIGHT, _MOST = 6, 100


class _Folded(NamedTuple):
    """A long list shows its start, and the rest on request."""

    first: list[Any]
    rest: list[Any]
    total: int

    @property
    def left_out(self) -> int:
        return self.total - len(self.first) - len(self.rest)


def _folded(rows: list[Any], total: int | None = None, in_sight: int = _IN_SIGHT) -> _Folded:
    return _Folded(rows[:in_sight], rows[in_sight:], len(rows) if total is None else total)


def _returned(user: User) -> _Folded:
    found = work.own_unsubmitted(user, Status.RETURNED)
    records, reasons = list(found[:_MOST]), dict[UUID, str]()
    for project, own in groupby(sorted(records, key=lambda each: each.project_id), lambda each: each.project):
        reasons |= own_day.reasons(project, own)
    return _folded([_own_row(each, reasons.get(each.pk, ""), "Correct") for each in records], found.count())


def _own_row(record: Record, words: str, action: str) -> dict[str, Any]:
    told = {"title": f"Test {record.number}", "place": own_day.place_of(record) or record.title, "words": words}
    form = reverse("edit", args=[record.project_id, record.pk])
    return told | {"project": record.project, "address": record.get_absolute_url(), "action": action, "form": form}


def _drafts(user: User) -> _Folded:
    records = work.own_unsubmitted(user, Status.DRAFT)
    unfinished = work.own_unfinished(user)
    rows = [
        {"title": each.title, "place": each.where, "words": each.waiting_for, "project": each.project}
        | {"address": each.get_absolute_url(), "action": "Finish", "form": each.get_absolute_url()}
        for each in unfinished[:_MOST]
    ]
    rows += [_own_row(each, "", "Finish") for each in records[:_MOST]]
    return _folded(rows, records.count() + unfinished.count())


@signed_in()
def home(request: HttpRequest, user: User) -> HttpResponse:
    held, standings, samples = rights(user, firms_book()), work.work_of(user), samples_due(user)
    steps = first_run(user)
    return render(
        request,
        "home/home.html",
        {
            "first_steps": steps,
            "starting": steps and open_projects_of(user).order_by("pk").last(),
            "is_alone": user.is_administrator and User.objects.count() == 1,
            "may_create": Right.MANAGE in held,
            "has_closed": projects_of(user).exclude(closed=None).exists(),
            "returned": _returned(user),
            "drafts": _drafts(user),
            "standings": _folded(standings, in_sight=max(2 * _IN_SIGHT, sum(bool(each.lines) for each in standings))),
            "samples": _folded(samples[:_MOST], len(samples)),
            "failed_mail": failures.visible_to(user).count() if Right.ISSUE in held else 0,
            "reminders": _folded(reminders(user)),
        },
    )


@signed_in()
def projects(request: HttpRequest, user: User) -> HttpResponse:
    """A search looks through the closed ones too, since that is how an old job is found."""
    found, words = projects_of(user), request.GET.get("q", "").split()[:10]
    for word in words:
        found = found.filter(Q(name__icontains=word) | Q(number__icontains=word) | Q(client__icontains=word))
    closed, only_closed = found.exclude(closed=None), "closed" in request.GET
    shown = closed if only_closed else found if words else found.filter(closed=None)
    rows, page = paginate(request, shown.alias(is_open=Q(closed=None)).order_by("-is_open", "name", "pk"))
    roles = dict(user.memberships.values_list("project", "role"))
    return render(
        request,
        "home/projects.html",
        {
            "projects": [work.Standing(each, roles.get(each.pk, "administrator"), []) for each in rows],
            "page": page,
            "only_closed": only_closed,
            "closed_count": closed.count(),
            "may_create": Right.MANAGE in rights(user, firms_book()),
        },
    )


routes = [path("", home, name="home"), path("projects/", projects, name="projects")]
