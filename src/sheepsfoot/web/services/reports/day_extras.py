"""What a daily report prints besides its records: their photos, and the day's standard counts.

A report keeps a digest of each, by which it goes out of date.
"""

import hashlib
import json
from collections.abc import Collection, Iterable
from uuid import UUID

from django.db.models import QuerySet

from sheepsfoot.methods.ids import STANDARD_COUNT
from sheepsfoot.web.models import Attachment, Record, Report, Status

PRINTED = "extras"
"""The key of the digests in `Report.chosen`. A report without it printed neither."""
_CHANGES = {"photos": "The photos or their captions are changed", "counts": "The gauge's counts are changed"}


def photos_of(records: Iterable[Record | UUID]) -> QuerySet[Attachment]:
    shown = Attachment.objects.filter(record__in=records, withdrawn_because="", content_type__startswith="image/")
    return shown.select_related("record").order_by("record__position", "pk")


def digests(
    on_site: QuerySet[Record], reportable: QuerySet[Record], dates: Collection[str]
) -> dict[str, dict[str, str]]:
    """By date. `on_site` are those of a project's `reportable` records whose photos are printed."""
    found: dict[str, dict[str, list[str]]] = {date: {name: [] for name in _CHANGES} for date in dates}
    for date, *photo in photos_of(on_site.filter(date__in=dates)).values_list("record__date", "digest", "caption"):
        found[str(date)]["photos"] += photo
    counts = reportable.filter(method=STANDARD_COUNT, date__in=dates).order_by("position")
    for date, status, now, approved in counts.values_list("date", "status", "current", "approved"):
        found[str(date)]["counts"].append(str(now if status in (Status.SUBMITTED, Status.APPROVED) else approved))
    return {date: {name: _digest(part) for name, part in parts.items()} for date, parts in found.items()}


def _digest(words: list[str]) -> str:
    return hashlib.sha256(json.dumps(words).encode()).hexdigest()[:16]


def differences(report: Report, replaced: Report) -> list[str]:
    now, before = report.chosen.get(PRINTED), replaced.chosen.get(PRINTED)
    return [words for name, words in _CHANGES.items() if now and before and now[name] != before[name]]
