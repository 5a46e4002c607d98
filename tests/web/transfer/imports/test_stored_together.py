"""An import stores many tests with a few statements, and gives way to other writers."""

import threading
from itertools import count

import pytest
from django.db import connection, connections, transaction
from django.test.utils import CaptureQueriesContext

from sheepsfoot.web import write_lock
from sheepsfoot.web.models import Project
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.transfer.imports import transactions
from tests.web.serving.test_faults import until
from tests.web.transfer.imports.logs import log, row


def rows(numbers, day=6):
    return [row(number, day, "96.0", at=f"Lot {day}-{at}") for at, number in enumerate(numbers)]


@pytest.mark.parametrize("is_numbered", [True, False])
def test_a_row_needs_no_query_of_its_own(job, monkeypatch, is_numbered):
    monkeypatch.setattr(transactions, "TURN", 3600)
    counts = []
    for day, size in ((5, 1), (6, 10), (7, 30)):
        numbers = [100 * day + each if is_numbered else "" for each in range(size)]
        address = job.upload(log(*rows(numbers, day)))
        with CaptureQueriesContext(connection) as queries:
            job.browser.post(address, {"action": "import"})
        counts.append(len(queries))
    assert counts[1] == counts[2] and job.records().count() == 41


def test_an_imported_test_is_stored_as_the_first_of_its_file_is(job):
    """The first goes the way of a test that is typed."""
    job.bring_in(log(row(1, 6, "96.0", at="Lot 1"), row(2, 6, "96.0", at="Lot 2")))
    stored = []
    for record in job.records().order_by("position"):
        event = job.project.events.get(subject=str(record.pk))
        columns = (record.status, record.version, record.sequence, record.verdict, record.percent, record.author)
        stored.append((columns, event.position - record.position, list(event.facts), record.current.result["lines"]))
    assert stored[0] == stored[1]


def test_a_refused_row_takes_no_number(job):
    lines = rows([""] * 5)
    lines[2] = lines[2].replace("105.6", "-105.6")
    assert job.tally(log(*lines)) == {"new": 4, "error": 1}
    typed = job.world.enter(job.records().first().current.fields | {"id": None}, project=job.project)
    assert sorted(job.records().values_list("number", flat=True)) == list("12345") and typed.number == "5"


@pytest.mark.parametrize("meanwhile", ["saved", "closed"])
def test_what_is_done_between_two_turns_is_seen(job, monkeypatch, meanwhile):
    real, turns = transactions.project_transaction, count(1)

    def after_another(*given, **more):
        if next(turns) == 3 and meanwhile == "saved":
            job.world.enter(job.records().first().current.fields | {"id": None, "location": "Pad"}, project=job.project)
        elif job.records().count() == 2 and meanwhile == "closed":
            Project.objects.filter(pk=job.project.pk).update(closed=job.project.events.first().at)
        return real(*given, **more)

    monkeypatch.setattr(transactions, "TURN", 0)
    monkeypatch.setattr(transactions, "project_transaction", after_another)
    tally = job.tally(log(*rows([1, 2, 3])))
    Project.objects.update(closed=None)
    numbers = list(job.records().order_by("position").values_list("number", flat=True))
    if meanwhile == "saved":
        assert (tally, numbers) == ({"new": 3}, ["1", "2", "3", "2026-04-06/3"])
    else:
        assert (tally, numbers) == ({"new": 2, "error": 1}, ["1", "2"])


def test_only_another_writer_knocks(transactional_db):
    def in_a_thread(work):
        thread = threading.Thread(target=lambda: (work(), connections.close_all()))
        thread.start()
        return thread

    project_setup.firms_book()
    with write_lock.listening() as door:
        with transaction.atomic():
            Project.objects.update(client="Ours")
            in_a_thread(Project.objects.count).join()
            assert not door.has_knock()
            waiting = in_a_thread(lambda: Project.objects.update(client="Theirs"))
            until(door.has_knock)
        door.give_way()
        waiting.join()
        assert not door.has_knock() and Project.objects.get().client == "Theirs"
