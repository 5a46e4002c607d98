"""Bringing a backup back into an empty database. There is no logbook until all of it is there."""

import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from django.core.exceptions import SuspiciousFileOperation, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DataError, IntegrityError, connection, transaction

from sheepsfoot import __version__
from sheepsfoot.core.errors import InputError, Place, quoted
from sheepsfoot.web.backup import container, rows, schema
from sheepsfoot.web.backup.copying import FILES, FORMAT, HEADING, TABLES, Tally, is_stored, named_files
from sheepsfoot.web.storage import UNFINISHED, flush

_UNREADABLE = (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, StopIteration, EOFError, zlib.error)
_UNFIT = (*_UNREADABLE, OSError, ValidationError, DataError, IntegrityError)


class Heading(NamedTuple):
    release: str
    taken: str
    has_files: bool
    steps: set[schema.Step]


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        source = path.open("rb")
    except OSError as error:
        raise InputError("bad-backup", f"This cannot be read: {error.strerror}.", place=Place(str(path))) from None
    try:
        with source:
            yield source
    except container.Damaged as error:
        message = f"This backup is damaged: {error}. Nothing was restored. Use another copy."
        raise InputError("bad-backup", message, place=Place(str(path))) from None


def examine(source: IO[bytes]) -> Heading:
    """Read all of it, and change nothing."""
    entries = container.entries(source)
    heading = _heading(entries)
    for _ in entries:
        pass
    return heading


def _heading(entries: Iterator[tuple[str, IO[bytes]]]) -> Heading:
    try:
        name, content = next(entries)
        written = json.loads(content.read(1 << 20)) if name == HEADING else {}
        release = str(written["release"])
        is_newer = written["format"] > FORMAT
        steps = set() if is_newer else {(str(app), str(step)) for app, step in written["migrations"]}
        if is_newer or schema.of_a_later_release(steps):
            message = (
                f"This backup is from a later release of Sheepsfoot, {quoted(release)}, and this is {__version__}."
            )
            raise InputError("newer-backup", f"{message} Install that release or a later one, and restore it there.")
        if not any(app == schema.OURS for app, _ in steps) or not schema.is_possible(steps):
            raise container.Damaged("no release had the tables that it describes")
        release, taken = ("".join(filter(str.isprintable, text[:40])) for text in (release, str(written["taken"])))
        return Heading(release, taken, bool(written["has_files"]), steps)
    except InputError:
        raise
    except _UNREADABLE:
        raise container.Damaged("it does not begin as a Sheepsfoot backup does") from None


def restore(source: IO[bytes]) -> Tally:
    """As its own release had it. The caller holds the turn, has examined it, and migrates it afterward."""
    entries, tally = container.entries(source), Tally()
    steps = _heading(entries).steps
    with _whole_or_not_at_all(steps):
        tables = schema.tables()
        if schema.unknown(steps):
            # Another package was newer there, so its tables may not fit. They hold only failed sign-ins, and lists
            # that Django makes again.
            tables = {name: model for name, model in tables.items() if model._meta.app_label == schema.OURS}
            entries = (each for each in entries if not _is_another_packages_table(each[0]))
        for table, model in tables.items():
            name, content = next(entries, ("", source))
            if name != TABLES.format(table):
                raise container.Damaged(f"it lacks the table {table}")
            with _fitting(f"the table {table}"):
                tally.rows += rows.load(model, content)
        with _fitting("a reference between its tables"):
            connection.check_constraints()
        for name, content in entries:
            if not name.startswith(FILES):
                raise container.Damaged(f"{quoted(name)} does not belong in it")
            _keep(name.removeprefix(FILES), content)
            tally.files += 1
        tally.missing = [name for name in named_files(tables) if not is_stored(name)]
    return tally


def _is_another_packages_table(entry: str) -> bool:
    folder = TABLES.partition("{}")[0]
    return entry.startswith(folder) and not entry.startswith(f"{folder}{schema.OURS}_")


@contextmanager
def _fitting(what: str) -> Iterator[None]:
    try:
        yield
    except _UNFIT as error:
        cause = "".join(filter(str.isprintable, str(error).partition("\n")[0][:200]))
        raise container.Damaged(f"{what} cannot be loaded ({cause})") from None


def _keep(name: str, content: IO[bytes]) -> None:
    """The file may be there already, when only the database is being moved, or an earlier try was cut off."""
    try:
        if default_storage.exists(name):
            with default_storage.open(name) as there:
                is_kept = all(there.read(len(piece)) == piece for piece in iter(lambda: content.read(1 << 20), b""))
                is_kept = is_kept and not there.read(1)
        else:
            is_kept = default_storage.save(name, File(content, name)) == name
    except SuspiciousFileOperation:
        raise container.Damaged(f"no storage takes a file named {quoted(name)}") from None
    if not is_kept:
        message = f"The storage holds a different file named {name}. Move that away, or restore to an empty storage."
        raise InputError("file-in-the-way", message)


@contextmanager
def _whole_or_not_at_all(steps: set[schema.Step]) -> Iterator[None]:
    if connection.vendor == "postgresql":
        if connection.introspection.table_names():
            raise _not_empty_error("DATABASE_URL", "This database has tables already", "an empty one")
        with transaction.atomic(), connection.cursor() as cursor:
            schema.migrate_to(steps)
            # Migrations leave some references checked at once, but the tables come in the order of their names.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
            yield
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
        return
    # SQLite cannot migrate within a transaction, so the database is built under another name.
    final = Path(connection.settings_dict["NAME"])
    if any(part.exists() for part in _parts(final)):
        raise _not_empty_error(str(final.parent), "There is a logbook here already", "an empty folder with --data")
    draft = final.with_name(final.name + UNFINISHED)
    _switch(draft, draft)
    try:
        schema.migrate_to(steps)
        with transaction.atomic():
            yield
        with connection.cursor() as cursor:
            # Closing does this too, but says nothing if the disk is full.
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.close()
        os.replace(draft, final)
        flush(final.parent)
    finally:
        _switch(final, draft)


def _parts(database: Path) -> list[Path]:
    return [database.with_name(database.name + ending) for ending in ("", "-wal", "-shm", "-journal")]


def _switch(to: Path, clearing: Path) -> None:
    connection.close()
    connection.settings_dict["NAME"] = to
    for part in _parts(clearing):
        part.unlink(missing_ok=True)


def _not_empty_error(where: str, cause: str, wanted: str) -> InputError:
    return InputError(
        "logbook-exists", f"{cause}, and a restore overwrites nothing. Name {wanted}.", place=Place(where)
    )
