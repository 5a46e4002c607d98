"""Starting the logbook with a double click: it opens in the browser, and a second start only opens it again."""

import socket
import sqlite3
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.serving import server

_PORTS_TRIED = 20


@contextmanager
def running_at(folder: Path) -> Iterator[str | None]:
    """The address of the logbook that is open on this folder. With none, the caller is to serve it, and `announce`."""
    # An empty database is a file lock that works on every system, and that ends with its process.
    with closing(sqlite3.connect(folder / "open.lock", timeout=0)) as lock:
        while not _take(lock):
            # By then, a server that took the lock just now has cleared the last one's address.
            time.sleep(0.5)
            with suppress(FileNotFoundError):
                if address := _note(folder).read_text("utf-8"):
                    break
        else:
            address = None
            _note(folder).write_text("", "utf-8")
        yield address


def _take(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode=OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


def _note(folder: Path) -> Path:
    return folder / "open-at"


def announce(folder: Path, address: str) -> None:
    _note(folder).write_text(address, "utf-8")


def listen(host: str, port: int) -> socket.socket:
    """On the next free port, since nobody who double-clicks can give another."""
    for each in range(port, min(port + _PORTS_TRIED, 65536)):
        with suppress(InputError):
            return server.listen(host, each)
    return server.listen(host, port)


def show(address: str) -> threading.Thread:
    # A browser in the terminal would not return until it is closed.
    thread = threading.Thread(target=webbrowser.open, args=[address], daemon=True)
    thread.start()
    return thread
