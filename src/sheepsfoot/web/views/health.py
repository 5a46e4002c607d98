"""The health check, for a proxy or a monitor."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path
from django.views.decorators.http import require_safe

from sheepsfoot.web.access import public
from sheepsfoot.web.serving import health as saving


@public
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    status = saving.status()
    return JsonResponse({"status": status}, status=200 if status == saving.OK else 503)


routes = [
    path("healthz", health, name="health"),
]
