"""The daily report from files, read back from its PDF."""

import pytest

import sheepsfoot
from tests.reports.agency.paper import CURVE, assert_in_order, figure
from tests.reports.client_words import assert_fit_for_a_client
from tests.reports.test_pdf import pages
from tests.support import every_example, example

TEST = {"method": "field-density", "dry_density": "110 pcf", "moisture": "14 %", "date": "2026-04-08"}
TEST |= {"max_dry_density": "113 pcf", "optimum_moisture": "13 %", "required": "95 %"}


@pytest.fixture
def printed(tmp_path):
    def text_of(*records, **options):
        sheepsfoot.calc_all(records, **options).write(tmp_path / "day.pdf", report="daily")
        return assert_fit_for_a_client(tmp_path / "day.pdf")

    return text_of


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({}, "At least 95 % of the maximum dry density."),
        ({"required": "95 to 100 %"}, "95 to 100 % of the maximum dry density."),
        ({"required": "95% of D1557", "effort": "modified"}, "of the maximum dry density (modified Proctor)."),
        ({"moisture_window": "±2"}, "with moisture within 2 percentage points of optimum."),
        ({"moisture_window": "0 to 3"}, "with moisture from optimum to 3 percentage points above optimum."),
        ({"moisture_window": "-1 to +3"}, "from 1 percentage point below optimum to 3 percentage points above"),
        ({"moisture_window": "optimum or above"}, "with moisture no drier than optimum."),
        ({"moisture_window": "at most +3"}, "with moisture no wetter than 3 percentage points above optimum."),
        ({"moisture_window": "80 to 120 % of optimum"}, "with moisture 80 to 120 % of optimum."),
    ],
)
def test_the_specification_is_a_sentence(printed, limits, words):
    assert words in printed(TEST | limits)


def test_each_specification_is_said_once_with_its_tests(printed):
    text = printed(TEST | {"id": "1"}, TEST | {"id": "2", "required": "90 %"}, TEST | {"id": "3"})
    assert "A. Test 2: at least 90 %" in text and "B. Tests 1 and 3: at least 95 %" in text
    assert "97 90 A Pass" in text and text.count("at least") == 2


def test_a_column_and_its_legend_are_there_only_if_a_test_uses_them(printed):
    gauge = example("nuclear-soil")
    bare, full = printed(gauge), printed(gauge | {"probe_depth": "8 in", "percent_oversize": "11 %", "lift": "4"})
    for words in ("Probe", "8 in DT", "DT = direct transmission", "Rock", "corrected for rock", "Lift 4"):
        assert words in full and words not in bare
    assert "boxed" not in bare and "A boxed figure" in printed(gauge | {"required": "99 %"})


def test_a_day_of_every_field_test_gives_each_ones_result(tmp_path):
    tests = [
        sheepsfoot.calc(record | {"id": f"X{at}Y"}, *others) for at, (record, others) in enumerate(every_example())
    ]
    tests = [each for each in tests if each._sheet.method.field_test]
    assert {"sand-cone", "dcp", "lwd", "proof-roll"} <= {each.method for each in tests}
    sheepsfoot.Batch(each._sheet for each in tests).write(tmp_path / "day.pdf", report="daily")
    text = assert_fit_for_a_client(tmp_path / "day.pdf")
    rows = [each.partition("Y ") for each in text.split(" X")]
    for test in tests:
        judged = test._sheet.lines.get(test._sheet.method.field_test.judged[0].name)
        own = [row for name, _, row in rows if f"X{name}Y" == test._sheet.about.id]
        assert own and (judged is None or any(judged.text in row for row in own)), test.method


def test_a_firms_own_field_test_prints_its_results_and_its_limit(printed, tmp_path):
    definition = (
        '[tests.Vane]\nkind = "field"\n[tests.Vane.results]\nstrength = { unit = "psf", limit = "at least 900" }'
    )
    (tmp_path / "job.toml").write_text(definition, "utf-8")
    test = {"method": "own-test", "test_name": "Vane", "strength": "850"}
    text = printed(test | {"id": "V-1", "location": "Pond berm"}, profile=tmp_path / "job.toml")
    assert "Strength at least 900 psf." in text and "V-1 Pond berm 850 FAIL" in text


@pytest.mark.parametrize("ending", ["table", "remark", "narrative"])
def test_the_approval_never_stands_alone(ending, tmp_path):
    """The report grows by a line or two at a time, until it has passed the end of its first page."""
    lengths = set()
    for size in range(20, 46, 2):
        text = "Rolled and rolled again. " * 9 * size + "LAST"
        (tmp_path / "day.toml").write_text(
            f'narrative = "{text}"' if ending == "narrative" else 'number = "1"', "utf-8"
        )
        tests = [TEST | {"id": str(at)} for at in range(size if ending == "table" else 1)]
        last = {"table": {"location": "LAST"}, "remark": {"remarks": text}}.get(ending, {})
        batch = sheepsfoot.calc_all([*tests, TEST | last | {"id": "99"}])
        batch.write(tmp_path / "day.pdf", report="daily", details=tmp_path / "day.toml")
        found = pages(tmp_path / "day.pdf")
        assert "LAST" in found[-1] and "Reviewed by" in found[-1], size
        lengths.add(len(found))
    assert len(lengths) > 1


def test_a_row_says_that_its_maximum_is_its_own_molds(printed):
    curve = CURVE | {"id": "P-1"}
    text = printed(*figure("nc-test-1", "Figure 5", id="3", curve="P-1"), curve)
    # The manual's Figure 1 peaks at 113.6 pcf, and the mold of its Figure 5 gives 97.2.
    assert_in_order(text, "P-1", "113.6", "Own mold 97.2", "from the test's own mold. Curve P-1 is for comparison")


def test_a_row_says_that_its_maximum_is_its_curves_corrected_for_rock(printed):
    test = {name: value for name, value in TEST.items() if name not in ("max_dry_density", "optimum_moisture")}
    test, curve = test | {"curve": "P-1"}, CURVE | {"id": "P-1"}
    rock = {"percent_oversize": "15 %", "oversize_gravity": "2.65", "oversize_moisture": "2 %"}
    assert "that of curve P-1, corrected for this test's rock" in printed(test | rock, curve)
    assert "The maximum" not in printed(test, curve)
