"""Tests to a PDF report: their worksheets, a page for each Proctor curve, the day's field densities, or an audit."""

from collections.abc import Callable, Sequence
from typing import Any, BinaryIO

from sheepsfoot.core.errors import InputError, Notice, first_few
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.files.documents.letterhead import Details, Letterhead
from sheepsfoot.methods.common.compaction.curve import is_proctor_curve
from sheepsfoot.reports.agency.from_files import forms_report
from sheepsfoot.reports.audit.audit_report import audit_report
from sheepsfoot.reports.citations import rock_standard
from sheepsfoot.reports.house_style import style_of
from sheepsfoot.reports.job import daily
from sheepsfoot.reports.job.daily_form import daily_form
from sheepsfoot.reports.job.file_statuses import AS_OF, statuses_of
from sheepsfoot.reports.job.printed_status import with_status
from sheepsfoot.reports.options import Paper, Report
from sheepsfoot.reports.typeset import page_heading, typeset
from sheepsfoot.reports.worksheet import pages
from sheepsfoot.reports.worksheet.client_page import client_page, left_out
from sheepsfoot.reports.worksheet.soil_particulars import from_sheets, with_soil

MOST_TESTS = 2000


def _rock_standard(sheet: Worksheet) -> str:
    line = sheet.lines.get("corrected_max_dry_density")
    return rock_standard(line.clause) if line else ""


class PdfWriter:
    def __init__(
        self, out: BinaryIO, letterhead: Letterhead, details: Details, report: Report | None, paper: Paper | None
    ) -> None:
        self._out, self._letterhead, self._details = out, letterhead, details
        self._report, self._paper = report, paper
        self._sheets: list[Worksheet] = []
        self._errors: list[InputError] = []
        self._notices: list[Notice] = []

    def add(self, outcome: Worksheet | InputError | Notice) -> None:
        if isinstance(outcome, Worksheet):
            self._sheets.append(outcome)
        elif isinstance(outcome, InputError):
            self._errors.append(outcome)
        else:
            self._notices.append(outcome)
        if len(self._sheets) + len(self._errors) > MOST_TESTS:
            raise InputError("too-large", f"One PDF holds at most {MOST_TESTS:,} tests. Split them, or write .xlsx.")

    def _pages(
        self, sheets: Sequence[Worksheet], page: Callable[[Worksheet, Details], dict[str, Any]]
    ) -> list[dict[str, Any]]:
        statuses = statuses_of(self._sheets)
        printed = (
            client_page(page(sheet, self._details), sheet.findings, sheet.profile.title, _rock_standard(sheet))
            for sheet in sheets
        )
        return [with_status(each, statuses.get(sheet), AS_OF) for sheet, each in zip(sheets, printed, strict=True)]

    def _proctor_page(self, curve: Worksheet, details: Details) -> dict[str, Any]:
        return with_soil(pages.proctor_page(curve, details), from_sheets(curve, self._sheets))

    def finish(self) -> None:
        sheets = self._sheets
        tests = [sheet for sheet in sheets if not sheet.record.is_listed_curve] or sheets
        report = self._report or _default_report(tests)
        project, in_us = first_few(sheet.about.project for sheet in sheets), any(x.units == "us" for x in sheets)
        job = page_heading(self._details, self._paper or self._letterhead.firm.paper, project, in_us=in_us)
        if report == "audit":
            body = audit_report(sheets, self._notices, len(self._errors))
        elif report == "form":
            body = forms_report(sheets, self._details)
        elif report == "daily":
            entries = daily.entries_of(sheets, statuses_of(sheets))
            form = daily_form(entries, self._details, style_of(self._letterhead.firm, job["paper"]), as_of=AS_OF)
            body = daily.daily_report(entries, self._details, AS_OF) | {"form": form}
        elif report == "worksheets":
            body = {"tests": self._pages(tests, pages.worksheet_page)}
        elif curves := [sheet for sheet in sheets if is_proctor_curve(sheet)]:
            body = {"tests": self._pages(curves, self._proctor_page)}
        else:
            raise InputError("no-tests", "None of these tests is a Proctor curve. Choose --report worksheets.")
        errors = list(map(pages.not_computed if report == "audit" else left_out, self._errors))
        self._out.write(typeset(report, {"job": job, "errors": errors, **body}, self._letterhead))


def _default_report(sheets: Sequence[Worksheet]) -> Report:
    if any(sheet.differences for sheet in sheets):
        return "audit"
    if all(is_proctor_curve(sheet) for sheet in sheets):
        return "proctor"
    return "daily" if sum(bool(sheet.method.field_test) for sheet in sheets) > 1 else "worksheets"
