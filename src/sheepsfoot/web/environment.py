"""Settings read from the environment. A mistake in one is an InputError that names it."""

import json
import os
import re
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit
from zoneinfo import ZoneInfo

from tzlocal import get_localzone_name

from sheepsfoot.core.errors import InputError, Place, listed, quoted

_SETTING = re.compile(r"(SHEEPSFOOT_(?!DATA\b)[A-Z_]+|DATABASE_URL|SSL_CERT_FILE)\s*=\s*([^\0]*)")
# Each end notices within a minute that the other has lost power, so that a dead server cannot keep a project locked.
_CONNECTING = {
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "options": "-c tcp_keepalives_idle=30 -c tcp_keepalives_interval=10 -c tcp_keepalives_count=3",
}


def load(file: Path) -> None:
    """Lines of NAME=value, for someone who starts the logbook with a double click. The environment outranks them."""
    try:
        content = file.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError as error:
        raise InputError("bad-setting", f"It cannot be read: {error.strerror}.", place=Place(str(file))) from None
    # Notepad may save it either way.
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    for row, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or line.startswith("#"):
            continue
        if not (found := _SETTING.fullmatch(line)):
            # The line is not repeated, since it may hold a password.
            message = "Write this line as a setting's name, = and its value, such as SHEEPSFOOT_SMTP_PORT=587."
            raise InputError("bad-setting", message, place=Place(str(file), row=row))
        os.environ.setdefault(found[1], found[2])


def _wrong(name: str, wanted: str) -> InputError:
    return InputError("bad-setting", f"{name} is {quoted(os.environ[name])}. Set it to {wanted}.")


def whole_number(name: str, default: int) -> int:
    written = os.environ.get(name) or str(default)
    if not written.isdecimal():
        raise _wrong(name, "a whole number")
    return int(written)


def one_of(name: str, *choices: str) -> str:
    """The first is the default."""
    written = os.environ.get(name, "").lower() or choices[0]
    if written not in choices:
        raise _wrong(name, listed(choices))
    return written


def public_url() -> str:
    written = os.environ.get("SHEEPSFOOT_URL", "").rstrip("/")
    scheme, _, host = written.partition("://")
    if written and (scheme not in ("http", "https") or not host or "/" in host):
        raise _wrong("SHEEPSFOOT_URL", "an address with no path, such as https://logbook.example.com")
    return written


def time_zone() -> str:
    """This machine's, so that today is the technician's today."""
    asked = os.environ.get("SHEEPSFOOT_TIME_ZONE")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ZoneInfo(asked or get_localzone_name() or "UTC").key
    except (LookupError, ValueError, OSError):
        if asked:
            raise _wrong("SHEEPSFOOT_TIME_ZONE", "a zone's name, such as America/Chicago") from None
        return "UTC"


def _options(name: str, example: str) -> dict[str, Any]:
    """The error does not repeat them, since they may hold a key."""
    try:
        options = json.loads(os.environ.get(name) or "{}")
    except ValueError:
        options = None
    if not isinstance(options, dict):
        raise InputError("bad-setting", f"{name} must be JSON, such as {example}.")
    return options


def storage() -> dict[str, Any]:
    options = _options("SHEEPSFOOT_STORAGE_OPTIONS", '{"bucket_name": "logbook"}')
    return {"BACKEND": os.environ.get("SHEEPSFOOT_STORAGE") or "sheepsfoot.web.storage.Folder", "OPTIONS": options}


def mail_backend() -> str:
    """Only its package is looked for, since a backend may read the settings as it is imported."""
    written = os.environ.get("SHEEPSFOOT_MAIL_BACKEND", "").strip()
    package, _, rest = written.partition(".")
    if written and not (rest and package.isidentifier() and find_spec(package)):
        wanted = "an installed Django mail backend, such as anymail.backends.postmark.EmailBackend"
        raise _wrong("SHEEPSFOOT_MAIL_BACKEND", wanted)
    return written


def mail_settings() -> dict[str, Any]:
    example = '{"ANYMAIL": {"POSTMARK_SERVER_TOKEN": "..."}}'
    return {name.upper(): value for name, value in _options("SHEEPSFOOT_MAIL_SETTINGS", example).items()}


def database(url: str) -> dict[str, Any]:
    """The error does not repeat the address, which may hold a password."""
    wrong = InputError("bad-setting", "DATABASE_URL must be written as postgresql://user:password@host:5432/name.")
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise wrong from None
    if parts.scheme not in ("postgres", "postgresql") or not parts.path.strip("/"):
        raise wrong
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": unquote(parts.path.strip("/")),
        "USER": unquote(parts.username or ""),
        "PASSWORD": unquote(parts.password or ""),
        "HOST": unquote(parts.hostname or ""),
        "PORT": port or "",
        "OPTIONS": _CONNECTING | dict(parse_qsl(parts.query, keep_blank_values=True)),
        "CONN_MAX_AGE": 60,
        "CONN_HEALTH_CHECKS": True,
    }
