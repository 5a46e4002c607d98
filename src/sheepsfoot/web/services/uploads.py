"""An uploaded file of tests, and how its user says it is to be read."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import NamedTuple

from sheepsfoot.core.errors import InputError, Notice, Place
from sheepsfoot.core.record import Item, Keep, Record
from sheepsfoot.files import FileReader, Hints
from sheepsfoot.files.mapping import ColumnMap, columns_as_read, parse_mapping, tables_in
from sheepsfoot.web.models import Project, SavedMapping, Task, User
from sheepsfoot.web.services.chain import changing
from sheepsfoot.web.services.rights import Refused, Right
from sheepsfoot.web.services.toml_text import toml_text

_IN_THE_PAGE = {
    "--decimal": "the choice of decimal mark",
    "--dates": "the choice of date order",
    "--method": "the choice of method",
    "--units": "the choice of units",
    "--save-columns": "the table of columns",
}


class Heading(NamedTuple):
    theirs: str
    ours: str
    cells: str


def in_the_page(message: str) -> str:
    """The readers' messages name the command line's options."""
    for option, words in _IN_THE_PAGE.items():
        message = message.replace(option, words)
    return message


class Upload:
    """A reader whose places name the user's file, and not the server's copy."""

    def __init__(self, path: Path, name: str, mapping: ColumnMap) -> None:
        self._path, self.name, self._mapping = path, name, mapping
        self._reader = FileReader(path, mapping.hints)

    def __call__(self, keep: Keep | None = None) -> Iterator[Item]:
        given = {"method": self._mapping.hints.method, "units": self._mapping.units}
        for item in self._reader(keep):
            if isinstance(item, InputError):
                item.place = item.place._replace(file=None)
                item.message = item.message.replace(str(self._path), self.name)
                yield item
            elif isinstance(item, Notice):
                yield item._replace(place=Place())
            else:
                yield _completed(item, given)

    def headings(self) -> list[Heading]:
        """Each column of a log, as it is now read. Sheepsfoot's own tables need no mapping."""
        tables = [table for table in tables_in([self._reader]) if not table.layout.is_our_own]
        cells: dict[str, list[str]] = {}
        for table in tables:
            for at, heading in enumerate(table.layout.headings):
                filled = (row[at].strip() for _, row in table.sample[:20] if row[at : at + 1] and row[at].strip())
                cells.setdefault(heading, list(filled)[:3])
        read = columns_as_read(tables)
        return [Heading(theirs, ours, ", ".join(cells[theirs])[:80]) for theirs, ours in read.items()]


def _completed(record: Record, given: Mapping[str, str | None]) -> Record:
    """A record's own `profile` is dropped here: it could name a file, and the project's rules apply."""
    fields = {name: value for name, value in record.fields.items() if name != "profile"}
    fields |= {name: value for name, value in given.items() if value and not fields.get(name)}
    locate = record.locate
    return Record(
        fields,
        record.place._replace(file=None),
        (lambda path: locate(path)._replace(file=None)) if locate else None,
        record.notes,
    )


@contextmanager
def opened(held: Task, mapping: ColumnMap) -> Iterator[Upload]:
    """The readers need a path, and the storage may be on another machine."""
    with tempfile.TemporaryDirectory(prefix="sheepsfoot-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / f"upload{PurePath(held.file_name).suffix[:10]}"
        with held.file.storage.open(held.file.name) as source, path.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        yield Upload(path, held.file_name, mapping)


def mapping_text(mapping: ColumnMap) -> str:
    hints: Hints = mapping.hints
    settings = {"method": hints.method, "units": mapping.units, "decimal": hints.decimal, "dates": hints.dates}
    return toml_text(settings | {"columns": hints.columns, "every_row": hints.every_row, "verdicts": hints.words})


def remember(held: Task, mapping: ColumnMap) -> None:
    """So that the preview opens as it was left, after a check or an interruption."""
    held.outcome = {"mapping": mapping_text(mapping)}
    held.save(update_fields=["outcome"])


def save_mapping(user: User, project: Project, name: str, mapping: ColumnMap) -> SavedMapping:
    """One of the same name is replaced."""
    if not (name := " ".join(name.split())[:100]):
        raise Refused("A mapping needs a name to be saved under. Give one.")
    text = mapping_text(mapping)
    parse_mapping(text)
    with changing(user, project, Right.ENTER) as change:
        change.log("saved the mapping", name=name, text=text)
        return SavedMapping.objects.update_or_create(project=project, name=name, defaults={"text": text})[0]
