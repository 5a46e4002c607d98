"""Bringing a database up to this release: once, and only after a backup."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from sheepsfoot import __version__
from sheepsfoot.core.errors import InputError
from sheepsfoot.web.backup import schema
from sheepsfoot.web.backup.copying import back_up

_TURN = 0x5EEF
_PATIENCE = 24 * 60 * 60


@contextmanager
def turn() -> Iterator[None]:
    """Servers that start together take turns. The system lets go of either lock if its process dies."""
    try:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [_TURN])
            yield
        else:
            # An empty database is a file lock that works on every system.
            with closing(sqlite3.connect(settings.DATA / "upgrade.lock", timeout=_PATIENCE)) as lock:
                with connection.wrap_database_errors:
                    lock.execute("PRAGMA journal_mode=OFF")
                    lock.execute("BEGIN EXCLUSIVE")
                yield
    finally:
        connection.close()


def refuse_newer() -> None:
    if later := schema.of_a_later_release(schema.applied()):
        raise InputError(
            "newer-logbook",
            f"This logbook was upgraded by a later release of Sheepsfoot than this one, {__version__} (it has had"
            f" {later[-1]}). Nothing was changed. Install the later release, or restore the backup that it made in"
            f" {settings.DATA / 'backups'} to another folder.",
        )


def upgrade() -> None:
    """The caller holds the turn."""
    refuse_newer()
    if not schema.is_behind():
        return
    if _has_work():
        out = settings.DATA / "backups" / f"before-{__version__}-{timezone.now():%Y%m%d-%H%M%S}.tar"
        out.parent.mkdir(mode=0o700, exist_ok=True)
        print(f"Backing up to {out}, and then upgrading the logbook.", file=sys.stderr, flush=True)
        back_up(out, files=settings.UPGRADE_BACKUP == "all")
    migrate()


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _has_work() -> bool:
    """A first start that was cut off leaves tables, and nothing in them to lose."""
    ours = (model for model in schema.tables().values() if model._meta.app_label == schema.OURS)
    return any(model._base_manager.exists() for model in ours)
