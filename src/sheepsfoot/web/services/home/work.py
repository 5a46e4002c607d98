"""What waits for one person in each project. It reads stored judgments, in a number of queries that never grows."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Count, F, Min, Q, QuerySet
from django.urls import reverse

from sheepsfoot.acceptance.frequency.blocking import OWED
from sheepsfoot.acceptance.obstacles import OPEN_FAILURES
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.web.background.judging import Glimpse, current_judgment, glimpses
from sheepsfoot.web.models import Project, Record, Role, Status, UnfinishedTest, User
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.reports import sending
from sheepsfoot.web.services.rights import Right, open_projects_of, projects_of, rights

_SINGULAR = {OPEN_FAILURES: "open failure", OWED: "test owed"}
_UNSIGNED = (Status.SUBMITTED, Status.RETURNED, Status.DRAFT)


class Line(NamedTuple):
    words: str
    address: str
    tone: str = ""
    """The style of its count: "bad", "soon" or none."""
    detail: str = ""


class Standing(NamedTuple):
    project: Project
    role: str
    lines: list[Line]
    is_current: bool = True
    """Whether its latest changes have been judged."""
    is_acceptable: bool = False

    @property
    def address(self) -> str:
        return (
            reverse("today", args=[self.project.pk])
            if self.role == Role.TECHNICIAN
            else self.project.get_absolute_url()
        )


class _Unsigned(NamedTuple):
    how_many: int
    oldest: date | None


def _obstacles(project: Project, tally: Iterable[Sequence[object]]) -> Iterator[Line]:
    for kind, count, page in sorted(tally, key=lambda row: (row[0] != OPEN_FAILURES, row[0] != OWED)):
        words = f"1 {_SINGULAR[str(kind)]}" if count == 1 and kind in _SINGULAR else f"{count:,} {kind}"
        words = words if kind in _SINGULAR else f"{str(kind).capitalize()}: {count:,}"
        yield Line(words, reverse("section", args=[project.pk, page]), "bad")


def _unsigned(records: QuerySet[Record]) -> dict[tuple[int, str], _Unsigned]:
    rows = records.filter(status__in=_UNSIGNED).values_list("project", "status").annotate(Count("status"), Min("date"))
    return {(project, status): _Unsigned(count, oldest) for project, status, count, oldest in rows}


def _for_an_engineer(project: Project, unsigned: Mapping[tuple[int, str], _Unsigned]) -> Iterator[Line]:
    log = reverse("log", args=[project.pk])
    if found := unsigned.get((project.pk, Status.SUBMITTED)):
        since = f"from {found.oldest}" if found.oldest else ""
        yield Line(f"{found.how_many:,} to review", reverse("review", args=[project.pk]), "soon", since)
    if found := unsigned.get((project.pk, Status.RETURNED)):
        yield Line(f"{found.how_many:,} returned", f"{log}?status={Status.RETURNED}")
    if found := unsigned.get((project.pk, Status.DRAFT)):
        yield Line(counted(found.how_many, "draft"), f"{log}?status={Status.DRAFT}")


def _for_an_administrator(project: Project, unsigned: Mapping[tuple[int, str], _Unsigned]) -> Iterator[Line]:
    """They cannot sign, so the log shows them what waits for an engineer."""
    submitted = f"{reverse('log', args=[project.pk])}?status={Status.SUBMITTED}"
    for line in _for_an_engineer(project, unsigned):
        yield line._replace(address=submitted, tone="") if line.tone else line


def standings(user: User, projects: QuerySet[Project]) -> list[Standing]:
    """Of open projects."""
    roles, judged = dict(user.memberships.values_list("project", "role")), glimpses(projects)
    unsigned = _unsigned(Record.objects.filter(project__in=projects))
    unsent = Counter(each.project_id for each in sending.unsent_amendments(projects))
    found = []
    for project in projects:
        role, glimpse = roles.get(project.pk, Role.ADMINISTRATOR), judged.get(project.pk, Glimpse([], False, False))
        lines = list(_obstacles(project, glimpse.tally))
        if role == Role.ENGINEER:
            lines += _for_an_engineer(project, unsigned)
        elif role == Role.ADMINISTRATOR or user.is_administrator:
            lines += _for_an_administrator(project, unsigned)
        if role in (Role.ENGINEER, Role.ADMINISTRATOR) and (count := unsent[project.pk]):
            lines.append(
                Line(f"{counted(count, 'amended report')} to send", reverse("reports", args=[project.pk]), "soon")
            )
        is_signed = not any((project.pk, status) in unsigned for status in _UNSIGNED)
        found.append(Standing(project, role, lines, glimpse.is_current, glimpse.acceptable and is_signed))
    return found


def _late_arrivals(user: User) -> Iterator[Standing]:
    """A device may send a test after its project was closed. Someone must still hear of it."""
    signs = set(user.memberships.filter(role=Role.ENGINEER).values_list("project", flat=True))
    closed = projects_of(user).exclude(closed=None)
    closed = closed if user.is_administrator else closed.filter(pk__in=signs)
    late = Record.objects.filter(project__in=closed, status=Status.SUBMITTED, current__created__gt=F("project__closed"))
    projects = list(Project.objects.filter(pk__in=late.values("project")))
    unsigned = _unsigned(Record.objects.filter(project__in=projects, status=Status.SUBMITTED))
    for project in projects:
        [line] = (_for_an_engineer if project.pk in signs else _for_an_administrator)(project, unsigned)
        yield Standing(project, "", [line._replace(detail="with some that arrived after it was closed")])


def work_of(user: User) -> list[Standing]:
    """Their open projects and the firm's book, with what they can sign first, and then what has failed."""
    found, book = [*standings(user, open_projects_of(user)), *_late_arrivals(user)], firms_book()
    if Right.REVIEW in rights(user, book) and (lines := list(_for_an_engineer(book, _unsigned(book.records.all())))):
        found.append(Standing(book, "", lines))

    def urgency(each: Standing) -> tuple[bool, ...]:
        tones = {line.tone for line in each.lines}
        return "soon" not in tones, "bad" not in tones, not tones

    return sorted(found, key=urgency)


def _still_theirs(user: User, saved: str) -> Q:
    """In a book where they can enter tests. In a closed one, only what was saved since, as from a device."""
    watched = (
        [] if user.is_administrator else user.memberships.filter(role=Role.CLIENT).values_list("project", flat=True)
    )
    books = list(projects_of(user).exclude(pk__in=watched).values_list("pk", flat=True))
    if Right.ENTER in rights(user, book := firms_book()):
        books.append(book.pk)
    return Q(project__in=books) & (Q(project__closed=None) | Q(**{f"{saved}__gt": F("project__closed")}))


def own_unsubmitted(user: User, status: Status) -> QuerySet[Record]:
    """The oldest first."""
    found = Record.objects.filter(_still_theirs(user, "current__created"), status=status)
    # Adding 0 keeps the database off the author's index, which would read every test that they ever entered.
    found = found.alias(by=F("author") + 0).filter(by=user.pk)
    return found.select_related("project").defer("words").order_by("date", "position")


def own_unfinished(user: User) -> QuerySet[UnfinishedTest]:
    found = UnfinishedTest.objects.filter(_still_theirs(user, "updated"), author=user)
    return found.select_related("project").order_by("updated")


def loose_ends(project: Project) -> list[Line]:
    """What someone about to close it should know."""
    tally = current_judgment(project).glance.get("tally", ())
    return [*_obstacles(project, tally), *_for_an_administrator(project, _unsigned(project.records.all()))]
