"""The state of a job, and its density logbook, as PDF."""

from collections.abc import Sequence
from typing import Any, BinaryIO

from sheepsfoot.acceptance.density_log import Cover, density_log, left_out, project_of
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.sheet.chart import Chart
from sheepsfoot.files.documents.letterhead import Details, Letterhead, read_details, read_letterhead
from sheepsfoot.reports.charts.svg import charts_svg
from sheepsfoot.reports.job.client_state import client_facts, client_listing, client_sections, told
from sheepsfoot.reports.typeset import page_heading, typeset

MOST_ROWS = 300
"""Of one table in the report. A logbook is never cut short."""
MOST_LOGGED = 10_000


def grid_of(listing: Listing, most: int) -> dict[str, Any]:
    """Without the columns that no row fills."""
    rows, more = listing.rows[:most], len(listing.rows) - most
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)] or [0]
    return {
        "title": listing.title,
        "headings": [listing.headings[at] for at in filled] if listing.headings else [],
        "rows": [[row[at] for at in filled] for row in rows],
        "numeric": [position for position, at in enumerate(filled) if at in listing.numeric],
        "more": f"And {more:,} more. The XLSX and the JSON have every row." if more > 0 else "",
    }


def figures_of(charts: Sequence[Chart]) -> list[dict[str, Any]]:
    return [
        {"wide": chart.wide, "chart": charts_svg([(chart, "")], "Libertinus Serif", captioned=False, compact=True)}
        for chart in charts
    ]


def _typeset(
    template: str, job: Job, body: dict[str, Any], letterhead: Letterhead | None, details: Details, paper: str | None
) -> bytes:
    letterhead = letterhead or read_letterhead(None)
    heading = page_heading(details, paper or letterhead.firm.paper, project_of(job), in_us=job.units == "us")
    return typeset(template, {"job": heading, "errors": [], **body}, letterhead)


def write_report(
    state: State,
    file: BinaryIO,
    letterhead: Letterhead | None = None,
    details: Details | None = None,
    paper: str | None = None,
) -> None:
    details = details or read_details(None)
    body = {
        "acceptable": state.acceptable,
        "summary": told(state.summary),
        "facts": [*client_facts(state), *[("Contractor", details.contractor)] * bool(details.contractor)],
        "deviations": details.deviations or "",
        "next_steps": [grid_of(client_listing(steps), MOST_ROWS)] if (steps := state.next_steps).rows else [],
        "sections": [
            {
                "title": section.title,
                "summary": section.summary,
                "obstacles": section.obstacles,
                "listings": [grid_of(listing, MOST_ROWS) for listing in section.listings if listing.rows],
                "figures": figures_of(section.charts),
            }
            for section in client_sections(state)
        ],
    }
    file.write(_typeset("acceptance", state.job, body, letterhead, details, paper))


def write_logbook(
    state: State,
    file: BinaryIO,
    letterhead: Letterhead | None = None,
    details: Details | None = None,
    paper: str | None = None,
    cover: Cover = Cover(),  # noqa: B008
) -> None:
    details = details or read_details(None)
    materials = density_log(state)
    if sum(len(each.rows) for each in materials) > MOST_LOGGED:
        raise InputError("too-large", f"A PDF logbook holds at most {MOST_LOGGED:,} tests. Write .xlsx or .csv.")
    cover = cover._replace(project=cover.project or details.project or project_of(state.job))
    body = {
        "warning": left_out(state),
        "materials": [
            {"cover": cover.lines(each.title), "headings": each.headings, "rows": each.rows} for each in materials
        ],
    }
    file.write(_typeset("logbook", state.job, body, letterhead, details, paper))
