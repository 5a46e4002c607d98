"""A worksheet, or a log of many, as a fragment of HTML."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.files.results.audit import Audit
from sheepsfoot.reports.audit.audit_outline import AuditOutline
from sheepsfoot.reports.worksheet import log_columns, outline
from sheepsfoot.reports.worksheet.outline import Grid
from sheepsfoot.reports.worksheet.pages import page_of, without_field_names

_STYLE = """<style>
.sheepsfoot{font:14px/1.45 system-ui,sans-serif;color:#1b1f24;background:#fff;padding:12px;max-width:900px}
.sheepsfoot h2{margin:0 0 8px;font-size:17px;overflow-wrap:anywhere}
.sheepsfoot h3{margin:16px 0 4px;font-size:14px}
.sheepsfoot .scroll{overflow-x:auto}
.sheepsfoot table{border-collapse:collapse;margin:0;font-size:14px}
.sheepsfoot th,.sheepsfoot td{padding:3px 8px;text-align:left;border-bottom:1px solid #e1e4e8;background:#fff}
.sheepsfoot th{color:#57606a;font-weight:600;vertical-align:bottom}
.sheepsfoot .number{text-align:right;font-variant-numeric:tabular-nums}
.sheepsfoot td.number{white-space:nowrap}
.sheepsfoot .verdict{padding:8px 12px;border-left:5px solid #57606a;background:#f3f4f6}
.sheepsfoot .pass,.sheepsfoot .valid{border-color:#1a7f37;background:#eaf7ee}
.sheepsfoot .fail,.sheepsfoot .invalid{border-color:#b3261e;background:#fdeeed}
.sheepsfoot .verdict p{margin:0}
.sheepsfoot dl{display:flex;flex-wrap:wrap;gap:4px 20px;margin:6px 0 0}
.sheepsfoot dt{color:#57606a}
.sheepsfoot dd{margin:0;font-weight:600}
.sheepsfoot ul{margin:0;padding-left:20px}
.sheepsfoot svg{max-width:100%;height:auto;margin-top:12px}
</style>"""


def grid_html(grid: Grid) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        kinds = [(tag if cell else "td", ' class="number"' * (at in grid.numeric)) for at, cell in enumerate(cells)]
        written = (f"<{name}{look}>{escape(cell)}</{name}>" for (name, look), cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(written)}</tr>"

    title = f"<h3>{escape(grid.title)}</h3>" if grid.title else ""
    head = f"<thead>{row('th', grid.headings)}</thead>" if grid.headings else ""
    body = "".join(row("td", cells) for cells in grid.rows)
    look = ' class="lines"' * ("Working" in grid.headings)
    return f'{title}<div class="scroll" tabindex="0"><table{look}>{head}<tbody>{body}</tbody></table></div>'


def _list(title: str, items: Iterable[str]) -> str:
    listed = "".join(f"<li>{item}</li>" for item in items)
    return listed and f"<h3>{title}</h3><ul>{listed}</ul>"


def _pairs(pairs: Iterable[Sequence[str]]) -> str:
    return "".join(f"<div><dt>{escape(label)}</dt><dd>{escape(value)}</dd></div>" for label, value in pairs)


def _findings(title: str, findings: Iterable[Sequence[str]], names_fields: bool = False) -> str:
    told = ((severity, words if names_fields else without_field_names(words)) for severity, words in findings)
    return _list(title, (f"<b>{escape(severity.capitalize())}:</b> {escape(words)}" for severity, words in told))


def _particulars(page: Mapping[str, Any]) -> str:
    return f'<dl class="particulars">{_pairs(page["particulars"])}</dl>'


def verdict_html(page: Mapping[str, Any], *, is_void: bool = False) -> str:
    """From a test's page, as `pages.page_of` gives it and the logbook stores it."""
    figures = _pairs(page["headline"])
    verdict = escape(page["verdict"])
    tone, when = ("void", "Before it was voided: ") if is_void else (verdict, "")
    return (
        f'<div class="verdict {tone}"><p>{when}<b>{verdict.upper()}</b> {escape(page["reason"])}</p>'
        f"{figures and f'<dl>{figures}</dl>'}</div>"
    )


def page_html(page: Mapping[str, Any], *, names_fields: bool = False) -> str:
    """`names_fields` is for a reader who writes records, and so needs the name of each field that was wanting."""
    grids = "".join(grid_html(Grid(**grid)) for grid in page["grids"])
    findings = _findings("Findings", page["findings"], names_fields)
    sources = f"<h3>Sources</h3><p>{escape(page['method'])}</p>"
    return _particulars(page) + findings + (page["chart"] or "") + grids + sources


def live_html(page: Mapping[str, Any]) -> str:
    """Beside a form: what is wrong and the working come first, and what was just typed is folded away."""
    working, given = "", _particulars(page)
    for grid in (Grid(**each) for each in page["grids"]):
        if grid.title.startswith(("Readings", "Other readings")):
            given += grid_html(grid)
        else:
            working += grid_html(grid)
    faults = _findings("Findings", (each for each in page["findings"] if each[0] != "note"))
    notes = _list("Notes", (escape(without_field_names(words)) for kind, words in page["findings"] if kind == "note"))
    return f"{faults}{page['chart'] or ''}{working}{notes}<details><summary>As it was read</summary>{given}</details>"


def worksheet_html(sheet: Worksheet) -> str:
    page = page_of(sheet)
    inside = f"<h2>{escape(outline.title(sheet))}</h2>{verdict_html(page)}{page_html(page, names_fields=True)}"
    return f'<div class="sheepsfoot">{_STYLE}{inside}{_audit_html(Audit.of([sheet]))}</div>'


def _audit_html(audit: Audit) -> str:
    found = AuditOutline(audit)
    parts = [f"<h3>Audit</h3><p>{escape(found.finding())}</p>" if audit.compared else ""]
    if changes := [(each.test, each.reported, each.recomputed.upper(), each.why) for each in found.changes()]:
        parts.append(grid_html(Grid("Changed verdicts", ("Test", "Reported", "Recomputed", "Why"), changes)))
    for at, (cause, numbers) in enumerate(found.groups()):
        rows = [(each.test, each.label, each.reported, each.recomputed) for each in numbers]
        grid = Grid("", ("Test", "Result", "Reported", "Recomputed"), rows, frozenset({2, 3}))
        parts.append(f"{'' if at else '<h3>Wrong numbers</h3>'}<p>{escape(cause)}</p>{grid_html(grid)}")
    parts.append(_list("Not judged", map(escape, found.unjudged())))
    parts.append(_list("Not counted as differences", map(escape, found.conventions())))
    return "".join(parts)


def log_html(sheets: Sequence[Worksheet], tally: str, remarks: Iterable[str]) -> str:
    tables = "".join(map(grid_html, log_columns.grids_of(sheets)))
    rest = _audit_html(Audit.of(sheets)) + _list("The input", map(escape, remarks))
    return f'<div class="sheepsfoot">{_STYLE}<p class="verdict">{escape(tally)}</p>{tables}{rest}</div>'
