"""The soil report: all that is known of one sample, on one page. And the soil's part of a Proctor report."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Q

from sheepsfoot.acceptance.log_entries import rock_clause
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.errors import listed
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.sheet.chart import Chart
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.ids import CLASSIFICATION
from sheepsfoot.reports.charts.svg import charts_svg
from sheepsfoot.reports.charts.worksheet_charts import charts_of
from sheepsfoot.reports.citations import designations, rock_standard
from sheepsfoot.reports.house_style import HouseStyle
from sheepsfoot.reports.job.printed_status import NO_DEVIATION
from sheepsfoot.reports.plain_words import plain
from sheepsfoot.reports.worksheet.soil_particulars import OF_A_CURVE
from sheepsfoot.web.models import Report, Revision, Sample, Status
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.records.recomputing import Recomputer
from sheepsfoot.web.services.reports import approvers, printing, sample_page
from sheepsfoot.web.services.samples.finding import named_from
from sheepsfoot.web.services.samples.progress import Progress
from sheepsfoot.web.services.samples.soil import Soil, Source, soil_of

_FONT = "Libertinus Serif"
_OF_THE_GRADING = ("d10", "d30", "d60", "cu", "cc", "clay")
_PEAK = ("max_dry_density", "optimum_moisture")
_CLASSED_BY = {"uscs": "ASTM D2487", "aashto": "AASHTO M 145"}

Page = Mapping[str, Any]


def page(report: Report, revisions: Sequence[Revision], pages: Sequence[Page]) -> dict[str, Any]:
    """`pages` are the worksheets of `revisions`."""
    progress = sample_page.noted_in(report)
    soil = soil_of(progress.sample, [each.record for each in revisions])
    tests, style = list(zip(revisions, pages, strict=True)), printing.house_style(report.project)
    standards = [name for each in pages for name in designations(each["title"])]
    standards += [name for system, name in _CLASSED_BY.items() if getattr(soil, system) and not soil.is_by_eye]
    standards += filter(None, (rock_standard(rock_clause(each.result)) for each in revisions))
    waiting = [str(each.record) for each, printed in tests if not printed["signatures"]]
    return {
        "name": progress.sample.name,
        "details": sample_page.details(progress.sample),
        "classes": sample_page.classes(soil),
        "figures": [*soil.figures, *_peak(soil)],
        "use": _use(soil, progress, tests),
        "decision": sample_page.decision(progress) if progress.sample.decision else [],
        "charts": [{"chart": each} for each in _charts(soil, style)],
        "sieves": _sieves(soil, style),
        "results": [*_results(soil, tests), *(("Note", words) for each in soil.notes if (words := plain(each)))],
        "standards": list(dict.fromkeys(standards)) or [each["title"] for each in pages],
        "deviations": " ".join(_deviations(tests)) or NO_DEVIATION,
        "signed": [("Not yet approved", f"{', '.join(waiting)}.")] if waiting else [],
        "signatures": approvers.of(revisions),
    }


def _line(source: Source, name: str) -> tuple[str, str] | None:
    line = next((each for each in source.revision.result["lines"] if each["name"] == name), None)
    return line and (line["label"], any_unit(line["unit"]).after(line["value"]))


def _peak(soil: Soil) -> Iterator[tuple[str, str]]:
    for curve in soil.curves[-1:]:
        named = designations(f"{curve.page['title']} {curve.revision.result['record'].get('standard', '')}")
        standard = f", {named[0].partition(' ')[2]}" if named else ""
        for name, after in zip(_PEAK, (standard, ""), strict=True):
            if found := _line(curve, f"corrected_{name}") or _line(curve, name):
                yield found[0] + after, found[1]


def _use(soil: Soil, progress: Progress, tests: Sequence[tuple[Revision, Page]]) -> dict[str, Any]:
    """It is said to meet its limits only when nothing about it is in doubt or still to come."""
    layer = soil.layer or progress.sample.layer
    use = f" for {layer}" if layer else ""
    others = [(each, printed) for each, printed in tests if not _describes(soil, each)]
    failed = [f"Test {each.record}: {printed['reason']}" for each, printed in others if printed["verdict"] == "fail"]
    passed = [printed["reason"] for _, printed in others if printed["verdict"] == "pass"]
    in_doubt = [
        f"Test {each.record} is open"
        for each, printed in tests
        if printed["verdict"] != "fail"
        and (printed["verdict"] == "pending" or printed.get("status", {}).get("is_open"))
    ]
    owed = bool(progress.owed) and f"Still to be run: {listed(progress.owed_titles, 'and')}"
    if soil.misses or failed:
        verdict, reasons = f"Does not meet the requirements{use}", [*soil.misses, *failed]
    elif not (soil.meets or passed or soil.is_undecided):
        verdict, reasons = "Reported for information", [f"These results were held to no limits{use}"]
    elif soil.is_undecided or in_doubt or owed:
        verdict, reasons = f"Not yet judged{use}", [*soil.meets, *passed]
    else:
        verdict, reasons = f"Meets the limits tested{use}", [*soil.meets, *passed]
    return {
        "verdict": verdict,
        "reasons": sentences(*dict.fromkeys(reasons), *in_doubt, owed),
        "is_bad": bool(soil.misses or failed) or progress.stage == "rejected",
    }


def _describes(soil: Soil, revision: Revision) -> bool:
    return any(each.revision == revision for each in soil.sources)


def _charts(soil: Soil, style: HouseStyle) -> Iterator[str]:
    curve = next((each for each in soil.curves[-1:] if each.page["chart"]), None)
    is_narrow = bool(curve and soil.grading)

    def drawn(chart: Chart) -> str:
        return charts_svg([(chart, "")], _FONT, captioned=False, compact=True, narrow=is_narrow)

    if soil.grading:
        yield drawn(_with_sieve_names(soil.grading, style))
    if curve:
        [sheet] = Recomputer().sheets([curve.revision], [curve.revision.fields])
        # A later release might draw it otherwise, and then the picture that was stored with its figures is used.
        if isinstance(sheet, Worksheet) and all(
            name in sheet.lines and sheet.lines[name].text == curve.value(name) for name in _PEAK
        ):
            yield from (drawn(chart) for chart, _ in charts_of(sheet)[:1])
        else:
            yield curve.page["chart"]


def _with_sieve_names(chart: Chart, style: HouseStyle) -> Chart:
    """Only the two that part gravel, sand and fines. The table has the rest."""
    names = {float(size): style.sieve(Decimal(size)) for size in ("4.75", "0.075")}
    series = [
        each._replace(names=[names.get(size, "") * (passing < 95) for size, passing in each.points])
        if each.style == "points"
        else each
        for each in chart.series
    ]
    return chart._replace(series=series)


def _sieves(soil: Soil, style: HouseStyle) -> list[dict[str, Any]]:
    """Each that was used or that has a limit, the coarsest first."""
    rows = soil.sieved.revision.result["tables"].get("sieves", ()) if soil.sieved else ()
    passing = {Decimal(row["size"]["value"]): row["passing"]["value"] for row in rows if "passing" in row}
    limited = {each.size: each for each in soil.band}
    return [
        {
            "sieve": style.sieve(size),
            "passing": passing.get(size) or limited[size].passing.removesuffix(" %"),
            "limit": limited[size].limit if size in limited else "",
            "is_missed": size in limited and limited[size].is_met is False,
        }
        for size in sorted(passing.keys() | limited.keys(), reverse=True)
    ]


def _figures(pairs: Sequence[tuple[str, str]]) -> str:
    """A figure stays on one line with its unit."""
    return "; ".join(label + " " + re.sub(r"(?<=\d) ", "\u00a0", value) for label, value in pairs)


def _results(soil: Soil, tests: Sequence[tuple[Revision, Page]]) -> Iterator[tuple[str, str]]:
    """A line for each test, but one for all of those whose results head the page."""
    if soil.sieved and (sizes := [each for name in _OF_THE_GRADING if (each := _line(soil.sieved, name))]):
        yield "Grading", _figures(sizes)
    told = []
    for revision, printed in tests:
        date = revision.result["record"].get("date")
        named = f"{revision.record}{f', {date}' if date else ''}"
        if _describes(soil, revision) or (revision.record.method == CLASSIFICATION and soil.uscs):
            told.append(f"{printed['title'].partition(' (')[0].lower()} ({named})")
            continue
        results = _figures(printed["headline"])
        is_invalid = printed["verdict"] == "invalid"
        named = ", ".join((named, *designations(printed["title"])))
        yield (
            printed["title"].partition(" (")[0],
            f"{'Invalid, and not used' if is_invalid else results} (test {named})",
        )
    if told:
        yield "Classified from", "; ".join(told)


def _deviations(tests: Sequence[tuple[Revision, Page]]) -> Iterator[str]:
    for revision, printed in tests:
        found = [
            words for severity, words in printed["findings"] if severity != "note" or printed["verdict"] == "pending"
        ]
        if status := printed.get("status"):
            found.append(sentences(status["label"], status["words"]))
        if found:
            yield f"Test {revision.record}: {sentences(*dict.fromkeys(found))}"


def of_a_curve(curve: Revision, is_approved: bool) -> tuple[list[tuple[str, str]], list[Revision]]:
    """Its sample's class, limits and fines, and their revisions. An approved report holds nothing unapproved."""
    record = curve.record
    if not record.sample_key:
        return [], []
    sample = named_from(record.project).filter(key=record.sample_key).first() or Sample(project=record.project)
    tests = record.project.records.filter(sample_key=record.sample_key).exclude(field_tests() | Q(status=Status.VOID))
    tests = tests.exclude(status=Status.SUBMITTED) if is_approved else tests
    soil = soil_of(sample, tests.select_related("current", "approved"))
    told = [*sample_page.classes(soil), *(pair for pair in soil.figures if pair[0] in OF_A_CURVE.values())]
    return told, [each.revision for each in soil.sources if each.revision != curve]
