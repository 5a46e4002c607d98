"""The addresses of the entry screen: a new test, a revision, and the photos taken with either."""

from collections.abc import Mapping
from uuid import UUID, uuid4

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import path

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.requirements.own_tests import NAME
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.forms import filling, markup
from sheepsfoot.methods import method_ids, method_of
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.services.projects import closing
from sheepsfoot.web.services.records import entry, own_tests, prefill, unfinished
from sheepsfoot.web.services.records.previewing import TypedForm
from sheepsfoot.web.services.rights import Forbidden, Refused, Right
from sheepsfoot.web.views.records.entry_page import EntryPage


def _method(visit: Visit, method_id: str, fields: Mapping[str, object]) -> Method:
    """Raises InputError where `fields` do not say which of the firm's own tests is meant."""
    if method_id not in method_ids():
        raise Http404
    return method_of(own_tests.with_definition(visit.project, {**fields, "method": method_id}))


def _uuid(written: str) -> UUID:
    try:
        return UUID(written)
    except ValueError:
        raise Refused("This form is out of date. Open it again.") from None


@needs(Right.ENTER, "GET", "POST")
def new(visit: Visit, method_id: str) -> HttpResponse:
    request, user, project = visit.request, visit.user, visit.project
    is_posted = request.method == "POST"
    written = request.POST.get("record", "") if is_posted else request.GET.get("form")
    key = uuid4() if written is None else _uuid(written)
    draft = unfinished.open_to(user, project).filter(pk=key, method=method_id).first()
    asked = markup.typed_in(request.POST) if is_posted else draft.typed if draft else markup.typed_in(request.GET)
    failed = visit.record(_uuid(request.GET["retest"])) if "retest" in request.GET else None
    try:
        # A new form takes the present definition, and any other keeps that which it showed.
        fields = asked if is_posted or draft else own_tests.to_start(project, asked.get(NAME, ""), failed)
        method = _method(visit, method_id, fields)
    except InputError as error:
        if is_posted:
            raise Refused(error.message) from None
        if NAME in asked:
            messages.warning(request, error.message)
        return redirect("choose", project.pk)
    entry.require_may_enter(visit.held, method)
    form = TypedForm(user, project, method, key, draft.units if draft else project.units, asked)
    if is_posted:
        return EntryPage(visit, form, draft).submitted()
    if draft:
        return EntryPage(visit, form, draft).shown()
    closing.require_open(project)
    typed = markup.typed_from(prefill.starting_fields(user, project, method, failed))
    if asked.get("layer", typed.get("layer")) != typed.get("layer"):
        # The last test's lift, curve and lot are those of another layer.
        typed = {name: value for name, value in typed.items() if name not in ("lift", "curve", "material", "lot")}
    if "corrects" in asked:
        # A correction is where its defect was, and not where the last record was.
        typed = {"date": typed["date"]}
    # The device goes back to the id in the address only if it still holds that form's typing.
    return EntryPage(visit, form._replace(key=uuid4(), typed=typed | asked | filling.identity_of(method))).shown()


@needs(Right.ENTER, "GET", "POST")
def edit(visit: Visit, record_id: UUID) -> HttpResponse:
    record, posted = visit.record(record_id), visit.request.POST
    if not entry.may_revise(visit.user, visit.held, record):
        raise Forbidden(f"Test {record} is void, or is not yours to change. Ask its author or an engineer.")
    fields, is_posted = record.current.fields, visit.request.method == "POST"
    typed = markup.typed_in(posted) if is_posted else markup.typed_from(fields)
    method, units = _method(visit, record.method, fields), str(fields["units"])
    form = TypedForm(visit.user, visit.project, method, record.pk, units, typed, record, "rejudge" in posted)
    return EntryPage(visit, form).submitted() if is_posted else EntryPage(visit, form).shown()


def take_photo(visit: Visit, record_id: UUID) -> HttpResponse:
    """One at a time, since a phone's photos together can pass the limit on an upload."""
    file, caption = visit.request.FILES.get("photo"), visit.request.POST.get("caption", "")
    name, content = (file and file.name) or "", file.read() if file else b""
    try:
        if not unfinished.attach(visit.user, visit.project, record_id, name, content, caption):
            raise Http404
    except Refused as error:
        return JsonResponse({"refused": str(error)}, status=400)
    return JsonResponse({"stored": record_id})


routes = [
    path("projects/<int:project>/new/<slug:method_id>/", new, name="new"),
    path("projects/<int:project>/log/<uuid:record_id>/edit/", edit, name="edit"),
    path(
        "projects/<int:project>/forms/<uuid:record_id>/photos/",
        needs(Right.ENTER, "POST")(take_photo),
        name="entry-photo",
    ),
]
