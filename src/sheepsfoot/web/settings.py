"""Django's settings, from the environment. Importing this changes nothing on disk."""

import os
import secrets
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from xstatic.pkg import leaflet

from sheepsfoot import forms
from sheepsfoot.web import environment

DATA = Path(os.environ.get("SHEEPSFOOT_DATA", "sheepsfoot-data")).resolve()
SETTINGS_FILE = DATA / "settings.txt"
environment.load(SETTINGS_FILE)
PUBLIC_URL = environment.public_url()
"""Where users reach the logbook, if that is not this machine's own address."""
KEY_FILE = DATA / "secret-key"
LARGEST_UPLOAD = 25 << 20
FETCH_RUNTIME = environment.one_of("SHEEPSFOOT_FETCH_RUNTIME", "yes", "no") == "yes"
"""Whether the server fetches the field app's runtime when someone first asks for the app."""

SECRET_KEY = os.environ.get("SHEEPSFOOT_SECRET_KEY") or (
    KEY_FILE.read_text("ascii").strip() if KEY_FILE.is_file() else secrets.token_urlsafe(50)
)
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *os.environ.get("SHEEPSFOOT_HOSTS", "").split()]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https:")
PROXIES = environment.whole_number("SHEEPSFOOT_PROXIES", 0)
"""How many proxies stand before the logbook. Only with one or more are forwarding headers believed."""
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
if PROXIES and PUBLIC_URL.startswith("https:"):
    SECURE_SSL_REDIRECT, SECURE_SSL_HOST = True, urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS, SECURE_HSTS_INCLUDE_SUBDOMAINS = 365 * 24 * 60 * 60, True
# Putting a domain on the browsers' preload list is hard to undo, and is for its owner to decide.
SILENCED_SYSTEM_CHECKS = ["security.W021"]

INSTALLED_APPS = [
    "sheepsfoot.web",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "sheepsfoot.web.serving.middleware.guard",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "sheepsfoot.web.posting.middleware.ActOnce",
    "sheepsfoot.web.serving.outages.Outages",
]
ROOT_URLCONF = "sheepsfoot.web.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "sheepsfoot.web.navigation.navigation",
            ],
            "builtins": ["sheepsfoot.web.posting.form_keys"],
        },
    }
]

DATABASES: dict[str, dict[str, Any]] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA / "logbook.sqlite3",
        "OPTIONS": {
            # A writer takes its lock at once, and so waits its turn instead of failing halfway.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
}
if os.environ.get("DATABASE_URL"):
    DATABASES["default"] = environment.database(os.environ["DATABASE_URL"])
UPGRADE_BACKUP = environment.one_of("SHEEPSFOOT_UPGRADE_BACKUP", "all", "records")
MEDIA_ROOT = Path(os.environ.get("SHEEPSFOOT_FILES") or DATA / "files").resolve()
STORAGES = {
    "default": environment.storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATICFILES_DIRS = [forms.STATIC, leaflet.BASE_DIR]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 100

AUTH_USER_MODEL = "logbook.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "/login/"
LOGIN_REDIRECT_URL = "/"
PASSWORD_RESET_TIMEOUT = 3 * 24 * 60 * 60
CSRF_FAILURE_VIEW = "sheepsfoot.web.views.accounts.signing_in.stale_form"

# One name from one address is locked. A lock on either alone would let a stranger shut out a person or an office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_CLIENT_IP_CALLABLE = "sheepsfoot.web.serving.middleware.client_address"
AXES_LOCKOUT_CALLABLE = "sheepsfoot.web.views.accounts.signing_in.locked_out"

EMAIL_HOST = os.environ.get("SHEEPSFOOT_SMTP_HOST", "")
OWN_MAIL_BACKEND = environment.mail_backend()
"""Without this or a host, no mail is sent."""
EMAIL_BACKEND = OWN_MAIL_BACKEND or "django.core.mail.backends.smtp.EmailBackend"
_SECURITY = environment.one_of("SHEEPSFOOT_SMTP_SECURITY", "starttls", "tls", "none")
EMAIL_USE_TLS, EMAIL_USE_SSL = _SECURITY == "starttls", _SECURITY == "tls"
EMAIL_PORT = environment.whole_number("SHEEPSFOOT_SMTP_PORT", {"starttls": 587, "tls": 465, "none": 25}[_SECURITY])
EMAIL_HOST_USER = os.environ.get("SHEEPSFOOT_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("SHEEPSFOOT_SMTP_PASSWORD", "")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("SHEEPSFOOT_MAIL_FROM") or EMAIL_HOST_USER or "sheepsfoot@localhost"

USE_TZ = True
USE_I18N = False
TIME_ZONE = environment.time_zone()
DATE_FORMAT, DATETIME_FORMAT = "Y-m-d", "Y-m-d H:i"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
# What the firm's own mail backend reads. A setting above stands, so that this cannot loosen one.
globals().update(environment.mail_settings() | globals())
