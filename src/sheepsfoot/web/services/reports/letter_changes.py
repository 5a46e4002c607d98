"""What an amended letter says of its records: the causes first, and then what they did."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.errors import listed_up_to
from sheepsfoot.methods import find_method
from sheepsfoot.web.models import Report, Revision, Status
from sheepsfoot.web.services.reports import amendments

_MOST_NAMED, _MOST_VERDICTS, _AT_ONCE = 8, 40, 500


def _by_record(keys: set[UUID]) -> dict[UUID, Revision]:
    """In the order of the log."""
    asked = list(keys)
    parts = (Revision.objects.filter(pk__in=asked[at : at + _AT_ONCE]) for at in range(0, len(asked), _AT_ONCE))
    found = [each for part in parts for each in part.select_related("record").defer("pages", "record__words")]
    return {each.record_id: each for each in sorted(found, key=lambda each: each.record.position)}


def _named(revisions: Sequence[Revision], how: str) -> Iterator[str]:
    if names := [each.record.number for each in revisions]:
        yield f"{counted(len(names), 'record is', 'records are')} {how} ({listed_up_to(names, _MOST_NAMED)})"


def changed_records(replaced: Report, printed: Sequence[UUID]) -> Iterator[str]:
    """`printed` are the revisions of the new letter."""
    then = set(replaced.revisions.values_list("pk", flat=True))
    before, after = _by_record(then - set(printed)), _by_record(set(printed) - then)
    revised = [(before[key], now) for key, now in after.items() if key in before]
    gone = [was for key, was in before.items() if key not in after]
    voided = (each.record for each in gone if each.record.status == Status.VOID)
    causes = [each for each in voided if find_method(each.method).reference_kinds]
    yield from map(amendments.cause, causes)
    yield from amendments.changed_references(revised)
    rested_on = {each["revision"] for was, _ in revised for each in was.references}
    rested_on -= {each["revision"] for _, now in revised for each in now.references}
    told = {each.pk for each in causes} | {was.record_id for was, _ in revised if str(was.pk) in rested_on}
    turned = [(was, now) for was, now in revised if was.result["verdict"] != now.result["verdict"]]
    for was, now in turned[:_MOST_VERDICTS]:
        yield f"Test {now.record} changed from {amendments.result_of(was)} to {amendments.result_of(now)}"
    yield from _named([now for _, now in turned[_MOST_VERDICTS:]], "also changed in verdict")
    told |= {now.record_id for _, now in turned}
    yield from _named([now for _, now in revised if now.record_id not in told], "revised with no change of verdict")
    yield from _named([now for key, now in after.items() if key not in before], "added")
    yield from _named([each for each in gone if each.record_id not in told], "taken out")
