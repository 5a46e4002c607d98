"""Mail that failed: who sees it, and sending it again."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from sheepsfoot.web.models import FailedMail, Role, User
from sheepsfoot.web.services.firm import accounts
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.reports import sending
from sheepsfoot.web.services.rights import Refused, require_administrator


def visible_to(user: User) -> QuerySet[FailedMail]:
    """An administrator sees all. Others see what they sent, and an engineer all of their projects'."""
    found = FailedMail.objects.select_related("project", "report", "sender", "password_of").order_by("-tried", "pk")
    if user.is_administrator:
        return found
    projects = user.memberships.exclude(role=Role.CLIENT)
    as_engineer = Q(project__in=projects.filter(role=Role.ENGINEER).values("project"))
    return found.filter(as_engineer | Q(sender=user, project__in=projects.values("project")))


def send_again(user: User, failed: FailedMail, site: str) -> None:
    """Raises Refused with the cause if it fails again, and it stays listed."""
    if not delivery.mail_is_set_up():
        raise Refused(delivery.NO_MAIL)
    if failed.report:
        cause = sending.send(user, failed.report, site, only=[failed.to])[1].get(failed.to)
    elif failed.password_of:
        cause = accounts.mail_new_link(user, failed.password_of, site)
    else:
        cause = _notice_again(failed)
    if cause:
        raise Refused(f"It was not sent to {failed.to}. {cause}")


def _notice_again(failed: FailedMail) -> str | None:
    message = delivery.written(failed.subject, failed.body, failed.sender)
    if cause := delivery.deliver(message, [failed.to]).get(failed.to):
        FailedMail.objects.filter(pk=failed.pk).update(cause=cause, tried=timezone.now())
    else:
        failed.delete()
    return cause


def send_trial(user: User) -> None:
    """To an administrator who is setting mail up. Raises Refused with the cause."""
    require_administrator(user)
    if not delivery.mail_is_set_up():
        raise Refused(delivery.NO_MAIL)
    if not user.email:
        raise Refused("You have no email address. Add it under Your account.")
    message = delivery.written("A test message from your logbook", "Mail from the logbook works.\n")
    if cause := delivery.deliver(message, [user.email]).get(user.email):
        raise Refused(f"The test message was not sent. {cause}")
