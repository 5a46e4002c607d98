"""A report before it is issued. Its pages are shown as pictures, since a phone has no viewer for a PDF in a page."""

import base64
from collections.abc import Mapping
from functools import partial
from typing import Any

from django.http import HttpResponse

from sheepsfoot.web.access import Visit
from sheepsfoot.web.background import child_process
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.serving.middleware import POLICY
from sheepsfoot.web.sheets.previews import first_pages

_PAGES_SHOWN = 8


def preview_page(visit: Visit, wanted: issuing.Wanted, action: str, fields: Mapping[str, str]) -> HttpResponse:
    """Its Issue button posts `fields` to `action`. Asked for with `?pdf`, it is the file."""
    pdf = issuing.previewed(visit.user, wanted)
    if "pdf" in visit.request.GET:
        return as_a_file(pdf)
    issued = issuing.latest(wanted.project, wanted.kind, wanted.chosen["subject"])
    response = visit.page(
        "reports/preview.html",
        title=wanted.title,
        action=action,
        fields=fields.items(),
        issued=issued,
        is_current=issued and issued_reports.report_status(issued) == issued_reports.CURRENT,
        **pictures_of(pdf),
    )
    return with_pictures(response)


def as_a_file(pdf: bytes) -> HttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="preview.pdf"'}
    return HttpResponse(pdf, content_type="application/pdf", headers=headers)


def pictures_of(pdf: bytes) -> dict[str, Any]:
    """What reports/previewed.html shows."""
    count, pages = child_process.result_of(partial(first_pages, pdf, _PAGES_SHOWN))
    return {"pages": [(base64.b64encode(each.png).decode(), each) for each in pages], "count": count}


def with_pictures(response: HttpResponse) -> HttpResponse:
    response["Content-Security-Policy"] = f"{POLICY}; img-src 'self' data:"
    return response
