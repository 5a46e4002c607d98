"""What the printed page of one test holds, as data for its template."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.sheet.findings import Finding
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.files.documents.letterhead import Details, read_details
from sheepsfoot.reports.charts.svg import charts_svg
from sheepsfoot.reports.charts.worksheet_charts import charts_of
from sheepsfoot.reports.plain_words import client_findings
from sheepsfoot.reports.worksheet import outline
from sheepsfoot.reports.worksheet.outline import Grid

_FIELD_NAMES = re.compile(r" \([a-z0-9_, ]+\)(?=[;.])")
_FONT = "Libertinus Serif"


def not_computed(error: InputError) -> str:
    """Without the folders of the machine that made the report."""
    place = error.place._replace(file=error.place.file and PurePath(error.place.file).name)
    return f"{f'Test {error.id}, ' if error.id else ''}{place}: {error.message.partition(' Nothing was changed')[0]}"


def without_field_names(message: str) -> str:
    return _FIELD_NAMES.sub("", message) if message.startswith(("Not recorded", "Not checked")) else message


def issued_findings(findings: Iterable[Finding]) -> list[Finding]:
    """For a report that someone signs."""
    return client_findings(findings)


def as_data(grids: Iterable[Grid]) -> list[dict[str, Any]]:
    return [grid._asdict() | {"numeric": sorted(grid.numeric)} for grid in grids if grid.rows]


def deviations(findings: Iterable[Finding], details: Details) -> str:
    found = any(finding.severity != "note" for finding in findings)
    return " ".join(filter(None, (details.deviations, "See the findings." * found))) or "None recorded."


def method_statement(sheet: Worksheet) -> str:
    return f"{'; '.join(map(str, outline.sources(sheet)))}."


def _page(sheet: Worksheet, details: Details, grids: Iterable[Grid], font: str = _FONT) -> dict[str, Any]:
    charts = charts_of(sheet)
    return {
        "title": outline.method_title(sheet),
        "id": sheet.about.id or "",
        "verdict": sheet.verdict,
        "reason": outline.verdict_reason(sheet),
        "headline": [(line.label, str(line)) for term in sheet.method.headline if (line := sheet.lines.get(term.name))],
        "particulars": outline.particulars(sheet),
        "grids": as_data(grids),
        "findings": [(each.severity, each.message + outline.cited(each)) for each in issued_findings(sheet.findings)],
        "chart": charts_svg(charts, font=font, captioned=False, stacked=True) if charts else None,
        "method": method_statement(sheet),
        "deviations": deviations(sheet.findings, details),
    }


def page_of(sheet: Worksheet) -> dict[str, Any]:
    """For the screen: with every finding in full, and the chart in the screen's type."""
    findings = [(each.severity, each.message + outline.cited(each)) for each in sheet.findings]
    return _page(sheet, read_details(None), outline.grids(sheet), "inherit") | {"findings": findings}


def worksheet_page(sheet: Worksheet, details: Details) -> dict[str, Any]:
    return _page(sheet, details, outline.grids(sheet))


def proctor_page(sheet: Worksheet, details: Details) -> dict[str, Any]:
    """The results, the points and the curve. The weighings and the working are on the worksheet."""
    page = _page(sheet, details, [outline.table_grid(sheet.tables["points"])])
    headline = {term.name for term in sheet.method.headline}
    others = [(line.label, outline.in_words(line)) for name, line in sheet.results.items() if name not in headline]
    shown = {"Fit", *(label for label, _ in others)}
    page["particulars"] += [*(pair for pair in outline.single_readings(sheet) if pair[0] not in shown), *others]
    reported = (line for name, line in sheet.reported.items() if name not in sheet.row_results)
    page["particulars"] += [(f"Reported {line.label.lower()}", str(line)) for line in reported]
    return page
