"""Mail: a report to its project's distribution list, and word to the engineers when a test fails."""

from collections.abc import Iterable, Sequence
from email.utils import getaddresses
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import Q
from django.urls import reverse

from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.core.errors import quoted
from sheepsfoot.methods.ids import INSPECTION
from sheepsfoot.reports.job.daily import location_of
from sheepsfoot.web.models import Event, FailedMail, Project, Record, Report, Role, User
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.reports import issued_reports
from sheepsfoot.web.services.reports.approvers import format_time
from sheepsfoot.web.services.reports.sharing import LINK_DAYS, SHARED, is_reachable, revoke, share
from sheepsfoot.web.services.rights import Refused, Right, require

LARGEST_ATTACHMENT = 10 << 20
SENT = "sent"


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


def send(user: User, report: Report, site: str, only: Sequence[str] = ()) -> tuple[list[str], delivery.Causes]:
    """To the project's distribution list, or `only` some of it. Returns who was reached, and why others were not."""
    project = report.project
    require(user, project, Right.ISSUE)
    if not delivery.mail_is_set_up():
        raise Refused(delivery.NO_MAIL)
    if not (listed := recipients(project)):
        raise Refused("The project's distribution list is empty. Fill it in under Settings.")
    if gone := [each for each in only if each not in listed]:
        raise Refused(f"{', '.join(gone)} is no longer on the distribution list. Send the report from its own page.")
    addresses = list(only) or listed
    if (report_status := issued_reports.report_status(report)) in (issued_reports.REPLACED, issued_reports.OUT_OF_DATE):
        raise Refused(f"Report {report.number} is {report_status}. Send an amended one.")
    what = f"{'PRELIMINARY: ' * report.is_preliminary}{report.title} ({report.number})"
    lines = [what, f"Project: {project}", f"Issued by {report.author}, {format_time(report.issued)}."]
    if report.replaces:
        lines.append(f"It replaces report {report.replaces.number}.")
    message = delivery.written(f"{project}: {what}", "", user)
    link = None
    with issued_reports.open_file(report) as file:
        if len(content := file.read(LARGEST_ATTACHMENT + 1)) <= LARGEST_ATTACHMENT:
            message.attach(issued_reports.file_name(report), content)
        elif not is_reachable(site):
            raise Refused(
                "It is too large to attach, and no one else can reach this logbook. Download it, and send it yourself."
            )
        else:
            link, address = share(user, report, site)
            lines += ["", f"It is too large to attach. Download it within {LINK_DAYS} days:", address]
    if is_reachable(site):
        lines += ["", "To check that it is genuine and still current:", site + reverse("check", args=[report.code])]
    message.body = "\n".join([*lines, ""])
    causes = delivery.deliver(message, addresses)
    reached = [each for each in addresses if each not in causes]
    if link and not reached:
        revoke(user, link)
    with project_transaction(user, project, None) as change:
        # The failures of a report that this one replaces are past mending, as are those to someone taken off the list.
        earlier = FailedMail.objects.filter(report__project=project, report__kind=report.kind)
        earlier = earlier.filter(report__chosen__subject=report.chosen["subject"])
        earlier.exclude(to__in=set(listed) - set(addresses)).delete()
        delivery.keep_failures(message, causes, project=project, sender=user, report=report)
        change.log(
            SENT if reached else "could not send", report.code, number=report.number, to=reached, not_to=[*causes]
        )
    return reached, causes


def reached_with(report: Report) -> set[str]:
    sent = report.project.events.filter(subject=report.code, action=SENT).values_list("facts", flat=True)
    return {address for facts in sent for address in facts["to"]}


def unsent_amendments(projects: Iterable[Project]) -> list[Report]:
    """Those in force that have gone to no one, though someone was sent or given a link to what they replace."""
    in_a_series = Q(replaces__isnull=False) | Q(replaced_by__isnull=False)
    series = Report.objects.filter(in_a_series, project__in=projects).defer("chosen").order_by("pk")
    events = Event.objects.filter(subject__in=series.values("code"), action__in=(SENT, SHARED))
    gone_out = set(events.values_list("subject", flat=True))
    held: dict[int, Report] = {}
    for each in series if gone_out else ():
        # Someone holds it, or one that it replaces.
        if held.pop(each.replaces_id or 0, None) or each.code in gone_out:
            held[each.pk] = each
    return [each for each in held.values() if each.code not in gone_out]


def tell_engineers(record: Record, **_: Any) -> None:
    """It runs once the test is stored, and leaves the mail server to another thread."""
    if not delivery.mail_is_set_up():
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
    delivery.send_later(record.project, addresses, f"{record.project}: {record.noun.lower()} {record} {news}", lines)
