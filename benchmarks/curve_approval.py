"""Approving a library curve that 5,000 signed tests depend on: how long a save in another project takes meanwhile."""

import argparse
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

from logbook_logs import CURVE, finished, imported, log_of, with_a_curve
from logbook_rig import ADDRESS_HELP, Server, ask, database, open_logbook, p95, post, save, serving, signed_in
from timing import begin, report

from sheepsfoot.demo import highway

_BETWEEN_SAVES = 0.2
_IDLE_SAVES = 50


def approve(server: Server, session: str, curve: Any) -> str:
    """As an engineer does: look at what would change, confirm it, and watch the work. Says how it went."""
    address, chosen = f"/projects/{curve.project_id}/review/sign/", {"chosen": f"{curve.pk}:{curve.version}"}
    reply = preview = post(server, session, address, chosen, may_ask=True)
    if shown := re.search(r'name="shown" value="(\w+)"', preview.text):
        reply = post(server, session, address, chosen | {"shown": shown[1]})
    began = time.perf_counter()
    [revised] = re.findall(r"result changed: ([\d,]+)", finished(server, session, reply.location))
    confirmed = f", confirming {reply.seconds:.2f} s" if shown else ""
    return (
        f"preview {preview.seconds:.1f} s{confirmed}, background {time.perf_counter() - began:.0f} s, {revised} revised"
    )


def sample(server: Server, saver: Callable[[], Any], goes_on: Callable[[int], bool]) -> tuple[list[float], list[float]]:
    """The times of saves and of health checks. Either raises if it is refused."""
    saves: list[float] = []
    checks = []
    while goes_on(len(saves)):
        saves.append(saver().seconds)
        checks.append(ask(server, "", "/healthz").seconds)
        time.sleep(_BETWEEN_SAVES)
    return saves, checks


def _is_running(work: Future[str], _: int) -> bool:
    return not work.done()


def measure(url: str, tests: int) -> None:
    from sheepsfoot.web.services.projects import project_setup
    from sheepsfoot.web.services.records import entry
    from sheepsfoot.web.services.review import approval
    from sheepsfoot.web.services.review.verifying import verify

    (engineer, session), (technician, other) = signed_in("engineer"), signed_in("technician")
    road = project_setup.create_project(engineer, {"name": "Road", "profile": highway.PROFILE})
    book, apart = project_setup.firms_book(), with_a_curve(technician, "Apart")
    curve = entry.enter(engineer, book, uuid4(), CURVE, submit=True)[0]
    approval.approve(engineer, {curve.pk: curve.version})
    # With a mold 45 g lighter, each specimen is some 2 % denser.
    changes = {
        '"clay" to "CLAY"': {"material": CURVE["material"].replace("clay", "CLAY")},
        "A changed maximum": {"mold": "4170 g"},
    }
    with serving(url) as server, ThreadPoolExecutor(1) as pool:
        finished(server, session, imported(server, session, f"/projects/{road.pk}/", log_of(tests)).location)
        entered = list(road.records.values_list("pk", "version"))
        assert len(entered) == tests
        for start in range(0, tests, 1000):
            approval.approve(engineer, dict(entered[start : start + 1000]))
        saver = partial(save, server, other, apart)
        sample(server, saver, lambda count: count < 10)
        for name, changed in changes.items():
            curve.refresh_from_db()
            fields = curve.current.fields | changed
            curve = entry.revise(engineer, curve, curve.version, fields, reason="Corrected", submit=True)
            idle = sample(server, saver, lambda count: count < _IDLE_SAVES)[0]
            work = pool.submit(approve, server, session, curve)
            busy, checks = sample(server, saver, partial(_is_running, work))
            idle += sample(server, saver, lambda count: count < _IDLE_SAVES)[0]
            median, longest = 1000 * statistics.median(busy), 1000 * max(busy)
            print(f"{name}: {work.result()}")
            print(f"  {len(busy)} saves, median {median:.0f} ms, longest {longest:.0f} ms")
            print(f"  /healthz answered every time, in {1000 * max(checks):.0f} ms at the longest")
            report("  95th percentile of a save / when idle", p95(busy), p95(idle), 2, "ms")
    assert verify(road) == verify(book) == []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("postgres", nargs="?", default="", help=f"{ADDRESS_HELP}. Without it, SQLite.")
    parser.add_argument("--tests", type=int, default=5000, help="over 100, which are revised within the request")
    given = parser.parse_args()
    begin()
    with database(given.postgres) as url, TemporaryDirectory() as folder:
        open_logbook(url, Path(folder))
        measure(url, given.tests)


main()
