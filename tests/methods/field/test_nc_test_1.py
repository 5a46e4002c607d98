from fractions import Fraction

import pytest
from hypothesis import example as case
from hypothesis import given
from hypothesis import strategies as st

from tests.reports.agency.paper import CURVE
from tests.support import codes, message, refusal, rounded, run, values

M = "nc-test-1"
FIGURE_6 = {"units": "si", "hole_first": "190 cm3", "hole_second": "1095 cm3", "soil": "1.589 kg"}
NO_MOLD = {"mold": None, "mold_and_soil": None, "mold_moisture": None}
ROAD = ("hole_volume", "wet_density", "sample_water", "moisture", "dry_density")
MOLD = ("mold_soil", "mold_wet_density", "mold_sample_water", "optimum_moisture", "max_dry_density")
"""Figure 1: 113.6 pcf at 13.6 %."""


def test_figure_5():
    result = run(M)
    assert values(result, *ROAD) == ("0.03200", "109.5", "32", "11.9", "97.9")
    assert values(result, *MOLD) == ("1663", "110.0", "35", "13.2", "97.2")
    assert (values(result, "percent_compaction"), result.verdict, codes(result, "warning")) == ("100.7", "pass", set())


def test_figure_6():
    result = run(M, **FIGURE_6)
    assert values(result, *ROAD) == ("905", "1755.8", "32", "11.9", "1569.1")
    assert values(result, *MOLD) == ("1.663", "1761.7", "35", "13.2", "1556.3")
    assert (values(result, "percent_compaction"), result.verdict) == ("100.8", "pass")


@pytest.mark.parametrize(
    ("code", "inside", "outside"),
    [
        ("hole-size", {"hole_second": "0.03425 ft3"}, {"hole_second": "0.03424 ft3"}),
        ("hole-size", FIGURE_6 | {"hole_second": "969 cm3"}, FIGURE_6 | {"hole_second": "968 cm3"}),
        ("scale-check", {"scale_check": "1999 g"}, {"scale_check": "1998.9 g"}),
        ("scale-check", {"scale_check": "2001 g"}, {"scale_check": "2001.1 g"}),
        ("overfilled", {"excess": "1/4 in"}, {"excess": "3/16 in"}),
        ("overfilled", {"excess": "1/2 in"}, {"excess": "9/16 in"}),
        ("overfilled", FIGURE_6 | {"excess": "1/2 in"}, FIGURE_6 | {"excess": "14 mm"}),
        ("overfilled", FIGURE_6 | {"excess": "6 mm"}, FIGURE_6 | {"excess": "5 mm"}),
        ("too-much-aggregate", {"percent_aggregate": "33 %"}, {"percent_aggregate": "34 %"}),
        ("sample-mass", {}, {"moisture": {"wet": "299 g", "dry": "268 g"}}),
        ("sample-mass", {}, {"moisture": {"wet": "349 g", "dry": "318 g", "tare": "50 g"}}),
        ("sample-mass", {}, {"mold_moisture": {"wet": "299 g", "dry": "265 g"}}),
        ("wrong-effort", {"layer": "embankment"}, {"layer": "ABC"}),
        ("above-zero-air-voids", {}, {"mold_and_soil": "4400 g"}),
    ],
)
def test_each_rule_on_both_sides(code, inside, outside):
    assert code not in codes(run(M, **inside))
    assert code in codes(run(M, **outside), "invalid")


def test_a_tare_comes_off_the_dry_soil():
    assert values(run(M, moisture={"wet": "350 g", "dry": "318 g", "tare": "50 g"}), "moisture") == "11.9"


@pytest.mark.parametrize(
    ("form", "field", "inside", "outside"),
    [
        ({}, "max_dry_density", "99.2 pcf", "99.3 pcf"),
        ({}, "max_dry_density", "95.2 pcf", "95.1 pcf"),
        ({}, "optimum_moisture", "15.2 %", "15.3 %"),
        ({}, "optimum_moisture", "11.2 %", "11.1 %"),
        (FIGURE_6, "max_dry_density", "1588.3 kg/m3", "1588.4 kg/m3"),
        (FIGURE_6, "max_dry_density", "1524.3 kg/m3", "1524.2 kg/m3"),
    ],
)
def test_step_37_compares_with_the_curve_and_still_judges_on_the_mold(form, field, inside, outside):
    assert "curve-comparison" not in codes(run(M, **form, **{field: inside}))
    apart = run(M, **form, **{field: outside})
    assert "curve-comparison" in codes(apart, "warning")
    assert values(apart, "percent_compaction") == ("100.8" if form else "100.7")


def test_the_mold_is_compared_with_a_named_curve():
    result = run(M, CURVE, curve="1")
    assert float(values(result, "curve_density_difference")) == pytest.approx(97.2 - 113.6, abs=0.11)
    assert "curve-comparison" in codes(result, "warning")


def test_the_mold_is_compared_with_a_curve_as_corrected_for_its_rock():
    rocky = CURVE | {"procedure": "A", "percent_oversize": "20 %", "oversize_gravity": "2.650"}
    whole = 100 / (80 / 113.6 + 20 / (2.65 * 62.4))
    difference = values(run(M, rocky, curve="1"), "curve_density_difference")
    assert float(difference) == pytest.approx(97.2 - whole, abs=0.2)


def test_a_missing_curve_does_not_hold_up_a_test_with_its_own_mold():
    result = run(M, curve="9")
    assert (result.verdict, values(result, "curve_density_difference")) == ("pass", None)
    assert "nothing" in message(result, "no-comparison")
    copied = run(M, curve="9", max_dry_density="98.0 pcf")
    assert values(copied, "curve_density_difference") == "-0.8"
    assert "this record" in message(copied, "no-comparison")


def test_a_curve_stands_in_for_the_mold():
    assert run(M, **NO_MOLD).verdict == "pending"
    assert values(run(M, **NO_MOLD, max_dry_density="98.4 pcf"), "percent_compaction") == "99.5"
    result = run(M, CURVE, **NO_MOLD, curve="1")
    assert (float(values(result, "percent_compaction")), result.verdict) == (pytest.approx(86.2, abs=0.11), "fail")


def test_grams_written_in_the_metric_form_s_kilogram_box_are_no_pass():
    assert "implausible" in codes(run(M, **FIGURE_6 | {"soil": "1589"}), "invalid")


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"mold": "3504 g", "mold_and_soil": "1841 g"}, ("mold_and_soil",)),
        ({"mold": None}, ("mold",)),
        ({"mold_moisture": None}, ("mold_moisture",)),
        ({"mold_and_soil": None}, ("mold_soil",)),
        ({"mold_soil": "1663 g"}, ("mold_and_soil",)),
        (NO_MOLD | {"excess": "1 in", "max_dry_density": "97.2 pcf"}, ("mold_soil",)),
        ({"percent_oversize": "10 %"}, ("percent_oversize",)),
        ({"oversize_gravity": "2.65"}, ("percent_oversize",)),
        ({"moisture": {"wet": "268 g", "dry": "300 g"}}, ("moisture", "dry")),
        ({"moisture": {"wet": "3000 g", "dry": "2680 g"}}, ("moisture", "wet")),
        (FIGURE_6 | {"moisture": {"wet": "3000 g", "dry": "2680 g"}}, ("moisture", "wet")),
    ],
)
def test_bad_input_names_its_field(changes, path):
    assert refusal(M, **changes).path == path


@given(
    st.booleans(),
    st.integers(2750, 4000),
    st.integers(14_000, 20_000),
    st.integers(20, 90),
    st.integers(1500, 1950),
    st.integers(20, 90),
)
@case(True, 4000, 19_278, 49, 1663, 49)  # Wet density 106.25, and both moistures 12.25.
@case(True, 3200, 17_462, 80, 1819, 80)  # Both dry densities 100.25.
@case(True, 3200, 18_441, 40, 1996, 40)  # 115.5 over 120.0 is 96.25.
@case(False, 3200, 19_208, 49, 1663, 49)  # Both moistures 12.25.
def test_against_fractions(us, size, decigrams, water, mold_soil, mold_water):
    soil = Fraction(decigrams, 10)
    if us:
        hole = {"hole_first": "0 ft3", "hole_second": f"{size}e-5 ft3"}
        wet, mold_wet = soil / (Fraction(size, 10**5) * Fraction("453.6")), mold_soil * 30 / Fraction("453.6")
    else:
        cm3 = size * 2 // 5
        hole = {"units": "si", "hole_first": "0 cm3", "hole_second": f"{cm3} cm3"}
        wet, mold_wet = soil / cm3 * 1000, Fraction(mold_soil * 1000, 944)
    dry, maximum = (
        rounded(rounded(density, 1) * 100 / (100 + rounded(Fraction(lost, 4), 1)), 1)
        for density, lost in ((wet, water), (mold_wet, mold_water))
    )
    result = run(
        M,
        **hole,
        soil=f"{decigrams}e-1 g",
        moisture={"wet": f"{400 + water} g", "dry": "400 g"},
        mold_and_soil=f"{1841 + mold_soil} g",
        mold_moisture={"wet": f"{400 + mold_water} g", "dry": "400 g"},
    )
    found = values(result, "wet_density", "dry_density", "max_dry_density", "percent_compaction")
    assert [*map(Fraction, found)] == [rounded(wet, 1), dry, maximum, rounded(100 * dry / maximum, 1)]
