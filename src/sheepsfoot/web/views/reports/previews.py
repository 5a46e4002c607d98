"""A report before it is issued. Its pages are shown as pictures, since a phone has no viewer for a PDF in a page."""

import base64
from collections.abc import Mapping
from functools import partial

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
        headers = {"Content-Disposition": 'attachment; filename="preview.pdf"'}
        return HttpResponse(pdf, content_type="application/pdf", headers=headers)
    count, pages = child_process.result_of(partial(first_pages, pdf, _PAGES_SHOWN))
    issued = issuing.latest(wanted.project, wanted.kind, wanted.chosen["subject"])
    response = visit.page(
        "reports/preview.html",
        title=wanted.title,
        pages=[(base64.b64encode(each.png).decode(), each) for each in pages],
        count=count,
        action=action,
        fields=fields.items(),
        issued=issued,
        is_current=issued and issued_reports.report_status(issued) == issued_reports.CURRENT,
    )
    response["Content-Security-Policy"] = f"{POLICY}; img-src 'self' data:"
    return response
