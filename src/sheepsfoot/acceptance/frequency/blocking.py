"""What the count of tests puts in the way of acceptance, and the steps that clear it."""

from collections.abc import Iterator, Sequence

from sheepsfoot.acceptance.frequency.counting import Coverage
from sheepsfoot.acceptance.frequency.gaps import ANYWHERE, Gap
from sheepsfoot.acceptance.frequency.kinds import Kind
from sheepsfoot.acceptance.frequency.measures import Remark, Tally
from sheepsfoot.acceptance.frequency.others import is_of
from sheepsfoot.acceptance.frequency.skipped import Skipped
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import Obstacle, Remedy, enter, revise
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.stations import station_text
from sheepsfoot.core.requirements.own_tests import NAME
from sheepsfoot.core.sheet.method import DENSITY
from sheepsfoot.methods import field_methods
from sheepsfoot.methods.common.observed import TESTS_OWED
from sheepsfoot.methods.ids import OWN_TEST, PLACEMENT

OWED, UNKNOWN = "tests owed", "unknown quantities"
_MOST_TO_REVISE = 3


def obstacles(job: Job, found: Coverage) -> Iterator[Obstacle]:
    """Those of the kind OWED add up to the tests owed."""
    for tally in found.layers:
        form = _form_of(job, tally.kind) if tally.owed else {}
        yield from (_owed(tally, gap, form, found.units) for gap in tally.untested if gap.owed)
    skipped = {(each.above[0].key, each.remark.why): each for each in found.skipped}
    for remark in found.unknown:
        key = remark.record.key
        if gap := skipped.get((key, remark.why)):
            yield _skipped(gap)
        else:
            yield _unknown(remark, found.unrecorded.get(key, ()))._replace(also_of=found.unplaced.get(key, ()))


def _form_of(job: Job, kind: Kind) -> dict[str, str]:
    """The method that the job used last, or else the only one that will do. Empty leaves the choice to the user."""
    if kind.family in job.profile.tests:
        return {"method": OWN_TEST, NAME: kind.family}
    used = (each.method for each in reversed(job.records) if each.purpose == "acceptance" and is_of(each, kind))
    if method := next(used, None) or next(iter(kind.methods), None):
        return {"method": method}
    able = [] if kind.family == DENSITY else [each.id for each in field_methods() if each.family == kind.family]
    return {"method": able[0]} if len(able) == 1 else {}


def _shared(records: Sequence[LogEntry], name: str) -> str:
    first = records[0].about.get(name, "")
    return first if all(each.about.get(name) == first for each in records) else ""


def _owed(tally: Tally, gap: Gap, form: dict[str, str], units: System) -> Obstacle:
    work = list({each.site.record.key: each.site.record for each in gap.within}.values())
    placements = [each for each in work if each.method == PLACEMENT]
    causes = placements or work
    stations = " to ".join(station_text(end, units) for end in gap.span or ())
    where = ", ".join(filter(None, (tally.layer, "" if gap.place == ANYWHERE else gap.place, stations))) or "the job"
    owed = f"{counted(gap.owed, tally.noun)} {'is' if gap.owed == 1 else 'are'} owed"
    # The station is left for the technician, who must say where the test really was.
    names = ("alignment", "area", "lift", "material") if tally.kind.in_field else ("material",)
    fields = {name: _shared(causes, name) for name in names} | {"layer": tally.layer}
    remedies = [enter(f"Enter the {tally.noun}", **form, **fields)]
    if len(placements) <= _MOST_TO_REVISE:
        remedies += map(_correct, placements)
    check = ", or correct the placement if it is wrong" if placements else ""
    return Obstacle(
        OWED,
        f"{owed} in {where}{f' ({gap.rule})' if gap.rule else ''}.",
        f"Record {counted(gap.owed, f'more {tally.noun}')} of that work{check}.",
        remedies,
        how_many=gap.owed,
        covers=TESTS_OWED,
        causes=causes,
    )


def _correct(placement: LogEntry) -> Remedy:
    return revise(placement, f"Correct placement {placement.id}" if placement.id else "Correct the placement")


def _skipped(gap: Skipped) -> Obstacle:
    above, lift = gap.above[0], gap.lifts[0]
    place = {name: above.about.get(name) for name in ("alignment", "area")}
    place |= {name: above.word(name) for name in ("from_station", "to_station")}
    # It had begun by the day of the lift that lies on it.
    began = min((each.date for each in gap.above if each.date), default=None)
    record = enter(f"Record lift {lift}", PLACEMENT, layer=above.layer, lift=lift, date=began, **place)
    fix = "Record each lift that was placed, or correct the number of the lift above."
    what = f"{gap.remark.why} Each lift of {above.layer} must be tested."
    return Obstacle(UNKNOWN, what, fix, [record, _correct(above)], covers=TESTS_OWED, causes=gap.above)


def _unknown(remark: Remark, lift: Sequence[LogEntry]) -> Obstacle:
    """`lift` is the tests of the record's lift, where that is not recorded as placed."""
    record, why = remark
    if record.method == PLACEMENT:
        work = f"placement {record.id}" if record.id else f"a placement of {record.layer}"
        cleared_by, remedies = "Correct the placement.", [_correct(record)]
    else:
        work = record.layer or "this job"
        place = {name: record.about.get(name) for name in ("alignment", "area")}
        cleared_by = "Record what was placed, dated the day that its work began."
        if lift:
            # A placement dated today would come after its tests, and they would not count.
            began = min((each.date for each in lift if each.date), default=None)
            place |= {"lift": record.about["lift"], "date": str(began or "")}
        remedies = [enter("Enter what was placed", PLACEMENT, layer=record.layer, **place)]
        if len(lift) == 1:
            remedies.append(revise(record, "Correct the test"))
    what = f"The tests needed for {work} cannot be calculated. {why}"
    return Obstacle(UNKNOWN, what, cleared_by, remedies, covers=TESTS_OWED, causes=lift or [record])
