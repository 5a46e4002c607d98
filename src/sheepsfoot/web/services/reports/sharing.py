"""Links that give a report to someone with no login. Only a link's hash is kept."""

import secrets
from datetime import timedelta
from urllib.parse import urlsplit

from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format

from sheepsfoot.web.models import Report, ShareLink, User
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.firm.tokens import secret_digest
from sheepsfoot.web.services.rights import Refused, Right

LINK_DAYS, LONGEST_LINK_DAYS = 30, 365
SHARED = "shared"


def is_reachable(site: str) -> bool:
    """Whether the logbook's address could mean anything on another computer."""
    host = urlsplit(site).hostname or ""
    return not (host in ("localhost", "::1") or host.startswith("127."))


def share(user: User, report: Report, site: str, days: int = LINK_DAYS) -> tuple[ShareLink, str]:
    """The link, and its address, which cannot be had again."""
    with project_transaction(user, report.project, Right.ISSUE) as change:
        if not 1 <= days <= LONGEST_LINK_DAYS:
            raise Refused(f"A link lasts from 1 to {LONGEST_LINK_DAYS} days.")
        secret, expires = secrets.token_urlsafe(24), timezone.now() + timedelta(days=days)
        link = ShareLink.objects.create(report=report, digest=secret_digest(secret), author=user, expires=expires)
        change.log(SHARED, report.code, number=report.number, link=link.pk, expires=expires)
    return link, site + reverse("shared", args=[secret])


def revoke(user: User, link: ShareLink) -> None:
    with project_transaction(user, link.report.project, Right.ISSUE) as change:
        if ShareLink.objects.filter(pk=link.pk, revoked=False).update(revoked=True):
            change.log("revoked a link to", link.report.code, number=link.report.number, link=link.pk)


def live_link(secret: str) -> ShareLink:
    """Raises Refused, saying why a link no longer works."""
    link = ShareLink.objects.filter(digest=secret_digest(secret)).select_related("report__project").first()
    if link is None:
        raise Refused("This link is incomplete, or is not from this laboratory. Copy all of it, or ask for another.")
    if link.revoked:
        raise Refused("This link was withdrawn. Ask whoever sent it for another.")
    if link.expires <= timezone.now():
        day = date_format(timezone.localtime(link.expires), "F j, Y")
        raise Refused(f"This link expired on {day}. Ask whoever sent it for a new one.")
    return link
