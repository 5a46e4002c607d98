"""Where an import's records go: into the logbook, or into a preview that takes the same steps and stores nothing."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol
from uuid import UUID

from sheepsfoot.core import record as engine
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.batch import Run
from sheepsfoot.methods import describes_soil
from sheepsfoot.web.models import Project, Record, Status, User
from sheepsfoot.web.services.areas.known import with_area_worked
from sheepsfoot.web.services.chain import Change, project_transaction
from sheepsfoot.web.services.records import entry, numbers
from sheepsfoot.web.services.records.computing import Computed, refuse_unstorable
from sheepsfoot.web.services.review import review_warnings
from sheepsfoot.web.services.rights import Refused, Right, require
from sheepsfoot.web.services.transfer.identity import Row
from sheepsfoot.web.services.transfer.imports import history
from sheepsfoot.web.services.transfer.imports.engine_inputs import EngineInputs
from sheepsfoot.web.services.transfer.imports.holdings import Holdings
from sheepsfoot.web.services.transfer.imports.intake import Intake
from sheepsfoot.web.services.transfer.imports.numbering import Numbers
from sheepsfoot.web.services.transfer.imports.updating import Update
from sheepsfoot.web.services.transfer.uploads import Upload


class Choices(NamedTuple):
    """What the user lets an import do."""

    submit: bool = True
    update: bool = False
    update_signed: bool = False
    reason: str = ""


class Saved(NamedTuple):
    number: str
    verdict: str
    sheet: Worksheet | None = None
    """Only in a preview."""
    clears_a_failure: bool = False


class Destination(Protocol):
    def add(self, key: UUID, method: Method, fields: dict[str, Any], row: Row | None = None) -> Saved: ...

    def update(self, record: Record, update: Update, row: Row) -> Saved: ...

    def check(self, fields: Mapping[str, Any], row: Row) -> Worksheet | None:
        """For a row that changes nothing, whose own results may still be wrong."""


def stand_in(method: Method) -> Record:
    """Enough of a record to find its sequence of numbers."""
    return Record(method=method.id, is_density_test=method.measures_compaction, lends=bool(method.reference_kinds))


class Logbook:
    def __init__(self, user: User, project: Project, upload: Upload, choices: Choices, holdings: Holdings) -> None:
        self._holdings = holdings
        self._intake: Intake | None = None
        self._user, self._project, self._upload, self._choices = user, project, upload, choices
        self.import_id = 0
        """Stays 0 if nothing is stored."""

    @contextmanager
    def turn(self, change: Change) -> Iterator[None]:
        """Around the rows of one transaction."""
        self._intake = Intake(change, self._holdings)
        with self._intake.gathering():
            yield

    def add(self, key: UUID, method: Method, fields: dict[str, Any], row: Row | None = None) -> Saved:
        # A device's test may have a draft, photos and trials of curves under its key.
        if (
            self._intake
            and self.import_id
            and row
            and not row.is_queued
            and not (method.reference_kinds or describes_soil(method))
        ):
            status = Status.SUBMITTED if self._choices.submit else Status.DRAFT
            record = self._intake.enter(key, fields, status, imported=self._upload.name, import_id=self.import_id)
            return Saved(record.number, record.verdict)

        def enter(facts: dict[str, Any]) -> Record:
            return entry.enter(
                self._user,
                self._project,
                key,
                fields,
                submit=self._choices.submit,
                provisional_number=row.provisional_number if row else "",
                quietly=not (row and row.is_queued),
                **facts,
            )[0]

        return self._save(enter)

    def update(self, record: Record, update: Update, row: Row) -> Saved:
        if not self._choices.update:
            message = f"Test {record} is in the logbook, and this row would change it."
            raise Refused(f"{message} To let it, import the file again and check the box that updates tests.")
        if record.approved_id and not self._choices.update_signed:
            message = f"Test {record} is signed, and this row would change it."
            raise Refused(f"{message} To let it, import the file again and check the box for signed tests.")

        def revise(facts: dict[str, Any]) -> Record:
            facts |= {"file_had": update.file_had} if update.file_had else {}
            return entry.revise(
                self._user,
                record,
                record.version,
                update.fields,
                reason=self._choices.reason,
                submit=self._choices.submit or record.status == Status.SUBMITTED,
                rejudge=True,
                source=entry.Source(f"Imported again from {self._upload.name}.", facts),
            )

        return self._save(revise)

    def check(self, fields: Mapping[str, Any], row: Row) -> Worksheet | None:
        return None

    def finish(self, counts: Mapping[str, int]) -> None:
        if self.import_id:
            with project_transaction(self._user, self._project, Right.ENTER) as change:
                change.log(history.FINISHED, history.subject_of(self.import_id), name=self._upload.name, counts=counts)

    def _save(self, save: Callable[[dict[str, Any]], Record]) -> Saved:
        assert self._intake
        with self._intake.aside():
            return self._save_alone(save)

    def _save_alone(self, save: Callable[[dict[str, Any]], Record]) -> Saved:
        upload = self._upload
        if self.import_id:
            record = save({"imported": upload.name, "import_id": self.import_id})
            return Saved(record.number, record.verdict)
        # The import is logged with its first record, so that one which stores nothing leaves no trace.
        with project_transaction(self._user, self._project, Right.ENTER) as change:
            facts = {"name": upload.name, "file": upload.digest(), "choices": upload.reading.stored()}
            began = change.log(history.BEGAN, history.SUBJECT, **facts)
            record = save({"imported": upload.name, "import_id": began.position})
        self.import_id = began.position
        return Saved(record.number, record.verdict)


class Preview:
    """It shows every update, whether or not the user will allow it."""

    def __init__(self, user: User, project: Project, given: Numbers) -> None:
        self._user, self._project, self._numbers = user, project, given
        self._held = require(user, project, Right.ENTER)
        self._inputs = EngineInputs(project)
        self._added: dict[object, engine.Item] = {}
        self._run: Run | None = None

    def add(self, key: UUID, method: Method, fields: dict[str, Any], row: Row | None = None) -> Saved:
        entry.require_may_enter(self._held, method)
        refuse_unstorable(fields)
        number, record = str(fields.get("id") or "").strip(), stand_in(method)
        if number:
            numbers.assign_number(self._project, record, fields)
        sheet = self._compute(fields, row)
        if number and not self._numbers.reserve(record.sequence, number):
            raise InputError("duplicate-test", "An earlier test in the file has this number. Change one.", ("id",))
        if method.reference_kinds:
            name = number or (row.provisional_number if row else "")
            self._added[name or key], self._run = self._inputs.as_entered({**fields, "id": name or None}), None
        return Saved(number, sheet.verdict, sheet)

    def update(self, record: Record, update: Update, row: Row) -> Saved:
        entry.require_may_revise(self._user, self._held, record)
        sequence = numbers.sequence_kept(self._project, record, update.fields)
        self._numbers.reserve(sequence, record.number)
        sheet = self._compute(update.fields, row)
        clears = review_warnings.clears_a_failure(record.current, Computed(sheet, []), self._project.rules_id)
        return Saved(record.number, sheet.verdict, sheet, clears)

    def check(self, fields: Mapping[str, Any], row: Row) -> Worksheet | None:
        try:
            return self._compute(fields, row)
        except InputError:
            return None

    def _compute(self, fields: Mapping[str, Any], row: Row | None) -> Worksheet:
        if self._run is None:
            references = [*(self._inputs.references | self._added).values()]
            self._run = Run([], self._inputs.options, [lambda keep=None: iter(references)])
        record = self._inputs.as_entered(with_area_worked(self._project, fields))
        if row:
            # The sheet's other curves may explain a wrong percent. Its own is the logbook's, as it will be.
            others = {name: each for name, each in row.record.curves.items() if name != row.record.text("curve")}
            record = record._replace(place=row.record.place, curves=others)
        return self._run.compute(record)
