"""The stored state that pages show, how far it is behind, and bringing it up to date."""

import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from django.db import DatabaseError, connection, transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from sheepsfoot import __version__
from sheepsfoot.web.background import child_process, runner
from sheepsfoot.web.models import Event, Judgment, JudgmentPart, Project, RecheckedTest, Record, Status
from sheepsfoot.web.services.areas import area_setup
from sheepsfoot.web.services.firm.names import RENAMED
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.records import rechecking
from sheepsfoot.web.services.records.changed_results import NOT_COMPUTED
from sheepsfoot.web.services.records.revisions import FAILURE_REPLACED
from sheepsfoot.web.services.reports import letter_scope
from sheepsfoot.web.services.review.shown_state import SHAPE, parts_of, summary_of
from sheepsfoot.web.services.review.state import BEARING_ON_EVERY_PROJECT, OF_THE_FIRM, state_of

SMALL = 1000
"""A project of up to this many records is judged within the request."""
LEASE = timedelta(seconds=90)
"""Longer than its renewal can be kept waiting for SQLite's write lock."""
_RENEW_EVERY = 10.0
_AFTER_A_FAULT = timedelta(minutes=1)
_SAMPLE_DECISIONS = ("approved sample", "rejected sample", "withdrew the decision on sample")
_AREA_EVENTS = (area_setup.ADDED, area_setup.CHANGED, area_setup.REMOVED)
"""An area's grades and outline bear on what a final letter covers."""
_ACCEPTANCE_EVENTS = (
    "entered",
    "revised",
    *Status.values,
    "settings",
    *_SAMPLE_DECISIONS,
    *_AREA_EVENTS,
    FAILURE_REPLACED,
    RENAMED,
    NOT_COMPUTED,
)
"""The events that can change a job or a record's status. A remark or a report cannot."""
_MOST_SIFTED = 500
_turns: dict[int, threading.Lock] = {}
"""By project, held while a request judges it."""


class JudgmentView(NamedTuple):
    stored: Judgment | None
    """None while a large project waits for its first judgment."""
    behind: int = 0
    """How many changes that bear on it have been made since."""
    has_failed: bool = False
    parts: dict[str, Any] | None = None
    """If it was judged just now."""
    rechecking: int = 0
    """How many of its tests wait to be computed again. It is not judged until none does."""

    @property
    def is_current(self) -> bool:
        return self.stored is not None and not self.behind

    @property
    def glance(self) -> dict[str, Any]:
        return self.stored.glance if self.stored else {}

    @property
    def acceptable(self) -> bool:
        """Never on the word of a judgment that is behind."""
        return self.is_current and bool(self.glance["acceptable"])

    def sections(self, *, advice: bool) -> list[dict[str, Any]]:
        return [each for each in self.glance.get("sections", ()) if advice or not each["for_screen"]]

    def part(self, name: str) -> Any:
        if self.parts is not None:
            return self.parts.get(name)
        return self.stored and self.stored.parts.filter(name=name).values_list("content", flat=True).first()

    def parts_named(self, names: Iterable[str]) -> Iterator[Any]:
        """Those that exist, in any order."""
        wanted = list(names)
        if self.parts is not None:
            yield from (self.parts[name] for name in wanted if name in self.parts)
        elif self.stored:
            for start in range(0, len(wanted), _MOST_SIFTED):
                some = self.stored.parts.filter(name__in=wanted[start : start + _MOST_SIFTED])
                yield from some.values_list("content", flat=True)

    def changed_since(self) -> set[str]:
        """The keys of the project's records that have been entered, revised or reviewed since it was judged."""
        if not (self.stored and self.behind):
            return set()
        return set(_events_since(self.stored).values_list("subject", flat=True))


def current_judgment(project: Project) -> JudgmentView:
    """At once, whatever the project's size. A large one that is behind is then judged in the background."""
    # Counted first, because each test that leaves the queue revised puts the stored judgment behind.
    waiting = rechecking.waiting_in(project).count()
    found = _as_stored(project.pk)
    if waiting:
        return found._replace(behind=found.behind + waiting, rechecking=waiting)
    if _is_fresh(found):
        return found
    if _is_small(project):
        return _judged_here(project.pk)
    transaction.on_commit(partial(_catch_up_later, project.pk))
    return found


class Glimpse(NamedTuple):
    """The least that can be said of a stored judgment."""

    tally: list[tuple[str, int, str]]
    acceptable: bool
    is_current: bool


def glimpses(projects: QuerySet[Project]) -> dict[int, Glimpse]:
    """Of those that have been judged, in one query. None is judged here: those that are behind are queued."""
    events = Event.objects.filter(action__in=_ACCEPTANCE_EVENTS)
    own = Record.objects.filter(project=OuterRef(OuterRef("pk")))
    used = Exists(own.filter(equipment=OuterRef("equipment"))) & Exists(own.filter(date=OuterRef("date")))
    since = {"project": firms_book(), "position__gt": OuterRef("firm_position")}
    # As `_own_changes` and `_firms_changes` count them.
    is_behind = (
        Exists(RecheckedTest.objects.filter(project=OuterRef("pk"), is_revised=False))
        | Exists(events.filter(project=OuterRef("pk"), position__gt=OuterRef("position")))
        | Exists(events.filter(**since).exclude(action="entered"))
        | Exists(Record.objects.filter(Q(method__in=BEARING_ON_EVERY_PROJECT) | ~Q(equipment="") & used, **since))
        | Q(position__gte=F("project__events_count")) & ~Q(head=F("project__head"))
    )
    stored = Judgment.objects.filter(project__in=projects, engine=__version__).annotate(is_behind=is_behind)
    found = {
        key: Glimpse(glance["tally"], glance["acceptable"] and not behind, not behind)
        for key, glance, behind in stored.values_list("pk", "glance", "is_behind").iterator(50)
        if glance.get("shape") == SHAPE
    }
    for project in projects:
        if not (project.pk in found and found[project.pk].is_current):
            transaction.on_commit(partial(_look_later, project))
    return found


def _look_later(project: Project) -> None:
    runner.enqueue(("look", project.pk), partial(current_judgment, project), failure=f"{project} could not be judged")


def judged_now(project: Project) -> JudgmentView:
    """Never behind, however long that takes."""
    rechecking.finish_in(project)
    found = _as_stored(project.pk)
    return found if _is_fresh(found) else _judged_here(project.pk)


def _judged_here(project_id: int) -> JudgmentView:
    """Requests that arrive while it is being judged wait for that judgment, and share it."""
    if connection.in_atomic_block:
        # A transaction sees changes that no other does, and may hold a lock that the judge is waiting for.
        return _judge_and_store(project_id)
    asked = _heads(project_id)
    with _turns.setdefault(project_id, threading.Lock()):
        found = _as_stored(project_id)
        if found.behind and all(getattr(found.stored, end) >= asked[end] for end in ("position", "firm_position")):
            # It has every change that was made before this request, which is all that a judgment of its own would.
            return found._replace(behind=0)
        return found if _is_fresh(found) else _judge_and_store(project_id)


def _judge_and_store(project_id: int) -> JudgmentView:
    judgment, parts = _judge(project_id)
    # The page can be read even when the disk is full.
    with suppress(DatabaseError):
        _store(judgment, parts)
    return JudgmentView(judgment, parts=parts)


def _is_small(project: Project) -> bool:
    # In the order of an index, so that no more rows are read than are counted.
    own = project.records.order_by("position").values("position")[: SMALL + 1].count()
    return own <= SMALL and own + firms_book().records.filter(method__in=OF_THE_FIRM)[: SMALL + 1].count() <= SMALL


def _is_fresh(found: JudgmentView) -> bool:
    """What is due for calibration changes with the day. The verdict does not."""
    return found.is_current and found.glance["day"] == str(timezone.localdate())


def _heads(project_id: int) -> dict[str, Any]:
    ends = Project.objects.filter(Q(pk=project_id) | Q(is_firm=True)).order_by("is_firm")
    rows = list(ends.values_list("events_count", "head"))
    return dict(zip(("position", "head", "firm_position", "firm_head"), (*rows[0], *rows[-1]), strict=True))


def _as_stored(project_id: int) -> JudgmentView:
    stored = Judgment.objects.filter(pk=project_id).first()
    if stored is None or stored.engine != __version__ or stored.glance.get("shape") != SHAPE:
        return JudgmentView(None, has_failed=bool(stored and stored.has_failed))
    now, behind = _heads(project_id), 0
    for chain, count in (("", _own_changes), ("firm_", _firms_changes)):
        if getattr(stored, f"{chain}head") != now[f"{chain}head"]:
            if now[f"{chain}position"] <= getattr(stored, f"{chain}position"):
                # It was judged on another chain than this.
                return JudgmentView(None, has_failed=stored.has_failed)
            behind += count(stored)
    passed = now["position"] - stored.position + now["firm_position"] - stored.firm_position
    if not behind and passed > _MOST_SIFTED // 2:
        # So that the same events are not sifted at every visit.
        with suppress(DatabaseError), transaction.atomic():
            Judgment.objects.filter(pk=project_id, at=stored.at).update(**now)
    return JudgmentView(stored, behind, stored.has_failed)


def _events_since(stored: Judgment) -> QuerySet[Event]:
    return Event.objects.filter(project=stored.pk, position__gt=stored.position, action__in=_ACCEPTANCE_EVENTS)


def _own_changes(stored: Judgment) -> int:
    return _events_since(stored).count()


def _firms_changes(stored: Judgment) -> int:
    """Another project's standard count, or a new curve that no test here depends on yet, changes nothing here."""
    events = Event.objects.filter(
        project=firms_book(), position__gt=stored.firm_position, action__in=_ACCEPTANCE_EVENTS
    )
    since = list(events.values_list("action", "subject")[: _MOST_SIFTED + 1])
    if len(since) > _MOST_SIFTED:
        return events.count()
    own = Record.objects.filter(project=stored.pk)
    used = Exists(own.filter(equipment=OuterRef("equipment"))) & Exists(own.filter(date=OuterRef("date")))
    new = [subject for action, subject in since if action == "entered"]
    bearing = Record.objects.filter(Q(method__in=BEARING_ON_EVERY_PROJECT) | ~Q(equipment="") & used, pk__in=new)
    return len(since) - len(new) + bearing.count()


def _judge(project_id: int) -> tuple[Judgment, dict[str, Any]]:
    # The heads are read first, so a change made meanwhile counts as one that it is behind.
    heads, at = _heads(project_id), timezone.now()
    state = state_of(project := Project.objects.get(pk=project_id))
    glance = summary_of(state, timezone.localdate(at))
    parts = parts_of(state) | {letter_scope.LETTERS: letter_scope.digests(project, state)}
    return Judgment(project_id=project_id, engine=__version__, at=at, glance=glance, **heads), parts


@transaction.atomic
def _store(judgment: Judgment, parts: dict[str, Any]) -> None:
    """Last write wins. Each result records the position in the audit log at which it was computed."""
    Judgment.objects.bulk_create(
        [judgment],
        update_conflicts=True,
        unique_fields=["project"],
        update_fields=["engine", "at", "position", "head", "firm_position", "firm_head", "glance", "has_failed"],
    )
    JudgmentPart.objects.filter(judgment=judgment).delete()
    JudgmentPart.objects.bulk_create(
        JudgmentPart(judgment=judgment, name=name, content=content) for name, content in parts.items()
    )


def judge_now(project_id: int) -> None:
    _store(*_judge(project_id))


def catch_up(project_id: int) -> bool:
    """Judge it in a process of its own, unless another server is doing so or has just done. Whether this one did."""
    Judgment.objects.bulk_create([Judgment(project_id=project_id)], ignore_conflicts=True)
    row = Judgment.objects.filter(pk=project_id)
    if _is_fresh(_as_stored(project_id)):
        return False
    if not row.filter(Q(held_until=None) | Q(held_until__lt=timezone.now())).update(held_until=timezone.now() + LEASE):
        return False

    def renew() -> None:
        row.update(held_until=timezone.now() + LEASE)

    began = time.monotonic()
    with runner.heartbeat(renew, every=_RENEW_EVERY):
        try:
            is_done = child_process.call(partial(judge_now, project_id), yielding=True)
        except ChildProcessError as error:
            logging.getLogger(__name__).error("Project %s could not be judged: %s", project_id, error)
            is_done = False
    # A project that never stops changing rests for as long as it was judged, and so takes half a core at most.
    rest = timedelta(seconds=time.monotonic() - began) if is_done else _AFTER_A_FAULT
    row.update(held_until=timezone.now() + rest, has_failed=not is_done)
    return is_done


def _catch_up_later(project_id: int) -> None:
    """Each server judges one project at a time, in the order in which they were asked for."""
    failure = f"Project {project_id} could not be judged"
    runner.enqueue(("judge", project_id), partial(catch_up, project_id), failure=failure)
