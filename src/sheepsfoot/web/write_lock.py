"""Whether another writer is waiting, so that long work keeps its lock no longer than it must.

PostgreSQL lists those who wait. SQLite keeps no queue, so there a writer knocks first: it sets the time of a file
beside the database, which exists only while long work listens.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.db import connection as default_connection
from django.db.backends.base.base import BaseDatabaseWrapper

_WRITING = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")
_QUIET = 1_000_000_000
"""A time long past, which any file system can hold."""
_PAUSE_EVERY = 2.0
"""Seconds. For a writer that knocked, and then lost its chance to another."""
_listeners: set[int] = set()
"""The threads that listen. Their own writes are no knocks."""


def _file(connection: Any) -> Path:
    return Path(f"{connection.settings_dict['NAME']}-wanted")


def knock_before_writing(connection: BaseDatabaseWrapper, **_: object) -> None:
    """For each new connection."""
    if connection.vendor == "sqlite" and _knock not in connection.execute_wrappers:
        # First, because whoever added a wrapper for a while takes the last one off.
        connection.execute_wrappers.insert(0, _knock)


def _knock(execute: Callable[..., Any], statement: str, parameters: Any, many: bool, context: dict[str, Any]) -> Any:
    connection = context["connection"]
    takes_the_lock = statement.startswith(_WRITING) and not connection.connection.in_transaction
    if takes_the_lock and threading.get_ident() not in _listeners:
        with suppress(OSError):
            os.utime(_file(connection))
    return execute(statement, parameters, many, context)


class Door:
    """PostgreSQL's, which hands its locks over in turn."""

    def has_knock(self) -> bool:
        # Past Django, so that an import does not take this for a query that needs its tests stored.
        waiting = default_connection.connection.execute("SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)")
        return bool(waiting.fetchone()[0])

    def give_way(self) -> None:
        """Between two transactions."""


class _SQLiteDoor(Door):
    def __init__(self) -> None:
        self._file, self._paused = _file(default_connection), time.monotonic()
        self._hush()

    def has_knock(self) -> bool:
        try:
            return self._file.stat().st_mtime != _QUIET
        except OSError:
            return True

    def give_way(self) -> None:
        if self.has_knock() or time.monotonic() - self._paused > _PAUSE_EVERY:
            self._hush()
            # A waiting writer looks again every tenth of a second, at the longest.
            time.sleep(0.11)
            self._paused = time.monotonic()

    def _hush(self) -> None:
        with suppress(OSError):
            self._file.touch()
            os.utime(self._file, (_QUIET, _QUIET))


@contextmanager
def listening() -> Iterator[Door]:
    if default_connection.vendor != "sqlite":
        yield Door()
        return
    _listeners.add(thread := threading.get_ident())
    try:
        yield _SQLiteDoor()
    finally:
        _listeners.discard(thread)
        with suppress(OSError):
            _file(default_connection).unlink()
