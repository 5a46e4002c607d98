"""Mail that failed, and a test message for whoever sets mail up."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path

from sheepsfoot.web.access import Visit, needs
from sheepsfoot.web.query import base_url, paginate, whole_number
from sheepsfoot.web.services.mail import delivery, failures
from sheepsfoot.web.services.rights import Refused, Right


@needs(Right.ISSUE, "GET", "POST")
def mail(visit: Visit) -> HttpResponse:
    if visit.request.method == "POST":
        try:
            messages.success(visit.request, _act(visit))
        except Refused as error:
            messages.error(visit.request, str(error))
        return redirect("mail")
    rows, page = paginate(visit.request, failures.visible_to(visit.user))
    return visit.page(
        "firm/mail.html",
        rows=rows,
        page=page,
        is_set_up=delivery.mail_is_set_up(),
        service=settings.OWN_MAIL_BACKEND or settings.EMAIL_HOST,
        settings_file=settings.SETTINGS_FILE,
        sender=settings.DEFAULT_FROM_EMAIL,
    )


def _act(visit: Visit) -> str:
    posted, user = visit.request.POST, visit.user
    if "trial" in posted:
        failures.send_trial(user)
        return f"The mail server took a test message for {user.email}. Look for it there."
    chosen = whole_number(posted.get("again") or posted.get("dismiss", ""))
    if (failed := failures.visible_to(user).filter(pk=chosen or 0).first()) is None:
        raise Refused("That message has been sent or dismissed since.")
    if "dismiss" in posted:
        failed.delete()
        return f"The message to {failed.to} is dismissed, and will not be sent."
    failures.send_again(user, failed, base_url(visit.request))
    return f"Sent to {failed.password_of.email if failed.password_of else failed.to}."


routes = [path("firm/mail/", mail, name="mail")]
