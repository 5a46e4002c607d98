"""Stored revisions to a PDF, under the firm's letterhead. Nothing is computed again, and no lock is held."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import Any
from uuid import UUID

import segno
from django.urls import reverse

from sheepsfoot import __version__
from sheepsfoot.acceptance.log_entries import rock_clause
from sheepsfoot.core.readings.fields import Scope
from sheepsfoot.core.sheet.findings import Finding
from sheepsfoot.files.documents import letterhead
from sheepsfoot.methods.ids import OWN_TEST
from sheepsfoot.reports.citations import rock_standard
from sheepsfoot.reports.house_style import HouseStyle, style_of
from sheepsfoot.reports.job.printed_status import with_status
from sheepsfoot.reports.typeset import typeset
from sheepsfoot.reports.worksheet.client_page import client_page
from sheepsfoot.web.background import child_process
from sheepsfoot.web.models import Attachment, Event, Firm, Project, Record, Report, Revision, Status
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.revisions import stored_page
from sheepsfoot.web.services.reports import approvers
from sheepsfoot.web.services.reports.approvers import format_time
from sheepsfoot.web.services.reports.sharing import is_reachable
from sheepsfoot.web.services.review.statuses import statuses_of

Pairs = list[tuple[str, str]]
Approvals = Mapping[str, str]
"""Who approved each revision, with their license and the time, by the revision's id."""
Statuses = Mapping[str, Mapping[str, Any]]
"""By the id of the record."""
AS_OF = "As the project stood when this report was issued."


def signature(name: str, licence: str, at: datetime.datetime) -> str:
    return ", ".join(filter(None, (name, licence, format_time(at))))


def approvals(revisions: Sequence[Revision]) -> Approvals:
    """From the chain, which holds the name and the license as they were then."""
    events = Event.objects.filter(subject__in=[str(each.record_id) for each in revisions], action=Status.APPROVED)
    return {each.facts["revision"]: signature(each.name, each.facts.get("licence", ""), each.at) for each in events}


def statuses_now(project: Project, revisions: Sequence[Revision], *, wait: bool = True) -> Statuses:
    """Of these, and of the curves and counts that they rest on. A PDF waits for a judgment that is behind."""
    named = {each["revision"] for revision in revisions for each in revision.references if each["revision"]}
    rested_on = Record.objects.filter(revisions__in=named).select_related("project")
    found = statuses_of(project, [*(each.record for each in revisions), *rested_on], wait=wait)
    return {str(key): status.to_dict() for key, status in found.items()}


def pages(revisions: Sequence[Revision], kind: str, signed: Approvals, statuses: Statuses) -> list[dict[str, Any]]:
    sheets: dict[UUID, Pairs] = {}
    attached = Attachment.objects.filter(record__in=[each.record_id for each in revisions], record__method=OWN_TEST)
    # The results of a firm's own test were worked out on its sheet, so the page says which file that is.
    for file in attached.filter(withdrawn_because="").order_by("pk"):
        named = ": ".join(filter(None, (f"{PurePath(file.name).stem} (SHA-256 {file.digest[:16]}…)", file.caption)))
        sheets.setdefault(file.record_id, []).append(("Sheet on file", named))
    signatures = approvers.by_revision(revisions)
    return [
        with_status(_client_page(each, kind), statuses.get(str(each.record_id)), AS_OF)
        | {"signed": [*sheets.get(each.record_id, ()), *_signed(each, signed)]}
        | {"signatures": [signatures[str(each.pk)]] if str(each.pk) in signatures else []}
        for each in revisions
    ]


def _client_page(revision: Revision, kind: str) -> dict[str, Any]:
    findings = (Finding(**each) for each in revision.result["findings"])
    rock = rock_standard(rock_clause(revision.result))
    return client_page(stored_page(revision, kind), findings, profile_of(revision.rules_id).title, rock)


def _signed(revision: Revision, signed: Approvals) -> Pairs:
    entered = f"{revision.author}, {format_time(revision.created)}"
    return [
        (f"Revision {revision.count}", f"{entered}. {revision.reason}")
        if revision.count > 1
        else ("Entered by", entered),
        ("Approved by", signed.get(str(revision.pk), "No one yet.")),
    ]


def print_report(report: Report, template: str, body: Mapping[str, Any], engines: Iterable[str]) -> bytes:
    firm, project, site = Firm.objects.first(), report.project, report.chosen["site"]
    link = site + reverse("check", args=[report.code] if report.code else [])
    job = {
        "client": project.client,
        "project": ", ".join(filter(None, (project.name, project.number))),
        "number": report.number,
        "issued": format_time(report.issued),
        "paper": _paper(firm, project),
        "program": f"Sheepsfoot {', '.join(sorted(set(engines))) or __version__}",
        "issue": {
            "code": report.code or "(none yet)",
            "preview": not report.code,
            "is_reachable": is_reachable(site),
            "link": link,
            "address": site + reverse("check"),
            "qr": _qr(link),
            "preliminary": report.is_preliminary,
            "replaces": report.replaces.number if report.replaces else "",
        },
    }
    return under_letterhead(template, {"job": job, "errors": [], **body})


def house_style(project: Project) -> HouseStyle:
    firm = Firm.objects.first()
    return style_of(_heading(firm), _paper(firm, project))


def _paper(firm: Firm | None, project: Project) -> str:
    return firm.paper if firm else "letter" if project.units == "us" else "a4"


def _heading(firm: Firm | None) -> letterhead.Firm:
    heading = letterhead.Firm.bind({}, Scope("us", False))
    if firm:
        heading.name, heading.footer, heading.country = firm.name, firm.footer, firm.country or None
        heading.address = [line for line in firm.address.splitlines() if line.strip()]
        heading.standards = firm.standards.splitlines()
    return heading


def under_letterhead(template: str, document: Mapping[str, Any]) -> bytes:
    firm = Firm.objects.first()
    with TemporaryDirectory() as folder:
        heading = _heading(firm)
        if firm and firm.logo:
            # Typst knows a picture by its content.
            heading.logo = "logo"
            with firm.logo.open("rb") as logo:
                (Path(folder) / heading.logo).write_bytes(logo.read())
        own = letterhead.Letterhead(heading, Path(folder) / "letterhead")
        # Typst keeps hundreds of megabytes for as long as its process lives.
        return child_process.result_of(partial(typeset, template, document, own))


def _qr(link: str) -> str:
    inline: str = segno.make_qr(link, error="m").svg_inline(border=0, omitsize=True)
    return inline.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
