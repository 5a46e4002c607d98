"""A month's tests, hours and visits, by project and person."""

import calendar
import datetime
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Q, QuerySet

from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods import find_method, group_of
from sheepsfoot.methods.ids import (
    CLASSIFICATION,
    GAUGE_TABLE,
    INSPECTION,
    OBSERVATION,
    OWN_TEST,
    REPORTED_CURVE,
    STANDARD_COUNT,
)
from sheepsfoot.web.models import Membership, Project, Record, Revision, Role, SiteVisit, Status, User
from sheepsfoot.web.models.visits import hours_of
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.rights import Right, rights

FIELD, LABORATORY, OBSERVED = "field", "laboratory", "observation"
_NOT_TESTS = (CLASSIFICATION, GAUGE_TABLE, REPORTED_CURVE, STANDARD_COUNT)
"""These are worked out from other tests, copied from elsewhere, or checks of the firm's own equipment."""


class Kind(NamedTuple):
    place: str
    title: str


@dataclass
class Work:
    """One person's, on one project."""

    project: Project
    person: str
    visits: list[SiteVisit] = field(default_factory=list)
    tests: Counter[Kind] = field(default_factory=Counter)
    retests: Counter[Kind] = field(default_factory=Counter)
    """Of `tests`, those that retest another."""
    not_approved: Counter[Kind] = field(default_factory=Counter)

    @property
    def minutes(self) -> int:
        return sum(each.minutes for each in self.visits)

    @property
    def figures(self) -> tuple[int | str, ...]:
        """In the order of FIGURES."""
        counts = (
            sum(count for kind, count in self.tests.items() if kind.place == place)
            for place in (FIELD, LABORATORY, OBSERVED)
        )
        trips = len(self.visits), hours_of(self.minutes), sum(each.miles for each in self.visits)
        return (*trips, *counts, self.retests.total(), self.not_approved.total())


FIGURES = ("Visits", "Hours", "Miles", "Field tests", "Lab tests", "Observations", "Retests", "Not yet approved")


def total_of(rows: list[Work]) -> tuple[int | str, ...]:
    whole = Work(rows[0].project, "")
    for each in rows:
        whole.visits += each.visits
        whole.tests += each.tests
        whole.retests += each.retests
        whole.not_approved += each.not_approved
    return whole.figures


def _managed(user: User) -> QuerySet[Project]:
    """Closed ones too, whose last month is still to be billed."""
    if user.is_administrator:
        return Project.objects.all()
    own = user.memberships.filter(role__in=(Role.ENGINEER, Role.ADMINISTRATOR)).values("project")
    return Project.objects.filter(Q(pk__in=own) | Q(is_firm=True, pk__in=_book_if_managed(user)))


def _book_if_managed(user: User) -> list[int]:
    book = firms_book()
    return [book.pk] if Right.MANAGE in rights(user, book) else []


def _kind_of(method_id: str, test_name: str, is_own_field_test: bool) -> Kind | None:
    if method_id == OWN_TEST:
        return Kind(FIELD if is_own_field_test else LABORATORY, test_name)
    is_seen = method_id in (INSPECTION, OBSERVATION)
    place = OBSERVED if is_seen else {"field": FIELD, "lab": LABORATORY}.get(group_of(method_id))
    return Kind(place, find_method(method_id).title) if place and method_id not in _NOT_TESTS else None


def _tests(projects: list[int], days: tuple[datetime.date, datetime.date]) -> list[QuerySet[Record]]:
    """A test with no date belongs to the month in which it was first saved, so that it is billed once."""
    live = Record.objects.filter(project__in=projects).exclude(status=Status.VOID)
    handed_in = live.exclude(status=Status.DRAFT, approved=None)
    first_saved = Revision.objects.filter(record__in=handed_in.filter(date=None), count=1, created__date__range=days)
    return [handed_in.filter(date__range=days), Record.objects.filter(pk__in=first_saved.values("record"))]


def work_of(user: User, month: datetime.date, project: Project | None = None) -> list[Work]:
    """Everyone's on the projects that this user manages, less an assurance tester's, and their own on the others."""
    days = month.replace(day=1), month.replace(day=calendar.monthrange(month.year, month.month)[1])
    managed = set(_managed(user).values_list("pk", flat=True))
    joined = user.memberships.exclude(role=Role.CLIENT).values_list("project", flat=True)
    projects = Project.objects.in_bulk([project.pk] if project else [*managed, *joined, firms_book().pk])
    outsiders = set(Membership.objects.filter(role=Role.ASSURANCE).values_list("project", "user"))
    found: dict[tuple[int, str], Work] = {}

    def work(project_id: int, person: str) -> Work:
        return found.setdefault((project_id, normalize_name(person)), Work(projects[project_id], person))

    visits = SiteVisit.objects.filter(project__in=list(projects), date__range=days).select_related("person")
    for visit in visits.order_by("date", "pk"):
        is_ours = visit.project_id in managed and (visit.project_id, visit.person_id) not in outsiders
        if is_ours or visit.person_id == user.pk:
            work(visit.project_id, str(visit.person)).visits.append(visit)
    people = list(User.objects.all())
    names = {each.pk: str(each) for each in people}
    # A test keeps the name that its technician had then. A name in use today outranks another's former one.
    present = {normalize_name(former): str(each) for each in people for former in each.other_names.splitlines()}
    present |= {normalize_name(name): name for name in names.values()}
    columns = ("project", "author", "summary", "status", "retest_of", "method", "test_name", "is_own_field_test")
    for tests in _tests(list(projects), days):
        for project_id, author, summary, status, retest_of, *method in tests.values_list(*columns).iterator():
            # An import is entered by one person, and names whoever ran each test.
            person = summary.get("technician") or names[author]
            person = present.get(normalize_name(person), person)
            is_theirs = normalize_name(person) == normalize_name(str(user))
            is_ours = project_id in managed and (project_id, author) not in outsiders
            if (kind := _kind_of(*method)) and (is_ours or is_theirs):
                row = work(project_id, person)
                row.tests[kind] += 1
                row.retests[kind] += bool(retest_of)
                row.not_approved[kind] += status != Status.APPROVED
    return sorted(found.values(), key=_in_order)


def _in_order(work: Work) -> tuple[bool, str, int, str]:
    return work.project.is_firm, work.project.name.casefold(), work.project.pk, work.person.casefold()
