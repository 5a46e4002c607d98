"""Long work runs beside the server that took the request. Any server can show how it is going.

def work(progress: Progress) -> Done:
    with progress.file("tests.csv") as out: ...
    return Done("Wrote 40 tests.")

return redirect(start(user, project, Right.READ, "Export", work, size=40))
"""

import logging
import math
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import partial
from typing import IO, BinaryIO, NamedTuple, TypeVar, cast

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection
from django.db.models import QuerySet
from django.utils import timezone

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.background import child_process, patience, runner
from sheepsfoot.web.models import Project, Task, User
from sheepsfoot.web.models.transfers import SILENCE
from sheepsfoot.web.services.rights import Refused, Right, require
from sheepsfoot.web.serving.outages import is_outage

SHORT = 150
"""Work on up to this many records is finished within the request."""
MOST_AT_ONCE = 3
KEPT = timedelta(days=7)
HEARTBEAT = 2.0
_Item = TypeVar("_Item")
_log = logging.getLogger(__name__)


class Done(NamedTuple):
    message: str
    warnings: Sequence[str] = ()
    links: Sequence[tuple[str, str]] = ()
    """The words and the address of each."""
    more: Mapping[str, object] = {}


class Progress:
    """The work only sets numbers here, so it may do so inside a transaction. The heartbeat stores them."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self.done, self.total, self.stage = 0, task.total, ""
        self.stuck: patience.Stuck | None = None
        """A thread cannot be ended, so work that was given up on ends itself at its next step."""

    def begin(self, stage: str, total: int = 0) -> None:
        if self.stuck:
            raise self.stuck
        self.stage, self.done, self.total = stage, 0, total

    def each(self, items: Iterable[_Item]) -> Iterator[_Item]:
        for item in items:
            if self.stuck:
                raise self.stuck
            yield item
            self.done += 1

    @contextmanager
    def file(self, name: str) -> Iterator[BinaryIO]:
        """The file that the task gives its owner. It is stored only if it is written whole."""
        with tempfile.TemporaryFile() as out:
            yield cast(BinaryIO, out)
            out.seek(0)
            _keep(self._task, name, out)


Work = Callable[[Progress], Done]


def file_name(words: str) -> str:
    """Safe in a zip and on any system."""
    return re.sub(r"[^\w.() -]+", "-", words).strip(" .-")[-120:] or "file"


def _keep(task: Task, name: str, content: IO[bytes]) -> None:
    task.file, task.file_name = default_storage.save(f"tasks/{task.pk.hex}", File(content)), file_name(name)
    task.save(update_fields=["file", "file_name"])


def tasks_of(user: User, project: Project, held: set[Right]) -> QuerySet[Task]:
    return project.tasks.filter(owner=user, right__in=[each.name for each in held], created__gte=timezone.now() - KEPT)


def hold(user: User, project: Project, right: Right, name: str, content: IO[bytes]) -> Task:
    """Keep an upload where any server can read it again."""
    require(user, project, right)
    _clear_old()
    task = Task.objects.create(
        owner=user, project=project, right=right.name, title=file_name(name), stored_state=Task.UPLOADED
    )
    _keep(task, name, content)
    return task


def start(
    user: User, project: Project, right: Right, title: str, work: Work, *, size: int, heavy: bool = False
) -> Task:
    """`size` is about how many records the work handles. The work may raise Refused or InputError.

    `heavy` work gets a process of its own, and so must pickle. As a thread it would slow every request of this server.
    """
    require(user, project, right)
    running = Task.objects.filter(owner=user, stored_state=Task.RUNNING, beat__gte=timezone.now() - SILENCE)
    if running.count() >= MOST_AT_ONCE:
        raise Refused(f"You have {MOST_AT_ONCE} imports or exports running. Let one finish first.")
    _clear_old()
    task = Task.objects.create(owner=user, project=project, right=right.name, title=title[:300], total=size)
    # Another thread could not see what an open transaction has written.
    if size <= SHORT or connection.in_atomic_block:
        _run(task, work, Progress(task))
    else:
        target = _run_in_a_process if heavy else _run_with_heartbeat
        runner.start(partial(target, task, work), failure=f"Task {task.pk} failed")
    return task


def _run(task: Task, work: Work, progress: Progress) -> None:
    try:
        done = work(progress)
        task.stored_state, task.message = Task.DONE, done.message
        task.outcome = {"warnings": list(done.warnings), "links": list(done.links), **done.more}
    except (Refused, InputError, ChildProcessError) as error:
        task.stored_state, task.message = Task.FAILED, str(error)
    except Exception as error:
        _log.exception("Task %s failed", task.pk)
        cause = "The database or the disk failed. Run it again." if is_outage(error) else "It hit a bug in Sheepsfoot."
        task.stored_state, task.message = Task.FAILED, f"{cause} The server's log has the cause."
    task.message = task.message.replace("\0", "")
    task.save(update_fields=["stored_state", "message", "outcome"])


def _run_in_a_process(task: Task, work: Work) -> None:
    message = "Its process was ended, possibly out of memory. Run it again."
    try:
        # It is watched from here, where it can be ended.
        unwatched = partial(_run_with_heartbeat, task, work, math.inf)
        if child_process.call(unwatched, progress=partial(_stored_progress, task)):
            return
    except patience.Stuck as error:
        message = str(error)
    except OSError:
        _log.exception("Task %s could not be started", task.pk)
    with suppress(DatabaseError):
        _give_up(task, message)


def _run_with_heartbeat(task: Task, work: Work, longest_step: float | None = None) -> None:
    progress = Progress(task)
    waiting = patience.Patience(longest_step or patience.LONGEST_STEP, lambda: (progress.stage, progress.done))

    def beat() -> None:
        try:
            waiting.waited(HEARTBEAT)
        except patience.Stuck as error:
            progress.stuck = error
            _give_up(task, str(error))
        else:
            _store_progress(task, progress)

    with runner.heartbeat(beat, every=HEARTBEAT):
        _run(task, work, progress)


def _give_up(task: Task, message: str) -> None:
    if Task.objects.filter(pk=task.pk, stored_state=Task.RUNNING).update(stored_state=Task.FAILED, message=message):
        _log.error("Task %s: %s", task.pk, message)


def _stored_progress(task: Task) -> object:
    try:
        return Task.objects.filter(pk=task.pk).values_list("message", "done").first()
    except DatabaseError:
        connection.close()
        return None


def _store_progress(task: Task, progress: Progress) -> None:
    Task.objects.filter(pk=task.pk, stored_state=Task.RUNNING).update(
        beat=timezone.now(), done=progress.done, total=progress.total, message=progress.stage
    )


def _clear_old() -> None:
    for task in Task.objects.filter(created__lt=timezone.now() - KEPT)[:100]:
        # Windows cannot delete a file that a backup is reading. It goes next time.
        with suppress(PermissionError):
            if task.file:
                task.file.delete(save=False)
            task.delete()
