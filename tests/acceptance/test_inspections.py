"""A discrepancy stays open until a later inspection corrects it."""

import pytest

from sheepsfoot.acceptance.state import judge
from tests.acceptance.failure_jobs import accepted, correction, without_blanks
from tests.acceptance.jobs import density, job
from tests.support import calc, codes, refusal

GOOD, BAD = "conforms", "does not conform"


def inspected(name, day=8, **fields):
    where = {"date": f"2026-04-{day:02}", "area": "Pad A", "location": "Footing B-2"}
    return without_blanks({"method": "inspection", "id": name, **where, **fields})


def soft(name="INS-1", day=8, **fields):
    return inspected(name, day, **{"footing_bearing": BAD, "seen": "Soft clay", "told": "The foreman"} | fields)


def mended(name="INS-2", day=9, **fields):
    done = {"footing_bearing": GOOD, "corrects": "INS-1", "corrective_action": "Undercut 18 in"}
    return inspected(name, day, **done | fields)


def judged(*records):
    state = judge(job(*records, profile="commercial"))
    return state, {each.id: state.statuses[each.key] for each in state.job.records}


def test_footings_on_natural_ground_need_only_their_inspection():
    state, statuses = judged(inspected("INS-1", footing_bearing=GOOD, excavation="verified"))
    assert state.acceptable
    assert statuses["INS-1"][:3] == ("counts", "Conforms", "Footing bearing and excavation conform.")


def test_inspected_fill_still_needs_a_test():
    assert not judged(inspected("INS-1", fill_placement=GOOD))[0].acceptable


def test_a_discrepancy_blocks_acceptance_and_offers_its_correction():
    state, statuses = judged(soft())
    assert not state.acceptable
    assert statuses["INS-1"].label == "Discrepancy, open"
    assert "Discrepancy in footing bearing: Soft clay." in statuses["INS-1"].words
    step = statuses["INS-1"].remedies[0]
    assert (step.label, step.method) == ("Record the correction", "inspection")
    assert step.fields == {"area": "Pad A", "location": "Footing B-2", "corrects": "INS-1", "footing_bearing": GOOD}


@pytest.mark.parametrize(
    "closer",
    [mended(), mended(day=8), mended(elevation="608.5"), mended(area=None, location=None)],
    ids=["next day", "same day", "dug deeper", "place not repeated"],
)
def test_a_later_inspection_corrects_it(closer):
    state, statuses = judged(soft(elevation="610.0"), closer)
    assert state.acceptable
    assert statuses["INS-1"].label == "Discrepancy, corrected"
    assert "It closes the discrepancy in footing bearing of INS-1" in statuses["INS-2"].words


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (mended(corrects=None), "No correction"),
        (mended(day=7), "before the failure"),
        (mended(area="Pad B"), "Pad B"),
        (mended(location="Footing C-4"), "C-4"),
        (mended(footing_bearing=None, excavation=GOOD), "does not cover the footing bearing"),
        (mended(corrective_action="Will undercut tomorrow"), "no work that was done"),
        (mended(purpose="contractor"), "its purpose is contractor"),
        (mended(footing_bearing=BAD, seen="Still soft"), "found it uncorrected"),
        (correction("INS-1", layer=None, date="2026-04-09"), "only an inspection or the engineer"),
        (density(1, 99, layer="landscape fill", retest_of="INS-1"), "only an inspection or the engineer"),
    ],
)
def test_what_does_not_correct_it(other, why):
    state, statuses = judged(soft(), other)
    assert not state.acceptable
    assert statuses["INS-1"].label == "Discrepancy, open"
    assert why in statuses["INS-1"].words


def test_each_discrepancy_of_a_visit_needs_its_own_correction():
    both = soft(excavation=BAD)
    assert len(judged(both)[1]["INS-1"].remedies) == 3
    state, statuses = judged(both, mended())
    assert [each["kind"] for each in state.to_dict()["open_failures"]] == ["excavation"]
    assert statuses["INS-1"].standing == "open"
    assert judged(both, mended(), mended("INS-3", 10, footing_bearing=None, excavation=GOOD))[0].acceptable


def test_a_correction_that_finds_another_discrepancy_closes_one_and_opens_the_other():
    _, statuses = judged(soft(), mended(excavation=BAD, seen="Now too shallow at one end"))
    assert [each.label for each in statuses.values()] == ["Discrepancy, corrected", "Discrepancy, open"]


def test_a_correction_must_follow_the_last_visit_that_found_it():
    again = mended(day=11, footing_bearing=BAD, seen="Still soft")
    assert not judged(soft(), again, mended("INS-3", 10))[0].acceptable
    assert judged(soft(), again, mended("INS-3", 12, corrects="INS-2"))[0].acceptable


def test_the_engineer_can_accept_it():
    _, statuses = judged(soft(), accepted("INS-1", layer=None, date="2026-04-09"))
    assert statuses["INS-1"].label == "Discrepancy, accepted"


def test_an_inspection_does_not_close_a_failed_test():
    where = {"layer": "landscape fill", "area": "Pad A"}
    state, _ = judged(density(1, 85, **where), mended(corrects="1", fill_placement=GOOD, **where))
    assert [each.id for each in state.failures.open] == ["1"]


def test_what_an_inspection_must_say():
    assert "Nothing is inspected" in refusal("inspection", footing_bearing=None).message
    assert refusal("inspection", footing_bearing=BAD, seen=None).path == ("seen",)
    assert refusal("inspection", corrects="INS-0").path == ("corrective_action",)
    assert codes(calc(soft(told=None)), "warning") == {"nobody-told"}
    assert codes(calc(soft())) == set()
