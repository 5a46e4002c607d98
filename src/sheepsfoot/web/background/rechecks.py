"""Finishing what a change to a much-used curve began. Any server takes up what was cut off."""

import logging
import time
from contextlib import suppress
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db import DatabaseError, connections, transaction
from django.db.models import Count, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from sheepsfoot.web.background import child_process, runner
from sheepsfoot.web.background.tasks import HEARTBEAT, Progress
from sheepsfoot.web.models import Project, Recheck, Record, Task
from sheepsfoot.web.query import PAGE
from sheepsfoot.web.services.records import rechecking
from sheepsfoot.web.services.reports import issuing
from sheepsfoot.web.services.review import foreseeing

LEASE = timedelta(seconds=15)
"""It may be short, because two processes at the same work only waste time."""
_LOOK_EVERY = 3.0
_AFTER_A_FAULT = timedelta(minutes=1)
_FAILURE = "Tests that depend on a changed record could not be computed again"


def watch() -> None:
    """For as long as this server runs."""

    def keep_looking() -> None:
        while True:
            try:
                resume()
            except DatabaseError:
                # The next look connects again.
                connections.close_all()
            time.sleep(_LOOK_EVERY)

    runner.start(keep_looking, failure=_FAILURE)


def resume(*_: object, **__: object) -> None:
    """Start on each that no living process holds."""
    free = Recheck.objects.filter(Q(held_until=None) | Q(held_until__lt=timezone.now()))
    for key in list(free.order_by("pk").values_list("pk", flat=True)):
        if free.filter(pk=key).update(held_until=timezone.now() + LEASE):
            _task_of(key).update(beat=timezone.now())
            runner.start(partial(_finish_in_a_process, key), failure=_FAILURE)


def _task_of(key: int) -> QuerySet[Task]:
    return Task.objects.filter(pk__in=Recheck.objects.filter(pk=key).values("task"))


def _finish_in_a_process(key: int) -> None:
    def progress() -> object:
        with suppress(DatabaseError):
            return _task_of(key).values_list("message", "done").first()
        connections.close_all()
        return None

    with suppress(ChildProcessError):
        if child_process.call(partial(finish, key), progress=progress):
            return
    logging.getLogger(__name__).error("%s. It is tried again in a minute.", _FAILURE)
    Recheck.objects.filter(pk=key).update(held_until=timezone.now() + _AFTER_A_FAULT)
    _task_of(key).update(
        message="It stopped, and goes on by itself in a minute. The server's log has any cause.", done=0
    )


def finish(key: int) -> None:
    if not (recheck := Recheck.objects.select_related("user").filter(pk=key).first()):
        return
    progress, task = Progress(Task()), _task_of(key)

    @transaction.atomic
    def beat() -> None:
        Recheck.objects.filter(pk=key).update(held_until=timezone.now() + LEASE)
        task.update(beat=timezone.now(), done=progress.done, total=progress.total, message=progress.stage)

    with runner.heartbeat(beat, every=HEARTBEAT):
        _compute_again(recheck, progress)
        revised = set(recheck.tests.values_list("record", flat=True))
        failing = recheck.tests.filter(record__verdict="fail").values("record").distinct().count()
        amended, outcome = _amend(recheck, revised, progress)
    now_failing = f" Of those, {failing:,} now fail{'s' * (failing == 1)}." if failing else ""
    message = f"Tests revised, because their result changed: {len(revised):,}.{now_failing}{amended}"
    with transaction.atomic():
        task.update(stored_state=Task.DONE, message=message, outcome=outcome)
        recheck.delete()


def _compute_again(recheck: Recheck, progress: Progress) -> None:
    """The firm's book goes first, because projects rest on it, and then the projects that are soonest done."""
    waiting = recheck.tests.filter(is_revised=False)
    progress.begin("Computing the tests again", waiting.count())
    while first := waiting.values("project").annotate(size=Count("pk")).order_by("-project__is_firm", "size")[:1]:
        for count in rechecking.turns(Project.objects.get(pk=first[0]["project"])):
            progress.done = min(progress.total, progress.done + count)


def _amend(recheck: Recheck, revised: set[UUID], progress: Progress) -> tuple[str, dict[str, object]]:
    causes = list(Record.objects.filter(pk__in=recheck.causes))
    if (site := recheck.site) is None or not (reports := foreseeing.to_amend(recheck.user, revised, causes)):
        return "", {}
    progress.begin("Amending the reports", len(reports))
    amended, troubles = issuing.amend_all(recheck.user, progress.each(reports), site, foreseeing.why_amended(causes))
    links = [(each.number, reverse("report", args=[each.project_id, each.pk])) for each in amended[:PAGE]]
    return f" Amended reports issued: {len(amended):,}. None has been sent.", {"warnings": troubles, "links": links}
