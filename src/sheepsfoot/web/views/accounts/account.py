"""A user's own account."""

from django.contrib import messages
from django.contrib.auth import authenticate, update_session_auth_hash
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from sheepsfoot.web.access import signed_in
from sheepsfoot.web.forms.accounts import ChangePassword, OwnDetails
from sheepsfoot.web.models import Role, User
from sheepsfoot.web.services.firm import accounts, signatures
from sheepsfoot.web.services.rights import Refused


@signed_in("GET", "POST")
def account(request: HttpRequest, user: User) -> HttpResponse:
    is_password = "old" in request.POST
    own = {name: getattr(user, name) for name in accounts.OWN_DETAILS}
    details = OwnDetails(None if is_password else request.POST or None, initial=own)
    password = ChangePassword(request.POST if is_password else None)
    if details.is_valid():
        try:
            accounts.save_user(user, user, details.cleaned_data)
        except Refused as error:
            details.add_error(None, str(error))
        else:
            messages.success(request, "Details saved.")
            return redirect("account")
    if password.is_valid():
        # Through the login's own check, so that guessing here is throttled too.
        if authenticate(request, username=user.username, password=password.cleaned_data["old"]):
            accounts.set_password(user, password.cleaned_data["password"])
            update_session_auth_hash(request, user)
            messages.success(request, "Your password is changed, and your other devices are signed out.")
            return redirect("account")
        password.add_error("old", "This is not your current password.")
    status = 400 if request.method == "POST" else 200
    signs = (
        user.signature or user.licence or user.is_administrator or user.memberships.filter(role=Role.ENGINEER).exists()
    )
    shown = {"details": details, "password": password, "signs": bool(signs)}
    return render(request, "accounts/account.html", shown, status=status)


@signed_in("GET", "POST")
def signature(request: HttpRequest, user: User) -> HttpResponse:
    if request.method != "POST":
        if not user.signature:
            raise Http404
        return HttpResponse(signatures.as_png_file(user), content_type="image/png")
    picture = b"".join(each.read() for each in request.FILES.getlist("picture")[:1])
    try:
        if not (picture or "remove" in request.POST):
            raise Refused("Choose a picture of your signature first.")
        signatures.save_signature(user, b"" if "remove" in request.POST else picture)
        messages.success(request, "Your signature is saved." if user.signature else "Your signature is removed.")
    except Refused as error:
        messages.error(request, str(error))
    return redirect("account")


routes = [path("account/", account, name="account"), path("account/signature/", signature, name="signature")]
