"""What is known against a test, what clears it, and the one status of each record."""

import pytest

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.state import judge
from tests.acceptance.failure_jobs import accepted, placed, profile_file, seen
from tests.acceptance.jobs import job
from tests.support import example

CONTRACT = (
    '[layers.embankment]\nrequired = "95 %"\nplasticity_index = "at most 12"\n[layers.waste]\nrequired = "85 %"\n'
)


@pytest.fixture
def state(tmp_path):
    contract = profile_file(tmp_path, f"[rounding]\nplaces = {{ percent_compaction = 1 }}\n{CONTRACT}", "waqtc")

    def judged(*records, changes={}, **more):  # noqa: B006
        made = job(*records, profile=contract)
        return judge(Job((each._replace(**changes.get(each.id, {})) for each in made.records), made.profile, **more))

    return judged


def labels(state):
    return {each.id: state.statuses[each.key].label for each in state.job.records if each.id}


def words(state, test_id):
    return next(state.statuses[each.key].words for each in state.job.records if each.id == test_id)


def gauge(test_id, dry=98, **changes):
    """At 10 % moisture, against a maximum of 100 pcf."""
    wet = f"{dry * 1.1:.1f} pcf"
    readings = {"method": "nuclear-soil", "wet_densities": [wet, wet], "gauge_moistures": ["10 %", "10 %"]}
    return placed(test_id, dry, **{"dry_density": None, "equipment": "G1", **readings} | changes)


def calibration(start, end, **changes):
    return {"method": "calibration", "id": "CAL", "equipment": "G1", "date": start, "valid_until": end} | changes


def count(name, density, **changes):
    earlier = {"previous_density_counts": ["2650"] * 4, "previous_moisture_counts": ["655"] * 4}
    today = {"density_standard_count": str(density), "moisture_standard_count": "655", "date": "2026-05-04"}
    return {"method": "standard-count", "id": name, "equipment": "G1", **earlier, **today} | changes


LAPSED = calibration("2024-01-01", "2025-01-01")


def test_a_retest_that_failed_too_is_told_by_its_own_figures(state):
    found = state(placed(1, 90), placed(2, 93, retest_of="1"), placed(3, 97, retest_of="2"))
    assert "90.0 %" in words(found, "1") and "93.0 %" not in words(found, "1")
    assert "93.0 %" in words(found, "2") and "90.0 %" not in words(found, "2") and "Closed by 3" in words(found, "2")


def test_each_kind_of_record_has_its_status(state):
    found = state(
        *(placed(1, 96), placed(2, 90), placed(3, 90), placed(4, 97, retest_of="3"), placed(5, 94)),
        *(accepted("5", id="EA"), placed(6, 80, purpose="contractor"), placed(7, 115)),
        *(placed(8, 96, max_dry_density=None), seen("O-1", "proof roll failed"), accepted("1", id="EA2")),
    )
    assert labels(found) == {
        **{"1": "Pass", "2": "Fail, open", "3": "Fail, retested", "4": "Pass", "5": "Fail, accepted"},
        **{"EA": "In force", "6": "Fail", "7": "Invalid", "8": "Pending", "O-1": "Proof roll failed, open"},
        "EA2": "Not in force",
    }
    standings = [found.statuses[each.key].standing for each in found.job.records]
    assert standings == [
        "counts",
        "open",
        "closed",
        "counts",
        "closed",
        "counts",
        "set aside",
        "set aside",
        "open",
        "open",
        "set aside",
    ]
    assert found.tally == {"open failures": 2, "records not counted": 1}
    assert all(each.cleared_by and each.first_steps for each in found.obstacles)


@pytest.mark.parametrize(
    ("records", "is_acceptable"),
    [
        ([LAPSED], False),
        ([LAPSED, calibration("2026-01-01", "2027-01-01", id="CAL2")], True),
        ([calibration("2026-06-01", "2027-06-01")], True),
        ([count("SC", 2900)], False),
        ([count("SC", 2900), count("SC2", 2655)], True),
        ([count("SC", 2900, date="2026-05-01")], False),
        ([count("SC", 2900, date="2026-05-01"), count("SC2", 2655, date="2026-05-02")], True),
        ([count("SC", 2900, date="2026-05-09")], True),
        ([count("SC", 2900, equipment="G2")], True),
        ([count("SC", 2655, time="7:00"), count("SC2", 2900, time="9:00")], False),
        ([count("SC", 2655, time="7:00"), count("SC2", 2900, time="15:00")], True),
        ([count("SC", 2900, time="7:00"), count("SC2", 2655, time="15:00")], False),
    ],
)
def test_a_gauge_known_to_be_bad_stands_in_the_way_under_any_profile(state, records, is_acceptable):
    assert state(*records, gauge(1, time="10:00")).acceptable is is_acceptable


def test_leaving_the_gauge_unnamed_does_not_escape_the_days_failed_count(state):
    assert not state(count("SC", 2900), gauge(1, equipment=None)).acceptable


def test_a_retest_with_a_lapsed_gauge_closes_nothing_until_a_sound_one_follows(state):
    records = [LAPSED, placed(1, 90), gauge(2, retest_of="1")]
    assert labels(state(*records)) == {"CAL": "Recorded", "1": "Fail, open", "2": "In doubt"}
    for named in "12":
        found = state(*records, placed(3, 97, retest_of=named, date="2026-05-05"))
        assert (found.acceptable, labels(found)["2"]) == (True, "Replaced")


@pytest.mark.parametrize(
    ("acceptance", "is_acceptable"),
    [
        (accepted("1"), False),
        (accepted("CAL"), True),
        (accepted("CAL", covers="calibration"), True),
        (accepted("CAL", covers="soil"), False),
        (accepted("CAL", date="2026-05-01"), False),
    ],
)
def test_the_engineer_can_accept_a_lapse_for_the_tests_made_so_far(state, acceptance, is_acceptable):
    assert state(LAPSED, gauge(1), gauge(2), acceptance).acceptable is is_acceptable


def test_accepting_a_failure_does_not_accept_its_lapsed_gauge_nor_the_reverse(state):
    records = [LAPSED, gauge(1, 94)]
    decisions = accepted("1"), accepted("1", covers="calibration")
    assert [state(*records, each).acceptable for each in decisions] == [False, False]
    assert state(*records, *decisions).acceptable


@pytest.mark.parametrize(("percent", "is_acceptable"), [(94.7, True), (94.9, True), (94.6, False), (91.6, False)])
def test_an_acceptance_holds_for_no_worse_a_result_than_it_states(state, percent, is_acceptable):
    assert state(placed(1, percent), accepted("1", accepted_result="94.7 %")).acceptable is is_acceptable


def test_an_acceptance_lapses_when_its_test_is_revised_for_the_worse(state):
    before = state(placed(1, 94.7)).job.records[0]._replace(written=1)
    changes = {"1": {"written": 3, "earlier": [before]}, "EA": {"written": 2}}
    found = state(placed(1, 91.6), accepted("1", id="EA"), changes=changes)
    assert "it accepted 94.7 %, and the result is now 91.6 %" in words(found, "1")
    assert state(placed(1, 91.6), accepted("1", id="EA"), changes=changes | {"EA": {"written": 4}}).acceptable


@pytest.mark.parametrize(("percent", "is_acceptable"), [(86, False), (94.9, False), (95, True)])
def test_a_records_own_lower_requirement_matters_only_if_the_test_needed_it(state, percent, is_acceptable):
    assert state(placed(1, percent, required="85 %")).acceptable is is_acceptable
    assert state(placed(1, percent, required="85 %"), accepted("1")).acceptable


def test_neither_another_profile_nor_no_layer_escapes_the_contract(state):
    assert not state(placed(1, 91, profile="kdot", required="90 %")).acceptable
    assert not state(placed(1, 82, layer=None, required="80 %")).acceptable
    assert state(placed(1, 96, profile="kdot", required="90 %")).acceptable


def test_an_invalid_test_hides_no_failure(state):
    apart = {"wet_densities": ["85.0 pcf", "95.0 pcf"]}
    assert labels(state(gauge(1, **apart), placed(2, 96)))["1"] == "Invalid and failing, open"
    assert state(gauge(1, **apart), placed(2, 96, retest_of="1")).acceptable
    assert state(gauge(1, wet_densities=["105.0 pcf", "115.0 pcf"]), placed(2, 96)).acceptable
    spoiled = example("proctor", id="P-1")
    spoiled["points"] = spoiled["points"][:2]
    assert not state(spoiled, gauge(1, curve="P-1", max_dry_density=None), placed(2, 96)).acceptable


@pytest.mark.parametrize(
    ("retest", "closes"),
    [
        ({"percent": 90, "max_dry_density": "93 pcf"}, False),
        ({"percent": 94, "max_dry_density": "98 pcf"}, False),
        ({"percent": 95, "max_dry_density": "98 pcf"}, True),
        ({"percent": 97, "max_dry_density": "102 pcf"}, True),
    ],
)
def test_a_retest_must_pass_on_the_failures_maximum_too(state, retest, closes):
    assert state(placed(1, 90), placed(2, retest_of="1", **retest)).acceptable is closes


def test_a_retest_that_compacts_its_own_soil_may_find_a_lower_maximum(state):
    own = example("nc-test-1", id="2", retest_of="1", layer="embankment", date="2026-05-05", station=None, offset=None)
    assert state(placed(1, 100, max_dry_density="130 pcf"), own).acceptable


def clay(index, **changes):
    curve = {"method": "reported-curve", "id": "P-1", "sample": "S-1", "laboratory": "Synthetic", "standard": "D698"}
    parts = {"gravel": "0 %", "sand": "10 %", "fines": "90 %", "liquid_limit": 20 + index, "plastic_limit": 20}
    return (
        curve | {"max_dry_density": "100 pcf", "optimum_moisture": "18 %"},
        {"method": "classification", "id": "C-1", "sample": "S-1", **parts, **changes},
        placed(1, 97, curve="P-1", max_dry_density=None),
    )


def test_a_soil_is_held_to_the_limits_of_the_layer_that_it_went_into(state):
    assert state(*clay(12, layer="waste")).acceptable
    assert "plasticity index is 13" in words(state(*clay(13, layer="waste")), "1")
    assert state(*clay(13, layer="waste"), accepted("C-1", date="2026-05-01")).acceptable
    assert not state(*clay(13, layer="waste"), accepted("C-1", layer="waste")).acceptable


def test_a_rejected_samples_curve_gives_no_clean_pass(state):
    assert labels(state(*clay(10), rejected_samples={"S-1"}))["1"] == "In doubt"


@pytest.mark.parametrize("review", ["draft", "returned"])
def test_an_unsubmitted_record_counts_against_the_job_and_never_for_it(state, review):
    held = {"review": review}
    assert labels(state(placed(1, 90), placed(2, 97, retest_of="1"), changes={"2": held}))["1"] == "Fail, open"
    assert labels(state(placed(1, 90), changes={"1": held}))["1"] == "Fail, open"
    assert labels(state(placed(1, 90), accepted("1", id="EA"), changes={"EA": held}))["1"] == "Fail, open"
    renewed = calibration("2026-01-01", "2027-01-01", id="CAL2")
    assert labels(state(LAPSED, renewed, gauge(1), changes={"CAL2": held}))["1"] == "In doubt"
    assert labels(state(*clay(10), changes={"P-1": held}))["1"] == "Pending"


def test_what_rests_on_an_unsigned_record_says_so(state):
    changes = {"1": {"review": "approved"}, "2": {"review": "submitted"}}
    found = state(placed(1, 90), placed(2, 97, retest_of="1"), changes=changes)
    assert found.statuses[found.job.records[0].key].unsigned == "It rests on 2, not yet approved."
