"""An uploaded file's preview, and starting its import."""

from functools import partial
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.http import content_disposition_header

from sheepsfoot.core.errors import spell
from sheepsfoot.core.record import About
from sheepsfoot.files import Hints
from sheepsfoot.files.headings import blank_columns
from sheepsfoot.files.mapping import ColumnMap, parse_mapping
from sheepsfoot.methods import find_method
from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.asked import whole_number
from sheepsfoot.web.forms.transfer import ReadingForm
from sheepsfoot.web.models import Project, Task, User
from sheepsfoot.web.services import importing, tasks, uploads
from sheepsfoot.web.services.rights import Refused, Right

PREVIEWED = 50


@needs(Right.ENTER, "GET", "POST")
def preview(visit: Visit, task_id: UUID) -> HttpResponse:
    request, user, project = visit.request, visit.user, visit.project
    held = get_object_or_404(tasks.tasks_of(user, project, visit.held), pk=task_id, stored_state=Task.UPLOADED)
    action, asked = request.POST.get("action"), whole_number(request.GET.get("mapping", ""))
    if request.method == "POST":
        form = ReadingForm(request.POST)
    else:
        saved = get_object_or_404(project.mappings, pk=asked) if asked else None
        form = ReadingForm.of(parse_mapping(saved.text if saved else held.outcome.get("mapping", "")))
    mapping = form.mapping()
    if mapping and request.method == "POST":
        uploads.remember(held, mapping)
    if mapping and action in ("import", "check"):
        return redirect(_start(visit, held, mapping, rehearsal=action == "check"))
    method = form.cleaned_data.get("method")
    with uploads.opened(held, mapping or ColumnMap(Hints(method or None))) as file:
        headings = file.headings()
        rows, notices = importing.preview(user, project, file, PREVIEWED) if mapping else ([], [])
    if mapping and action == "save":
        # Every column, so that it can also shape an export.
        whole = mapping._replace(
            hints=mapping.hints._replace(columns={h.theirs: h.ours for h in headings} | form.columns)
        )
        try:
            name = uploads.save_mapping(user, project, request.POST.get("name", ""), whole).name
            messages.success(request, f"The mapping is saved as {name}.")
        except Refused as error:
            form.add_error(None, str(error))
    return visit.page(
        "import.html",
        400 if form.errors else 200,
        held=held,
        form=form,
        # `found` tells what the user has set from what was guessed. No meaning is a question mark.
        columns=[
            (each, form.columns.get(each.theirs, each.ours), "?" if each.theirs in form.columns else each.ours)
            for each in headings
        ],
        meanings=_meanings(method or next((row.method for row in rows if row.method), "")),
        rows=rows,
        notices=notices,
        is_cut=len(rows) == PREVIEWED,
        posted=request.POST,
    )


def _meanings(method_id: str) -> list[str]:
    method = find_method(method_id) if method_id else None
    paths = (column.path for column in blank_columns(method.readings)) if method else ()
    readings = [spell(tuple(step for step in path if step != 0)) for path in paths]
    results = [term.name for term in method.results] if method else []
    return list(dict.fromkeys([*readings, *About.declared, *results, "verdict", "method"]))


def _start(visit: Visit, held: Task, mapping: ColumnMap, *, rehearsal: bool) -> Task:
    user, project, submit = visit.user, visit.project, "as_drafts" not in visit.request.POST
    work = partial(_import, user, project, held, mapping, submit, rehearsal)
    title = f"{'Check' if rehearsal else 'Import'} of {held.file_name}"
    # A short row of a log takes about 50 bytes.
    return tasks.start(user, project, Right.ENTER, title, work, size=held.file.size // 50, heavy=True)


def _import(
    user: User,
    project: Project,
    held: Task,
    mapping: ColumnMap,
    submit: bool,
    rehearsal: bool,
    progress: tasks.Progress,
) -> tasks.Done:
    with uploads.opened(held, mapping) as file:
        done = importing.run(user, project, file, progress, submit=submit, rehearsal=rehearsal)
    log, back = (
        ("Open the log", reverse("log", args=[project.pk])),
        ("Back to the preview", held.get_absolute_url()),
    )
    return done._replace(links=[back if rehearsal else log])


@needs(Right.ENTER)
def saved_mapping(visit: Visit, mapping_id: int) -> HttpResponse:
    saved = get_object_or_404(visit.project.mappings, pk=mapping_id)
    disposition = content_disposition_header(True, f"{tasks.file_name(saved.name)}.toml") or ""
    return HttpResponse(saved.text, "application/toml; charset=utf-8", headers={"Content-Disposition": disposition})


routes = [
    path("projects/<int:project>/transfer/import/<uuid:task_id>/", preview, name="import"),
    path("projects/<int:project>/transfer/mappings/<int:mapping_id>/", saved_mapping, name="mapping"),
]
