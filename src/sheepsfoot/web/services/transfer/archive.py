"""Everything in a project, as a zip that needs no logbook to be read."""

import json
import shutil
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any, BinaryIO, TypeVar
from uuid import UUID
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import Model, QuerySet
from django.db.models.fields.files import FieldFile
from django.utils import timezone

from sheepsfoot import __version__, profiles
from sheepsfoot.core import record as engine
from sheepsfoot.core.errors import InputError, listed_up_to
from sheepsfoot.engine.batch import Run
from sheepsfoot.engine.options import Options
from sheepsfoot.files.documents.toml_writer import toml_text
from sheepsfoot.profiles.schema import build_profile
from sheepsfoot.web.background.tasks import Progress, file_name
from sheepsfoot.web.models import Attachment, Project, Record, Remark, Revision, Rules, Sample, Status, User
from sheepsfoot.web.services.areas import area_setup
from sheepsfoot.web.services.records import rechecking
from sheepsfoot.web.services.records.computing import REFERENCES
from sheepsfoot.web.services.reports.issued_reports import visible_reports
from sheepsfoot.web.services.review.state import firm_records_used_by
from sheepsfoot.web.services.rights import Right, require, visible_records
from sheepsfoot.web.services.samples.changing import DETAILS
from sheepsfoot.web.services.samples.finding import samples_in, visible_samples
from sheepsfoot.web.services.samples.progress import progress_of
from sheepsfoot.web.services.sheets.sheet_setup import state_of
from sheepsfoot.web.services.transfer import exporting

_Row = TypeVar("_Row", bound=Model)
_NO_RULES = "no-requirements.toml"
_GUIDE = """\
{project}
Exported on {date} by Sheepsfoot {version}.

    sheepsfoot calc records.json
    sheepsfoot accept records.json --profile {profile}

records.json     The readings of each record that is not void, with the firm's records that they depend on
*.toml           The requirements that those records name
project.json     The project's settings
history/         One JSON object to a line: records (void ones too), revisions with their stored results, remarks,
                 attachments, narratives, samples, planned sites, plan sheets, areas, visits, reports and the chain
attachments/     Photos and documents, in a folder for each record
sheets/          Each revision of each plan sheet, as it was uploaded
reports/         The reports, exactly as they were issued

{notes}
"""


def write_everything(out: BinaryIO, user: User, project: Project, progress: Progress) -> list[str]:
    """All that this user may see. Returns what a reader of the zip must be told, which its README also says."""
    held = require(user, project, Right.READ)
    rechecking.finish_in(project)
    project = Project.objects.get(pk=project.pk)
    with ZipFile(out, "w", ZIP_DEFLATED) as zipped:
        archive = _Archive(zipped, project, held, progress)
        archive.readings()
        archive.history()
        archive.samples(user)
        archive.files()
        profile = archive.profile_name(project.rules_id)
        notes = archive.notes
        if Right.ENTER not in held:
            notes.append("A client's export leaves out work in progress and the firm's own records.")
        if Right.MANAGE not in held:
            notes.append("The chain is left out. An engineer's or an administrator's export holds it.")
        if not Project.objects.filter(pk=project.pk, head=project.head).exists():
            notes.append("The project changed while this was written. Export it again for an exact copy.")
        about = {"project": project, "date": timezone.localdate(), "version": __version__, "profile": profile}
        zipped.writestr("README.txt", _GUIDE.format(**about, notes="\n".join(notes)))
    return notes


def _rows(rows: QuerySet[_Row], *order: str) -> Iterator[_Row]:
    keys = iter(list(rows.order_by(*order or ("pk",)).values_list("pk", flat=True)))
    while page := list(islice(keys, exporting.PAGE)):
        # Found by key alone, so that a row which has since left the filter is still written.
        fresh = rows.model._default_manager.all()
        fresh.query.select_related = rows.query.select_related
        found = fresh.in_bulk(page)
        yield from (found[key] for key in page)


def _plain(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime) else str(value)


def _columns(row: Model, names: str) -> dict[str, object]:
    return {name.removesuffix("_id"): getattr(row, name) for name in names.split()}


class _Archive:
    def __init__(self, zipped: ZipFile, project: Project, held: set[Right], progress: Progress) -> None:
        self._zip, self._project, self._held, self._progress = zipped, project, held, progress
        self._records = visible_records(project, held)
        self._names: dict[str, str] = {}
        self._options: dict[str, Any] = {}
        self._from_the_firm: list[UUID] = []
        self.notes: list[str] = []

    def profile_name(self, digest: str) -> str:
        """As records name it. A built-in profile that an upgrade has changed is named by its copy instead."""
        if digest not in self._names:
            rules = Rules.objects.get(pk=digest)
            name = file = rules.name if rules.tables else _NO_RULES
            if not profiles.is_path(name):
                is_same = name in profiles.profile_names() and rules.tables == profiles.resolve_extends("", name)
                file = f"{name}.toml" if is_same else f"{name}-{digest[:6]}.toml"
                name = name if is_same else file
            tables = rules.tables or {"title": "No requirements"}
            self._zip.writestr(file, toml_text(tables))
            self._names[digest], self._options[name] = name, build_profile(name, tables)
        return self._names[digest]

    def _revisions_in_force(self, keys: list[UUID]) -> Iterator[tuple[Record, Revision]]:
        """A test that others can name stands as it was last approved, since that is what they depend on."""
        for page in exporting.pages_of(keys):
            earlier = [each.approved_id for each in page if each.lends and each.approved_id != each.current_id]
            approved = Revision.objects.in_bulk(list(filter(None, earlier)))
            yield from ((record, approved.get(record.approved_id, record.current)) for record in page)

    def _fields(self, record: Record, revision: Revision) -> dict[str, Any]:
        return exporting.exported_fields(record, revision) | {"profile": self._names[revision.rules_id]}

    def readings(self) -> None:
        """Each is computed as `calc` will compute it, so that any that would read back otherwise is named."""
        own = self._records.exclude(status=Status.VOID)
        reference_records = exporting.keys_of(own.filter(sequence=REFERENCES))
        if Right.ENTER in self._held:
            wanted = [
                *exporting.referenced_records(own, of_the_firm=True),
                *exporting.keys_of(firm_records_used_by(self._project)),
            ]
            # A project's own test outranks the firm's of the same number.
            taken = set(own.filter(sequence=REFERENCES).values_list("number", flat=True))
            firms = (each for page in exporting.pages_of(list(dict.fromkeys(wanted))) for each in page)
            self._from_the_firm = [each.pk for each in firms if not (each.lends and each.number in taken)]
        keys = [*self._from_the_firm, *exporting.keys_of(own)]
        used = set(Revision.objects.filter(record__in=self._records).values_list("rules", flat=True).distinct())
        used |= {revision.rules_id for _, revision in self._revisions_in_force(self._from_the_firm)}
        for digest in {*used, self._project.rules_id}:
            self.profile_name(digest)
        shelf = [
            engine.Record(self._fields(*each))
            for each in self._revisions_in_force([*self._from_the_firm, *reference_records])
        ]
        run = Run([], Options(stored=self._options.values()), [lambda keep=None: iter(shelf)])
        differing = []

        def read_back(record: Record, revision: Revision) -> dict[str, Any]:
            fields = self._fields(record, revision)
            try:
                verdict = str(run.compute(engine.Record(fields)).verdict)
            except InputError:
                verdict = "an error"
            if verdict != record.verdict:
                differing.append(f"{record}, stored as {record.verdict} and read back as {verdict}")
            return fields

        self._progress.begin("Writing the readings", len(keys))
        with self._zip.open("records.json", "w", force_zip64=True) as out:
            exporting.write_json(
                out, (read_back(*each) for each in self._progress.each(self._revisions_in_force(keys)))
            )
        if differing:
            named = listed_up_to(differing, exporting.MOST_NAMED)
            self.notes.append(
                "Some records will not read back to their stored verdict, as happens when a curve awaits approval or"
                f" is left out: {named}. The stored results in history/revisions.jsonl stand."
            )

    def _lines(self, name: str, rows: Iterable[_Row], told: Callable[[_Row], dict[str, object]]) -> None:
        self._progress.begin(f"Writing the {name}")
        with self._zip.open(f"history/{name}.jsonl", "w", force_zip64=True) as out:
            for row in self._progress.each(rows):
                out.write(json.dumps(told(row), default=_plain).encode() + b"\n")

    def history(self) -> None:
        project, records = self._project, self._records
        settings = _columns(
            project, "id name number client units profile layers own_rules overrides drawing_fit closed"
        ) | _columns(project, "address permit building_official design_professional geotechnical_report")
        if Right.MANAGE in self._held:
            members = [{"name": str(m.user), "role": m.role} for m in project.members.select_related("user")]
            settings |= _columns(project, "distribution events_count head") | {"members": members}
            chain = "position at project_id user_id name action subject facts hash"
            events = project.events.filter(position__lte=project.events_count)
            self._lines("chain", _rows(events, "position"), lambda event: _columns(event, chain))
            visits = _rows(project.visits.select_related("person"), "date", "pk")
            self._lines("visits", visits, lambda each: _columns(each, "id person date minutes miles note"))
        self._zip.writestr("project.json", json.dumps(settings, indent=2, default=_plain))
        self._lines(
            "records",
            _rows(records.select_related("author"), "position"),
            lambda record: _columns(
                record,
                "id number provisional_number method status verdict author current_id approved_id entered_elsewhere",
            ),
        )
        self._lines(
            "revisions",
            (
                revision
                for those in (self._from_the_firm, records)
                for revision in _rows(Revision.objects.filter(record__in=those).select_related("author"), "created")
            ),
            lambda revision: (
                _columns(revision, "id record_id count author_id created reason engine rules_id references result")
                | {"author_name": str(revision.author), "pages": revision.pages}
            ),
        )
        remarks = Remark.objects.filter(record__in=records).select_related("author")
        self._lines("remarks", _rows(remarks), lambda remark: _columns(remark, "record_id author created text"))
        day = "date weather hours contractor equipment notified narrative"
        self._lines("narratives", _rows(project.days.all(), "date"), lambda each: _columns(each, day))
        if Right.ENTER in self._held:
            plans = project.site_plans.select_related("author")
            self._lines("sites", _rows(plans), lambda plan: _columns(plan, "layer lift drawn author created"))

    def samples(self, user: User) -> None:
        project = self._project
        found = visible_samples(user).filter(project=None) if project.is_firm else samples_in(user, project)
        columns = f"id project_id name {' '.join(DETAILS)} decision decided_for decided decided_on"

        def told(sample: Sample) -> dict[str, object]:
            return _columns(sample, columns) | {"decided_by": sample.decided_by, "stage": stages[sample.pk]}

        samples = list(found.select_related("decided_by").order_by("pk"))
        stages = {each.sample.pk: each.stage for each in progress_of(samples)}
        self._lines("samples", samples, told)

    def files(self) -> None:
        def attached(each: Attachment) -> str:
            return f"attachments/{each.record_id}/{each.pk}-{file_name(each.name)}"

        attachments = Attachment.objects.filter(record__in=self._records).select_related("author")
        if Right.ENTER not in self._held:
            attachments = attachments.filter(withdrawn_because="")
        columns = "record_id author created name digest caption withdrawn_because"
        self._lines("attachments", _rows(attachments), lambda each: _columns(each, columns) | {"file": attached(each)})
        self._progress.begin("Copying the attachments", attachments.count())
        for each in self._progress.each(_rows(attachments)):
            self._copy(each.file, attached(each))
        reports = list(_rows(visible_reports(self._project, self._held)))
        paths = {each.pk: f"reports/{each.pk}-{file_name(each.number)}{_suffix(each.file)}" for each in reports}
        report = "id number kind title is_preliminary replaces_id code digest author issued"
        self._lines("reports", reports, lambda each: _columns(each, report) | {"file": paths[each.pk]})
        for issued in reports:
            self._copy(issued.file, paths[issued.pk])
        sheets = list(self._project.sheets.all())
        originals = {
            each: f"sheets/{file_name(sheet.name)}-{sheet.pk}-{each.count}{_suffix(each.source)}"
            for sheet in sheets
            for each in sheet.revisions.all()
        }
        self._lines(
            "sheets", sheets, lambda each: state_of(each) | {"files": [originals[r] for r in each.revisions.all()]}
        )
        self._lines("areas", self._project.areas.all(), area_setup.state_of)
        for revision, name in originals.items():
            self._copy(revision.source, name)
        if self._project.drawing:
            self._copy(self._project.drawing, f"drawing{_suffix(self._project.drawing)}")

    def _copy(self, file: FieldFile, name: str) -> None:
        if not file.storage.exists(file.name or ""):
            self.notes.append(f"The storage has lost {name}. Restore it from a backup.")
            return
        with file.open("rb") as source, self._zip.open(name, "w", force_zip64=True) as out:
            shutil.copyfileobj(source, out)


def _suffix(file: FieldFile) -> str:
    """A stored file is named for its content's hash, so its first bytes must say what it is."""
    if not file.storage.exists(file.name or ""):
        return ""
    with file.storage.open(file.name or "") as source:
        start = source.read(4)
    known = {b"%PDF": ".pdf", b"PK": ".zip", b"\x89PNG": ".png", b"\xff\xd8": ".jpg", b"RIFF": ".webp"}
    return next((suffix for magic, suffix in known.items() if start.startswith(magic)), "")
