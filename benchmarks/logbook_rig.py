"""A real logbook to measure: its database, its server, and a browser. Linux only."""

import http.client
import os
import secrets
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

import psycopg

from sheepsfoot.forms import markup
from sheepsfoot.web import startup

ADDRESS_HELP = "a superuser's address on a PostgreSQL kept for this, such as postgresql://postgres@127.0.0.1/postgres"


def sql(url: str, *statements: str) -> list[Any]:
    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


@contextmanager
def database(cluster: str, copy_of: str = "/template0") -> Iterator[str]:
    """With no cluster it gives no address, and the logbook is on SQLite."""
    if not cluster:
        yield ""
        return
    name = f"sheepsfoot_benchmark_{secrets.token_hex(4)}"
    sql(cluster, f"CREATE DATABASE {name} TEMPLATE {urlsplit(copy_of).path[1:]}")
    try:
        yield urlsplit(cluster)._replace(path=f"/{name}").geturl()
    finally:
        sql(cluster, f"DROP DATABASE {name} WITH (FORCE)")


def open_logbook(url: str, folder: Path) -> None:
    """For this process, and for the servers that it starts."""
    for name in [name for name in os.environ if name.startswith("SHEEPSFOOT_")]:
        del os.environ[name]
    os.environ["DATABASE_URL"] = url
    startup.prepare(folder)


def signed_in(name: str) -> tuple[Any, str]:
    """A new administrator, and the key of a session."""
    from django.test import Client

    from sheepsfoot.web.models import User

    user, client = User.objects.create_user(name, name=name, is_administrator=True), Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return user, client.cookies["sessionid"].value


class Server(NamedTuple):
    port: int
    pid: int

    def megabytes(self) -> tuple[float, float]:
        """What the server holds now, and the sum of the most that each of its living descendants has held."""
        return _held(self.pid, "VmRSS"), sum(_held(each, "VmHWM") for each in _descendants(self.pid))


def _descendants(pid: object) -> Iterator[str]:
    with suppress(OSError):
        for listed in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in listed.read_text().split():
                yield child
                yield from _descendants(child)


def _held(pid: object, name: str) -> float:
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/status").read_text().split(f"{name}:")[1].split()[0]) / 1024
    return 0


@contextmanager
def serving(url: str, **variables: str) -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "sheepsfoot", "serve", "--host", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen(
        command, env=os.environ | {"DATABASE_URL": url} | variables, stdout=subprocess.PIPE
    ) as process:
        try:
            assert process.stdout and process.stdout.readline(), "The server did not start."
            yield Server(port, process.pid)
        finally:
            process.terminate()


class Reply(NamedTuple):
    seconds: float
    text: str
    location: str


def ask(
    server: Server, session: str, address: str, body: bytes | None = None, kind: str = "", *, may_ask: bool = False
) -> Reply:
    """A post must lead on to another page, unless it `may_ask` for a confirmation."""
    token = "x" * 32
    headers = {"Cookie": f"sessionid={session}; csrftoken={token}", "X-CSRFToken": token, "Content-Type": kind}
    connection, began = http.client.HTTPConnection("127.0.0.1", server.port), time.perf_counter()
    connection.request("GET" if body is None else "POST", address, body, headers)
    reply = connection.getresponse()
    content, seconds = reply.read(), time.perf_counter() - began
    connection.close()
    if reply.status != (200 if body is None else 302) and not (may_ask and reply.status == 200):
        raise RuntimeError(f"{address} gave {reply.status}: {content.decode()[-3000:]}")
    return Reply(seconds, content.decode(), reply.getheader("Location", ""))


def post(server: Server, session: str, address: str, fields: Mapping[str, object], *, may_ask: bool = False) -> Reply:
    kind = "application/x-www-form-urlencoded"
    return ask(server, session, address, urlencode(fields).encode(), kind, may_ask=may_ask)


def save(server: Server, session: str, project: int, **more: str) -> Reply:
    """A gauge test against the project's curve P-1, through the form."""
    readings = {"wet_densities": ["127.7 pcf", "126.9 pcf"], "gauge_moistures": ["13.7 %", "13.4 %"], "curve": "P-1"}
    where = {"layer": "embankment", "lift": "1", "station": "10+81", "offset": "19 ft R", "date": "2026-04-06"}
    typed = markup.typed_from({**readings, **where, "equipment": "Gauge 1", **more})
    fields = {markup.PREFIX + name: text for name, text in typed.items()} | {"record": uuid4(), "action": "submit"}
    return post(server, session, f"/projects/{project}/new/nuclear-soil/", fields)


def p95(seconds: Sequence[float]) -> float:
    """In milliseconds."""
    return 1000 * statistics.quantiles(seconds, n=20, method="inclusive")[-1]
