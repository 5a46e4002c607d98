"""What a request is told when the database is away, a disk is full, or its work was cut off."""

import errno
import logging
import threading

from django.db import InterfaceError, InternalError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_WORDS = (
    "The logbook cannot use its database or its disk just now. Reload this page in a minute: a test that is sent"
    " twice is stored once. If this goes on, tell your administrator; the server's log has the cause."
)
seen = threading.Event()
"""Set from when a request meets an outage until the health check finds it over."""


def is_outage(error: Exception) -> bool:
    if isinstance(error, InternalError):
        # PostgreSQL's class for faults of its own, among them a file that may not grow, and a read-only server.
        return str(getattr(error.__cause__, "sqlstate", "")).startswith(("XX", "25006"))
    return isinstance(error, OperationalError | InterfaceError) or (isinstance(error, OSError) and error.errno in _FULL)


class Outages(MiddlewareMixin):
    """503 tells a client to keep what it sent, and to send it again. No template is used, since those ask who it is."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, ChildProcessError):
            words = str(error)
            logging.getLogger(__name__).error("%s: %s", request.path, words)
        elif is_outage(error):
            words = _WORDS
            seen.set()
            logging.getLogger(__name__).error("The database or the disk failed: %s", " ".join(str(error).split()))
        else:
            return None
        headers = {"Retry-After": "5"}
        if request.get_preferred_type(["application/json", "text/html"]) == "text/html":
            return HttpResponse(words, "text/plain; charset=utf-8", 503, headers=headers)
        return JsonResponse({"code": "unavailable", "field": None, "message": words}, status=503, headers=headers)
