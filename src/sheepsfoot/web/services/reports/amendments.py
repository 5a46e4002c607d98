"""Why a report was amended, in the words that the amended one prints."""

from collections.abc import Iterator, Sequence

from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.methods import find_method
from sheepsfoot.methods.common.compaction.curve import CURVE
from sheepsfoot.web.models import Record, Report, Revision, Status
from sheepsfoot.web.services.reports import agency_facts, day_extras, sample_page, voided
from sheepsfoot.web.services.reports.approvers import format_time

_FEW = 3
"""More results than this that changed and kept their verdict are only counted."""


def amendment(replaced: Report, *words: str) -> str:
    said = list(dict.fromkeys(each.rstrip(".") for each in words))
    # "Curve P-1 was revised" gives way to the same with its figures.
    said = [each for each in said if not any(other.startswith((f"{each},", f"{each} (")) for other in said)]
    return sentences(*said, f"It replaces {replaced.number}, issued {format_time(replaced.issued)}")


def differences(report: Report, replaced: Report, revisions: Sequence[Revision]) -> Iterator[str]:
    """The causes first, and then what they did, beginning with each verdict that changed."""
    before = {each.record_id: each for each in replaced.revisions.select_related("record").order_by("record__position")}
    opened = set(report.chosen["open"]) - set(replaced.chosen.get("open", report.chosen["open"]))
    revised = [(before[now.record_id], now) for now in revisions if before.get(now.record_id, now).pk != now.pk]
    yield from changed_references(revised)
    turned = {now.pk for was, now in revised if was.result["verdict"] != now.result["verdict"]}
    followed = {now.pk for was, now in revised if was.fields == now.fields and was.references != now.references}
    moved = [now for was, now in revised if now.pk in followed - turned and result_of(was) != result_of(now)]
    counted = {now.pk for now in moved} if len(moved) > _FEW else set()
    for now in sorted(revisions, key=lambda each: each.pk not in turned):
        if (was := before.pop(now.record_id, None)) is None:
            yield f"{_noun(now.record)} {now.record} is added"
        elif was.pk != now.pk:
            results = f", from {result_of(was)} to {result_of(now)}" if result_of(was) != result_of(now) else ""
            if now.pk not in (counted if results else followed):
                yield f"{_noun(now.record)} {now.record} is revised{results}{_because(was, now)}"
        elif str(now.record_id) in opened:
            yield f"{_noun(now.record)} {now.record} is now open"
    if counted:
        yield f"The results of {len(counted)} {'other ' * bool(turned)}tests change with it, and their verdicts do not"
    for gone in before.values():
        yield _taken_out(gone.record)
    if report.chosen.get("narrative") != replaced.chosen.get("narrative"):
        yield "The narrative is changed"
    yield from day_extras.differences(report, replaced)
    yield from sample_page.differences(report, replaced)
    yield from agency_facts.differences(report, replaced)
    if replaced.is_preliminary and revisions and not report.is_preliminary:
        yield "Its tests are now approved"


def _noun(record: Record) -> str:
    return "Curve" if CURVE in find_method(record.method).reference_kinds else record.noun


def _rests_on(revision: Revision) -> dict[str, str | None]:
    return {str(each["number"]): each["revision"] for each in revision.references}


def changed_references(revised: Sequence[tuple[Revision, Revision]]) -> Iterator[str]:
    """A test that now names another curve says so in its own reason."""
    earlier = {
        key
        for was, now in revised
        for name, key in _rests_on(was).items()
        if key and _rests_on(now).get(name, key) != key
    }
    for was in Revision.objects.filter(pk__in=earlier).select_related("record").order_by("record__position", "count"):
        now = was.record.in_force
        peaks = [log_entry(each.result, "").lines.get("max_dry_density") for each in (was, now)]
        figures = " to ".join(" ".join(each) for each in peaks if each)
        change = f", from a maximum of {figures}" if all(peaks) and peaks[0] != peaks[1] else ""
        yield f"{cause(was.record)}{change}{_because(was, now)}"


def cause(record: Record) -> str:
    """What became of a record that tests depend on."""
    method = find_method(record.method)
    kind = "Curve" if CURVE in method.reference_kinds else method.short_title
    return f"{kind} {record} was {'voided' if record.status == Status.VOID else 'revised'}"


def _because(was: Revision, now: Revision) -> str:
    """The reasons that people gave for changing its readings."""
    if was.fields == now.fields:
        return ""
    since = now.record.revisions.filter(count__gt=was.count, count__lte=now.count).order_by("count")
    given, fields = [], was.fields
    for each in since:
        if each.fields != fields and each.reason:
            given.append(each.reason.rstrip("."))
        fields = each.fields
    return f" ({'; '.join(dict.fromkeys(given))})" if given else ""


def _taken_out(record: Record) -> str:
    if record.status != Status.VOID:
        return f"{_noun(record)} {record} is {'returned' if record.status == Status.RETURNED else 'taken out'}"
    reason = voided.reasons(record.project, [record])[record.pk].rstrip(".")
    return f"{_noun(record)} {record} is void ({reason})" if reason else f"{_noun(record)} {record} is void"


def result_of(revision: Revision) -> str:
    test = log_entry(revision.result, "")
    result = str(test.judged or "").replace(" ", "\u00a0")
    return f"{test.verdict} at {result}" if result else test.verdict
