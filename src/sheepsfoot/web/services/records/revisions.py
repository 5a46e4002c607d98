"""Adding a revision to a record, and changing its status. Callers have checked that the user may."""

import json
from functools import cache
from typing import Any
from uuid import uuid4

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from sheepsfoot import __version__
from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.core.requirements.stored_limits import required_in_words
from sheepsfoot.engine.result import to_dict
from sheepsfoot.files.documents.letterhead import Details, read_details
from sheepsfoot.methods.common.compaction.curve import is_proctor_curve
from sheepsfoot.reports.worksheet import pages
from sheepsfoot.web.models import RecheckedTest, Record, Reliance, Revision, Status, User
from sheepsfoot.web.models.samples import stored_key
from sheepsfoot.web.services.chain import Change, revision_digest
from sheepsfoot.web.services.records.computing import Computed
from sheepsfoot.web.services.rights import Outdated

FAILURE_REPLACED = "replaced the signed failure of"
"""The only signature that changes a job, which has held the failed revision until then."""
failed = Signal()
"""Sent with `record` once a test that has just failed is safely stored."""
_SHOWN = (
    *("station", "offset", "location", "area", "material", "technician", "retest_of", "purpose"),
    *("pin", "northing", "easting"),
)


def locked_record(change: Change, record: Record, version: int | None) -> Record:
    """The record as it now stands, which must be the version that the user was looking at."""
    fresh = change.project.records.select_related("current").get(pk=record.pk)
    if version is not None and fresh.version != version:
        raise changed_meanwhile(fresh)
    return fresh


def changed_meanwhile(record: Record) -> Outdated:
    last = record.project.events.filter(subject=str(record.pk)).latest("position")
    return Outdated(f"{last.name} changed test {record} while you were working on it. Look at it again first.")


def add_revision(
    change: Change, record: Record, computed: Computed, status: str, reason: str = "", rules: str = "", **facts: object
) -> Revision:
    is_new = record._state.adding
    revision = next_revision(change.user, record, computed, reason, rules or change.project.rules_id)
    record.status = status
    record.save(force_insert=is_new)
    revision.save(force_insert=True)
    if not is_new:
        record.reliances.all().delete()
        RecheckedTest.objects.filter(record=record, is_revised=False).delete()
    Reliance.objects.bulk_create(reliances_of(revision))
    log_revision(change, record, revision_digest(revision), **facts)
    return revision


def next_revision(user: User, record: Record, computed: Computed, reason: str, rules: str) -> Revision:
    """It becomes the record's current one. Neither is saved."""
    sheet, blank = computed.sheet, _blank_details()
    shown = {"screen": pages.page_of(sheet), "worksheet": pages.worksheet_page(sheet, blank)}
    if is_proctor_curve(sheet):
        shown["proctor"] = pages.proctor_page(sheet, blank)
    revision = Revision(
        id=uuid4(),
        record=record,
        count=1 if record._state.adding else record.current.count + 1,
        author=user,
        created=timezone.now(),
        reason=reason,
        engine=__version__,
        rules_id=rules,
        result=json.loads(json.dumps(to_dict(sheet))),
        pages=json.loads(json.dumps(_without_repeats(shown))),
        references=computed.references,
    )
    record.current, record.entered_elsewhere = revision, False
    record.version += 1
    for name, value in columns_of(revision).items():
        setattr(record, name, value)
    return revision


@cache
def _blank_details() -> Details:
    return read_details(None)


def reliances_of(revision: Revision) -> list[Reliance]:
    return [
        Reliance(record_id=revision.record_id, number=str(each["number"])[:100], on_id=each["revision"])
        for each in revision.references
    ]


def log_revision(change: Change, record: Record, digest: str, **facts: object) -> None:
    revision = record.current
    facts |= {"number": record.number, "status": record.status, "verdict": record.verdict, "reason": revision.reason}
    change.log("entered" if revision.count == 1 else "revised", record.pk, revision=revision.pk, digest=digest, **facts)


def _without_repeats(shown: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    screen = shown["screen"]
    return {
        kind: {k: v for k, v in page.items() if kind == "screen" or screen.get(k) != v} for kind, page in shown.items()
    }


def stored_page(revision: Revision, kind: str) -> dict[str, Any]:
    """A report's page is kept as its differences from the screen's."""
    return {**revision.pages["screen"], **revision.pages[kind]}


def columns_of(revision: Revision) -> dict[str, Any]:
    """What is copied to the record, so that it can be found."""
    test = log_entry(revision.result, "")
    station, percent = test.station("si"), test.number("percent_compaction")
    curve = next((number for kind, number in test.references if kind == "curve"), "")
    summary: dict[str, Any] = {name: test.about[name][:200] for name in _SHOWN if name in test.about}
    summary |= {"curve": curve, "required": required_in_words(test.requirement)}
    summary |= {name: test.word(name) for name in ("percent_compaction", "moisture", "dry_density")}
    if (judged := test.judged) and not judged.is_compaction:
        summary["judged"] = {"label": judged.label, "value": str(judged), "limit": judged.limit}
    own = test.declared.own_test
    words = [*(test.about[name] for name in sorted(test.about)), own.name if own else test.method, curve]
    return {
        "number": test.id,
        "test_name": own.name if own else "",
        "is_own_field_test": bool(own and own.is_field_test),
        "verdict": test.verdict,
        "date": test.date,
        "layer": (test.layer or "")[:100],
        "station": None if station is None else float(station),
        "percent": None if percent is None else float(percent),
        **{name: test.about.get(name, "")[:100] for name in ("lift", "sample", "equipment", "retest_of")},
        "sample_key": stored_key(test.about.get("sample", "")[:100]),
        "summary": summary | {"headline": revision.pages["screen"]["headline"][:3]},
        "words": " ".join(words).casefold(),
    }


def set_status(change: Change, record: Record, status: Status, reason: str = "", **facts: object) -> None:
    log_status(change, record, status, reason, **facts)
    record.save(update_fields=["status", "version", "approved"])


def log_status(change: Change, record: Record, status: Status, reason: str = "", **facts: object) -> None:
    """The caller saves the record."""
    record.status = status
    record.version += 1
    replaced = record.approved if status == Status.APPROVED else None
    if status == Status.APPROVED:
        record.approved = record.current
        facts["licence"] = change.user.licence
    change.log(
        status, record.pk, revision=record.current_id, number=record.number, status=status, reason=reason, **facts
    )
    if replaced and replaced.result["verdict"] == "fail":
        change.log(FAILURE_REPLACED, record.pk, number=record.number, revision=replaced.pk)


def notify_failure(record: Record) -> None:
    if record.verdict == "fail":
        transaction.on_commit(lambda: failed.send(Record, record=record), robust=True)
