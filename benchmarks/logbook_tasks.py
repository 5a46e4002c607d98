"""Import, export and close-out of 10,000 tests against 1,000: progress, memory, and another user's saves meanwhile."""

import argparse
import re
import statistics
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from logbook_clones import enter_seed, lengthen
from logbook_logs import imported, log_of, with_a_curve
from logbook_rig import ADDRESS_HELP, Reply, Server, ask, database, open_logbook, p95, post, save, serving, signed_in
from timing import begin

_LOOKS_BETWEEN_SAVES = 15
_POSTS = {
    **{kind: ("transfer/export/", {"format": kind}) for kind in ("xlsx", "csv", "ags", "json")},
    "everything": ("transfer/export/", {"action": "everything"}),
    "close-out": ("reports/close-out/", {"statement": "A synthetic statement."}),
}


def watch(server: Server, session: str, start: Callable[[], Reply], *savers: Callable[[], Reply]) -> tuple[float, str]:
    """The most memory that the server and its children held, and the rest in words. The savers take turns."""
    for saver in savers * 10:
        saver()
    began, address = time.perf_counter(), start().location
    steps, most = set(), 0.0
    saves: list[list[float]] = [[] for _ in savers]
    while "<progress" in (page := ask(server, session, address).text):
        steps |= set(re.findall(r'role="status">([^<]*)', page))
        for saver, times in zip(savers, saves, strict=True):
            times.append(saver().seconds)
        for _ in range(_LOOKS_BETWEEN_SAVES):
            most = max(most, sum(server.megabytes()))
            time.sleep(0.1)
    seconds = time.perf_counter() - began
    assert "notice success" in page, page
    busy, idle = (f"{1000 * statistics.median(each):.0f} and {p95(each * 2):.0f} ms" for each in saves)
    return most, (
        f"{seconds:.0f} s, {most:.0f} MB, {len(steps)} steps of progress seen; {len(saves[0])} saves, median and 95th"
        f" {busy}, longest {1000 * max(saves[0]):.0f} ms (on an idle server meanwhile: {idle})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("postgres", help=ADDRESS_HELP)
    parser.add_argument("--tests", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--only", nargs="+", choices=["import", *_POSTS], default=["import", *_POSTS])
    given = parser.parse_args()
    begin()
    memory: dict[str, list[float]] = {name: [] for name in given.only}
    with database(given.postgres) as seed, TemporaryDirectory() as folder:
        open_logbook(seed, Path(folder))
        user, other = signed_in("technician")
        empty, apart = with_a_curve(user, "Empty"), with_a_curve(user, "Apart")
        road, session = enter_seed(seed)
        for name, tests in product(given.only, given.tests):
            with database(given.postgres, seed) as url, serving(url) as server, serving(url) as idle:
                if name == "import":
                    start = partial(imported, server, session, f"/projects/{empty}/", log_of(tests))
                else:
                    lengthen(url, road, tests)
                    start = partial(post, server, session, f"/projects/{road}/{_POSTS[name][0]}", _POSTS[name][1])
                # Into the same project, unless that would rightly make a close-out start again.
                into = empty if name in ("import", "close-out") else road
                # For information only and off the log's road, so that it is none of the tests that the import brings.
                savers = (
                    partial(save, where, other, project, purpose="information", station="5+00")
                    for where, project in ((server, into), (idle, apart))
                )
                most, words = watch(server, session, start, *savers)
            memory[name].append(most)
            print(f"{name}, {tests:,} tests: {words}", flush=True)
    for name, held in memory.items():
        print(f"Memory, {name}: {held[-1]:.0f} / {held[0]:.0f} MB = {held[-1] / held[0]:.2f}")


main()
