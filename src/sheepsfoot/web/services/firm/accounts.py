"""The firm's users: the first one, the others, and their passwords. Changes are logged in the firm's book."""

from collections.abc import Mapping
from copy import copy
from datetime import timedelta
from typing import Any

from axes.utils import reset as unlock
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import urlsafe_base64_encode

from sheepsfoot.web.models import Event, FailedMail, Firm, Membership, Role, User
from sheepsfoot.web.services.chain import Change, apply_changes, lock, project_transaction
from sheepsfoot.web.services.firm import names
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.rights import Forbidden, Refused, require_administrator

OWN_DETAILS = ("name", "email", "licence")
DETAILS = ("username", *OWN_DETAILS, "other_names", "is_administrator", "works_in_laboratory", "is_active")
DEMONSTRATION = "made this demonstration"
DEMONSTRATION_PASSWORD = "demonstration"
ADDED = "added the user"
_ASKED = "asked for a password link"
_BETWEEN_MAILS = timedelta(minutes=10)


class _LinkTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        # With no count, a link that 0.1.0 made still works.
        return super()._make_hash_value(user, timestamp) + f" {user.password_links}" * bool(user.password_links)


LINK_TOKENS = _LinkTokens()


def is_set_up() -> bool:
    return User.objects.exists()


def is_demonstration() -> bool:
    return Event.objects.filter(project__is_firm=True, position=1, action=DEMONSTRATION).exists()


def setup_code() -> str:
    """Only the console shows it, so a stranger who reaches the port first cannot take the logbook."""
    return salted_hmac("sheepsfoot.setup", "", algorithm="sha256").hexdigest()[:24]


def may_set_up(code: str) -> bool:
    return constant_time_compare(code, setup_code()) and not is_set_up()


@transaction.atomic
def set_up(code: str, firm: str, details: Mapping[str, Any], password: str) -> User:
    [book] = lock(firms_book().pk)
    if not may_set_up(code):
        raise Forbidden("This logbook is set up already, or the link is wrong. Sign in.")
    user = User(is_administrator=True, **{name: details.get(name, "") for name in ("username", *OWN_DETAILS)})
    user.set_password(password)
    user.save()
    Firm.objects.update_or_create(pk=1, defaults={"name": firm})
    with project_transaction(user, book, None) as change:
        change.log("set up the logbook of", name=firm)
    return user


def visible_users(user: User) -> QuerySet[User]:
    """Only an administrator sees clients, whose names would tell of other projects."""
    everyone = User.objects.order_by("-is_active", "name", "pk")
    staff = Membership.objects.exclude(role=Role.CLIENT).values("user")
    return (
        everyone
        if user.is_administrator
        else everyone.filter(Q(pk__in=staff) | Q(is_administrator=True) | Q(works_in_laboratory=True))
    )


def save_user(by: User, person: User | None, details: Mapping[str, Any]) -> User:
    """Anyone may change their own name, address and license. A new user has no password until a link sets one."""
    with project_transaction(by, firms_book(), None) as change:
        by = User.objects.get(pk=by.pk)
        if not (person and person.pk == by.pk and details.keys() <= set(OWN_DETAILS)):
            require_administrator(by)
        return store_user(change, person, details, may_claim=by.is_administrator)


def store_user(change: Change, person: User | None, details: Mapping[str, Any], *, may_claim: bool) -> User:
    """The caller has checked the right, and holds the firm's book. `may_claim` is as `names.settle_names` takes it."""
    before = User.objects.get(pk=person.pk) if person else None
    user = copy(before) if before else User()
    changed = apply_changes(user, DETAILS, details)
    if "username" in changed and any(each.pk != user.pk for each in names.with_username(user.username)):
        raise Refused("Someone has this username already. Choose another.")
    if changed.keys() & {"name", "other_names"} or not user.name:
        names.settle_names(user, before, may_claim=may_claim)
        changed.pop("other_names", None)
    if not before:
        user.set_unusable_password()
    elif "is_active" in changed:
        # On their return too, since 0.1.0 ended nothing when they left.
        _end_access(user)
    user.save()
    if not User.objects.filter(is_administrator=True, is_active=True).exists():
        raise Refused("The firm needs an active administrator. Make another one first.")
    if changed:
        change.log("changed the user" if before else ADDED, user=str(user), id=user.pk, changed=changed)
    if user.other_names != (before.other_names if before else "") or (user.other_names and "name" in changed):
        change.log(names.RENAMED, user=str(user), id=user.pk, other_names=user.other_names.splitlines())
    return user


def _end_access(user: User) -> None:
    """Their sessions, tokens and password links end for good. The caller saves the user."""
    live = Session.objects.filter(expire_date__gt=timezone.now()).iterator()
    for key in [each.pk for each in live if each.get_decoded().get(SESSION_KEY) == str(user.pk)]:
        Session.objects.filter(pk=key).delete()
    user.tokens.update(revoked=True)
    user.password_links += 1


def set_password(user: User, password: str) -> None:
    """The caller has seen the old password or a link. Other sessions and links end, and any lock is lifted."""
    with project_transaction(user, firms_book(), None) as change:
        user.set_password(password)
        user.save(update_fields=["password"])
        unlock(username=user.username)
        FailedMail.objects.filter(password_of=user).delete()
        change.log("set their password")


def _link(user: User) -> str:
    """It ends their earlier links. The caller holds the firm's book."""
    User.objects.filter(pk=user.pk).update(password_links=F("password_links") + 1)
    uid = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("new-password", args=[uid, LINK_TOKENS.make_token(User.objects.get(pk=user.pk))])


def logged_link(change: Change, person: User) -> str:
    """The caller has checked the right."""
    change.log("made a password link for", user=str(person), id=person.pk)
    return _link(person)


def password_link(by: User, person: User) -> str:
    require_administrator(by)
    if not person.is_active:
        raise Refused(f"{person} is not active. Make them active first.")
    with project_transaction(by, firms_book(), None) as change:
        return logged_link(change, person)


def recover(user: User) -> str:
    """For whoever can run commands on the server."""
    with project_transaction(user, firms_book(), None) as change:
        change.log("had a password link from the console")
        return _link(user)


def mail_password_links(email: str, site: str) -> None:
    """Tells the caller nothing, so that no one learns who has an account."""
    for user in User.objects.filter(email__iexact=email, is_active=True):
        with project_transaction(user, firms_book(), None) as change:
            asked = change.project.events.filter(user=user, action=_ASKED, at__gt=timezone.now() - _BETWEEN_MAILS)
            if asked.exists():
                continue
            change.log(_ASKED)
            link = site + _link(user)
        mail_link(user, user, "Your Sheepsfoot password", _about_the_link(user, link))


def mail_new_link(by: User, person: User, site: str) -> str | None:
    """In place of one whose mail failed. Returns why this one failed too."""
    if not person.email:
        raise Refused(f"{person} has no email address now. Make a password link on their page, under People.")
    link = site + password_link(by, person)
    if person.has_usable_password():
        return mail_link(by, person, "Your Sheepsfoot password", _about_the_link(person, link))
    firm = Firm.objects.values_list("name", flat=True).first() or "the firm"
    return mail_invitation(by, person, f"{by} has invited you to the logbook of {firm}.", link)


def mail_invitation(by: User, person: User, opening: str, link: str) -> str | None:
    words = f"Your username is {person.username}. This link sets your password. It works once, for 3 days."
    return mail_link(by, person, "Your Sheepsfoot account", f"{opening}\n\n{words}\n\n{link}")


def _about_the_link(user: User, link: str) -> str:
    return (
        f"This link sets the password of {user.username}. It works once, for 3 days.\n\n{link}\n\n"
        "If you did not ask for it, do nothing: your password stays as it is."
    )


def mail_link(by: User, person: User, subject: str, words: str) -> str | None:
    """Returns why it failed. The history says that it was mailed only once the mail server has taken it."""
    message = delivery.written(subject, words)
    causes = delivery.deliver(message, [person.email])
    with project_transaction(by, firms_book(), None) as change:
        FailedMail.objects.filter(password_of=person).delete()
        delivery.keep_failures(message, causes, password_of=person)
        change.log(f"{'could not mail' if causes else 'mailed'} a password link to", user=str(person), id=person.pk)
    return causes.get(person.email)
