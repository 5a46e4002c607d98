"""Taking a file's rows one by one: each is recognized, given its number, curve and failure, and saved."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from uuid import UUID, uuid4

from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.core.errors import InputError, quoted
from sheepsfoot.core.readings.references import sample_key
from sheepsfoot.core.record import REPORTED
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.engine.reference_walk import named_references
from sheepsfoot.methods import find_method, method_of
from sheepsfoot.web.models import Project, Record, Status
from sheepsfoot.web.services.areas.known import blaming_the_area
from sheepsfoot.web.services.records import numbers, prefill
from sheepsfoot.web.services.records.computing import REFERENCES, refuse_unstorable
from sheepsfoot.web.services.records.own_tests import with_definition
from sheepsfoot.web.services.rights import Refused
from sheepsfoot.web.services.transfer.identity import Row, is_among, rows_in, same_readings
from sheepsfoot.web.services.transfer.imports.curves import Curves, printed_for
from sheepsfoot.web.services.transfer.imports.destinations import Destination, stand_in
from sheepsfoot.web.services.transfer.imports.history import UNDONE
from sheepsfoot.web.services.transfer.imports.holdings import Holder
from sheepsfoot.web.services.transfer.imports.numbering import Numbers, own_number
from sheepsfoot.web.services.transfer.imports.outcomes import Outcome, failed
from sheepsfoot.web.services.transfer.imports.recognizing import Recognizer
from sheepsfoot.web.services.transfer.imports.repeats import Repeats
from sheepsfoot.web.services.transfer.imports.retests import RetestLink, Retests, Tested, family_named, is_reported_pass
from sheepsfoot.web.services.transfer.imports.similarity import Similarity, Traits, by_size, date_of, text_of, traits_of
from sheepsfoot.web.services.transfer.imports.survey import Survey
from sheepsfoot.web.services.transfer.imports.updating import completed, update_of
from sheepsfoot.web.services.transfer.imports.wording import KNOWN, NEW, UPDATED, VOID
from sheepsfoot.web.services.transfer.uploads import Upload

_DEEPEST = 100


class Import:
    """One reading of one upload."""

    def __init__(
        self, project: Project, upload: Upload, survey: Survey, given: Numbers, destination: Destination
    ) -> None:
        self._project, self._upload, self._survey = project, upload, survey
        self._numbers, self._destination = given, destination
        self._recognizer = Recognizer(project, survey, given.holdings)
        self._retests = cache(partial(Retests, project, survey.retested))
        self._repeats, self._stand_in = Repeats(), cache(lambda method_id: stand_in(find_method(method_id)))
        self.curves = Curves(project, self._add_curve, upload.reading.curve_effort)
        self._early: dict[UUID, Outcome] = {}
        self._faulty: set[UUID] = set()
        self._open: set[UUID] = set()
        self._taken: set[UUID] = set()
        self._provisional: dict[str, str] = {}

    def outcomes(self, *, in_order: bool = False) -> Iterator[Outcome]:
        """Rows with a number of their own go first, so that the server gives none of those numbers away."""
        for numbered in (None,) if in_order else (True, False) if self._survey.has_unnumbered else (True,):
            retests = []
            for row in rows_in(self._upload, self._project):
                if isinstance(row, InputError) and numbered is not False:
                    yield failed(row)
                elif not isinstance(row, Row) or numbered not in (None, bool(row.number)):
                    continue
                elif row.record.is_listed_curve:
                    yield from self._take_curve(row)
                elif self._survey.has_retest_before_failure and family_named(row.record):
                    retests.append(row)
                else:
                    yield self._outcome(row)
            yield from map(self._outcome, sorted(retests, key=_as_tested))

    def _outcome(self, row: Row) -> Outcome:
        return self._early.pop(row.key) if row.key in self._early else self._take(row)

    def _take_curve(self, row: Row) -> Iterator[Outcome]:
        """A report's curves are counted apart from its tests, so only an error is an outcome."""
        try:
            refuse_unstorable(row.record.fields)
            self.curves.take(row.record)
        except InputError as error:
            yield failed(row.record.blame(error))

    def _add_curve(self, fields: dict[str, Any]) -> None:
        self._destination.add(uuid4(), find_method(fields["method"]), {"technician": None, **fields})

    def _take(self, row: Row) -> Outcome:
        if not row.record.text("method"):
            message = "The record names no method. Choose the kind of test for the file."
            return failed(row.record.blame(InputError("missing-method", message, ("method",))))
        self._open.add(row.key)
        try:
            method = find_method(row.record.text("method") or "")
            if method.define:
                fields = with_definition(self._project, {**row.record.fields, "method": method.id})
                row, method = row._replace(record=row.record._replace(fields=fields)), method_of(fields)
            if method.reference_kinds:
                self._taken.add(row.key)
            return self._enter(row, method)
        except (InputError, Refused) as error:
            if row.key in self._taken:
                self._faulty.add(row.key)
            cause = error if isinstance(error, InputError) else InputError("refused", str(error))
            placed = row.record.blame(blaming_the_area(self._project, row.record.text("area"), cause))
            placed.question = cause.question
            return failed(placed)
        finally:
            self._open.discard(row.key)

    def _enter(self, row: Row, method: Method) -> Outcome:
        fields = dict(row.record.fields)
        location = text_of(fields, "location") or text_of(fields, "station") or text_of(fields, "area")
        outcome = Outcome(NEW, row.record.place, row.number, method.id, date=date_of(fields), location=location)
        if row.is_void:
            return outcome._replace(kind=VOID, words="It was void when it was exported.")
        refuse_unstorable(fields | {"provisional_number": row.provisional_number})
        test = traits_of(fields, method)
        sequence = numbers.sequence_of(self._project, self._stand_in(method.id), fields)
        known, key = self._recognizer.by_key(row)
        if self._repeats.has(row, test, sequence):
            return outcome._replace(kind=KNOWN, words="It repeats an earlier row.")
        if known is None or (known.status == Status.VOID and row.is_from_a_log):
            holders = self._numbers.holders(row.number, test.date)
            known = self._recognized(row, method, test, holders) or known
        if known:
            outcome = self._again(row, method, test, known, outcome)
        else:
            self._repeats.refuse_namesake(row, test, sequence)
            if row.number and test.date and sequence != REFERENCES and not row.is_queued:
                fields["id"] = self._numbers.choose(sequence, row.number, test.date, holders)
            elif row.is_from_a_log and sequence != REFERENCES and any(each.sequence == sequence for each in holders):
                message = f"Another test has the number {quoted(row.number)}, and this one has no date to tell it by."
                raise InputError("duplicate-test", f"{message} Give its date, or another number.", ("date",))
            outcome = self._add(row, method, test, key, fields, outcome)
        self._repeats.note(row, test, sequence)
        if row.is_queued:
            self._provisional[row.provisional_number] = outcome.number or row.provisional_number
        return outcome

    def _recognized(self, row: Row, method: Method, test: Traits, holders: list[Holder]) -> Record | None:
        if not row.is_from_a_log or (method.reference_kinds and row.number):
            # The logbook's own files say which record each row is. A curve is never taken for a corrected one.
            namesakes = Record.objects.filter(pk__in=[each.pk for each in holders]).select_related("current")
            for each in namesakes:
                if same_readings(row.record.fields, each.current.fields):
                    return each
            if not (row.is_from_a_log and holders):
                return None
        match = self._recognizer.by_likeness(row, test, holders)
        if match is None or (method.reference_kinds and match.likeness != Similarity.SAME):
            return None
        if match.likeness == Similarity.DOUBTFUL:
            day = f" of {match.record.date}" if match.record.date else ""
            message = f"This may be the logbook's test {match.record}{day}, but too much differs to be sure."
            fix = "If it is, revise that test. If it is not, give the row a number and a location of its own."
            raise InputError("duplicate-test", f"{message} {fix}")
        return match.record

    def _add(
        self, row: Row, method: Method, test: Traits, key: UUID, fields: dict[str, Any], outcome: Outcome
    ) -> Outcome:
        self._rest_on_references(row, method, fields)
        link = None
        if row.is_queued:
            # As a sync would: with the day's standard count and the gauge's moisture offset.
            fields = prefill.with_gauge_defaults(self._project, method, self._renumbered(fields, method))[0]
        else:
            # Whoever imports a log did not run its tests.
            fields.setdefault("technician", None)
            link = self._link(row, method, test, fields, text_of(fields, "id"))
        saved = self._destination.add(key, method, fields, row)
        if method.field_test:
            self._retests(method.family).note(_tested(saved.number, test, fields, saved.verdict))
        return outcome._replace(
            number=saved.number,
            verdict=saved.verdict,
            sheet=saved.sheet,
            retest=self._retests(method.family).cautioned(link, text_of(fields, "layer")),
        )

    def _again(self, row: Row, method: Method, test: Traits, known: Record, outcome: Outcome) -> Outcome:
        self._refuse_another(row, method, known)
        self._numbers.follow(known.sequence, known.number, test.date)
        outcome = outcome._replace(kind=KNOWN, number=known.number, verdict=known.verdict)
        if row.number and test.number != id_key(own_number(known.number)):
            outcome = outcome._replace(words=f"The file numbers it {row.number}. It keeps the logbook's number.")
        is_first = self._recognizer.claim(known)
        if known.status == Status.VOID and row.is_from_a_log:
            return outcome._replace(kind=VOID, words="It was voided in the logbook.")
        if not (is_first and row.is_from_a_log):
            return outcome
        fields = dict(row.record.fields)
        self._rest_on_references(row, method, fields)
        link = self._link(row, method, test, fields, known.number, known.retest_of)
        if not (row.record.text("retest_of") or known.retest_of):
            # Acceptance follows its suffix, so it needs no revision for that alone.
            fields.pop("retest_of", None)
        update = update_of(known, fields, self._project.rules_id)
        if update is None:
            fields = completed(fields, known.current.fields, known, self._project.rules_id)
            if link and link.retest_of != known.retest_of and known.retest_of:
                # It was linked by hand.
                link = RetestLink(known.retest_of)
            return outcome._replace(sheet=self._destination.check(fields, row), retest=link)
        if method.id != known.method:
            message = f"Test {known} is a {known.title.lower()} test, and this row is read as another kind."
            raise Refused(f"{message} Choose that kind of test for the file, or void the test first.")
        saved = self._destination.update(known, update, row)
        if method.field_test:
            self._retests(method.family).note(
                _tested(saved.number, test, update.fields, saved.verdict), (known.number, known.layer)
            )
        return outcome._replace(
            kind=UPDATED,
            verdict=saved.verdict,
            sheet=saved.sheet,
            retest=self._retests(method.family).cautioned(link, text_of(update.fields, "layer")),
            changes=update.changes,
            verdict_was=known.verdict,
            is_signed=bool(known.approved_id),
            clears_a_failure=saved.clears_a_failure,
        )

    def _link(
        self, row: Row, method: Method, test: Traits, fields: dict[str, Any], number: str, linked_to: str = ""
    ) -> RetestLink | None:
        link = self._retests(method.family).link(row.record, test, number, linked_to) if method.field_test else None
        if link:
            fields["retest_of"] = link.retest_of
        return link

    def _refuse_another(self, row: Row, method: Method, known: Record) -> None:
        """To say that it is already there must not hide a correction, or lead tests to some other curve."""
        if row.is_queued:
            fields = self._renumbered(dict(row.record.fields), method)
            if not any(is_among(fields, each.fields) for each in known.revisions.defer("pages")):
                raise Refused(
                    f"The logbook has this as test {known}, with other readings. Compare them, and revise it."
                )
        own = self._project.records.filter(sequence=REFERENCES, number=known.number)
        if known.project_id != self._project.pk and known.lends and own.exists():
            raise Refused(f"This is the firm's {known}, and the project has another test of that number.")

    def _rest_on_references(self, row: Row, method: Method, fields: dict[str, Any]) -> None:
        """A test never falls back on some other curve of the same number because its own did not come in."""
        wanted = [("number", number) for _, number in named_references(method.readings.declared, fields)]
        if method.readings.looks_to_sample:
            wanted.append(("sample", sample_key(row.record.text("sample") or "")))
        name = ("number", row.record.text("curve") or "")
        printed = printed_for(row.record)
        if row.is_from_a_log and name in wanted:
            is_run_in_the_file = name in self._survey.references or name[1] in self._survey.unreadable
            if printed and (printed.is_listed_curve or not is_run_in_the_file):
                fields["curve"] = self.curves.of_test(row.record, printed).number
                wanted.remove(name)
            elif not is_run_in_the_file:
                self.curves.refuse_ambiguous(row.record)
        for name in (name for name in wanted if name[1]):
            found = [each for each in self._survey.references.get(name, ()) if each.key not in self._open]
            for each in found:
                if each.key not in self._taken and len(self._open) < _DEEPEST:
                    self._early[each.key] = self._take(each)
            if name[0] == "number" and (
                name[1] in self._survey.unreadable or any(x.key in self._faulty for x in found)
            ):
                fix = "Correct that test, or take it out of the file to use the project's own."
                raise InputError("bad-reference", f"It depends on {quoted(name[1])}, which cannot be imported. {fix}")

    def _renumbered(self, fields: dict[str, Any], method: Method) -> dict[str, Any]:
        """A test queued in the field names another by the provisional number that it then had."""
        named = {number for _, number in named_references(method.readings.declared, fields)}
        for name, value in fields.items():
            if isinstance(value, str) and value and (name in ("retest_of", "corrects") or value in named):
                stored = self._project.records.filter(provisional_number=value).exclude(sequence__startswith=UNDONE)
                synced = stored.values_list("number", flat=True)
                fields[name] = self._provisional.get(value) or (synced[0] if len(synced) == 1 else value)
        return fields


def _tested(number: str, test: Traits, fields: dict[str, Any], verdict: str) -> Tested:
    layer, retest_of = text_of(fields, "layer"), text_of(fields, "retest_of")
    return Tested(number, test.date, layer, verdict, retest_of, is_reported_pass(fields.get(REPORTED)))


def _as_tested(row: Row) -> tuple[str, list[tuple[int, str]]]:
    return str(date_of(row.record.fields) or ""), by_size(id_key(row.number))
