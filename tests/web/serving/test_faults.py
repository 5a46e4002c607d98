"""Real servers are killed, starved of disk and cut off from their database. No acknowledged test may be lost."""

import csv
import io
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from uuid import UUID, uuid4

import pytest

from tests.web.installed import GONE, Browser, ask, multipart, needs_postgres, on_both

TESTS = "SELECT id, number FROM logbook_record WHERE method = 'nuclear-soil'"
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit a running process's files")


def until(holds):
    ends = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < ends
        time.sleep(0.02)


class Clients:
    """Each test is either acknowledged, with its number, or in doubt."""

    def __init__(self, logbook):
        self.logbook, self.acknowledged, self.in_doubt = logbook, {UUID(logbook.facts["test"]): "1"}, []
        self.refusals = []

    def send(self, server, key):
        try:
            answer = server.put(key)
        except GONE:
            answer = None
        if answer and answer.status in (200, 201):
            assert self.acknowledged.setdefault(key, answer.json["number"]) == answer.json["number"]
        else:
            self.in_doubt.append(key)
            self.refusals += [answer] * bool(answer)
        return answer

    @contextmanager
    def writing(self, *servers):
        ended = threading.Event()

        def write(server):
            while not ended.is_set():
                if not (answer := self.send(server, uuid4())) or answer.status != 201:
                    ended.wait(0.2)

        with ThreadPoolExecutor(6) as pool:
            writers = [pool.submit(write, servers[each % len(servers)]) for each in range(6)]
            try:
                yield
            finally:
                ended.set()
            for each in writers:
                each.result()

    def wait_for(self, more):
        wanted = len(self.acknowledged) + more
        until(lambda: len(self.acknowledged) >= wanted)

    def stored(self):
        return {UUID(str(key)): number for key, number in self.logbook.sql(TESTS)}

    def settle(self, server):
        """What was acknowledged is there. Then the rest is sent again, and everything is there once."""
        assert self.acknowledged.items() <= self.stored().items()
        assert {(each.status, each.json["code"]) for each in self.refusals} <= {(503, "unavailable")}
        for key in list(self.in_doubt):
            assert self.send(server, key).status in (200, 201)
        assert self.stored() == self.acknowledged
        is_sound(self.logbook)


def is_sound(logbook):
    numbers = sorted(int(number) for _, number in logbook.sql(TESTS))
    assert numbers == list(range(1, len(numbers) + 1))
    assert "ALTERED" not in logbook.must("verify").out


@on_both
def test_a_server_is_killed_during_writes(install, database):
    logbook = install(database, filled=True)
    clients = Clients(logbook)
    with clients.writing(server := logbook.start()):
        clients.wait_for(20)
        server.kill()
    assert clients.in_doubt
    clients.settle(logbook.start())


@on_both
def test_a_server_is_killed_during_an_import(install, database):
    # Enough for many transactions, so that the kill falls between the first and the last.
    logbook, rows, log = install(database, filled=True), 2000, io.StringIO()
    table = csv.writer(log)
    table.writerow(
        [
            "method",
            "layer",
            "curve",
            "location",
            *(f"{x} {n}" for x in ("wet_densities", "gauge_moistures") for n in (1, 2)),
        ]
    )
    table.writerows(
        ["nuclear-soil", "embankment", "P-1", f"Hole {row}", "126.5 pcf", "126.5 pcf", "13.4 %", "13.4 %"]
        for row in range(rows)
    )
    browser, server = Browser(), logbook.start()
    browser.sign_in(server.port)
    address = f"/projects/{logbook.facts['project']}/transfer/upload/"
    upload = browser.ask(server.port, "POST", address, *multipart("log.csv", log.getvalue().encode())).headers[
        "Location"
    ]

    assert browser.ask(server.port, "POST", upload, "action=import").status == 302
    until(lambda: len(logbook.sql(TESTS)) > 1)
    server.kill()
    assert len(logbook.sql(TESTS)) < rows + 1
    is_sound(logbook)

    assert browser.ask(logbook.start().port, "POST", upload, "action=import").status == 302
    until(lambda: logbook.sql("SELECT 1 FROM logbook_task WHERE stored_state IN ('done', 'failed')"))
    words = [each for (each,) in logbook.sql("SELECT words FROM logbook_record WHERE words LIKE '%hole %'")]
    assert len(words) == len(set(words)) == rows
    is_sound(logbook)


@only_on_linux
def test_the_disk_fills_and_is_then_freed(install):
    import resource

    logbook = install(filled=True)
    clients, server = Clients(logbook), logbook.start()
    assert clients.send(server, uuid4()).status == 201
    room = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (400_000, room[1]))
    with clients.writing(server):
        until(lambda: len(clients.refusals) >= 6)
    scan, files = b"%PDF-1.4" + os.urandom(450_000), set(logbook.folder.glob("files/*/*"))
    assert server.attach(scan).status == 503
    assert set(logbook.folder.glob("files/*/*")) == files
    assert server.api("GET", "/tests").status == 200
    assert [ask(server.port, "GET", "/healthz").status for _ in range(3)] == [503] * 3

    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, room)
    assert ask(server.port, "GET", "/healthz").status == 200
    assert server.attach(scan).status == 200
    clients.settle(server)


@needs_postgres
@only_on_linux
def test_the_databases_disk_fills_and_is_then_freed(install, postgres_server):
    logbook = install("postgresql", filled=True)
    clients, server = Clients(logbook), logbook.start()
    with clients.writing(server):
        clients.wait_for(10)
        try:
            postgres_server.stop_files_growing()
            until(lambda: len(clients.refusals) >= 6)
        finally:
            postgres_server.crash()
            postgres_server.start()
        clients.wait_for(10)
    clients.settle(server)


@needs_postgres
def test_the_database_crashes_and_starts_again(install, postgres_server):
    logbook = install("postgresql", filled=True)
    clients, server = Clients(logbook), logbook.start()
    with clients.writing(server):
        clients.wait_for(10)
        postgres_server.crash()
        try:
            until(lambda: clients.refusals)
            assert ask(server.port, "GET", "/healthz").status == 503
        finally:
            postgres_server.start()
        clients.wait_for(10)
    # The connections are idle now, so this time no request may fail.
    postgres_server.crash()
    postgres_server.start()
    assert [clients.send(server, uuid4()).status for _ in range(10)] == [201] * 10
    clients.settle(server)


@on_both
def test_fifty_clients_write_to_one_project_through_two_servers(install, database):
    logbook = install(database, filled=True)
    clients, servers, together = Clients(logbook), [logbook.start(), logbook.start()], threading.Barrier(50)
    shared = [uuid4() for _ in range(25)]

    def write(client):
        """One test of its own, and one that another client sends through the other server."""
        server = servers[client % 2]
        together.wait()
        return [clients.send(server, key).status for key in (shared[client // 2], uuid4())]

    with ThreadPoolExecutor(50) as pool:
        statuses = [status for each in pool.map(write, range(50)) for status in each]
    assert sorted(statuses) == [200] * 25 + [201] * 75
    clients.settle(servers[0])


@on_both
def test_a_backup_taken_during_writes_is_of_one_moment(install, tmp_path, database):
    logbook = install(database, filled=True)
    clients = Clients(logbook)
    with clients.writing(logbook.start()):
        clients.wait_for(5)
        before = dict(clients.acknowledged)
        logbook.must("backup", "--out", tmp_path / "b.tar")
    assert not clients.in_doubt
    (copy := install()).must("restore", tmp_path / "b.tar")
    assert before.items() <= Clients(copy).stored().items() <= clients.acknowledged.items()
    is_sound(copy)


def test_the_health_check_answers_while_every_thread_waits_for_the_database(install):
    logbook = install(filled=True)
    clients, server = Clients(logbook), logbook.start()
    assert ask(server.port, "GET", "/healthz").status == 200
    with ThreadPoolExecutor(12) as pool, closing(logbook.connect()) as other:
        other.execute("BEGIN IMMEDIATE")
        saves = [pool.submit(clients.send, server, uuid4()) for _ in range(12)]
        until(lambda: ask(server.port, "GET", "/healthz").json == {"status": "busy"})
        assert ask(server.port, "GET", "/healthz").status == 503
        assert not any(each.done() for each in saves)
    assert [each.result().status for each in saves] == [201] * 12
    until(lambda: ask(server.port, "GET", "/healthz").status == 200)


@needs_postgres
def test_a_database_that_can_only_be_read_is_not_healthy(install):
    logbook = install("postgresql", filled=True)
    server = logbook.start(
        DATABASE_URL=f"{logbook.url}{'&' if '?' in logbook.url else '?'}options=-c%20default_transaction_read_only%3Don"
    )
    assert (server.put(uuid4()).status, ask(server.port, "GET", "/healthz").status) == (503, 503)
