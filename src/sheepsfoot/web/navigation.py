"""The tabs above every page."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from sheepsfoot.methods.ids import STANDARD_COUNT
from sheepsfoot.web.access import AT_WORK, Visit
from sheepsfoot.web.models import Project, User
from sheepsfoot.web.query import whole_number
from sheepsfoot.web.services.field.own_day import usual_project
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.rights import Right, rights


class _Page(NamedTuple):
    route: str
    words: str
    right: Right = Right.READ
    is_of_project: bool = True
    """Whether its address names the project."""


class Tab(NamedTuple):
    address: str
    words: str
    is_here: bool
    pages: Sequence["Tab"] = ()


def _of_firm(route: str, words: str, right: Right = Right.READ) -> _Page:
    return _Page(route, words, right, is_of_project=False)


_RECORDS, _TRANSFER = _Page("log", "Records"), _Page("transfer", "Import and export")
_HISTORY, _REVIEW = _Page("history", "History", Right.MANAGE), _Page("review", "Review", Right.REVIEW)
_ISSUED = _Page("reports", "Issued")
# Six tabs fill a phone's width. A new page belongs under one of them.
_PROJECT_TABS = {
    "Today": (
        _Page("today", "Your day", Right.ENTER),
        _Page("sites", "Sites", Right.ENTER),
        _Page("field", "Field app", Right.ENTER),
    ),
    "Overview": (_Page("project", "Acceptance"), _Page("plan", "Plan"), _Page("areas", "Areas")),
    "Log": (_RECORDS, _Page("project-samples", "Samples"), _TRANSFER, _HISTORY),
    "Review": (_REVIEW,),
    "Reports": (_ISSUED, _Page("days", "Days"), _Page("project-billing", "Billing", Right.MANAGE)),
    "Setup": (
        _Page("specification", "Specification"),
        _Page("members", "Members", Right.MANAGE),
        _Page("settings", "Settings", Right.MANAGE),
    ),
}
_FIRM_TABS = {
    "Lab": (_of_firm("curves", "Curves"), _of_firm("samples", "Samples"), _of_firm("own-tests", "Own tests")),
    "Equipment": (_of_firm("equipment", "Equipment"),),
    "People": (_of_firm("people", "People"), _of_firm("mail", "Email", Right.STAFF)),
    "Log": (_RECORDS, _TRANSFER, _HISTORY),
    "Review": (_REVIEW,),
    "Reports": (
        _ISSUED,
        _of_firm("billing", "Billing"),
        _of_firm("letterhead", "Letterhead", Right.STAFF),
        _of_firm("standards", "Standards", Right.STAFF),
    ),
}


def project_at_work(visit: Visit) -> Project | None:
    """Where their next test belongs. From the firm's pages, that is the project that they came from."""
    if not visit.project.is_firm:
        return visit.project
    last = Project.objects.filter(closed=None, pk=whole_number(visit.request.COOKIES.get(AT_WORK, "")) or 0).first()
    return last if last and Right.ENTER in rights(visit.user, last) else usual_project(visit.user)


def _new_test(visit: Visit) -> str:
    """Whoever is looking at a gauge, or at its count, is about to test a project's ground."""
    request, project = visit.request, visit.project
    if not project.is_firm:
        return reverse("choose", args=[project.pk])
    named = request.resolver_match.kwargs if request.resolver_match else {}
    is_of_a_gauge = (
        request.path.startswith(reverse("equipment"))
        or named.get("method_id") == STANDARD_COUNT
        or ("record_id" in named and project.records.filter(pk=named["record_id"], method=STANDARD_COUNT).exists())
    )
    found = project_at_work(visit) if is_of_a_gauge else project
    return reverse("choose", args=[found.pk]) if found else reverse("home")


def _pages(visit: Visit) -> dict[str, dict[str, str]]:
    """Under each tab, the address and name of each page that this user may open."""
    project = visit.project
    has_areas = project.located_by != "stations" or project.areas.exists()
    return {
        tab: {
            reverse(page.route, args=[project.pk] if page.is_of_project else []): page.words
            for page in pages
            if page.right in visit.held and (page.route != "areas" or has_areas)
        }
        for tab, pages in (_FIRM_TABS if project.is_firm else _PROJECT_TABS).items()
    }


def _tabs(visit: Visit) -> Iterator[Tab]:
    groups, path = _pages(visit), visit.request.path
    here = max((each for pages in groups.values() for each in pages if path.startswith(each)), key=len, default="")
    if here == visit.project.get_absolute_url() and path.removeprefix(here)[:6] not in ("", "state/"):
        # Every address of a project starts with its overview's.
        here = here if visit.project.is_firm else ""
    for name, pages in groups.items():
        under = [Tab(address, words, address == here) for address, words in pages.items()]
        if len(under) > 1:
            yield Tab(under[0].address, name, here in pages, under)
        else:
            yield from under


def navigation(request: HttpRequest) -> dict[str, object]:
    user, visit = getattr(request, "user", None), getattr(request, "visit", None)
    if not isinstance(user, User):
        return {}
    return {
        "tabs": visit and list(_tabs(visit)),
        "new_test": visit and not visit.project.closed and _new_test(visit),
        "is_staff": bool(rights(user, firms_book())),
    }
