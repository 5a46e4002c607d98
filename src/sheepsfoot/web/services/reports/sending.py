"""Mail: a report to its project's distribution list, and word to the engineers when a test fails."""

import logging
import smtplib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from email.utils import getaddresses
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.validators import validate_email
from django.urls import reverse

from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.core.errors import quoted
from sheepsfoot.methods.ids import INSPECTION
from sheepsfoot.reports.job.daily import location_of
from sheepsfoot.web.models import Project, Record, Report, Role, User
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.reports import issued_reports, printing
from sheepsfoot.web.services.reports.sharing import LINK_DAYS, revoke, share
from sheepsfoot.web.services.rights import Refused, Right, require

LARGEST_ATTACHMENT = 10 << 20
NO_MAIL = "Email is not set up on this server. Share a link, or ask the administrator to set SHEEPSFOOT_SMTP_HOST."
_log = logging.getLogger(__name__)
_post = ThreadPoolExecutor(2, "mail")


def mail_is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def recipients(project: Project) -> list[str]:
    """Raises Refused if any is not an address, so that nobody is left out unnoticed."""
    found = []
    for line in filter(None, (each.strip(" ,\t") for each in project.distribution.replace(";", "\n").splitlines())):
        for _, address in getaddresses([line]):
            try:
                validate_email(address)
            except ValidationError:
                raise Refused(
                    f"{quoted(line)} is not an email address. Correct the project's distribution list."
                ) from None
            found.append(address)
    return list(dict.fromkeys(found))


def _one_line(words: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in words).split())[:200]


def _deliver(message: EmailMessage, addresses: Sequence[str]) -> list[str]:
    """Who it reached. Each gets a copy of their own, so that one refusal is known and stops no other."""
    reached = []
    try:
        with get_connection() as connection:
            for address in addresses:
                message.to = [address]
                try:
                    connection.send_messages([message])
                    reached.append(address)
                except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError) as error:
                    _log.warning("Mail to %s was refused: %s", address, error)
    except OSError as error:
        _log.warning("The mail server did not take %r: %s", message.subject, error)
    return reached


def send(user: User, report: Report, site: str) -> tuple[list[str], list[str]]:
    """To the project's distribution list. Returns those whom the mail server took it for, and the others."""
    project = report.project
    require(user, project, Right.ISSUE)
    if not mail_is_set_up():
        raise Refused(NO_MAIL)
    if not (addresses := recipients(project)):
        raise Refused("The project's distribution list is empty. Fill it in under Settings.")
    if (report_status := issued_reports.report_status(report)) in (issued_reports.REPLACED, issued_reports.OUT_OF_DATE):
        raise Refused(f"Report {report.number} is {report_status}. Send an amended one.")
    what = f"{'PRELIMINARY: ' * report.is_preliminary}{report.title} ({report.number})"
    lines = [what, f"Project: {project}", f"Issued by {report.author}, {printing.format_time(report.issued)}."]
    if report.replaces:
        lines.append(f"It replaces report {report.replaces.number}.")
    message = EmailMessage(_one_line(f"{project}: {what}"), reply_to=[user.email] if user.email else [])
    link = None
    with issued_reports.open_file(report) as file:
        if len(content := file.read(LARGEST_ATTACHMENT + 1)) <= LARGEST_ATTACHMENT:
            message.attach(issued_reports.file_name(report), content)
        else:
            link, address = share(user, report, site)
            lines += ["", f"It is too large to attach. Download it within {LINK_DAYS} days:", address]
    check = site + reverse("check", args=[report.code])
    message.body = "\n".join([*lines, "", "To check that it is genuine and still current:", check, ""])
    if not (reached := _deliver(message, addresses)):
        if link:
            revoke(user, link)
        raise Refused("Nothing was sent: the mail server did not take it. The server's log has the cause.")
    missed = [each for each in addresses if each not in reached]
    with project_transaction(user, project, None) as change:
        change.log("sent", report.code, number=report.number, to=reached, not_to=missed)
    return reached, missed


def tell_engineers(record: Record, **_: Any) -> None:
    """It runs once the test is stored, and leaves the mail server to another thread."""
    if not mail_is_set_up():
        return
    engineers = User.objects.filter(
        is_active=True, memberships__project=record.project, memberships__role=Role.ENGINEER
    )
    if not (addresses := list(engineers.exclude(email="").values_list("email", flat=True).distinct())):
        return
    revision = record.current
    test = log_entry(revision.result, "")
    facts = {
        "Project": str(record.project),
        "Method": record.title,
        "Where": location_of(test),
        "Lift": record.lift,
        "Date": str(record.date or ""),
        "Entered by": str(revision.author),
    }
    news = "found a discrepancy" if record.method == INSPECTION else "failed"
    lines = [f"{record.noun} {record} {news}. It has not been reviewed.", revision.pages["screen"]["reason"], ""]
    lines += [f"{label}: {words}" for label, words in facts.items() if words]
    if settings.PUBLIC_URL:
        lines += ["", settings.PUBLIC_URL + record.get_absolute_url()]
    send_later(addresses, f"{record.project}: {record.noun.lower()} {record} {news}", lines)


def send_later(addresses: Sequence[str], subject: str, lines: Sequence[str], reply_to: str = "") -> None:
    """In another thread, so that a slow mail server keeps nobody waiting."""
    message = EmailMessage(_one_line(subject), "\n".join([*lines, ""]), reply_to=[reply_to] if reply_to else [])
    _post.submit(_deliver, message, addresses)
