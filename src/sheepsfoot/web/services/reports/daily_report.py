"""What a day's report says, from the logbook."""

from collections.abc import Sequence
from typing import Any

from sheepsfoot.files.documents import letterhead
from sheepsfoot.reports.job import daily
from sheepsfoot.web.models import Day, Revision
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.revisions import stored_page
from sheepsfoot.web.services.reports import days
from sheepsfoot.web.services.reports.printing import Approvals, Statuses

_AS_OF = "As the project stood when this report was issued."


def daily_body(
    revisions: Sequence[Revision], day: Day, signed: Approvals, drafts: int, statuses: Statuses
) -> dict[str, Any]:
    """Each curve and standard count is shown at the revision that the tests depend on."""
    named = {each["revision"] for revision in revisions for each in revision.references if each["revision"]}
    referred_to = Revision.objects.filter(pk__in=named).exclude(pk__in=[each.pk for each in revisions])
    details = letterhead.read_details(None)
    vars(details).update({name: getattr(day, name) for name in days.FIELDS})
    every = (*revisions, *referred_to.order_by("created"))
    entries = (_entry(each)._replace(status=statuses.get(str(each.record_id))) for each in every)
    body = daily.daily_report(entries, details, _AS_OF)
    if "Tested on" not in dict(body["facts"]):
        body["facts"].insert(0, ("Date", str(day.date)))
    if drafts:
        body["facts"].append(("Not included", f"Records of this day that are not submitted: {drafts}."))
    tests: dict[str, list[str]] = {}
    for each in revisions:
        tests.setdefault(signed.get(str(each.pk), ""), []).append(str(each.record))
    waiting = tests.pop("", [])
    body["signed"] = [
        ("Approved by", f"{by}: {', '.join(names) if waiting or len(tests) > 1 else 'every test on this report'}.")
        for by, names in tests.items()
    ]
    if waiting:
        body["signed"].append(("Not yet approved", f"{', '.join(waiting)}."))
    if body["narrative"]:
        body["signed"].append(("Narrative by", days.last_writer(day.project, day.date)))
    return body


def _entry(revision: Revision) -> daily.Entry:
    page = stored_page(revision, "worksheet")
    readings = (row for grid in page["grids"] if not grid["headings"] for row in grid["rows"])
    lines = (line["value"] for line in revision.result["lines"] if line["name"] == "standard")
    standard = next(lines, "") or next(
        (row[1].removesuffix(" (default)") for row in readings if row[0] == "Standard"), ""
    )
    return daily.Entry(revision.result, page["title"], page["method"], standard, profile_of(revision.rules_id).title)
