"""Each operation, with the rule for who may call it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from ninja import File, Query, Status, UploadedFile

from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.core.record import Record as Readings
from sheepsfoot.core.sheet.findings import WAITING
from sheepsfoot.engine.batch import Run
from sheepsfoot.engine.options import Options
from sheepsfoot.engine.result import to_dict
from sheepsfoot.files.documents.records import record_of
from sheepsfoot.methods import all_methods, find_method, method_ids
from sheepsfoot.reports.worksheet import reference
from sheepsfoot.web.access import SIGNED_IN, Visit
from sheepsfoot.web.api import shapes
from sheepsfoot.web.api.base import PROJECT, caller, failure, operation, visit_to
from sheepsfoot.web.api.paging import page
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.models import Attachment, Project, Record, Report
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records import entry, notes, searching
from sheepsfoot.web.services.records.dependents import reached_by
from sheepsfoot.web.services.records.following import Consequences, are_many
from sheepsfoot.web.services.reports import issued_reports
from sheepsfoot.web.services.review import approval, foreseeing
from sheepsfoot.web.services.review.shown_state import OBSTACLES, OPEN_FAILURES
from sheepsfoot.web.services.review.state import unreviewed
from sheepsfoot.web.services.review.statuses import status_of, statuses_of
from sheepsfoot.web.services.rights import Right, hidden_records, projects_of, rights, visible_records
from sheepsfoot.web.services.transfer.identity import same_readings

_Json = dict[str, Any]
_TEST = PROJECT + "/tests/{uuid:record_id}"
_BINARY = {"responses": {200: {"description": "The file", "content": {"application/octet-stream": {}}}}}


def _readings(given: _Json) -> Readings:
    record = record_of(given, Place())
    if isinstance(record, InputError):
        raise record
    return record


def _is_resent(record: Record, fields: Mapping[str, object]) -> bool:
    """Against its first revision, leaving aside what the server itself may have set."""
    first = record.revisions.get(count=1).fields
    given = {name: first.get(name) for name in ("id", "method", "purpose")}
    return same_readings(entry.signed_by(record.author, {**fields, **given}), entry.signed_by(record.author, first))


def _project(project: Project) -> _Json:
    told = {name: getattr(project, name) for name in ("id", "name", "number", "client", "units", "profile")}
    return told | {"layers": list(profile_of(project.rules_id).layers), "is_closed": bool(project.closed)}


def _test(record: Record) -> _Json:
    stored = {name: record.current.result[name] for name in ("record", "results", "findings")}
    own = {name: getattr(record, name) for name in shapes.Test.model_fields.keys() - {*stored, "reason"}}
    return own | stored | {"reason": _reason(record.current.result)}


def _reason(result: Mapping[str, Any]) -> str | None:
    findings, checks = result["findings"], result["requirement"].get("checks", ())
    waits = [each for each in findings if each["code"] == WAITING.code]
    causes = {
        "fail": [each for each in checks if not each["met"]],
        "invalid": [each for each in findings if each["severity"] == "invalid"],
        # A few rules hold a test with a warning of their own.
        "pending": waits or [each for each in findings if each["severity"] == "warning"],
    }
    return " ".join(each["message"] for each in causes.get(result["verdict"], ())) or None


def _attachment(record: Record, each: Attachment) -> _Json:
    file = reverse("api:attachment", args=[record.project_id, record.pk, each.pk])
    stored = {name: getattr(each, name) for name in ("name", "content_type", "caption", "withdrawn_because")}
    return {"id": each.pk, **stored, "sha256": each.digest, "file": file}


def _report(report: Report) -> _Json:
    return {name: getattr(report, name) for name in ("id", "number", "kind", "title", "issued", "code")} | {
        "preliminary": report.is_preliminary,
        "replaces": report.replaces_id,
        "sha256": report.digest,
        "file": reverse("api:report-file", args=[report.project_id, report.pk]),
    }


def _consequences(visit: Visit, record_id: UUID, rows: Sequence[foreseeing.Row], *, is_finished: bool) -> _Json:
    readable = {each for each in {row.project for row in rows} if Right.ENTER in rights(visit.user, each)}
    told = [
        {"id": row.key, "project": row.project.pk, "number": row.number}
        | {"verdict": row.verdict, "verdict_was": row.verdict_was}
        for row in rows
        if row.project in readable
    ]
    return {"test": _test(visit.record(record_id)), "revised": told, "is_finished": is_finished}


def _made(visit: Visit, record_id: UUID, changed: list[Record], make: Callable[[], Consequences]) -> _Json:
    """Where the work is left to the background, the answer lists what it will do."""
    rows = foreseeing.foresee(visit.user, changed).rows if are_many(reached_by(changed)) else []
    if not (done := make()).task:
        rows = [foreseeing.row_of(each) for each in done.revised]
    return _consequences(visit, record_id, rows, is_finished=not done.task)


@operation("GET", "/projects", "projects", SIGNED_IN, shapes.Projects)
def list_projects(request: HttpRequest, paging: Query[shapes.Paging]) -> _Json:
    return page(request, projects_of(caller(request)), paging, _project)


@operation("GET", PROJECT, "project", Right.READ, shapes.Project)
def get_project(request: HttpRequest, project: int) -> _Json:
    return _project(visit_to(request, project, Right.READ).project)


@operation("GET", f"{PROJECT}/state", "state", Right.READ, shapes.State)
def get_state(request: HttpRequest, project: int) -> _Json:
    """Whether the work can be accepted, and what stands in the way."""
    visit = visit_to(request, project, Right.READ)
    found, waiting = current_judgment(visit.project), unreviewed(visit.project)
    sections = found.sections(advice=Right.ENTER in visit.held)
    hidden = set(hidden_records(visit.project, visit.held).values_list("number", "layer"))
    return {
        "acceptable": found.acceptable and not waiting,
        "changes_behind": found.behind if found.stored else None,
        "unapproved": waiting,
        "open_failures": [
            each for each in found.part(OPEN_FAILURES) or [] if (each["id"], each["layer"] or "") not in hidden
        ],
        "sections": [{name: each[name] for name in shapes.Section.model_fields} for each in sections],
        "obstacles": _obstacles(visit, found.part(OBSTACLES) or []),
    }


def _obstacles(visit: Visit, obstacles: list[_Json]) -> list[_Json]:
    """A client is told nothing of what stands against work in progress."""
    hidden = set(map(str, hidden_records(visit.project, visit.held).values_list("pk", flat=True)))
    told = []
    for each in obstacles:
        seen = [pair for pair in zip(each["ids"], each["tests"], strict=True) if pair[1] not in hidden]
        if seen or not each["tests"]:
            told.append(each | {"ids": [number for number, _ in seen], "tests": [key for _, key in seen]})
    return told


@operation("GET", f"{PROJECT}/tests", "tests", Right.READ, shapes.Tests)
def list_tests(request: HttpRequest, project: int, filters: Query[shapes.TestFilters]) -> _Json:
    """In the order in which they were entered."""
    visit, asked = visit_to(request, project, Right.READ), filters.model_dump(mode="json")
    asked |= {"from": asked["date_from"], "to": asked["date_to"]}
    asked["entered"] = {True: "yes", False: "no", None: ""}[filters.entered_elsewhere]
    found = searching.filter_records(visible_records(visit.project, visit.held), asked)
    rows = found.select_related("current").defer("current__pages")
    listed = page(request, rows, filters, lambda record: record, "position")
    statuses = statuses_of(visit.project, listed["items"])
    return listed | {"items": [_test(each) | {"acceptance": statuses[each.pk].to_dict()} for each in listed["items"]]}


@operation("GET", _TEST, "test", Right.READ, shapes.WholeTest)
def get_test(request: HttpRequest, project: int, record_id: UUID) -> _Json:
    visit = visit_to(request, project, Right.READ)
    record = visit.record(record_id)
    revisions = [
        {name: getattr(each, name) for name in ("created", "reason", "engine", "result")}
        | {"number": each.count, "author": str(each.author)}
        | {"in_force": each.pk == (record.approved_id or record.current_id)}
        for each in record.revisions.select_related("author").defer("pages").order_by("count")
    ]
    attachments = [_attachment(record, each) for each in notes.visible_attachments(record, visit.held)]
    return _test(record) | {
        "acceptance": status_of(record).to_dict(),
        "revisions": revisions,
        "attachments": attachments,
    }


@operation("PUT", _TEST, "test", Right.ENTER, {200: shapes.Test, 201: shapes.Test})
def put_test(request: HttpRequest, project: int, record_id: UUID, body: shapes.NewTest) -> Any:
    """Store a test under a UUID of your making. Sent again it answers 200, and changes nothing."""
    visit, fields = visit_to(request, project, Right.ENTER), _readings(body.record).fields
    record, is_new = entry.enter(
        visit.user, visit.project, record_id, fields, submit=body.submit, provisional_number=body.provisional_number
    )
    if not (is_new or _is_resent(record, fields)):
        return failure(409, "already-stored", f"Test {record} has this UUID and other readings. Revise it instead.")
    return Status(201 if is_new else 200, _test(record))


@operation("POST", f"{_TEST}/revisions", "revise", Right.ENTER, {201: shapes.Test})
def revise_test(request: HttpRequest, project: int, record_id: UUID, body: shapes.NewRevision) -> Any:
    """The record replaces all of the test's readings."""
    visit = visit_to(request, project, Right.ENTER)
    record, fields = visit.record(record_id), _readings(body.record).fields
    revised = entry.revise(
        visit.user, record, body.version, fields, reason=body.reason, submit=body.submit, rejudge=body.rejudge
    )
    return Status(201, _test(revised))


@operation("POST", f"{_TEST}/submit", "submit", Right.ENTER, shapes.Test)
def submit_test(request: HttpRequest, project: int, record_id: UUID, body: shapes.Seen) -> _Json:
    visit = visit_to(request, project, Right.ENTER)
    return _test(entry.submit(visit.user, visit.record(record_id), body.version))


@operation("POST", f"{_TEST}/approve", "approve", Right.REVIEW, shapes.Consequences)
def approve_test(request: HttpRequest, project: int, record_id: UUID, body: shapes.Approval) -> _Json:
    """Sign it. The tests that depend on it, or wait for it, are computed again."""
    visit = visit_to(request, project, Right.REVIEW)
    seen = {visit.record(record_id).pk: body.version}
    changed = approval.as_if_approved(visit.user, seen)
    if body.dry_run:
        return _consequences(visit, record_id, foreseeing.foresee(visit.user, changed).rows, is_finished=True)
    return _made(visit, record_id, changed, partial(approval.approve, visit.user, seen))


@operation("POST", f"{_TEST}/return", "return", Right.REVIEW, shapes.Test)
def return_test(request: HttpRequest, project: int, record_id: UUID, body: shapes.WithReason) -> _Json:
    visit = visit_to(request, project, Right.REVIEW)
    approval.send_back(visit.user, visit.record(record_id), body.version, body.reason)
    return _test(visit.record(record_id))


@operation("POST", f"{_TEST}/void", "void", Right.ENTER, shapes.Consequences)
def void_test(request: HttpRequest, project: int, record_id: UUID, body: shapes.WithReason) -> _Json:
    visit = visit_to(request, project, Right.ENTER)
    asked = (visit.user, visit.record(record_id), body.version, body.reason)
    return _made(visit, record_id, [entry.as_if_void(*asked)], partial(entry.void, *asked))


@operation("POST", f"{_TEST}/attachments", "attach", Right.ENTER, shapes.Attachment)
def attach_file(request: HttpRequest, project: int, record_id: UUID, file: File[UploadedFile]) -> _Json:
    """A JPEG, PNG, WebP or PDF. The same file sent twice is stored once."""
    visit = visit_to(request, project, Right.ENTER)
    record = visit.record(record_id)
    return _attachment(record, notes.attach(visit.user, record, file.name or "", file.read()))


@operation("GET", _TEST + "/attachments/{int:attachment_id}", "attachment", Right.READ, None, openapi_extra=_BINARY)
def get_attachment(request: HttpRequest, project: int, record_id: UUID, attachment_id: int) -> FileResponse:
    visit = visit_to(request, project, Right.READ)
    found = get_object_or_404(notes.visible_attachments(visit.record(record_id), visit.held), pk=attachment_id)
    return FileResponse(found.file.open("rb"), filename=found.name, as_attachment=True, content_type=found.content_type)


@operation("POST", f"{PROJECT}/compute", "compute-in-project", Right.ENTER, shapes.Result)
def compute_in_project(request: HttpRequest, project: int, body: shapes.ToComputeFor) -> _Json:
    """With the project's requirements and curves. No test is saved."""
    visit = visit_to(request, project, Right.ENTER)
    return to_dict(entry.preview(visit.user, visit.project, body.id, _readings(body.record).fields).sheet)


@operation("GET", f"{PROJECT}/reports", "reports", Right.READ, shapes.Reports)
def list_reports(request: HttpRequest, project: int, paging: Query[shapes.Paging]) -> _Json:
    visit = visit_to(request, project, Right.READ)
    return page(request, issued_reports.visible_reports(visit.project, visit.held), paging, _report)


@operation("GET", PROJECT + "/reports/{int:report_id}/file", "report-file", Right.READ, None, openapi_extra=_BINARY)
def get_report_file(request: HttpRequest, project: int, report_id: int) -> FileResponse:
    """Exactly as it was issued."""
    visit = visit_to(request, project, Right.READ)
    report = get_object_or_404(issued_reports.visible_reports(visit.project, visit.held), pk=report_id)
    return FileResponse(issued_reports.open_file(report), filename=issued_reports.file_name(report), as_attachment=True)


@operation("GET", "/methods", "methods", SIGNED_IN, shapes.Methods)
def list_methods(request: HttpRequest) -> _Json:
    return {"items": [reference.brief(method) for method in all_methods()], "next": None}


@operation("GET", "/methods/{slug:method_id}", "method", SIGNED_IN, _Json)
def get_method(request: HttpRequest, method_id: str) -> _Json:
    """Its readings, results and rules, as `sheepsfoot methods ID --json` gives them."""
    if method_id not in method_ids():
        raise Http404
    return reference.describe(find_method(method_id))


@operation("POST", "/compute", "compute", SIGNED_IN, shapes.Result)
def compute(request: HttpRequest, body: shapes.ToCompute) -> _Json:
    """One record by itself. It may name a built-in profile. Nothing is saved."""
    return to_dict(Run([], Options()).compute(_readings(body.record)))
