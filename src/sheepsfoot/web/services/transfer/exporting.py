"""A project's records as a file, written a page of records at a time."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import islice
from typing import IO, Any, BinaryIO, NamedTuple
from uuid import UUID

from django.db.models import QuerySet

from sheepsfoot.core.errors import InputError, listed, listed_up_to
from sheepsfoot.core.readings.fields import Scope
from sheepsfoot.core.record import FORMAT
from sheepsfoot.files import Hints
from sheepsfoot.files.ags.results import AgsWriter
from sheepsfoot.files.documents import letterhead
from sheepsfoot.files.output import as_utf8
from sheepsfoot.files.results.chosen_columns import ChosenColumns
from sheepsfoot.files.results.flat import own_columns
from sheepsfoot.files.results.results_csv import CsvWriter
from sheepsfoot.files.results.results_xlsx import XlsxWriter
from sheepsfoot.reports.writers import Writer
from sheepsfoot.web.background.tasks import Progress
from sheepsfoot.web.models import Firm, Project, Record, Revision, Status
from sheepsfoot.web.services.records import rechecking
from sheepsfoot.web.services.records.computing import REFERENCES
from sheepsfoot.web.services.records.recomputing import Recomputer
from sheepsfoot.web.services.rights import Refused

FORMATS = {"xlsx": "XLSX, with live formulas", "csv": "CSV", "ags": "AGS4", "json": "JSON"}
ORIGIN, STATUS = "logbook_id", "logbook_status"
"""In each exported record's `extra`, so that an import knows it again and a reader knows whether it is signed."""
PAGE = 200
MOST_NAMED = 20


class Written(NamedTuple):
    records: int
    changed: list[str]
    """The tests that no longer give their stored result. The file says so in their place."""

    @property
    def warnings(self) -> list[str]:
        words = "no longer give their stored result, so the file holds their readings and not a new result"
        return [f"These {words}: {listed_up_to(self.changed, MOST_NAMED)}."] if self.changed else []


def keys_of(records: QuerySet[Record]) -> list[UUID]:
    return list(records.order_by("position").values_list("pk", flat=True))


def pages_of(keys: Sequence[UUID]) -> Iterator[list[Record]]:
    """No cursor stays open between pages."""
    rest = iter(keys)
    while page := list(islice(rest, PAGE)):
        found = Record.objects.select_related("current").defer("current__pages", "words").in_bulk(page)
        yield [found[key] for key in page]


def referenced_records(records: QuerySet[Record], *, of_the_firm: bool) -> list[UUID]:
    """The other records that these depend on, however far down, without which a file would not read back."""
    rechecking.finish_for(records)
    found: dict[UUID, None] = {}
    waiting = records.order_by()
    while True:
        reference_records = Record.objects.filter(pk__in=waiting.values("reliances__on__record")).exclude(
            status=Status.VOID
        )
        reference_records = reference_records.exclude(pk__in=records.order_by().values("pk"))
        if not of_the_firm:
            reference_records = reference_records.filter(project__is_firm=False)
        if not (new := [key for key in keys_of(reference_records) if key not in found]):
            return list(found)
        found |= dict.fromkeys(new)
        waiting = Record.objects.filter(pk__in=new, sequence=REFERENCES)


def exported_fields(record: Record, revision: Revision) -> dict[str, Any]:
    fields: dict[str, Any] = revision.fields
    status = record.status if revision.pk == record.current_id else Status.APPROVED
    return fields | {"extra": {**(fields.get("extra") or {}), ORIGIN: str(record.pk), STATUS: str(status)}}


def write(
    out: BinaryIO,
    kind: str,
    project: Project,
    records: QuerySet[Record],
    *,
    first: Sequence[UUID] = (),
    columns: Hints | None = None,
    progress: Progress,
) -> Written:
    """The caller chooses `records` that the user may see. `first` go before them: see `referenced_records`."""
    if kind not in FORMATS:
        raise Refused(f"The formats are {listed(FORMATS, 'and')}. Choose one.")
    if columns and kind not in ("xlsx", "csv"):
        raise Refused("Columns can be chosen for XLSX and CSV only. Clear them, or choose one of those.")
    rechecking.finish_in(project)
    keys = [*first, *keys_of(records)]
    progress.begin(f"Writing {kind.upper()}", len(keys))
    pages = _counted(pages_of(keys), progress)
    if kind == "json":
        # As `calc --json` has it, but these are the stored results themselves.
        stored = (each for page in pages for each in page)
        write_json(out, (each.current.result | {"record": exported_fields(each, each.current)} for each in stored))
        return Written(len(keys), [])
    changed, again = [], Recomputer()
    with ExitStack() as stack:
        writer = _writer(out, kind, project, columns, stack)
        for page in pages:
            fields = [exported_fields(record, record.current) for record in page]
            for record, outcome in zip(page, again.sheets([each.current for each in page], fields), strict=True):
                if isinstance(outcome, InputError):
                    changed.append(str(record))
                writer.add(outcome)
        writer.finish()
    return Written(len(keys), changed)


def _counted(pages: Iterator[list[Record]], progress: Progress) -> Iterator[list[Record]]:
    for page in pages:
        yield page
        progress.done += len(page)


def _writer(out: BinaryIO, kind: str, project: Project, columns: Hints | None, stack: ExitStack) -> Writer:
    if kind == "xlsx":
        return XlsxWriter(out, columns)
    if kind == "csv":
        return CsvWriter(stack.enter_context(as_utf8(out)), ChosenColumns(columns) if columns else own_columns)
    scope, name = Scope("us", False), Firm.objects.values_list("name", flat=True).first()
    details = letterhead.Details.bind({"project": project.number or project.name, "client": project.client}, scope)
    return AgsWriter(out, letterhead.Letterhead(letterhead.Firm.bind({"name": name}, scope), None), details)


def write_json(out: IO[bytes], tests: Iterable[Mapping[str, Any]]) -> None:
    out.write(f'{{"format": {FORMAT}, "tests": ['.encode())
    for at, test in enumerate(tests):
        out.write((",\n" if at else "\n").encode() + json.dumps(test).encode())
    out.write(b"\n]}\n")
