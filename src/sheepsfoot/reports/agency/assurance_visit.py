"""An assurance technician's visit, by Sections 12 and 13 of NCDOT's manual: its report, and each assessment."""

import datetime
from collections.abc import Mapping, Sequence

from sheepsfoot.acceptance.assurance import AssuranceRating, ratings
from sheepsfoot.acceptance.assurance.rules import PROPERTIES
from sheepsfoot.acceptance.job import UNSUBMITTED, Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.methods.ids import NC_TEST_1A, NC_TEST_3
from sheepsfoot.reports.agency.certificates import Certificates
from sheepsfoot.reports.agency.filled import Boxes, dated, joined
from sheepsfoot.reports.agency.mt_504 import TESTS
from sheepsfoot.reports.job.printed_status import Status, needs_telling
from sheepsfoot.reports.plain_words import plain, without_advice

_DASH = "—"
_RECORDED = {NC_TEST_1A: ("percent_compaction",), NC_TEST_3: ("dry_density", "percent_compaction")}
"""Section 12 has the other spaces of these two tests dashed."""
_MATERIALS = {"aggregate base course": "ABC", "cement-treated base course": "CTBC"}


def visits(job: Job) -> dict[datetime.date | None, list[AssuranceRating]]:
    """The assurance tests of each day, in order of date."""
    found: dict[datetime.date | None, list[AssuranceRating]] = {}
    for each in sorted(ratings(job), key=lambda each: each.test.date or datetime.date.max):
        if each.test.review not in UNSUBMITTED:
            found.setdefault(each.test.date, []).append(each)
    return found


def samples_taken(job: Job, day: datetime.date | None) -> list[LogEntry]:
    """The assurance records of that day that name a sample."""
    named = (each for each in job.records if each.purpose == "assurance" and "sample" in each.about)
    return [each for each in named if each.date == day and each.review not in UNSUBMITTED]


def visit_pages(job: Job, rated: Sequence[AssuranceRating], statuses: Mapping[str, Status]) -> list[Boxes]:
    """The report of the visit, and then an assessment for each of its tests. `statuses` are by each test's key."""
    day, certificates = rated[0].test.date, Certificates(job)

    def side(test: LogEntry | None) -> Boxes:
        if test is None:
            return dict.fromkeys(("id", "method", "date", "place", "technician", "certificate", "result"), "")
        status = statuses.get(test.key)
        return {
            "id": test.id,
            "method": TESTS.get(test.method) or test.declared.short_title,
            "date": dated(test.date),
            "place": _place(test),
            "technician": test.about.get("technician", ""),
            "certificate": certificates.of(test),
            "result": status["label"] if status and needs_telling(status) else _verdict(test),
        }

    assessments = [
        {"form": "assessment", "id": each.test.id, "assurance": side(each.test), "acceptance": side(each.beside)}
        | _assessment(each)
        for each in rated
    ]
    samples = {each.about["sample"]: each for each in samples_taken(job, day)}
    report = {
        "form": "mt-901",
        "id": "",
        "date": dated(day),
        "tests": assessments,
        "samples": [
            [name, each.about.get("material") or _material(each), _place(each)] for name, each in samples.items()
        ],
        "assurance_by": _names([each.test for each in rated]),
        "project_by": _names([each.beside for each in rated if each.beside]),
    }
    return [report, *assessments]


def _verdict(test: LogEntry) -> str:
    return "Not judged" if test.verdict == "valid" else test.verdict.capitalize()


def _names(tests: Sequence[LogEntry]) -> str:
    return joined(*dict.fromkeys(each.about.get("technician", "") for each in tests))


def _place(test: LogEntry) -> str:
    about = test.about
    station = joined(about.get("station", ""), about.get("alignment", ""), by=" ")
    return joined(station, about.get("offset", "")) or joined(about.get("area", ""), about.get("location", ""))


def _material(test: LogEntry) -> str:
    # The layer as it was typed tells lime from cement, which the profile treats alike.
    return _MATERIALS.get(test.layer or "") or (test.about.get("layer") or test.layer or "").capitalize()


def _assessment(rated: AssuranceRating) -> Boxes:
    found = "" if rated.is_open else rated.test.about.get("corrective_action", "")
    if rated.is_open:
        investigation = "Required, and its outcome is not yet recorded."
    else:
        investigation = "Required, and made." if rated.needs_investigation else "Not required." * bool(rated.rating)
    return {
        "material": _material(rated.test),
        "rows": [_row(name, rated) for name in PROPERTIES],
        "rating": (rated.rating or "not rated").capitalize(),
        "is_open": rated.is_open,
        "why_unrated": plain(without_advice(rated.why_unrated)),
        "investigation": sentences(investigation, found),
        "remarks": rated.test.about.get("remarks", ""),
    }


def _row(name: str, rated: AssuranceRating) -> list[str]:
    """Assurance, acceptance, their difference, its three limits and its rating."""
    if judged := next((each for each in rated.differences if each.name == name), None):
        figures = (judged.unit.after(f"{each:f}") for each in (judged.assurance, judged.acceptance))
        limits = (each.written.digits for each in judged.limits)
        return [*figures, f"{judged.difference:+f}".replace("-", "−"), *limits, judged.rating.capitalize()]
    return [_figure(rated.test, name), _figure(rated.beside, name) if rated.beside else "", *[_DASH] * 5]


def _figure(test: LogEntry, name: str) -> str:
    digits, symbol = test.lines.get(f"corrected_{name}") or test.lines.get(name, ("", ""))
    return any_unit(symbol).after(digits) if digits and name in _RECORDED.get(test.method, PROPERTIES) else _DASH
