"""What needs no login: signing in and out, the first run, and a new password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView, PasswordResetConfirmView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_http_methods

from sheepsfoot.web.access import public, refusal
from sheepsfoot.web.forms.accounts import Forgotten, NewPassword, Setup
from sheepsfoot.web.models import Firm, Role, User
from sheepsfoot.web.posting.form_keys import posted_key
from sheepsfoot.web.posting.middleware import repeatable
from sheepsfoot.web.query import base_url
from sheepsfoot.web.services.field import own_day
from sheepsfoot.web.services.firm import accounts, names
from sheepsfoot.web.services.mail.delivery import mail_is_set_up
from sheepsfoot.web.services.rights import Refused

_PAGE = require_http_methods(["GET", "HEAD", "POST"])


class _Credentials(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {"invalid_login": "The username or the password is wrong."}

    def clean_username(self) -> str:
        """As it is stored, so that wrong passwords count against one name however it is typed."""
        typed: str = self.cleaned_data["username"]
        user = names.find_user(typed)
        return user.username if user else typed.casefold()


class _SignIn(LoginView):
    template_name = "accounts/login.html"
    form_class = _Credentials

    def get_success_url(self) -> str:
        """A technician opens on their day, unless they were on their way to another page."""
        wanted, user = super().get_success_url(), self.request.user
        if wanted == reverse("home") and isinstance(user, User) and own_day.is_only_a_technician(user):
            project = own_day.usual_project(user)
            return reverse("today", args=[project.pk]) if project else wanted
        return wanted

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        shown = {"roles": Role.values, "password": accounts.DEMONSTRATION_PASSWORD}
        return super().get_context_data(
            firm=Firm.objects.first(),
            is_set_up=accounts.is_set_up(),
            demonstration=accounts.is_demonstration() and shown,
            **context,
        )


def locked_out(request: HttpRequest, *_: object) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = str(seconds)
    return response


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    if request.path == reverse("login") and request.user.is_authenticated and posted_key(request):
        # Sent twice. Signing in changed the CSRF token.
        return redirect("home")
    words = "This form is out of date, or came from another site. Open its page again, with cookies allowed."
    return refusal(request, words, 403)


@public
@_PAGE
def setup(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("code", "")
    if not accounts.may_set_up(code):
        raise Http404
    form = Setup(request.POST or None)
    if form.is_valid():
        try:
            user = accounts.set_up(code, form.cleaned_data["firm"], form.cleaned_data, form.cleaned_data["password"])
        except Refused as error:
            return refusal(request, str(error), 403)
        login(request, user, "django.contrib.auth.backends.ModelBackend")
        return redirect("home")
    words = {"title": "Set up the logbook", "lead": "You will be its administrator.", "button": "Set up"}
    return render(request, "accounts/ask.html", {"form": form, **words}, status=400 if form.errors else 200)


@public
@_PAGE
def forgotten(request: HttpRequest) -> HttpResponse:
    form = Forgotten(request.POST or None)
    if not mail_is_set_up():
        words = {"lead": "This logbook does not send email. Ask an administrator of the firm for a password link."}
        return render(request, "accounts/ask.html", {"title": "Forgot password", **words})
    if form.is_valid():
        accounts.mail_password_links(form.cleaned_data["email"], base_url(request))
        messages.success(
            request, "If that address has an account, a link is on its way. If none comes, ask an administrator."
        )
        return redirect("login")
    words = {"title": "Forgot password", "lead": "We will email you a link to set a new one.", "button": "Send it"}
    return render(request, "accounts/ask.html", {"form": form, **words}, status=400 if form.errors else 200)


class _NewPassword(PasswordResetConfirmView):
    """Django's view moves the link's secret into the session, so that it is in no page's address."""

    template_name = "accounts/ask.html"
    token_generator = accounts.LINK_TOKENS
    user: User

    def get_form(self, form_class: object = None) -> Any:
        return NewPassword(self.request.POST or None)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        found = super().get_context_data(**context)
        if not self.validlink:
            return {
                "title": "This link no longer works",
                "lead": "It was used, is over 3 days old, or was replaced. Use the newest, or ask for another.",
            }
        lead = f"Your username is {self.user.username}."
        return found | {"title": "Choose a password", "lead": lead, "button": "Set the password"}

    def form_valid(self, form: Any) -> HttpResponse:
        accounts.set_password(self.user, form.cleaned_data["password"])
        messages.success(self.request, "Your password is set. Sign in with it.")
        return redirect("login")


routes = [
    path("setup/", setup, name="setup"),
    path("login/", public(repeatable(_SignIn.as_view())), name="login"),
    path("logout/", public(repeatable(LogoutView.as_view())), name="logout"),
    path("password/", forgotten, name="forgotten"),
    path("password/<slug:uidb64>/<slug:token>/", public(_NewPassword.as_view()), name="new-password"),
]
