"""The entry screen in the logbook. Its script asks for JSON, and a browser without scripts gets pages."""

from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.safestring import mark_safe

from sheepsfoot.core.errors import InputError
from sheepsfoot.forms import markup
from sheepsfoot.forms.areas import area_named, is_of_the_ground
from sheepsfoot.forms.messages import form_message, in_words, without_names
from sheepsfoot.forms.screen import screen_html
from sheepsfoot.methods.ids import INSPECTION, PLACEMENT
from sheepsfoot.reports.worksheet.procedure import procedure_html
from sheepsfoot.web.access import Visit
from sheepsfoot.web.models import Record, UnfinishedTest
from sheepsfoot.web.services.areas.known import known_areas
from sheepsfoot.web.services.records import entry, own_tests, prefill, unfinished
from sheepsfoot.web.services.records.previewing import TypedForm
from sheepsfoot.web.services.review.forewarning import forewarnings
from sheepsfoot.web.services.rights import Outdated, Refused


class EntryPage:
    def __init__(self, visit: Visit, form: TypedForm, draft: UnfinishedTest | None = None) -> None:
        self._visit, self._form, self._draft = visit, form, draft
        self._posted = visit.request.POST
        stored = form.record or draft
        self._version = visit.version() if self._posted else stored.version if stored else 0
        self._wants_json = visit.request.headers.get("Accept") == "application/json"

    def submitted(self) -> HttpResponse:
        visit, action = self._visit, self._posted.get("action", "")
        if action == "preview":
            answer = self._form.answer(is_full="quick" not in self._posted)
            return JsonResponse(answer) if self._wants_json else HttpResponse(answer["message"] + answer["worksheet"])
        try:
            if action == "discard" and self._draft:
                unfinished.discard(visit.user, self._draft)
                messages.success(visit.request, "The draft was discarded.")
                return self._leave(self._home())
            return self._leave(self._save(action)) if action in ("draft", "submit", "next") else self.shown()
        except InputError as error:
            return self._refuse(400, in_words(error, self._form.method), error)
        except Outdated as error:
            self._version = (self._draft or visit.record(self._form.key)).version
            return self._refuse(409, f"{error} What you typed is kept here, and saving again will replace theirs.")
        except Refused as error:
            return self._refuse(400, str(error))

    def _save(self, action: str) -> str:
        """The address to go to."""
        try:
            record = self._store(submit=action != "draft")
        except InputError as error:
            if action != "draft" or self._form.record:
                raise
            return self._keep_unfinished(error)
        self._version = record.version
        needs_a_look = self._announce(record, is_draft=action == "draft")
        self._attach_sheets()
        back = self._visit.request.GET.get("back", "")
        if not needs_a_look and back.startswith("/") and url_has_allowed_host_and_scheme(back, None):
            return back
        return record.next_url if action == "next" and not needs_a_look else record.get_absolute_url()

    def _store(self, *, submit: bool) -> Record:
        form, fields = self._form, self._form.fields()[0]
        if form.record:
            reason = self._posted.get("reason", "")
            return entry.revise(
                form.user, form.record, self._version, fields, reason=reason, submit=submit, rejudge=form.rejudge
            )
        if self._draft:
            unfinished.require_current(self._draft, self._version)
        record, is_new = entry.enter(form.user, form.project, form.key, fields, submit=submit)
        if not is_new and any(record.current.fields.get(name) != value for name, value in fields.items()):
            self._form = form._replace(key=uuid4())
            raise Refused(f"This form was already saved as test {record}. Save again to make this a new test.")
        return record

    def _keep_unfinished(self, error: InputError) -> str:
        form, (words,) = self._form, form_message(error, self._form.method).values()
        draft = unfinished.keep(
            form.user,
            form.project,
            form.key,
            method=form.method.id,
            units=form.units,
            typed=form.typed,
            waiting_for=words,
            version=self._version,
        )
        self._version = draft.version
        messages.success(self._visit.request, f"Saved as a draft, to finish later. {words}")
        self._attach_sheets()
        return self._home()

    def _announce(self, record: Record, *, is_draft: bool) -> bool:
        """Says what was saved, and returns whether it needs a look before the next test."""
        request, result = self._visit.request, record.current.result
        doubts = forewarnings(record.project, record.pk, result, record.current.references).against
        warnings = [
            without_names(each["message"], self._form.method)
            for each in result["findings"]
            if each["severity"] == "warning"
        ]
        warnings += self._form.misplaced(record.current.fields)
        needs_a_look = bool(doubts or warnings) or record.verdict in ("fail", "invalid")
        saved = f"{record.title} saved as {record}" if record.verdict == "valid" else f"{record.noun} {record} saved"
        told = ". See what stands against it" if doubts else "" if record.verdict == "valid" else f": {record.verdict}"
        if record.method == INSPECTION and not doubts:
            told = ", with a discrepancy" * (record.verdict == "fail")
        words = [f"{saved}{told}.", *["It is a draft until you submit it."] * is_draft, *warnings]
        messages.add_message(request, messages.WARNING if needs_a_look else messages.SUCCESS, " ".join(words))
        return needs_a_look

    def _attach_sheets(self) -> None:
        """The results are saved by now, so a file that is refused loses nothing."""
        form = self._form
        for file in self._visit.request.FILES.getlist("sheets"):
            try:
                unfinished.attach(form.user, form.project, form.key, file.name or "", file.read())
            except Refused as error:
                messages.warning(self._visit.request, f"{file.name} was not attached. {error}")

    def _home(self) -> str:
        project = self._visit.project
        return reverse("curves") if project.is_firm else reverse("today", args=[project.pk])

    def _leave(self, address: str) -> HttpResponse:
        return JsonResponse({"next": address, "version": self._version}) if self._wants_json else redirect(address)

    def _refuse(self, status: int, words: str, error: InputError | None = None) -> HttpResponse:
        if not self._wants_json:
            return self.shown(status, error, words)
        told: dict[str, Any] = {"refusal": words, "record": self._form.key, "version": self._version}
        if error:
            told |= form_message(error, self._form.method)
            told |= {"blamed": markup.name_of(error.path), "needs_reason": error.code == "missing-reason"}
        return JsonResponse(told, status=status)

    def shown(self, status: int = 200, error: InputError | None = None, words: str = "") -> HttpResponse:
        visit, form = self._visit, self._form
        project, method, record = form.project, form.method, form.record
        setting = prefill.form_context(project, method, form.units, form.user)
        areas = known_areas(project) if is_of_the_ground(method) else []
        if (area := area_named(areas, form.typed.get("area"))) and area["finished_grade"]:
            setting = setting._replace(supplied=setting.supplied | {"finished_grade"})
        below = {
            "method": method,
            "record": record,
            "draft": self._draft,
            "reason": self._posted.get("reason", ""),
            "rules_changed": record and (record.current.rules_id != project.rules_id or own_tests.is_redefined(record)),
            "rejudge": form.rejudge,
            "sheets_lost": bool(visit.request.FILES),
        }
        answer = form.answer()
        screen = screen_html(
            markup.form_html(method, setting, form.typed, error, self._posted.get("grow", "")),
            below=render_to_string("records/below_the_boxes.html", below),
            message=answer["message"],
            worksheet=answer["worksheet"] and f'<h2 class="unseen">Worksheet</h2>{answer["worksheet"]}',
            procedure=procedure_html(method.id),
            offers_next=not record and bool(method.field_test),
            offers_draft=not (record and record.approved_id),
        )
        name, retest_of = method.short_title, form.typed.get("retest_of")
        name = f"Correction of {corrected}" if (corrected := form.typed.get("corrects")) else name
        title = f"Revise {record}" if record else f"Retest of {retest_of}" if retest_of else name
        back = record.get_absolute_url() if record else self._home()
        has_pin = is_of_the_ground(method) and method.id != PLACEMENT and project.sheets.exists()
        facts = {
            "owner": f"{form.user.pk} {project.pk}",
            "title": title,
            "back": back,
            "isNew": not record,
            "isDraft": bool(self._draft),
            "isDated": bool(self._draft or self._posted or "r.date" in visit.request.GET),
            "isOfTheGround": is_of_the_ground(method),
            "isPlacement": method.id == PLACEMENT,
            "areas": areas,
            "sheets": has_pin and reverse("sheets-with-tests", args=[project.pk]),
            "photos": reverse("entry-photo", args=[project.pk, form.key]),
            "forms": reverse("choose", args=[project.pk]),
        }
        return visit.page(
            "records/form.html",
            status,
            about=", ".join([*[name] * (title != name), str(project)]),
            method=method,
            record_id=form.key,
            version=self._version,
            rejection=words,
            facts=facts,
            screen=mark_safe(screen),
        )
