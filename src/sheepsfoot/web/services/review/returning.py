"""Telling a test's author that it was returned, and the engineer that they were told."""

from typing import Any

from django.conf import settings

from sheepsfoot.web.models import Record, User
from sheepsfoot.web.services.field.own_day import place_of
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.review import approval
from sheepsfoot.web.services.rights import Right, rights


def _can_correct(record: Record) -> bool:
    return Right.ENTER in rights(record.author, record.project)


def _is_mailed(record: Record, by: User) -> bool:
    return delivery.mail_is_set_up() and bool(record.author.email) and record.author != by and _can_correct(record)


def tell_author(record: Record, by: User, reason: str, **_: Any) -> None:
    if not _is_mailed(record, by):
        return
    facts = {"Project": str(record.project), "Where": place_of(record), "Date": str(record.date or "")}
    lines = [f"{by} returned test {record} to you:", "", reason, ""]
    lines += [f"{label}: {words}" for label, words in facts.items() if words]
    lines += ["", "Correct it and submit it again."]
    if settings.PUBLIC_URL:
        lines.append(settings.PUBLIC_URL + record.get_absolute_url())
    subject = f"{record.project}: test {record} was returned"
    delivery.send_later(record.project, [record.author.email], subject, lines, by)


def send_back(user: User, record: Record, version: int, reason: str) -> str:
    """Returns the words that tell the engineer who will hear of it."""
    approval.send_back(user, record, version, reason)
    if record.project.closed and record.current.created < record.project.closed:
        return f"Test {record} is returned. It will be on its author's home page once the project is reopened."
    if record.author == user:
        return f"Test {record} is returned to you, and is on your home page."
    if not _can_correct(record):
        return f"Test {record} is returned. {record.author} no longer works here, so an engineer must correct it."
    mailed = " and by email" * _is_mailed(record, user)
    return f"Test {record} is returned. {record.author} is told in the logbook{mailed}."
