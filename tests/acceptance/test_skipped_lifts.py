"""A numbered lift that is missing between two that are recorded, each beside its nearest sound twin."""

import pytest

from tests.acceptance.failure_jobs import accepted
from tests.acceptance.test_conflicting_records import UNKNOWN, lift, on_pad
from tests.acceptance.test_loopholes import NEXT_DAY, PASS, in_the_way, judged, work

OTHER = {"layer": "building pad"}


def done(name, number=None, **place):
    """A lift and its test."""
    number = number or int(name)
    return [lift(name, id=f"PL{number}", **place), on_pad(number, name, **place)]


def unknown(*records):
    found = judged(*records, profile="commercial").obstacles
    return [each.what for each in found if each.kind == "unknown quantities"]


@pytest.mark.parametrize(
    ("records", "left"),
    [
        ([], UNKNOWN),
        (done("2", area="Pad B"), UNKNOWN),
        ([on_pad(2, "2")], UNKNOWN),
        ([lift("2")], {"tests owed": 1}),
        (done("2"), {}),
        (done("2A", 2), {}),
        ([accepted("PL3", covers="tests owed")], {}),
        ([accepted("PL1", covers="tests owed")], UNKNOWN),
    ],
)
def test_it_stands_in_the_way_until_it_is_recorded_or_accepted(records, left):
    assert in_the_way(*done("1"), *done("3"), *records, profile="commercial") == left


@pytest.mark.parametrize(
    "records",
    [
        [lift("3"), lift("4")],
        [lift("1"), lift("2", **OTHER), lift("3")],
        [lift("1"), lift(None), lift("5")],
        [lift("1"), lift("2-4"), lift("5")],
        [lift("1"), lift("lifts 2 to 4"), lift("5")],
        [lift("1"), lift("2, 3"), lift("4")],
        [lift("1"), lift("2", area=None), lift("3")],
        [lift("1"), lift("3", area="Pad B")],
        [lift("3"), lift("1", **OTHER)],
        [lift("1"), lift("2"), lift("3", **OTHER)],
        [
            lift("1", from_elevation="100 ft", to_elevation="100.5 ft"),
            lift("3", from_elevation="100.5 ft", to_elevation="101 ft"),
        ],
    ],
)
def test_a_sound_job_has_none(records):
    assert unknown(*records) == []


@pytest.mark.parametrize(
    ("records", "told"),
    [
        ([lift("1"), lift("4")], "Lifts 2 and 3 of Pad A are not recorded as placed, though lifts 1 and 4 are."),
        ([lift("1"), lift("3"), lift("3", id="more")], "Lift 2 of Pad A is"),
        ([lift("1"), lift("2"), lift("4", **OTHER)], "Lift 3 of Pad A is"),
        ([lift("1"), lift("3"), lift("1", id="B1", **OTHER), lift("2", **OTHER)], "Lift 2 of Pad A is"),
    ],
)
def test_each_gap_is_told_once(records, told):
    [what] = unknown(*records)
    assert what.startswith(told)


def test_along_a_road_the_lift_must_be_under_the_same_stations():
    def stretch(name, start, end):
        return lift(name, area=None, plan_area=None, from_station=start, to_station=end, width="24 ft")

    ends = stretch("1", "0+00", "2+00"), stretch("3", "0+00", "1+00")
    assert unknown(*ends, stretch("2", "0+00", "1+50")) == []
    assert len(unknown(*ends, stretch("2", "1+00", "2+00"))) == 1
    assert unknown(stretch("1", "0+00", "1+00"), stretch("3", "1+00", "2+00")) == []


def test_it_is_offered_as_a_placement():
    [obstacle] = judged(*done("1"), *done("3", date=NEXT_DAY), profile="commercial").obstacles
    step = obstacle.first_steps[0]
    assert (step.label, step.method) == ("Record lift 2", "placement")
    assert step.fields == {"layer": "general fill", "area": "Pad A", "lift": "2", "date": NEXT_DAY}


def test_work_that_is_counted_by_volume_has_none():
    assert "unknown quantities" not in in_the_way(work(lift="1"), work(id="PL3", lift="3"), PASS, profile="ncdot")
