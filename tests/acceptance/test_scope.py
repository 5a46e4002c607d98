"""What lies in the scope of a final letter, and what is open there."""

from datetime import date

import pytest

from sheepsfoot.acceptance.scope.bounds import Bounds, Ground, Scope, Where
from sheepsfoot.acceptance.scope.contents import contents_of
from sheepsfoot.acceptance.state import judge
from tests.acceptance.failure_jobs import accepted, without_blanks
from tests.acceptance.jobs import density, job
from tests.acceptance.test_inspections import GOOD, inspected, mended, soft


def square(name, left, size=0.2):
    return Ground(name, "C-3", [(left, 0), (left + size, 0), (left + size, size), (left, size)])


SITE = [square("Lot 1", 0), square("Lot 2", 0.2), square("Garage pad", 0.05, 0.1), Ground("Sewer")]


@pytest.mark.parametrize(
    ("about", "where"),
    [
        ({"area": "lot #01"}, Where.INSIDE),
        ({"lot": "1"}, Where.INSIDE),
        ({"location": "Lot 1, rear"}, Where.INSIDE),
        ({"area": "Sewer", "pin": "C-3: 0.1, 0.1"}, Where.INSIDE),
        ({"area": "Lot 2"}, Where.OUTSIDE),
        ({"area": "Lot 12"}, Where.OUTSIDE),
        ({"area": "Sewer"}, Where.OUTSIDE),
        ({"location": "Lot 10, rear"}, Where.OUTSIDE),
        ({"pin": "C-3: 0.3, 0.1"}, Where.OUTSIDE),
        ({}, Where.UNKNOWN),
        ({"area": "Lto 1"}, Where.UNKNOWN),
        ({"area": "Lots 1 to 3"}, Where.UNKNOWN),
        ({"area": "Garage pad"}, Where.UNKNOWN),
        ({"area": "Lot 2", "location": "At the line with Lot 1"}, Where.UNKNOWN),
        ({"area": "Sewer", "lot": "1"}, Where.UNKNOWN),
        ({"pin": "C-4: 0.3, 0.1"}, Where.UNKNOWN),
        ({"station": "12+40"}, Where.UNKNOWN),
    ],
    ids=str,
)
def test_where_a_record_lies(about, where):
    assert Bounds(Scope(["Lot 1"]), SITE).where(about) == where


def test_with_no_list_of_areas_a_name_is_another_only_if_it_is_plainly_so():
    found = [Bounds(Scope(["Pad A"])).where({"area": name}) for name in ("Pad B", "Parking", "Building pad")]
    assert found == [Where.OUTSIDE, Where.OUTSIDE, Where.UNKNOWN]


def on(name, percent, area="Lot 1", day=8, **more):
    where = {"layer": "landscape fill", "area": area, "location": "B-2", "date": day and f"2026-04-{day:02}"}
    return without_blanks(density(name, percent, **where | more))


def placed(name, area, day=8, **more):
    about = {"method": "placement", "id": name, "layer": "general fill", "lift": "1", "plan_area": "2000 ft2"}
    return about | {"area": area, "date": f"2026-04-{day:02}"} | more


def within(*records, places=(), days=(None, None)):
    first, last = (day and date(2026, 4, day) for day in days)
    return contents_of(judge(job(*records, profile="commercial")), Bounds(Scope(places, first, last)))


def names(contents):
    return [each.id for each in contents.records]


def kinds(contents):
    return [each.kind for each in contents.open]


def test_a_failure_in_another_lot_is_no_part_of_this_one():
    records = on(1, 95), on(2, 85, "Lot 2")
    assert (names(found := within(*records, places=["Lot 1"])), found.open) == (["1"], [])
    assert kinds(within(*records, places=["Lot 2"])) == kinds(within(*records)) == ["open failures"]


def test_a_failure_with_no_place_or_no_date_counts_as_inside():
    assert kinds(within(on(1, 95), on(2, 85, None), places=["Lot 1"])) == ["open failures"]
    assert kinds(within(on(1, 95), on(2, 85, day=None), days=(8, 8))) == ["open failures"]
    assert kinds(within(on(1, 95), on(2, 85, day=9), days=(8, 8))) == []


def test_an_empty_scope_proves_nothing():
    assert kinds(within(on(1, 95), days=(9, 12))) == ["places not tested"]
    found = within(on(1, 95), on(2, 95, None), places=["Lot 1", "Lot 2"])
    assert [each.what for each in found.open] == ["No test that counts toward acceptance is on record for Lot 2."]
    assert kinds(within(on(1, 95, purpose="contractor"), places=["Lot 1"])) == ["places not tested"]


def test_footings_are_shown_by_their_inspection_and_fill_is_not():
    assert within(inspected("INS-1", footing_bearing=GOOD), on(1, 85), places=["Pad A"]).open == []
    assert kinds(within(inspected("INS-1", fill_placement=GOOD), places=["Pad A"])) == ["places not tested"]


def test_what_closed_a_failure_is_held_whatever_its_date():
    retest = on("1A", 95, day=20, retest_of="1", corrective_action="Rolled again")
    found = within(on(1, 85), on(2, 95, day=20), retest, days=(8, 8))
    assert (names(found), found.open, found.where["2"]) == (["1", "1A"], [], Where.OUTSIDE)
    assert names(within(on(1, 85), retest, days=(20, 20))) == ["1", "1A"]
    waiver = accepted("1", id="EA-1", layer=None, date="2026-04-20")
    assert names(within(on(1, 85), waiver, days=(8, 8))) == ["1", "EA-1"]


def test_a_correction_that_gives_no_place_is_where_its_discrepancy_was():
    records = on(1, 95), soft(area="Lot 2"), mended(area=None, location=None)
    assert names(within(*records, places=["Lot 1"])) == ["1"]
    assert names(within(*records, places=["Lot 2"])) == ["INS-1", "INS-2"]


def test_tests_owed_belong_to_the_place_that_owes_them():
    records = on(1, 95), on(2, 95, "Lot 2"), placed("PL-1", "Lot 2")
    assert kinds(within(*records, places=["Lot 1"])) == []
    assert kinds(within(*records, places=["Lot 2"])) == ["tests owed"]


def test_work_that_goes_on_into_the_dates_still_owes_its_tests():
    fill = {"layer": "general fill", "lift": "1", "moisture": "12 %", "optimum_moisture": "12 %"}
    begun = placed("PL-1", "Lot 1", day=1, plan_area="50000 ft2")
    assert kinds(within(begun, on(1, 99, **fill), days=(8, 8))) == ["tests owed"]
    assert kinds(within(begun, on(1, 99), days=(8, 8))) == []


def test_a_lapse_stands_against_only_the_tests_that_it_touches():
    lapsed = {"method": "calibration", "id": "CAL-1", "equipment": "G1", "date": "2025-01-01"}
    records = lapsed | {"valid_until": "2026-01-01"}, on(1, 95), on(2, 95, "Lot 2", equipment="G1")
    assert within(*records, places=["Lot 1"]).open == []
    assert [each.covers for each in within(*records, places=["Lot 2"]).open] == ["calibration"]
