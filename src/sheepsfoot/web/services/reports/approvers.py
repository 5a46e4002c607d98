"""Who approved what a report holds, with the picture of their signature."""

import datetime
from collections.abc import Iterable, Sequence

from django.utils import timezone

from sheepsfoot.web.models import Event, Revision, Status, User
from sheepsfoot.web.services.firm import signatures

Signature = dict[str, str]
"""`name`, `license`, `at`, and `image`: an SVG, or blank. A template draws a list of them with `signed-by`."""


def signature_of(user: User, at: datetime.datetime) -> Signature:
    """Of someone who signs as they issue, as an engineer does a letter."""
    return {"name": str(user), "license": user.licence, "at": format_time(at), "image": signatures.as_svg(user)}


def by_revision(revisions: Sequence[Revision]) -> dict[str, Signature]:
    """By the revision's id, for those that are approved. The chain holds the name and the license as they were then."""
    wanted = {str(each.pk) for each in revisions}
    events = Event.objects.filter(subject__in=[str(each.record_id) for each in revisions], action=Status.APPROVED)
    approvals = [each for each in events.select_related("user").order_by("at") if each.facts["revision"] in wanted]
    images = {user: signatures.as_svg(user) for user in {each.user for each in approvals}}
    return {
        each.facts["revision"]: {
            "name": each.name,
            "license": each.facts.get("licence", ""),
            "at": format_time(each.at),
            "image": images[each.user],
        }
        for each in approvals
    }


def each_once(found: Iterable[Signature]) -> list[Signature]:
    """Each engineer with the last of their approvals."""
    return list({(each["name"], each["license"]): each for each in found}.values())


def of(revisions: Sequence[Revision]) -> list[Signature]:
    return each_once(by_revision(revisions).values())


def format_time(at: datetime.datetime) -> str:
    return timezone.localtime(at).strftime("%Y-%m-%d %H:%M %Z")
