"""Bringing someone onto a project in one step: an account, a role, and a link that sets their password."""

import re
import unicodedata
from itertools import count
from typing import NamedTuple

from django.db import transaction

from sheepsfoot.web.models import Project, User
from sheepsfoot.web.services.chain import lock, project_transaction
from sheepsfoot.web.services.firm import accounts, names
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.projects.project_setup import firms_book, set_role
from sheepsfoot.web.services.rights import Forbidden, Refused, Right, require, rights


class Invitation(NamedTuple):
    person: User
    link: str = ""
    """Blank for someone who had an account already."""
    is_mailed: bool = False
    why_mail_failed: str = ""


def invite(by: User, project: Project, name: str, email: str, role: str, site: str, username: str = "") -> Invitation:
    """Someone who has an account at that address is given the role, and nothing else of theirs changes."""
    with transaction.atomic():
        lock(firms_book().pk, project.pk)
        require(by, project, Right.STAFF)
        if known := _with_address(email, name):
            if held := project.members.filter(user=known).first():
                raise Refused(f"{known} has that email address, and is on the project already as {held.role}.")
            set_role(by, project, known, role)
            return Invitation(known)
        with project_transaction(by, firms_book(), None) as change:
            details = {"name": name, "email": email, "username": username or _free_username(name)}
            person = accounts.store_user(change, None, details, may_claim=True)
            link = site + accounts.logged_link(change, person)
        set_role(by, project, person, role)
    return _sent(by, project, person, link)


def _with_address(email: str, name: str) -> User | None:
    """People may share an office's address, so the name must be theirs too."""
    sharing = list(User.objects.filter(email__iexact=email)) if email else []
    known = next((each for each in sharing if names.is_called(each, name)), None)
    if sharing and not known:
        raise Refused(
            "An account under another name has this email address. "
            "Give the name as that account has it, or leave the address out to make a new one."
        )
    if known and not known.is_active:
        raise Refused(f"{known} is no longer active. An administrator can make them active again, under People.")
    return known


def _free_username(name: str) -> str:
    plain = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    stem = (
        ".".join(re.findall(r"\w+", re.sub("['’]", "", unicodedata.normalize("NFKC", plain).lower())))[:140] or "user"
    )
    tries = (stem if number == 1 else f"{stem}{number}" for number in count(1))
    return next(each for each in tries if not names.with_username(each))


def may_invite_again(by: User, person: User) -> bool:
    """A link opens the whole account. So only its inviter makes another, and while it holds no more than they gave."""
    if person.has_usable_password() or not person.is_active:
        return False
    if by.is_administrator:
        return True
    added = firms_book().events.filter(user=by, action=accounts.ADDED, facts__id=person.pk)
    return (
        not (person.is_administrator or person.works_in_laboratory)
        and added.exists()
        and all(Right.STAFF in rights(by, each.project) for each in person.memberships.select_related("project"))
    )


def invite_again(by: User, project: Project, person: User, site: str) -> Invitation:
    with project_transaction(by, firms_book(), None) as change:
        require(by, project, Right.STAFF)
        person = User.objects.get(pk=person.pk)
        if not (project.members.filter(user=person).exists() and may_invite_again(by, person)):
            raise Forbidden(f"Only an administrator of the firm can make a password link for {person}.")
        link = site + accounts.logged_link(change, person)
    return _sent(by, project, person, link)


def _sent(by: User, project: Project, person: User, link: str) -> Invitation:
    if not (delivery.mail_is_set_up() and person.email):
        return Invitation(person, link)
    opening = f"{by} has added you to {project}, as {project.members.get(user=person).role}."
    cause = accounts.mail_invitation(by, person, opening, link)
    return Invitation(person, link, not cause, cause or "")
