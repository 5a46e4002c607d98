"""What holds for every request: a limit on its size, and a strict content security policy."""

from collections.abc import Callable
from ipaddress import ip_address

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views import defaults

POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
_View = Callable[[HttpRequest], HttpResponse]


def client_address(request: HttpRequest) -> str | None:
    """Each proxy appends the address that it saw. Whatever stands before those is the client's own word."""
    forwarded = [each.strip() for each in request.headers.get("X-Forwarded-For", "").split(",")]
    claimed = forwarded[-settings.PROXIES] if 0 < settings.PROXIES <= len(forwarded) else ""
    without_port = claimed.rpartition(":")[0].strip("[]")
    for written in (claimed, without_port, request.META.get("REMOTE_ADDR", "")):
        try:
            return str(ip_address(written.partition("%")[0]))
        except ValueError:
            continue
    return None


def _too_large(request: HttpRequest, limit: str, instead: str) -> HttpResponse:
    words = f"{limit} Go back, and send {instead}."
    if request.path.startswith("/api/"):
        return JsonResponse({"code": "too-large", "field": None, "message": words}, status=413)
    return HttpResponse(words, status=413, content_type="text/plain")


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's own limits, which it would answer with no cause."""
    if isinstance(exception, RequestDataTooBig):
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / (1 << 20)
        return _too_large(request, f"Apart from its files, a request may be at most {most:g} MB.", "less text")
    if isinstance(exception, TooManyFilesSent):
        return _too_large(request, f"A form may have at most {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files.", "fewer")
    if isinstance(exception, TooManyFieldsSent):
        most = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
        return _too_large(request, f"A form may have at most {most:,} entries.", "fewer at a time")
    return defaults.bad_request(request, exception)


def guard(respond: _View) -> _View:
    def guarded(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not str(length).isdigit() or int(length) > settings.LARGEST_UPLOAD:
            return _too_large(
                request, f"An upload may be at most {settings.LARGEST_UPLOAD >> 20} MB.", "a smaller file"
            )
        response = respond(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        response.headers.setdefault("Cache-Control", "private, no-store")
        if request.method == "HEAD":
            # Neither Django nor Waitress drops the body, which a client would read as the start of the next answer.
            setattr(response, "streaming_content" if response.streaming else "content", b"")
        return response

    return guarded
