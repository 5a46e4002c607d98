"""Handing a message to the mail server. What it does not take is kept, with the cause in plain words."""

import logging
import smtplib
import ssl
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import connection
from django.utils import timezone

from sheepsfoot.web.models import FailedMail, Project, User

NO_MAIL = "Email is not set up on this server. Share a link, or ask the administrator to set it up."
Causes = dict[str, str]
"""Why each address was not reached."""
_log = logging.getLogger(__name__)
_post = ThreadPoolExecutor(2, "mail")


def mail_is_set_up() -> bool:
    return bool(settings.EMAIL_HOST or settings.OWN_MAIL_BACKEND)


def one_line(words: str, longest: int = 200) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in words).split())[:longest]


def written(subject: str, body: str, sender: User | None = None) -> EmailMessage:
    return EmailMessage(one_line(subject), body, reply_to=[sender.email] if sender and sender.email else [])


def deliver(message: EmailMessage, addresses: Sequence[str]) -> Causes:
    """Each gets a copy of their own, so that one refusal is known and stops no other."""
    server = None
    try:
        server = get_connection()
        server.open()
        return {address: cause for address in addresses if (cause := _hand_over(server, message, address))}
    except Exception as error:  # A firm's own backend raises errors of its own.
        return dict.fromkeys(addresses, _cause(error))
    finally:
        # What the server has taken is sent, however the connection ends.
        with suppress(Exception):
            if server:
                server.close()


def _hand_over(server: BaseEmailBackend, message: EmailMessage, address: str) -> str:
    message.to = [address]
    try:
        return "" if server.send_messages([message]) else "The mail service did not take it, and gave no reason."
    except Exception as error:
        return _cause(error)


def _cause(error: Exception) -> str:
    _log.warning("Mail was not sent: %r", error)
    answer = getattr(error, "smtp_error", "")
    match error:
        case smtplib.SMTPAuthenticationError():
            cause = "The mail server refused the login. Its account may need an app password, or a relay."
        case smtplib.SMTPRecipientsRefused():
            cause = "The mail server refused this address. Check its spelling."
            answer = next(iter(error.recipients.values()), (0, b""))[1]
        case smtplib.SMTPSenderRefused():
            cause = "The mail server refused the sender. Check the login and SHEEPSFOOT_MAIL_FROM."
        case smtplib.SMTPNotSupportedError() | ssl.SSLError():
            cause = "No secure login could be made. Check SHEEPSFOOT_SMTP_SECURITY, the port and the certificate."
            answer = str(error)
        case smtplib.SMTPResponseException():
            cause = "The mail server refused the message."
        case OSError():
            cause = "The mail server could not be reached, or stopped answering."
        case _:
            # Another backend's error may repeat its key, so only the server's log has the text.
            cause = f"The mail service did not take it ({type(error).__name__}). The server's log has the cause."
    said = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
    return f"{cause} It said: {one_line(said, 300)}" if said else cause


def keep_failures(message: EmailMessage, causes: Causes, **about: object) -> None:
    """`about` is the rest of each FailedMail."""
    now = timezone.now()
    FailedMail.objects.bulk_create(
        FailedMail(to=to, subject=str(message.subject), cause=cause, tried=now, **about) for to, cause in causes.items()
    )


def send_later(
    project: Project, addresses: Sequence[str], subject: str, lines: Sequence[str], sender: User | None = None
) -> None:
    """In another thread, so that a slow mail server keeps nobody waiting."""
    _post.submit(_send_notice, project, addresses, written(subject, "\n".join([*lines, ""]), sender), sender)


def _send_notice(project: Project, addresses: Sequence[str], message: EmailMessage, sender: User | None) -> None:
    if causes := deliver(message, addresses):
        try:
            keep_failures(message, causes, project=project, sender=sender, body=message.body)
        except Exception:
            _log.exception("The failure to send %r could not be kept.", message.subject)
        finally:
            connection.close()
