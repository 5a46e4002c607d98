"""Work that never ends is given up on, and its user is told."""

import threading
import time
from functools import partial

import pytest
from django.test import RequestFactory

from sheepsfoot.web.background import child_process, judging, patience, runner, tasks
from sheepsfoot.web.models import Judgment, Task
from sheepsfoot.web.services.rights import Right
from sheepsfoot.web.serving.outages import Outages
from tests.web.world import World

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    for module, name in ((child_process, "LOOK_EVERY"), (tasks, "HEARTBEAT")):
        monkeypatch.setattr(module, name, 0.05)
    for module, name in ((child_process, "BRIEF"), (patience, "LONGEST_STEP")):
        monkeypatch.setattr(module, name, 0.5)


def hang(*_):
    time.sleep(3600)


def test_only_time_without_progress_counts():
    steps = iter([1, 1, 2, 2, 3, 3, 3])
    waiting = patience.Patience(120, lambda: next(steps))
    for _ in range(6):
        waiting.waited(60)
    with pytest.raises(patience.Stuck, match="no progress for 2 minutes"):
        waiting.waited(60)


def test_a_stuck_child_is_ended_and_its_request_is_told():
    with pytest.raises(patience.Stuck) as caught:
        child_process.result_of(partial(time.sleep, 3600))
    answer = Outages(print).process_exception(RequestFactory().post("/", HTTP_ACCEPT="text/html"), caught.value)
    assert answer.status_code == 503 and "was stopped. Run it again." in answer.text


def test_a_task_in_a_process_is_ended(transactional_db):
    world = World()
    task = tasks.start(world.engineer, world.project, Right.READ, "Export", hang, size=1000, heavy=True)
    runner.wait_until_idle()
    task.refresh_from_db()
    assert task.state == Task.FAILED and "made no progress" in task.message


def test_a_task_in_a_thread_is_given_up_and_goes_no_further(transactional_db):
    world, freed, done = World(), threading.Event(), []

    def work(progress):
        freed.wait(60)
        done.extend(progress.each("abc"))
        return tasks.Done("Done.")

    task = tasks.start(world.engineer, world.project, Right.READ, "Amend", work, size=1000)
    while task.state == Task.RUNNING:
        time.sleep(0.05)
        task.refresh_from_db()
    freed.set()
    runner.wait_until_idle()
    task.refresh_from_db()
    assert (task.state, done) == (Task.FAILED, []) and "made no progress" in task.message


def test_a_stuck_judgment_shows_as_failed(transactional_db, monkeypatch):
    monkeypatch.setattr(judging, "judge_now", hang)
    project = World().project
    assert not judging.catch_up(project.pk)
    assert Judgment.objects.get(pk=project.pk).has_failed


def test_stuck_work_does_not_hold_up_the_queue_and_is_not_started_twice():
    freed, later, again = threading.Event(), threading.Event(), threading.Event()
    runner.enqueue("stuck", freed.wait, failure="")
    runner.enqueue("later", later.set, failure="")
    try:
        assert later.wait(60)
        runner.enqueue("stuck", again.set, failure="")
    finally:
        freed.set()
    runner.wait_until_idle()
    assert not again.is_set()
