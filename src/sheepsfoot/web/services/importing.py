"""Entering the tests of a file. A rehearsal takes the same steps and stores nothing."""

import csv
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, BinaryIO, NamedTuple
from uuid import UUID

from django.db import connection

from sheepsfoot.core import record as engine
from sheepsfoot.core.errors import InputError, Notice, quoted
from sheepsfoot.core.method import Method
from sheepsfoot.engine.batch import Run
from sheepsfoot.engine.options import Options
from sheepsfoot.engine.wanted import named_references
from sheepsfoot.files.output import as_utf8
from sheepsfoot.files.results_csv import as_text
from sheepsfoot.methods import find_method
from sheepsfoot.web.models import Project, Record, Rules, User
from sheepsfoot.web.services import entry, numbers, prefill
from sheepsfoot.web.services.chain import changing
from sheepsfoot.web.services.computing import LENDERS, lenders, refuse_unstorable
from sheepsfoot.web.services.identity import Row, is_among, rows_in, same_readings
from sheepsfoot.web.services.projects import firms_book
from sheepsfoot.web.services.requirements import profile_of
from sheepsfoot.web.services.rights import Refused, Right, require
from sheepsfoot.web.services.tasks import Done, Progress
from sheepsfoot.web.services.uploads import Upload, in_the_page

NEW, KNOWN, VOID, ERROR = "new", "already there", "void", "error"
SHOWN = 200
_TURN = 0.4
"""Seconds for which the project's lock is held before others have their turn. On PostgreSQL, where handing it
over costs next to nothing, an eighth of that."""
_DEEPEST = 100


class Outcome(NamedTuple):
    kind: str
    where: str
    number: str
    method: str = ""
    verdict: str = ""
    words: str = ""


def _failed(error: InputError) -> Outcome:
    words = in_the_page(error.message).encode(errors="replace").decode().replace("\0", " ")
    where, number = ("".join(filter(str.isprintable, text)) for text in (str(error.place), error.id or ""))
    return Outcome(ERROR, where or "The file", number[:100], words=words)


def _method(fields: Any) -> Method | None:
    try:
        return find_method(str(fields.get("method") or ""))
    except InputError:
        return None


class Import:
    """One reading of one file. Only the tests that others can name are held in memory."""

    def __init__(self, user: User, project: Project, upload: Upload, *, submit: bool, rehearsal: bool) -> None:
        self._user, self._project, self._upload = user, project, upload
        self._submit, self._rehearsal = submit, rehearsal
        self._held = require(user, project, Right.ENTER)
        self._book = firms_book().pk
        self._named: dict[tuple[str, str], list[Row]] = {}
        self._unreadable: set[str] = set()
        self._early: dict[UUID, Outcome] = {}
        self._faulty: set[UUID] = set()
        self._open: set[UUID] = set()
        self._taken: set[UUID] = set()
        self._rehearsed: set[object] = set()
        self._provisional: dict[str, str] = {}
        self._run: Run | None = None
        self.notices: list[str] = []
        self.count = self._unnumbered = 0

    def survey(self, *, quick: bool = False) -> None:
        """Find the tests that others can name, wherever they stand. A `quick` survey reads no others."""

        def may_lend(method: Method | None, _: str) -> bool:
            return method is None or bool(method.lends)

        for row in rows_in(lambda keep=None: self._upload(may_lend if quick else None), self._project):
            if isinstance(row, Notice):
                self.notices += [in_the_page(row.message)] * (len(self.notices) < 20)
                continue
            self.count += 1
            if isinstance(row, InputError):
                method = _method(row.fields)
                # Plain numbers start again for each kind of test, so one of unknown kind is taken for no curve.
                if row.id and (method.lends if method else not row.id.isdigit()):
                    self._unreadable.add(row.id)
                continue
            self._unnumbered += not row.number
            if (method := _method(row.record.fields)) and method.lends and not row.is_void:
                names = (("number", row.number or row.provisional_number), ("sample", row.record.text("sample") or ""))
                for name in names:
                    self._named.setdefault(name, []).append(row)

    def outcomes(self, *, in_order: bool = False) -> Iterator[Outcome]:
        """Rows with a number of their own go first, so that the server gives none of those numbers away."""
        for numbered in (None,) if in_order else (True, False) if self._unnumbered else (True,):
            for row in rows_in(self._upload, self._project):
                if isinstance(row, InputError) and numbered is not False:
                    yield _failed(row)
                elif isinstance(row, Row) and numbered in (None, bool(row.number)):
                    yield self._early.pop(row.key) if row.key in self._early else self._take(row)

    def _take(self, row: Row) -> Outcome:
        self._open.add(row.key)
        self._taken.add(row.key)
        try:
            return self._enter(row)
        except (InputError, Refused) as error:
            self._faulty.add(row.key)
            cause = error if isinstance(error, InputError) else InputError("refused", str(error))
            return _failed(row.record.blame(cause))
        finally:
            self._open.discard(row.key)

    def _enter(self, row: Row) -> Outcome:
        where, fields = str(row.record.place), dict(row.record.fields)
        if not fields.get("method"):
            raise InputError("missing-method", "The record names no method. Choose one for the file.", ("method",))
        method = find_method(str(fields["method"]))
        if row.is_void:
            return Outcome(VOID, where, row.number, method.id, words="It was void when it was exported.")
        refuse_unstorable(fields | {"provisional_number": row.provisional_number})
        if known := self._known(row, method):
            self._provisional[row.provisional_number] = known.number
            self._refuse_another(row, method, known)
            return Outcome(KNOWN, where, known.number, method.id, known.verdict)
        self._bring_in_references(row, method)
        if row.is_queued:
            # As a sync would: with the day's standard count and the gauge's moisture offset.
            fields = prefill.completed(self._project, method, self._renumbered(fields, method))[0]
        else:
            # Whoever imports a log did not run its tests.
            fields.setdefault("technician", None)
        if self._rehearsal:
            return self._rehearse(row, method, fields)
        record, is_new = entry.enter(
            self._user,
            self._project,
            row.key,
            fields,
            submit=self._submit,
            provisional_number=row.provisional_number,
            quietly=not row.is_queued,
            imported=self._upload.name,
        )
        self._provisional[row.provisional_number] = record.number
        return Outcome(NEW if is_new else KNOWN, where, record.number, method.id, record.verdict)

    def _refuse_another(self, row: Row, method: Method, known: Record) -> None:
        """To say that it is already there must not hide a correction, or lead tests to some other curve."""
        if row.is_queued:
            fields = self._renumbered(dict(row.record.fields), method)
            if not any(is_among(fields, each.fields) for each in known.revisions.defer("pages")):
                raise Refused(
                    f"The logbook has this as test {known}, with other readings. Compare them, and revise it."
                )
        own = self._project.records.filter(sequence=LENDERS, number=known.number)
        if known.project_id != self._project.pk and known.lends and own.exists():
            raise Refused(f"This is the firm's {known}, and the project has another test of that number.")

    def _known(self, row: Row, method: Method) -> Record | None:
        for record in Record.objects.filter(pk__in=[row.key, row.origin or row.key]).defer("words", "summary"):
            if record.project_id == self._project.pk or (record.project_id == self._book and record.pk == row.origin):
                return record
            if record.pk == row.key:
                raise Refused("This test is already stored, but not in this project. Move it if it is misfiled.")
        if not row.number:
            return None
        stand_in = Record(is_density_test=method.measures_compaction, lends=bool(method.lends))
        sequence = numbers.sequence_of(self._project, stand_in, row.record.fields)
        namesake = self._project.records.filter(sequence=sequence, number=row.number).select_related("current").first()
        return namesake if namesake and same_readings(row.record.fields, namesake.current.fields) else None

    def _bring_in_references(self, row: Row, method: Method) -> None:
        """A test never falls back on some other curve of the same number because its own did not come in."""
        wanted = [("number", number) for _, number in named_references(method.readings.declared, row.record.fields)]
        if method.readings.looks_to_sample:
            wanted.append(("sample", row.record.text("sample") or ""))
        for name in (name for name in wanted if name[1]):
            found = [lender for lender in self._named.get(name, ()) if lender.key not in self._open]
            for lender in found:
                if lender.key not in self._taken and len(self._open) < _DEEPEST:
                    self._early[lender.key] = self._take(lender)
            if name[0] == "number" and (name[1] in self._unreadable or any(x.key in self._faulty for x in found)):
                fix = "Correct that test, or take it out of the file to use the project's own."
                raise InputError("bad-reference", f"It rests on {quoted(name[1])}, which cannot be imported. {fix}")

    def _renumbered(self, fields: dict[str, Any], method: Method) -> dict[str, Any]:
        """A test queued in the field names another by the provisional number that it then had."""
        named = {number for _, number in named_references(method.readings.declared, fields)}
        for name, value in fields.items():
            if isinstance(value, str) and value and (name == "retest_of" or value in named):
                synced = self._project.records.filter(provisional_number=value).values_list("number", flat=True)
                fields[name] = self._provisional.get(value) or (synced[0] if len(synced) == 1 else value)
        return fields

    def _rehearse(self, row: Row, method: Method, fields: dict[str, Any]) -> Outcome:
        where = str(row.record.place)
        if ("row", row.key) in self._rehearsed:
            return Outcome(KNOWN, where, row.number, method.id)
        entry.require_may_enter(self._held, method)
        if row.number:
            stand_in = Record(is_density_test=method.measures_compaction, lends=bool(method.lends))
            numbers.numbered(self._project, stand_in, fields)
            if (stand_in.sequence, row.number) in self._rehearsed:
                raise InputError("duplicate-test", "An earlier test in the file has this number. Change one.", ("id",))
        self._run = self._run or self._among_references()
        sheet = self._run.compute(self._as_entered(fields))
        self._rehearsed |= {("row", row.key), *([(stand_in.sequence, row.number)] if row.number else [])}
        return Outcome(NEW, where, row.number, method.id, sheet.verdict, " ".join(sheet.concerns))

    def _as_entered(self, fields: Any) -> engine.Record:
        name = profile_of(self._project.rules_id).name
        return engine.Record({"units": self._project.units, **fields, "profile": name or None})

    def _among_references(self) -> Run:
        """The file's own, then the project's, then the firm's, each number once."""
        stored = sorted(lenders(self._project).defer("words"), key=lambda each: each.project_id != self._project.pk)
        rows = {row.key: row for found in self._named.values() for row in found}.values()
        ours = {each.number for each in stored if each.project_id == self._project.pk}
        shelf: dict[object, engine.Item] = {}
        for row in rows:
            if row.number not in ours:
                fields = {**row.record.fields, "id": row.number or row.provisional_number or None}
                shelf.setdefault(fields["id"] or row.key, self._as_entered(fields))
        readings = {
            key: approved or current
            for key, approved, current in lenders(self._project).values_list(
                "pk", "approved__result__record", "current__result__record"
            )
        }
        for each in stored:
            shelf.setdefault(each.number, engine.Record(readings[each.pk]))
        rules = Rules.objects.filter(revision__record__in=lenders(self._project)).values_list("pk", flat=True)
        options = Options(stored=map(profile_of, {self._project.rules_id, *rules.distinct()}))
        return Run([], options, [lambda keep=None: iter(shelf.values())])


def preview(user: User, project: Project, upload: Upload, most: int) -> tuple[list[Outcome], list[str]]:
    """What importing would do with the first rows, and the notices about the file."""
    rehearsal = Import(user, project, upload, submit=False, rehearsal=True)
    rehearsal.survey(quick=True)
    return list(islice(rehearsal.outcomes(in_order=True), most)), rehearsal.notices


def _in_turns(user: User, project: Project, outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
    """Each turn is one transaction, so an interruption loses no more than that."""
    for first in outcomes:
        turn, ends = [first], time.monotonic() + (_TURN if connection.vendor == "sqlite" else _TURN / 8)
        with changing(user, project, Right.ENTER):
            while time.monotonic() < ends and (outcome := next(outcomes, None)):
                turn.append(outcome)
        yield from turn
        if connection.vendor == "sqlite" and time.monotonic() >= ends:
            # SQLite keeps no queue: a waiting writer looks again every tenth of a second.
            time.sleep(0.11)


def run(user: User, project: Project, upload: Upload, progress: Progress, *, submit: bool, rehearsal: bool) -> Done:
    progress.begin("Reading the file")
    job = Import(user, project, upload, submit=submit, rehearsal=rehearsal)
    job.survey()
    progress.begin("Checking" if rehearsal else "Importing", job.count)
    outcomes = progress.each(job.outcomes() if rehearsal else _in_turns(user, project, job.outcomes()))
    tally: Counter[str] = Counter()

    def errors() -> Iterator[tuple[str, str, str]]:
        for outcome in outcomes:
            tally[outcome.kind] += 1
            if outcome.kind == ERROR:
                yield outcome.where, outcome.number, outcome.words

    rest = errors()
    if shown := list(islice(rest, SHOWN)):
        with progress.file("errors.csv") as out:
            _write_errors(out, shown, rest)
    words = {NEW: "Would be imported" if rehearsal else "Imported", KNOWN: "Already there", VOID: "Void, and left out"}
    told = [
        f"{said}: {tally[kind]:,}." for kind, said in (words | {ERROR: "Errors"}).items() if tally[kind] or kind == NEW
    ]
    return Done(" ".join(told), job.notices, more={"errors": shown, "tally": dict(tally)})


def _write_errors(out: BinaryIO, *errors: Iterable[tuple[str, str, str]]) -> None:
    with as_utf8(out) as text:
        text.write("\ufeff")
        table = csv.writer(text, quoting=csv.QUOTE_ALL)
        table.writerow(("where", "id", "error"))
        table.writerows(map(as_text, error) for some in errors for error in some)
