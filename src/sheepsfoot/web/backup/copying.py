"""A copy of a logbook as of one moment, taken while its servers run."""

import io
import json
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from sheepsfoot import __version__
from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.web.backup import container, rows, schema
from sheepsfoot.web.storage import UNFINISHED, flush

FORMAT = 1
HEADING, TABLES, FILES = "sheepsfoot-backup.json", "tables/{}.jsonl.gz", "files/"


@dataclass
class Tally:
    rows: int = 0
    files: int = 0
    missing: list[str] = field(default_factory=list)
    """Files that a row names, and that are not there."""

    def __str__(self) -> str:
        return f"{self.rows:,} rows and {self.files:,} file{'s' * (self.files != 1)}"


def back_up(out: Path, *, files: bool = True) -> Tally:
    """It has its name only once it is whole and on the disk, and only its owner can read it. Raises InputError."""
    if os.path.lexists(out):
        raise InputError("backup-exists", "This is there already. Give the backup a new name.", place=Place(str(out)))
    unfinished = None
    try:
        handle, unfinished = tempfile.mkstemp(UNFINISHED, f"{out.name}.", out.parent)
        with open(handle, "wb") as file:
            tally = _write(container.Writer(file), out.parent, files)
        flush(unfinished)
        os.replace(unfinished, out)
        flush(out.parent)
    except (OSError, OverflowError) as error:
        message = f"No backup was made: {error}. Check the folder, its free space and its permissions."
        raise InputError("backup-failed", message, place=Place(str(out))) from None
    finally:
        if unfinished:
            Path(unfinished).unlink(missing_ok=True)
    return tally


def _write(writer: container.Writer, scratch: Path, files: bool) -> Tally:
    tally = Tally()
    with tempfile.TemporaryFile("w+", encoding="ascii", dir=scratch) as named:
        with schema.snapshot():
            heading = {"format": FORMAT, "release": __version__, "taken": timezone.now().isoformat()}
            # What a later version of another package added is not among the tables.
            steps = schema.applied()
            heading |= {"has_files": files, "migrations": sorted(steps - schema.unknown(steps))}
            writer.add(HEADING, io.BytesIO(json.dumps(heading).encode()))
            tables = schema.tables()
            for name, model in tables.items():
                with tempfile.TemporaryFile(dir=scratch) as content:
                    tally.rows += rows.dump(model, content)
                    writer.add(TABLES.format(name), content)
            if files:
                named.writelines(f"{json.dumps(name)}\n" for name in named_files(tables))
        # A file is stored before its row and never changes, so the database need not be held while they are copied.
        if files:
            _add_files(writer, tally, named, tables)
    writer.finish()
    return tally


def _add_files(writer: container.Writer, tally: Tally, named: IO[str], tables: schema.Tables) -> None:
    def names() -> Iterator[str]:
        named.seek(0)
        return map(json.loads, named)

    try:
        default_storage.listdir("")
        stored = _stored("")
    except (NotImplementedError, FileNotFoundError):
        stored = names()
    for name in stored:
        if container.is_safe(FILES + name) and not name.endswith(UNFINISHED):
            try:
                with default_storage.open(name) as content:
                    writer.add(FILES + name, content)
                tally.files += 1
            except FileNotFoundError:
                continue
    for name in names():
        # An old export may have been cleared away meanwhile, together with its row.
        if not is_stored(name) and any(found.filter(**{key: name}).exists() for found, key in _file_columns(tables)):
            tally.missing.append(name)


def is_stored(name: str) -> bool:
    return container.is_safe(FILES + name) and default_storage.exists(name)


def _stored(folder: str) -> Iterator[str]:
    """Those that no row names too, such as an earlier site drawing, whose hash is in the chain."""
    folders, files = default_storage.listdir(folder)
    yield from (folder + name for name in sorted(files))
    for name in sorted(folders):
        if name != "lost+found":
            yield from _stored(f"{folder}{name}/")


def _file_columns(tables: schema.Tables) -> Iterator[tuple[models.QuerySet[models.Model], str]]:
    for model in tables.values():
        for each in model._meta.local_fields:
            if isinstance(each, models.FileField):
                yield model._base_manager.order_by(), each.name


def named_files(tables: schema.Tables) -> Iterator[str]:
    for found, key in _file_columns(tables):
        yield from filter(None, found.values_list(key, flat=True).distinct().iterator(2000))
