"""What someone with no login can see: whether a report is genuine, and a report that was shared with them."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_http_methods, require_safe

from sheepsfoot.web.access import public, refusal
from sheepsfoot.web.models import Firm, Report
from sheepsfoot.web.services.reports import issued_reports, sharing
from sheepsfoot.web.services.rights import Refused
from sheepsfoot.web.storage import file_digest
from sheepsfoot.web.views.reports.issued import file_response


def _facts(report: Report) -> dict[str, object]:
    """Nothing here names the project, its people or its tests."""
    latest = issued_reports.in_force(report)
    shown = {name: getattr(report, name) for name in ("number", "code", "issued", "digest", "is_preliminary")}
    return shown | {
        "genuine": issued_reports.is_in_the_chain(report),
        "report_status": issued_reports.report_status(report),
        "replaced_by": {"number": latest.number, "code": latest.code, "issued": latest.issued},
        "firm": Firm.objects.values_list("name", flat=True).first(),
    }


@public
@require_http_methods(["GET", "HEAD", "POST"])
def check(request: HttpRequest, code: str = "") -> HttpResponse:
    typed, upload = code or request.GET.get("code", ""), request.FILES.get("copy")
    report, copy = issued_reports.by_code(typed) if typed else None, ""
    if report and not code:
        return redirect("check", report.code)
    if upload:
        found = issued_reports.by_digest(file_digest(upload))
        copy = "differs" if found is None else "another" if report and found != report else "same"
        report = found or report
    context = {"found": report and _facts(report), "typed": typed[:100], "copy": copy}
    return render(request, "reports/check.html", context, status=404 if code and not report else 200)


def _dead_link(request: HttpRequest, why: Refused) -> HttpResponse:
    words = {"title": "This link no longer works", "lead": str(why)}
    return render(request, "accounts/ask.html", words, status=404)


@public
@require_safe
def shared(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        link = sharing.live_link(secret)
    except Refused as error:
        return _dead_link(request, error)
    response = render(request, "reports/shared.html", {"link": link, "found": _facts(link.report), "secret": secret})
    response["X-Robots-Tag"] = "noindex"
    return response


@public
@require_safe
def shared_file(request: HttpRequest, secret: str) -> HttpResponseBase:
    try:
        link = sharing.live_link(secret)
    except Refused as error:
        return _dead_link(request, error)
    try:
        return file_response(link.report)
    except Refused as error:
        return refusal(request, str(error), 400)


routes = [
    path("check/", check, name="check"),
    path("check/<slug:code>/", check, name="check"),
    path("shared/<slug:secret>/", shared, name="shared"),
    path("shared/<slug:secret>/file/", shared_file, name="shared-file"),
]
