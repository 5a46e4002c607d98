"""How far a sample has come: what is still to be run, and whether the engineer's decision holds."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from uuid import UUID

from django.db.models import F, Q
from django.utils import timezone

from sheepsfoot.web.models import Record, Role, Sample, Status, User
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.samples.finding import visible_samples
from sheepsfoot.web.services.samples.orders import order_key, short_title_of

_AT_ONCE = 400
_HANDED_IN = (Status.SUBMITTED, Status.APPROVED)
_TONES = {"rejected": "fail", "approved": "approved", "lapsed": "pending", "overdue": "invalid"}


class _Test(NamedTuple):
    project: int
    method: str
    test_name: str
    status: str
    verdict: str
    current: UUID
    approved: UUID | None
    saved: datetime.datetime
    is_laboratory: bool = True


class Progress(NamedTuple):
    sample: Sample
    stage: str
    """received, testing, overdue, in review, tested, approved, lapsed or rejected"""
    owed: Sequence[str]
    """The keys of the ordered tests that have not been submitted, or that came out invalid."""
    since_decided: str
    """What has happened to its tests since the decision, if anything. It names no test, so anyone may read it."""

    @property
    def label(self) -> str:
        return "Approval lapsed" if self.stage == "lapsed" else self.stage.capitalize()

    @property
    def tone(self) -> str:
        return _TONES.get(self.stage, "")

    @property
    def owed_titles(self) -> list[str]:
        return list(map(short_title_of, self.owed))

    @property
    def is_settled(self) -> bool:
        return self.stage in ("approved", "rejected")


def progress_of(samples: Iterable[Sample], supposed: Sequence[Record] = ()) -> list[Progress]:
    """From all of their tests, so that everyone is told the same. `supposed` stand in for the stored ones."""
    asked = list(samples)
    parts = (asked[start : start + _AT_ONCE] for start in range(0, len(asked), _AT_ONCE))
    return [each for part in parts for each in _progress(part, supposed)]


def samples_due(user: User, by: datetime.date | None = None) -> list[Progress]:
    """The samples that wait for a test where this user can enter one, the soonest due first and the undated last.

    With `by`, only those that are due on or before that day.
    """
    watched = user.memberships.filter(role=Role.CLIENT).values("project")
    found = visible_samples(user).exclude(decision="rejected").exclude(Q(ordered=[]) & Q(due=None))
    found = found.filter(project__closed=None)
    found = found if user.is_administrator else found.exclude(project__in=watched)
    found = (found.filter(due__lte=by) if by else found).order_by(F("due").asc(nulls_last=True), "pk")
    return [each for each in progress_of(found) if each.owed or each.stage in ("received", "overdue")]


def _progress(samples: list[Sample], supposed: Sequence[Record]) -> Iterator[Progress]:
    records = Record.objects.filter(sample_key__in={each.key for each in samples})
    in_the_field = set(records.filter(field_tests()).values_list("current", flat=True))
    columns = ("project", "method", "test_name", "status", "verdict", "current", "approved", "current__created")
    by_key = defaultdict(list)
    replaced = {each.pk for each in supposed}
    for pk, key, *row in records.values_list("pk", "sample_key", *columns):
        if pk not in replaced:
            test = _Test(*row)
            by_key[key].append(test._replace(is_laboratory=test.current not in in_the_field))
    for each in supposed:
        own = (each.project_id, each.method, each.test_name, each.status, each.verdict, each.current_id)
        by_key[each.sample_key].append(_Test(*own, each.approved_id, each.current.created, not each.is_field_test))
    for sample in samples:
        tests = [each for each in by_key[sample.key] if sample.project_id in (None, each.project)]
        run = [each for each in tests if each.is_laboratory and each.status in _HANDED_IN]
        done = {order_key(each.method, each.test_name) for each in run if each.verdict != "invalid"}
        owed, since = [key for key in sample.ordered if key not in done], _since_decided(sample, tests)
        yield Progress(sample, _stage(sample, run, owed, since), owed, since)


def _since_decided(sample: Sample, tests: list[_Test]) -> str:
    """A draft changes nothing until it is submitted."""
    if sample.decided is None:
        return ""
    rested_on = set(map(UUID, sample.decided_on))
    held = [each for each in tests if rested_on & {each.current, each.approved}]
    if any(each.status == Status.VOID for each in held):
        return "A test that it rested on has been voided."
    if len(held) < len(rested_on) or any(each.status in _HANDED_IN and each.current not in rested_on for each in held):
        return "A test that it rested on has been revised."
    new = (each for each in tests if each.is_laboratory and each.status in _HANDED_IN and each not in held)
    # What was a draft at the time of an approval cannot be among these, because an approval allows no drafts.
    return "A test has been added." if any(each.saved > sample.decided for each in new) else ""


def _stage(sample: Sample, run: list[_Test], owed: list[str], since_decided: str) -> str:
    if sample.decision:
        # Only an engineer takes a rejection back.
        return "lapsed" if since_decided and sample.decision == "approved" else sample.decision
    if owed or not run:
        is_late = sample.due is not None and sample.due < timezone.localdate()
        return "overdue" if is_late else "testing" if run else "received"
    return "in review" if any(each.status != Status.APPROVED for each in run) else "tested"
