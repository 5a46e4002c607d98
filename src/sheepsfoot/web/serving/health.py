"""Whether a save would succeed just now, found by saving something and throwing it away."""

import logging
import secrets
import tempfile
import threading
import time
from pathlib import Path

from django.contrib.sessions.models import Session
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import Error, connection, connections
from django.utils import timezone

from sheepsfoot.web.serving import outages
from sheepsfoot.web.storage import UNFINISHED

OK = "ok"
LONGEST_WAIT = 4.0
_GOOD_FOR = 1.0
_AFTER_AN_OUTAGE = 1 << 20
"""Bytes. A disk that refused a test may still have room for a few."""


class _Trial(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.began, self.status = time.monotonic(), "busy"

    def run(self) -> None:
        try:
            self.status = _try_saving()
        finally:
            connections.close_all()

    @property
    def is_stale(self) -> bool:
        is_old = time.monotonic() - self.began > _GOOD_FOR
        return not self.is_alive() and (is_old or self.status != OK or outages.seen.is_set())


_lock = threading.Lock()
_latest: _Trial | None = None


def status() -> str:
    """Requests share one trial, so a database that hangs keeps one thread, and no request for long."""
    global _latest
    if connection.in_atomic_block:
        # Another thread would wait for this transaction.
        return _try_saving()
    with _lock:
        if _latest is None or _latest.is_stale:
            _latest = _Trial()
            _latest.start()
        trial = _latest
    trial.join(max(0, trial.began + LONGEST_WAIT - time.monotonic()))
    return trial.status


def _try_saving() -> str:
    content = secrets.token_hex(_AFTER_AN_OUTAGE // 2 if outages.seen.is_set() else 8)
    try:
        # No backup holds sessions, and this one has expired already.
        Session.objects.create(pk=secrets.token_hex(16), session_data=content, expire_date=timezone.now()).delete()
        if isinstance(default_storage, FileSystemStorage) and Path(default_storage.location).is_dir():
            with tempfile.TemporaryFile(suffix=UNFINISHED, dir=default_storage.location) as file:
                file.write(content.encode("ascii"))
    except (Error, OSError) as error:
        logging.getLogger(__name__).error("The health check could not save: %s", " ".join(str(error).split()))
        return "no database" if isinstance(error, Error) else "no storage"
    outages.seen.clear()
    return OK
