"""SQLite keeps no queue for its write lock. So a writer knocks first, and long work lets go when it hears a knock.

A knock sets the time of a file beside the database, which exists only while long work listens.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.db import connection as default_connection
from django.db.backends.base.base import BaseDatabaseWrapper

_WRITING = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")
_QUIET = 1_000_000_000
"""A time long past, which any file system can hold."""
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
    def __init__(self) -> None:
        self._file = _file(default_connection)

    def has_knock(self) -> bool:
        """Also where that cannot be told."""
        try:
            return self._file.stat().st_mtime != _QUIET
        except OSError:
            return True

    def answer(self) -> None:
        with suppress(OSError):
            self._file.touch()
            os.utime(self._file, (_QUIET, _QUIET))


@contextmanager
def listening() -> Iterator[Door | None]:
    """None on PostgreSQL, which hands its locks over in turn."""
    if default_connection.vendor != "sqlite":
        yield None
        return
    door, thread = Door(), threading.get_ident()
    door.answer()
    _listeners.add(thread)
    try:
        yield door
    finally:
        _listeners.discard(thread)
        with suppress(OSError):
            _file(default_connection).unlink()
