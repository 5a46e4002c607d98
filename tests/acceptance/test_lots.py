import json
import re

import pytest

from sheepsfoot.acceptance.lots import check_rules, section
from sheepsfoot.acceptance.state import judge
from sheepsfoot.core.errors import InputError
from sheepsfoot.reports.job.acceptance_text import MOST_ROWS
from tests.acceptance.jobs import density, job
from tests.support import ROOT

LAYERS = """
[rounding]
places = { percent_compaction = 2, dry_density = 2 }
[layers.embankment]
required = "90 %"
also = ["fill"]
[layers.subgrade]
required = "95 %"
"""


@pytest.fixture
def held(tmp_path):
    def to(rules, *records, layers=LAYERS):
        path = tmp_path / "contract.toml"
        path.write_text(f"{layers}\n{rules}", encoding="utf-8")
        return job(*records, profile=path)

    return to


@pytest.fixture
def judged(held):
    return lambda rules, *records: section(held(f"[acceptance.lots]\n{rules}", *records))


def lot(*results, start=1, **about):
    return [density(at, result, **{"lot": "1"} | about) for at, result in enumerate(results, start)]


def only(found):
    (one,) = found.data["lots"]
    return one


def test_the_example_in_the_manual(held):
    page = (ROOT / "docs" / "reference" / "lots.md").read_text(encoding="utf-8")
    profile = re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1]
    rows = [line.split("|")[1:-1] for line in page.splitlines() if line.startswith(("| embankment,", "| base,"))]
    records = []
    for at, (name, results, *_) in enumerate(rows, 1):
        about = {"layer": name.split(",")[0].strip(), "lot": str(at), "date": f"2026-05-0{at}"}
        records += lot(*map(int, results.split(",")), start=10 * at, **about)
    found = section(held(profile, *records, layers="")).data["lots"]
    names = ("mean", "standard_deviation", "pwl", "pay_factor", "verdict")
    found.sort(key=lambda each: int(each["tests"][0]))
    assert [[each[name] or "" for name in names] for each in found] == [[c.strip() for c in row[2:]] for row in rows]
    assert len(found) == 4


@pytest.mark.parametrize(("rounding", "pwl"), [("tenth", "97.8"), ("up", "98"), ("whole", "98")])
def test_the_faa_example(judged, rounding, pwl):
    found = only(judged(f'lower_limit = 96.3\npwl_rounding = "{rounding}"', *lot(96.60, 97.55, 99.30, 98.35)))
    assert (found["mean"], found["standard_deviation"], found["pwl"]) == ("97.95", "1.15", pwl)


@pytest.mark.parametrize(
    ("limits", "pwl"),
    [
        # The mean is 96 and s is 2. With four tests, P = 50 + 100 Q ÷ 3.
        ("lower_limit = 93.6", "90.0"),
        ("upper_limit = 97.8", "80.0"),
        ("lower_limit = 93.6\nupper_limit = 97.8", "70.0"),
        ("lower_limit = 97.2", "30.0"),
        ('lower_limit = 93.6\npwl_rounding = "up"', "90"),
        ('lower_limit = 93.59\npwl_rounding = "up"', "91"),
    ],
)
def test_one_and_two_limits(judged, limits, pwl):
    assert only(judged(limits, *lot(95, 95, 95, 99)))["pwl"] == pwl


@pytest.mark.parametrize(
    ("meets", "misses"),
    [
        ("mean = 96", "mean = 96.01"),
        ("floor = 95", "floor = 95.01"),
        ("most_deviation = 2", "most_deviation = 1.99"),
        ("lower_limit = 93.6\nleast_pwl = 90", "lower_limit = 93.6\nleast_pwl = 90.1"),
        ('pay_by = "mean"\npay = [{least = 96, percent = 90}]', 'pay_by = "mean"\npay = [{least = 97, percent = 90}]'),
    ],
)
def test_each_rule_on_both_sides(judged, meets, misses):
    found = [judged(rules, *lot(95, 95, 95, 99)) for rules in (meets, misses)]
    assert [(only(each)["verdict"], each.obstacles) for each in found] == [("pass", 0), ("fail", 1)]
    assert only(found[1])["reasons"] and only(found[1])["pay_factor"] is None


def test_the_mean_judged_is_the_mean_reported(judged):
    verdicts = [only(judged(f"mean = 95\nmean_places = {n}", *lot(94, 95, 94, 95)))["verdict"] for n in (0, 1)]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(("limit", "pay"), [(93.6, "102.00"), (93.606, "99.95"), (96, "80.00")])
def test_the_highest_row_reached_pays(judged, limit, pay):
    rows = "[{least = 50, percent = 55, per_point = 0.5}, {least = 90, percent = 102}]"
    assert only(judged(f"lower_limit = {limit}\npay = {rows}", *lot(95, 95, 95, 99)))["pay_factor"] == pay


@pytest.mark.parametrize(
    ("rules", "below", "above", "refusal"),
    [
        # 1.4 × PWL − 12 is 91.6 at 74 and 92.86 at 74.9, where the next row starts at 92.5.
        ('pwl_rounding = "whole"', "55, percent = -12, per_point = 1.4", "75, percent = 92.5", None),
        ("", "55, percent = -12, per_point = 1.4", "75, percent = 92.5", "92.86 % at .* 74.9, and 92.5 % at 75.0"),
        ("", "60, percent = 100", "90, percent = 100", None),
        ("", "60, percent = 100", "90, percent = 99.9", "100.0 % at .* 89.9, and 99.9 % at 90.0"),
        ('pay_by = "mean"', "92, percent = 100", "95, percent = 90", "at a mean of 94.99"),
    ],
)
def test_a_schedule_may_not_pay_a_worse_lot_more(held, rules, below, above, refusal):
    contract = held(f"[acceptance.lots]\nlower_limit = 95\n{rules}\npay = [{{least = {above}}}, {{least = {below}}}]")
    if refusal is None:
        check_rules(contract)
        return
    with pytest.raises(InputError, match=f"pays a worse lot more: .*{refusal}") as raised:
        check_rules(contract)
    assert raised.value.path[-3:] == ("pay", 1, "percent")


def test_a_failing_lot_is_listed_before_the_table_is_cut(judged):
    results = [(96, 96, 96)] * MOST_ROWS + [(89, 99, 99), (96,), (94, 94, 94)]
    records = [test for at, each in enumerate(results, 1) for test in lot(*each, start=10 * at, lot=str(at))]
    rows = judged("mean = 95", *records).listings[0].rows
    assert [row[-2] for row in rows[:3]] == ["fail", "pending", "pass"]
    assert "Failed as single tests" in rows[2][-1] and not rows[3][-1]


def test_a_lot_that_passes_closes_no_failure(held):
    state = judge(held("[acceptance.lots]\nmean = 95\nfloor = 92", *lot(93, 97, 98, layer="subgrade")))
    found = json.loads(json.dumps(state.to_dict()))
    assert (found["lots"][0]["verdict"], found["lots"][0]["failed_tests"]) == ("pass", ["1"])
    assert [each["id"] for each in found["open_failures"]] == ["1"] and not state.acceptable
    assert any("failed on its own" in each.summary for each in state.sections)


def test_a_lot_can_fail_where_every_test_passed(held):
    records = lot(93, 94, 95)
    assert judge(held("", *records)).acceptable
    assert not judge(held("[acceptance.lots]\nmean = 95", *records)).acceptable


def test_an_incomplete_lot_waits_unless_a_test_is_under_the_floor(judged):
    rules = "mean = 95\nfloor = 92"
    pending = {"method": "field-density", "id": "9", "layer": "fill", "lot": "1", "dry_density": "80 pcf"}
    found = [judged(rules, *each) for each in (lot(99, 99), lot(93, 93), lot(91), [*lot(99, 99, 99), pending])]
    assert [only(each)["verdict"] for each in found] == ["pending", "pending", "fail", "pending"]
    assert all(each.obstacles == 1 for each in found)


def test_invalid_tests_and_other_purposes_lift_no_mean(judged):
    found = only(judged("mean = 95", *lot(94, 94, 94, 115), *lot(104, start=5, purpose="contractor")))
    assert (found["tests"], found["verdict"]) == (["1", "2", "3"], "fail")
    assert "invalid: 4" in found["reasons"][-1]


def test_a_retest_replaces_its_test_in_that_test_s_lot(judged):
    first = lot(88, 96, 96, date="2026-05-01", station="1+00")
    retests = [
        density("1B", 96, retest_of="1A", date="2026-05-03", station="1+02"),
        density("1A", 89, retest_of="1", date="2026-05-02", station="1+01"),
    ]
    found = only(judged('by = "day"\nmean = 95', *retests, *first))
    assert (found["tests"], found["verdict"], found["failed_tests"]) == (["1B", "2", "3"], "pass", [])
    found = only(judged('by = "day"\nmean = 95\nretests = "ignore"', *retests, *first))
    assert (found["tests"], found["verdict"]) == (["1", "2", "3"], "fail")


def test_a_retest_replaces_a_pass_for_better_or_worse(judged):
    for result, verdict in ((99, "pass"), (91, "fail")):
        assert only(judged("mean = 95", *lot(94, 95, 95), density("1A", result, retest_of="1")))["verdict"] == verdict


@pytest.mark.parametrize("elsewhere", [{"station": "9+00"}, {"lift": "4"}, {"date": "2026-04-01"}, {"retest_of": "77"}])
def test_a_retest_of_other_ground_lifts_no_mean_but_is_held_to_the_floor(judged, elsewhere):
    place = {"station": "1+00", "lift": "3", "date": "2026-05-01"}
    about = place | {"retest_of": "1", "lot": "1"} | elsewhere
    found = only(judged("mean = 95", *lot(94, 95, 95, **place), density("R", 104, **about)))
    assert (found["tests"], found["verdict"]) == (["1", "2", "3"], "fail")
    assert only(judged("floor = 92", *lot(94, 95, 95, **place), density("R", 91, **about)))["verdict"] == "fail"


def test_the_repeat_of_an_invalid_test_is_a_first_result(judged):
    found = only(judged("mean = 95", *lot(115, 96, 96), density("1A", 96, retest_of="1", lot="1")))
    assert (sorted(found["tests"]), found["verdict"]) == (["1A", "2", "3"], "pass")


def test_lots_are_formed_from_a_messy_log(judged):
    names = ("3", "Lot 03", " lot-3", "3.0", "1-2", "12")
    records = [density(at, 96, lot=name, layer="Fill") for at, name in enumerate(names)]
    found = judged("", *records, density(9, 96, lot="3", layer="subgrade")).data["lots"]
    assert [(each["lot"], len(each["tests"])) for each in found] == [("1-2", 1), ("3", 4), ("12", 1), ("3", 1)]


def test_projects_part_lots_only_where_there_are_several(judged):
    assert len(judged("", *lot(96, project="A"), *lot(96, start=2)).data["lots"]) == 1
    assert len(judged("", *lot(96, project="A"), *lot(96, start=2, project="B")).data["lots"]) == 2


def test_a_test_in_no_lot_is_an_obstacle(judged):
    place = {"area": "Pad B", "lift": "2"}
    found = judged('by = ["area", "lift"]\nmean = 95', *lot(96, 96, 96, **place), density(4, 90, area="pad b"))
    assert (only(found)["lot"], found.obstacles) == ("area Pad B, lift 2", 1)
    assert found.data["tests_in_no_lot"][0]["lacks"] == ["lift"] and found.listings[1].keys == ["3"]


def test_named_layers_alone_form_lots(judged):
    rules = "mean = 99\n[acceptance.lots.layers.fill]\nmean = 95"
    found = judged(rules, *lot(96, 96, 96), density(4, 96, layer="subgrade"))
    assert (only(found)["verdict"], found.obstacles) == ("pass", 0)
    assert judged(rules, *lot(96, 96, 96), density(4, 91, layer="", required="90 %")).obstacles == 1


def test_without_rules_a_named_lot_is_described_and_not_judged():
    assert section(job(density(1, 96))) is None
    found = section(job(*lot(96, 98), density(3, 96)))
    assert (only(found)["mean"], only(found)["verdict"], found.obstacles) == ("97.00", "valid", 0)


@pytest.mark.parametrize(
    ("rules", "field"),
    [
        ("[acceptance.lots]\nmeen = 95", "meen"),
        ("[acceptance.lots]\nmean = 0.95", "mean"),
        ("[acceptance.lots]\nmean = 92\nfloor = 95", "floor"),
        ("[acceptance.lots]\nlower_limit = 96\nupper_limit = 95", "upper_limit"),
        ("[acceptance.lots]\nleast_pwl = 90", "lower_limit"),
        ("[acceptance.lots]\nlower_limit = 95\nleast_tests = 2", "least_tests"),
        ('[acceptance.lots]\nby = "week"', 1),
        ("[acceptance.lots]\npay = [{least = 90, percent = 100}]", "lower_limit"),
        ("[acceptance.lots]\nlower_limit = 95\npay = [{least = 90, percent = 55, per_point = 5}]", "percent"),
        ("[acceptance.lots]\nlower_limit = 95\npay = [{least = 9, percent = 5}, {least = 9, percent = 6}]", "least"),
        ("[acceptance.lots]\nlayers = 3", "layers"),
        ("[acceptance.lots.layers.subgrad]", "subgrad"),
        ("[acceptance.lots.layers.fill]\n[acceptance.lots.layers.embankment]", "embankment"),
        ("[acceptance.verification]\nsignificance = 0.05", "significance"),
    ],
)
def test_a_mistake_in_the_rules_is_an_error_on_an_empty_job(held, rules, field):
    with pytest.raises(InputError) as raised:
        check_rules(held(rules))
    assert raised.value.path[-1] == field


def compared(theirs, ours, *more):
    found = section(job(*lot(*ours), *lot(*theirs, start=50, purpose="contractor"), *more))
    assert found.obstacles == 0
    return json.loads(json.dumps(found.data, allow_nan=False))["verification"][0]


def test_the_contractor_s_means_and_scatter():
    # Each side has s = 1, so t is the difference over √(2/3). At 1 % with 4 degrees of freedom the table has 4.604.
    near, far = compared((99.7, 100.7, 101.7), (96, 97, 98)), compared((99.8, 100.8, 101.8), (96, 97, 98))
    assert (near["outcome"], near["t"]) == (
        "no-difference-shown",
        {"value": "4.532", "critical": "4.604", "differs": False},
    )
    assert (far["outcome"], far["t"]["value"], far["f"]["differs"]) == ("differs", "4.654", False)
    tight = compared((96.9, 97, 97.1), (95, 97, 99))
    assert (tight["outcome"], tight["f"]["value"], tight["f"]["critical"]) == ("differs", "400.000", "199.000")
    assert float(tight["t"]["critical"]) > 9  # Welch's test has about 2 degrees of freedom here.


def test_what_cannot_be_compared_says_so():
    assert compared((97, 97, 97), (96, 97, 98))["f"] == {"value": None, "critical": "199.000", "differs": True}
    assert compared((99, 99, 99), (96, 96, 96))["outcome"] == "not-compared"
    assert compared((99, 98, 97), ())["agency"]["tests"] == 0
    assert compared((99, 98, 97), (90, 96), density("1A", 97, retest_of="1"))["outcome"] == "not-compared"


def test_comparing_by_lot(held):
    records = [
        *lot(96, 97, 98),
        *lot(96, 97, 98, start=4, purpose="contractor"),
        *lot(96, start=7, lot="2", purpose="contractor"),
    ]
    found = section(held('[acceptance.verification]\nby = "lot"', *records)).data["verification"]
    assert [(each["lot"], each["outcome"]) for each in found] == [("1", "no-difference-shown"), ("2", "not-compared")]


def test_each_obstacle_of_a_lot_leads_to_what_would_clear_it(judged):
    records = *lot(96, 92, 93), *lot(97, start=4, lot="2"), density(5, 97)
    stray, failed, waiting = judged('mean = "95 %"\nleast_tests = 3', *records).blocking
    assert (stray.cleared_by, [each.action for each in stray.remedies]) == ("Give its lot.", ["revise"])
    assert [each.label for each in failed.remedies] == ["Retest 2", "Retest 3", "Retest 1"]
    assert (failed.covers, [each.id for each in failed.causes]) == ("lot", ["1", "2", "3"])
    assert [each.fields for each in waiting.remedies] == [{"layer": "embankment", "lot": "2"}]
