"""Serving the logbook with Waitress."""

import errno
import signal
import socket
import sys
from ipaddress import ip_address
from wsgiref.types import WSGIApplication

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.serving import waitress_changes

_THREADS = 8
_CONNECTIONS = 510 if sys.platform == "win32" else 1000
"""A browser keeps six alive. Python on Windows can wait on 512 sockets at most."""
_OPEN_FILES = 4 * _CONNECTIONS
"""Under --https, each connection takes three."""


def listen(host: str, port: int) -> socket.socket:
    """Taken first, so that a busy port is told before anything is made."""
    # From here on, a request to end must clean up after itself, even before the first page is served.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            message = f"Port {port} is in use, perhaps by a logbook that is running. Stop it, or give another --port."
        elif code == errno.EACCES:
            message = f"This user may not open port {port}. Give another --port, such as 8000."
        else:
            message = f"{host} is not an address of this machine. Give another --host, such as 127.0.0.1."
        raise InputError("cannot-listen", message) from None


def admit(host: str, listener: socket.socket) -> str:
    """Allow the names by which this listener is reached, and return the address to open."""
    bound, port = listener.getsockname()[:2]
    names = [host, bound]
    if ip_address(bound).is_unspecified:
        own = socket.gethostname()
        names = ["localhost", own, f"{own}.local", *_addresses(own)]
    names = [f"[{name}]" if ":" in name else name for name in names]
    settings.ALLOWED_HOSTS.extend(names)
    return settings.PUBLIC_URL or f"http://{names[0]}:{port}"


def _addresses(name: str) -> list[str]:
    try:
        return socket.gethostbyname_ex(name)[2]
    except (OSError, UnicodeError):
        return []


def _allow_open_files() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < _OPEN_FILES:
            resource.setrlimit(resource.RLIMIT_NOFILE, (_OPEN_FILES if hard < 0 else min(_OPEN_FILES, hard), hard))


def serve(listener: socket.socket, application: WSGIApplication | None = None) -> None:
    """Until Ctrl+C or a request to end, either of which lets the requests in hand finish."""
    _allow_open_files()
    server = waitress.create_server(
        application or get_wsgi_application(),
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_CONNECTIONS,
        asyncore_use_poll=True,
        ident="Sheepsfoot",
        # The logbook has a limit of its own, and nothing past that is kept.
        max_request_body_size=sys.maxsize,
        clear_untrusted_proxy_headers=not settings.PROXIES,
    )
    waitress_changes.hear_out_large_uploads(server)
    waitress_changes.keep_a_thread_for(server, "/healthz")
    server.run()
