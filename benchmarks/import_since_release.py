"""An import of 5,000 tests through the logbook's pages, against release 0.1.0. It needs Linux and a git clone."""

import argparse
import json
import os
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from earlier_release import released_source
from logbook_logs import CURVE, finished, imported, log_of
from logbook_rig import ADDRESS_HELP, Server, database, p95, save, serving
from timing import ROOT, begin, python, report

# Each release makes its own logbook: an administrator, and two projects with a curve.
_PREPARE = """
import json, sys, uuid
from sheepsfoot.web import startup
startup.prepare(None)
from django.test import Client
from sheepsfoot.web.models import User
try:
    from sheepsfoot.web.services import entry
    from sheepsfoot.web.services.projects import create_project
except ImportError:
    from sheepsfoot.web.services.records import entry
    from sheepsfoot.web.services.projects.project_setup import create_project
user, client = User.objects.create_user("engineer", name="Engineer", is_administrator=True), Client()
client.force_login(user, "django.contrib.auth.backends.ModelBackend")
projects = [create_project(user, {"name": name, "profile": "ncdot"}) for name in ("Road", "Apart")]
for project in projects:
    entry.enter(user, project, uuid.uuid4(), json.loads(sys.argv[1]), submit=True)
print(json.dumps([client.cookies["sessionid"].value, *(project.pk for project in projects)]))
"""


@contextmanager
def logbook(source: Path, cluster: str) -> Iterator[tuple[Server, str, int, int]]:
    """Its server, a session, and its two projects. It must verify afterward."""
    with database(cluster) as url, TemporaryDirectory() as folder:
        variables = {"PYTHONPATH": str(source), "SHEEPSFOOT_DATA": folder, "DATABASE_URL": url}
        made = subprocess.check_output(python("-c", _PREPARE, json.dumps(CURVE)), env=os.environ | variables)
        with serving(url, **variables) as server:
            session, road, apart = json.loads(made)
            yield server, session, road, apart
        subprocess.check_output(python("-m", "sheepsfoot", "verify"), env=os.environ | variables)


def seconds_to_import(server: Server, session: str, project: int, log: bytes) -> float:
    began = time.perf_counter()
    page = finished(server, session, imported(server, session, f"/projects/{project}/", log).location)
    seconds, tests = time.perf_counter() - began, len(log.splitlines()) - 1
    assert f"{tests:,}" in page or str(tests) in page, page
    return seconds


def saves_meanwhile(cluster: str, log: bytes) -> None:
    with logbook(ROOT / "src", cluster) as (server, session, road, apart), ThreadPoolExecutor(1) as pool:
        idle = [save(server, session, apart).seconds for _ in range(60)][10:]
        work, busy = pool.submit(seconds_to_import, server, session, road, log), []
        while not work.done():
            busy.append(save(server, session, apart).seconds)
            time.sleep(0.5)
        print(f"With {len(busy)} saves in another project meanwhile, it took {work.result():.1f} s.")
        print(f"95th percentile: {p95(busy):.0f} ms, and {p95(idle):.0f} idle. Longest: {1000 * max(busy):.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("postgres", nargs="?", default="", help=f"{ADDRESS_HELP}. Without it, SQLite.")
    parser.add_argument("--tests", type=int, default=5000)
    parser.add_argument("--runs", type=int, default=1, help="of each release in turn; the best is taken")
    given = parser.parse_args()
    begin()
    log = log_of(given.tests)
    for name in [name for name in os.environ if name.startswith("SHEEPSFOOT_")]:
        del os.environ[name]
    with TemporaryDirectory() as name:
        times: dict[Path, list[float]] = {ROOT / "src": [], released_source(Path(name)): []}
        for source in [*times] * given.runs:
            with logbook(source, given.postgres) as (server, session, road, _):
                times[source].append(seconds_to_import(server, session, road, log))
    now, then = map(min, times.values())
    report("From the upload to the last test stored / 0.1.0", now, then, 0.333)
    saves_meanwhile(given.postgres, log)


main()
