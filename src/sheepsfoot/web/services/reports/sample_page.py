"""The first page of a sample's report: the sample, its soil, its tests' results and the engineer's decision."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sheepsfoot.reports.plain_words import plain
from sheepsfoot.web.models import Event, Report, Revision, Sample
from sheepsfoot.web.services.chain import digest
from sheepsfoot.web.services.reports import printing
from sheepsfoot.web.services.samples.progress import Progress, progress_of
from sheepsfoot.web.services.samples.soil import Soil, soil_of

PRINTED = "sample_page"
"""In `Report.chosen`, the digests of what the page said. A report with no such page lacks it."""
_CHANGES = {
    "details": "The sample's details are changed",
    "decision": "The engineer has decided on the sample again",
    "since": "The sample's tests have changed since the engineer's decision",
}


def _id_of(chosen: Mapping[str, Any]) -> int:
    return int(chosen["subject"].removeprefix("sample "))


def details(sample: Sample) -> list[tuple[str, str]]:
    told = {
        "Description": sample.material,
        "Source": sample.source,
        "Meant for": sample.layer,
        "Sampled": sample.sampled,
        "Received": sample.received,
    }
    return [(label, str(value)) for label, value in told.items() if value]


def _digests(progress: Progress) -> dict[str, str]:
    sample = progress.sample
    decided = (sample.decision, sample.decided_for, sample.decided and sample.decided.timestamp())
    return {
        "details": digest(details(sample)),
        "decision": digest(*decided),
        "since": progress.since_decided and digest(progress.since_decided),
    }


def decision(progress: Progress) -> list[tuple[str, str]]:
    sample = progress.sample
    if not sample.decision:
        return [("Decision", "None has been made.")]
    # The chain holds the name and the license as they were then.
    event = Event.objects.filter(subject=f"sample {sample.pk}", action=f"{sample.decision} sample").latest("at")
    signed = printing.signature(event.name, event.facts.get("licence", ""), event.at)
    if progress.stage == "lapsed":
        return [("Approval lapsed", progress.since_decided), ("It was approved by", signed)]
    told = [(progress.label, sample.decided_for), ("Decided by", signed)]
    return [*told, ("Since then", progress.since_decided)] if progress.since_decided else told


def awaits_a_decision(report: Report) -> bool:
    """Whether it would now have to say that its sample's approval has lapsed."""
    samples = Sample.objects.filter(pk=_id_of(report.chosen)) if PRINTED in report.chosen else Sample.objects.none()
    return any(each.stage == "lapsed" for each in progress_of(samples))


def noted_in(report: Report) -> Progress:
    """Of the report's sample. It notes in the report what the page will say."""
    [progress] = progress_of(Sample.objects.filter(pk=_id_of(report.chosen)))
    report.chosen[PRINTED] = _digests(progress)
    return progress


def classes(soil: Soil) -> list[tuple[str, str]]:
    both = (("USCS class" + ", by eye" * soil.is_by_eye, soil.uscs), ("AASHTO group (index)", soil.aashto))
    return [each for each in both if each[1]]


def first_page(report: Report, revisions: Sequence[Revision], pages: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """`pages` are the worksheets of `revisions`."""
    progress = noted_in(report)
    sample = progress.sample
    soil = soil_of(sample, [each.record for each in revisions])
    rows = [
        [
            revision.record.number,
            page["title"],
            str(revision.result["record"].get("date") or ""),
            "; ".join(f"{label} {value}" for label, value in page["headline"]),
            (page.get("status") or {}).get("label") or page["verdict"],
        ]
        for revision, page in zip(revisions, pages, strict=True)
    ]
    headings = ["Test", "Kind", "Date", "Results", "Status"]
    return {
        "name": sample.name,
        "details": details(sample),
        "classes": classes(soil),
        "figures": list(soil.figures),
        "notes": [words for each in soil.notes if (words := plain(each))],
        "tests": {"title": "Its tests", "headings": headings, "rows": rows, "numeric": []},
        "decision": decision(progress),
    }


def outdated(reports: Iterable[Report]) -> set[int]:
    """The ids of those whose first page would now say something else of the sample."""
    asked = [each for each in reports if PRINTED in each.chosen]
    samples = Sample.objects.filter(pk__in=[_id_of(each.chosen) for each in asked])
    now = {each.sample.pk: _digests(each) for each in progress_of(samples)}
    return {each.pk for each in asked if now.get(_id_of(each.chosen)) != each.chosen[PRINTED]}


def differences(report: Report, replaced: Report) -> list[str]:
    now, before = report.chosen.get(PRINTED), replaced.chosen.get(PRINTED)
    return [words for name, words in _CHANGES.items() if now and before and now[name] not in ("", before.get(name))]
