"""A record computed in its project, with the tests that it names drawn from that project and the firm's book."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet

from sheepsfoot.core import record as engine
from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.core.requirements.profile import Profile
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.batch import Run
from sheepsfoot.engine.options import Options
from sheepsfoot.engine.reference_walk import Query, StoredTest, key_of, walk_references
from sheepsfoot.files.documents.records import record_of
from sheepsfoot.methods import all_methods, describes_soil
from sheepsfoot.web.models import Project, RecheckedTest, Record, Revision, Status
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.projects.requirements import profile_of

REFERENCES = "references"
"""The sequence of the records that others can name."""
_DRAWN = ("record", "rules", "result")
_KEPT = 1000
_NOT_TEXT = re.compile(r"[\0\ud800-\udfff]")


class Computed(NamedTuple):
    sheet: Worksheet
    references: list[dict[str, str | None]]


def _within_reach(project: Project) -> QuerySet[Record]:
    books = {project.pk, project.pk if project.is_firm else firms_book().pk}
    return Record.objects.filter(project__in=books).exclude(status=Status.VOID)


def reference_records(project: Project) -> QuerySet[Record]:
    return _within_reach(project).filter(sequence=REFERENCES)


def usable_records(project: Project, profile: Profile | None = None) -> QuerySet[Record]:
    """The references, and every test of a sample's soil if the specification has cases that may ask about it."""
    if not (profile or profile_of(project.rules_id)).has_cases:
        return reference_records(project)
    return _within_reach(project).filter(Q(sequence=REFERENCES) | soil_tests() & ~Q(sample=""))


def soil_tests() -> Q:
    return Q(method__in=[method.id for method in all_methods() if describes_soil(method)])


def compute(
    project: Project, fields: Mapping[str, object], itself: UUID | None = None, *, rules: str = "", slips: bool = False
) -> Computed:
    """Raises InputError. `rules` are those of an earlier revision, where the project's own are not to apply."""
    return Computer().compute(project, fields, itself, rules=rules, slips=slips)


class Computer:
    """For many records. Each reference is read and worked out once, so it does not see a later change to one."""

    def __init__(self) -> None:
        self.versions: dict[UUID, int] = {}
        """Of each record that has been read."""
        self._read: dict[tuple[object, ...], list[Record]] = {}
        self._supposed: dict[str, Record] = {}
        self._by_number: dict[str, list[Record]] = {}
        self._runs: dict[tuple[object, ...], Run] = {}

    def suppose(self, record: Record) -> None:
        """From now on this stands in for the stored record with its id, if there is one."""
        self._supposed[str(record.pk)] = record
        self._by_number.setdefault(record.number, []).append(record)

    def supposed(self, key: UUID | str) -> Record | None:
        return self._supposed.get(str(key))

    def compute(
        self,
        project: Project,
        fields: Mapping[str, object],
        itself: UUID | None = None,
        *,
        rules: str = "",
        slips: bool = False,
    ) -> Computed:
        rules = rules or project.rules_id
        profile = profile_of(rules)
        own = {name: value for name, value in fields.items() if name != "profile"}
        named = {"profile": profile.name} if profile.name else {}
        record = record_of({"units": project.units, **own, **named}, Place())
        if isinstance(record, InputError):
            raise record
        refuse_unstorable(record.fields)
        if len(self._read) + len(self._runs) > _KEPT:
            self._read, self._runs = {}, {}
        found = walk_references(record.fields, partial(self._look_up, project, itself), with_soils=profile.has_cases)
        drawn = {key: test.source for key, test in found.items()}
        if slips:
            sheet = list(_run_of([record], profile, drawn.values()))[-1]
        else:
            if (key := (rules, *(each.pk for each in drawn.values()))) not in self._runs:
                self._runs[key] = _run_of([], profile, drawn.values())
            sheet = self._runs[key].compute(record)
        if not isinstance(sheet, Worksheet):
            raise sheet if isinstance(sheet, InputError) else AssertionError(sheet)
        references = []
        for link in sheet.references:
            revision = drawn.get(key_of(link.id, link.sheet.method.id) if link.sheet else link.id)
            if revision and link.sheet:
                _refuse_changed(revision, link.sheet, link.id)
            keys = {"record": str(revision.record_id), "revision": str(revision.pk)} if revision else {}
            references.append({"kind": link.kind, "number": link.id, "record": None, "revision": None} | keys)
            # To the engine, a void reference is only one that it was not given.
            if link.sheet is None and self._is_void(project, link.id):
                sheet.tell_why_absent(link, f"void. Choose another {link.kind}")
        return Computed(sheet, references)

    def _is_void(self, project: Project, number: str) -> bool:
        if (key := (project.pk, number)) not in self._read:
            void = Record.objects.filter(Q(project=project) | Q(project__is_firm=True), status=Status.VOID)
            self._read[key] = list(void.filter(sequence=REFERENCES, number=number).only("pk")[:1])
        return bool(self._read[key])

    def _look_up(self, project: Project, itself: UUID | None, query: Query) -> Iterator[StoredTest[Revision]]:
        """The revision in force of each."""
        if (key := (project.pk, *map(frozenset, vars(query).values()))) not in self._read:
            self._read[key] = _stored_matches(project, query)
            for each in self._read[key]:
                self.versions.setdefault(each.pk, each.version)
        records = {each.pk: self.supposed(each.pk) or each for each in self._read[key]}
        # One that is not stored yet, such as a curve that is about to be moved here.
        for each in (each for number in query.numbers for each in self._by_number.get(number, ())):
            if each._state.adding and each.lends and (each.project_id == project.pk or each.project.is_firm):
                records[each.pk] = each
        for each in records.values():
            if each.pk != itself and each.status != Status.VOID:
                yield StoredTest(each.number, each.in_force.fields, each.project_id == project.pk, each.in_force)


def _run_of(records: list[engine.Item], profile: Profile, drawn: Collection[Revision]) -> Run:
    items: list[engine.Item] = [engine.Record(revision.fields) for revision in drawn]
    options = Options(stored=[profile, *(profile_of(revision.rules_id) for revision in drawn)])
    return Run([lambda keep=None: iter(records)], options, [lambda keep=None: iter(items)])


def refuse_unstorable(node: object, path: tuple[str, ...] = ()) -> None:
    """PostgreSQL holds neither a NUL nor half of a surrogate pair."""
    if isinstance(node, str):
        if len(node) > 20_000 or _NOT_TEXT.search(node):
            message = "This is too long, or holds a character that is not text. Type it again."
            raise InputError("bad-text", message, path)
    elif isinstance(node, list | Mapping):
        for step, part in enumerate(node, 1) if isinstance(node, list) else node.items():
            refuse_unstorable(step)
            refuse_unstorable(part, (*path, str(step)))


def _refuse_changed(revision: Revision, sheet: Worksheet, number: str) -> None:
    """A reference is worked out again from its readings. It must come to what was stored, and perhaps signed."""
    stored = {name: cell["value"] for name, cell in revision.result["results"].items()}
    has_changed = any(sheet.lines[name].text != value for name, value in stored.items() if name in sheet.lines)
    # One that waits its turn to be computed again is about to be given this very result.
    if has_changed and not RecheckedTest.objects.filter(record=revision.record_id, is_revised=False).exists():
        message = f"Test {number} no longer gives its stored result, after an upgrade or a changed reference."
        raise InputError("reference-changed", f"{message} Revise it and have it approved, then save this again.")


def _stored_matches(project: Project, query: Query) -> list[Record]:
    # The column holds only the start of a long name. The engine compares the whole.
    samples = {sample[:100] for sample in query.samples}
    in_project = Q(project=project) & (Q(method__in=query.methods) | Q(sample_key__in=samples))
    wanted = Q(sequence=REFERENCES) & (Q(number__in=query.numbers) | in_project)
    if query.soils:
        wanted |= soil_tests() & Q(sample_key__in={sample[:100] for sample in query.soils})
    columns = (f"{which}__{name}" for which in ("current", "approved") for name in _DRAWN)
    records = _within_reach(project).filter(wanted).select_related("current", "approved")
    return list(records.only("number", "project", "status", "version", *columns).order_by("position"))
