"""The close-out package: the final report, every worksheet and the data, in one zip."""

import hashlib
import json
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import IO, Any, BinaryIO, cast
from uuid import UUID

from django.db import connection
from django.db.models import QuerySet
from django.urls import reverse

from sheepsfoot import __version__
from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.methods.ids import PLACEMENT
from sheepsfoot.reports.job import final
from sheepsfoot.reports.job.printed_status import needs_telling
from sheepsfoot.web.background import child_process, tasks
from sheepsfoot.web.models import Project, Record, Report, Revision, Status, Task, User
from sheepsfoot.web.services.maps import printed
from sheepsfoot.web.services.reports import amendments, approvers, issued_reports, issuing, printing, voided
from sheepsfoot.web.services.reports.approvers import format_time
from sheepsfoot.web.services.review.state import state_of
from sheepsfoot.web.services.rights import Outdated, Refused, Right, require
from sheepsfoot.web.services.transfer import exporting
from sheepsfoot.web.storage import file_digest

WORKSHEETS_AT_ONCE = 50
LONGEST_STATEMENT = 20_000
MOST_PREVIEWED = 1000
SUBJECT = "the project"
_CHANGES = {"fingerprint": "The project's records have changed", "statement": "The engineer's statement is changed"}
_TRIES = 3
_STATUSES = "statuses"
_AS_SLOW_AS_EXPORTING = 10
"""Records, for each worksheet that is typeset."""


def _check(user: User, project: Project, statement: str) -> int:
    """How many records the package would hold."""
    require(user, project, Right.REVIEW)
    if project.is_firm:
        raise Refused("Only a project is closed out.")
    if not statement.strip() or len(statement) > LONGEST_STATEMENT:
        raise Refused(f"The final report needs your own statement, of up to {LONGEST_STATEMENT:,} characters.")
    if not (count := _records(project).count()):
        raise Refused("This project has no record to close out.")
    return count


def previewed(user: User, project: Project, statement: str, site: str) -> bytes:
    """The final report's first volume. It takes no number, and nothing is stored."""
    if _check(user, project, statement) > MOST_PREVIEWED:
        raise Refused(
            f"A project of over {MOST_PREVIEWED:,} records takes too long to preview. "
            "Create the package, and read it before you send it."
        )
    report, records = _drafted(user, project, statement.strip(), site), _records(project)
    report.number, report.code = "PREVIEW", ""
    unapproved = _unapproved(records)
    report.is_preliminary = bool(unapproved.rows)
    revisions = _revisions(records, exporting.referenced_records(records, of_the_firm=True))
    with tempfile.TemporaryDirectory() as folder:
        first = json.loads(_volumes(Path(folder), project, revisions, unapproved)[0].read_bytes())
    return printing.print_report(report, "final", _with_its_front(report, first), [__version__])


def start(user: User, project: Project, statement: str, site: str) -> Task:
    count = _check(user, project, statement)
    work = partial(_work, user, project, statement.strip(), site)
    size = count * _AS_SLOW_AS_EXPORTING
    return tasks.start(user, project, Right.REVIEW, "Close-out package", work, size=size, heavy=True)


def _work(user: User, project: Project, statement: str, site: str, progress: tasks.Progress) -> tasks.Done:
    for _ in range(_TRIES):
        if done := _package(user, project, statement, site, progress):
            return done
    raise Outdated("Tests kept changing while the package was made. Make it again when they have settled.")


def _records(project: Project) -> QuerySet[Record]:
    return project.records.exclude(status=Status.VOID)


def _drafted(user: User, project: Project, statement: str, site: str) -> Report:
    chosen = {"subject": SUBJECT, "site": site, "statement": statement}
    chosen_now = chosen | {"fingerprint": issued_reports.fingerprint(project)}
    return issuing.draft_report(user, project, issued_reports.CLOSE_OUT, "Close-out package", chosen_now)


def _revisions(records: QuerySet[Record], reference_records: Sequence[UUID]) -> list[UUID]:
    """The library's that the project rests on, and then its own."""
    rested_on = records.filter(reliances__on__record__in=reference_records).values("reliances__on")
    borrowed = Revision.objects.filter(pk__in=rested_on).order_by("created").values_list("pk", flat=True)
    return [*borrowed, *records.order_by("position").values_list("current", flat=True)]


class _Package:
    def __init__(self, report: Report, archive: zipfile.ZipFile) -> None:
        self.report, self._archive = report, archive
        self.parts: dict[str, str] = {}
        """Each file's name, by its hash."""

    def add_pdf(self, name: str, template: str, body: dict[str, Any], engines: Sequence[str]) -> None:
        self.add_bytes(name, printing.print_report(self.report, template, body, engines))

    def add_bytes(self, name: str, content: bytes) -> None:
        self.parts[hashlib.sha256(content).hexdigest()] = name
        self._archive.writestr(name, content)

    def add_file(self, name: str, file: IO[bytes]) -> None:
        self.parts[file_digest(file)] = name
        with self._archive.open(name, "w", force_zip64=True) as entry:
            shutil.copyfileobj(file, entry)


def _package(user: User, project: Project, statement: str, site: str, progress: tasks.Progress) -> tasks.Done | None:
    """None if a record changed meanwhile, since its parts might then disagree. Nobody waits for it."""
    report, records = _drafted(user, project, statement, site), _records(project)
    began = report.chosen["fingerprint"]
    reference_records = exporting.referenced_records(records, of_the_firm=True)
    revisions, unapproved = _revisions(records, reference_records), _unapproved(records)
    report.is_preliminary = bool(unapproved.rows)
    if reference_records or records.exclude(issued_reports.HANDED_IN).exists():
        report.chosen["for_staff"] = True

    warnings: list[str] = []
    with tempfile.TemporaryFile() as out, tempfile.TemporaryDirectory() as folder:
        progress.begin("Judging the project")
        volumes = _volumes(Path(folder), project, revisions, unapproved)
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            package = _Package(report, archive)
            progress.begin("Typesetting the final report", len(volumes))
            for volume in progress.each(volumes):
                _add_volume(package, json.loads(volume.read_bytes()))
            # What was placed is no test. The final report and the data list it.
            placed = set(records.filter(method=PLACEMENT).values_list("current", flat=True))
            tested = [each for each in revisions if each not in placed]
            _add_worksheets(package, tested, json.loads((Path(folder) / _STATUSES).read_bytes()), progress)
            for kind in ("xlsx", "ags"):
                with tempfile.TemporaryFile() as data:
                    written = exporting.write(
                        cast(BinaryIO, data), kind, project, records, first=reference_records, progress=progress
                    )
                    package.add_file(f"data/tests.{kind}", data)
                warnings += written.warnings
            archive.writestr("SHA256SUMS", "".join(f"{digest}  {name}\n" for digest, name in package.parts.items()))
        report.chosen["parts"] = package.parts
        if issued_reports.fingerprint(project) != began or not issuing.try_to_file(
            report, out, revisions, Right.REVIEW
        ):
            return None
    if report.is_preliminary:
        warnings.append(f"It is marked preliminary. Records not approved: {len(unapproved.rows):,}.")
    where = [project.pk, report.pk]
    links = [("Download it", reverse("report-file", args=where)), ("Send or share it", reverse("report", args=where))]
    return tasks.Done(f"Package {report.number} is issued.", list(dict.fromkeys(warnings)), links)


def _unapproved(records: QuerySet[Record]) -> Listing:
    waiting = records.exclude(status=Status.APPROVED).order_by("position")
    rows = [
        tuple(str(cell or "") for cell in row)
        for row in waiting.values_list("number", "layer", "date", "verdict", "status")
    ]
    return Listing("Not approved", ("Record", "Layer", "Date", "Result", "Status"), rows)


def _in_parts(revisions: Sequence[UUID]) -> Iterator[Sequence[UUID]]:
    return (revisions[start : start + WORKSHEETS_AT_ONCE] for start in range(0, len(revisions), WORKSHEETS_AT_ONCE))


def _volumes(folder: Path, project: Project, revisions: Sequence[UUID], unapproved: Listing) -> list[Path]:
    """Judging holds the whole job, so it gets a process of its own, which has ended before any typesetting begins."""
    work = partial(_write_volumes, folder, project, revisions, unapproved)
    # Another process could not see what an open transaction has written.
    if connection.in_atomic_block:
        work()
    elif not child_process.call(work):
        raise Refused("The project could not be judged, possibly out of memory. The server's log has any cause.")
    return sorted(folder.glob("*.json"))


def _write_volumes(folder: Path, project: Project, revisions: Sequence[UUID], unapproved: Listing) -> None:
    titles = {
        str(record): title
        for part in _in_parts(revisions)
        for record, title in Revision.objects.filter(pk__in=part).values_list("record", "pages__screen__title")
    }
    state = state_of(project)
    every = ((key, status.to_dict()) for key, status in state.statuses.items())
    told = {key: status for key, status in every if needs_telling(status) or status["unsigned"]}
    (folder / _STATUSES).write_text(json.dumps(told), "ascii")
    void = voided.listing(project, list(project.records.filter(status=Status.VOID).order_by("position")))
    for volume in final.volumes(state, titles, unapproved, void):
        if volume["volume"] == 1:
            volume["maps"] = printed.of_the_job(project, state)
        (folder / f"{volume['volume']:06}.json").write_text(json.dumps(volume), "ascii")


def _with_its_front(report: Report, volume: dict[str, Any]) -> dict[str, Any]:
    engineer = report.author
    signed = [
        ("Engineer", str(engineer)),
        ("License", engineer.licence),
        ("Issued", format_time(report.issued)),
    ]
    front: dict[str, Any] = {"statement": report.chosen["statement"], "signed": [pair for pair in signed if pair[1]]}
    front["signatures"] = [approvers.signature_of(engineer, report.issued)]
    if report.replaces and volume["volume"] == 1:
        earlier = report.replaces.chosen
        front["amended"] = amendments.amendment(
            report.replaces, *(words for name, words in _CHANGES.items() if earlier.get(name) != report.chosen[name])
        )
    if "facts" in volume:
        project = report.project
        cited = (("Site", project.address), ("Permit", project.permit), ("Reference", project.geotechnical_report))
        front["facts"] = [*(pair for pair in cited if pair[1]), *volume["facts"]]
    return volume | front


def _add_volume(package: _Package, volume: dict[str, Any]) -> None:
    name = "final-report.pdf" if volume["volume"] == 1 else f"final-report-volume-{volume['volume']:02}.pdf"
    package.add_pdf(name, "final", _with_its_front(package.report, volume), [__version__])


def _add_worksheets(
    package: _Package, ids: Sequence[UUID], statuses: printing.Statuses, progress: tasks.Progress
) -> None:
    progress.begin("Typesetting the worksheets", len(ids))
    for number, part in enumerate(_in_parts(ids), 1):
        found = Revision.objects.select_related("author").in_bulk(part)
        revisions = [found[each] for each in part]
        pages = printing.pages(revisions, "worksheet", printing.approvals(revisions), statuses)
        engines = [each.engine for each in revisions]
        package.add_pdf(f"worksheets/part-{number:03}.pdf", "worksheets", {"tests": pages}, engines)
        progress.done += len(part)
