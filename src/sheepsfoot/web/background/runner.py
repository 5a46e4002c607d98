"""Runs work beside the requests. Tasks and judging get their threads here.

Every thread closes its database connections when it ends, and none delays a shutdown. So work must leave a sign of
life in the database, with `heartbeat`, by which any server can tell that it was cut off.
"""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from django.db import DatabaseError, connections

from sheepsfoot.web.background import patience

_Work = Callable[[], object]
_log = logging.getLogger(__name__)
_lock = threading.RLock()
_threads: set[threading.Thread] = set()
_queue: dict[Hashable, tuple[_Work, str]] = {}
"""The first entry is running."""
_overdue: dict[Hashable, threading.Thread] = {}
"""Work that the queue stopped waiting for."""


def start(work: _Work, *, failure: str) -> threading.Thread:
    """Run it now, in a thread of its own. If it raises, `failure` is logged with the traceback."""

    def run() -> None:
        try:
            _run(work, failure)
        finally:
            with _lock:
                _threads.discard(thread)

    thread = threading.Thread(target=run, name="background", daemon=True)
    with _lock:
        thread.start()
        _threads.add(thread)
    return thread


def enqueue(key: Hashable, work: _Work, *, failure: str) -> None:
    """Run it after the work that is queued already, unless work with this key is waiting or running."""
    with _lock:
        if key in _overdue and _overdue[key].is_alive():
            return
        _overdue.pop(key, None)
        if not _queue:
            start(_drain_queue, failure="The queue of background work stopped")
        _queue.setdefault(key, (work, failure))


@contextmanager
def heartbeat(beat: _Work, *, every: float) -> Iterator[None]:
    """Call `beat` at that interval in seconds, on its own connection. No beat comes after the block has ended."""
    ended = threading.Event()

    def keep_beating() -> None:
        while not ended.wait(every):
            try:
                beat()
            except DatabaseError:
                # The next beat connects again.
                connections.close_all()

    thread = start(keep_beating, failure="A heartbeat stopped")
    try:
        yield
    finally:
        ended.set()
        thread.join()


def wait_until_idle(timeout: float = 120) -> None:
    """For tests: return once all work has ended and has closed its connections."""
    deadline = time.monotonic() + timeout
    while True:
        with _lock:
            thread = next(iter(_threads), None)
        if thread is None:
            return
        thread.join(max(0, deadline - time.monotonic()))
        if thread.is_alive():
            raise TimeoutError(f"background work is still running after {timeout} s")


def _run(work: _Work, failure: str) -> None:
    try:
        work()
    except Exception:
        _log.exception(failure)
    finally:
        connections.close_all()


def _drain_queue() -> None:
    while True:
        with _lock:
            key, (work, failure) = next(iter(_queue.items()))
        thread = start(work, failure=failure)
        thread.join(patience.LONGEST_STEP)
        with _lock:
            if thread.is_alive():
                _log.warning("Background work %s has not ended. What is queued behind it goes ahead.", key)
                _overdue[key] = thread
            del _queue[key]
            if not _queue:
                return
