"""What the Kansas profile changes, each against the same record without it."""

from tests.support import calc, codes, column, example, values


def both(record):
    return calc(record), calc(record, profile="kdot")


def test_it_requires_nothing_of_its_own():
    assert calc(example("kt-51", required=None, layer="embankment"), profile="kdot").verdict == "valid"


def test_compaction_is_judged_in_tenths():
    plain, kansas = both(example("nuclear-soil", max_dry_density="111.5 pcf"))
    assert (plain.verdict, kansas.verdict, values(kansas, "percent_compaction")) == ("pass", "fail", "94.8")


def test_a_speedy_out_of_calibration_is_invalid():
    plain, kansas = both(example("speedy-moisture", date="2026-05-12", calibrated="2025-05-11"))
    assert (plain.verdict, kansas.verdict) == ("valid", "invalid")


def test_a_curve_takes_the_mold_factor_and_need_only_bracket_its_optimum():
    masses = {"6.0": "6.30 kg", "7.5": "6.38 kg", "8.9": "6.40 kg", "10.7": "6.42 kg"}
    points = [{"moisture": moisture, "mold_and_soil": mass} for moisture, mass in masses.items()]
    record = {"method": "proctor", "units": "si", "standard": "T 99", "procedure": "A", "mold": "4.29 kg"}
    kansas = calc(record | {"points": points}, profile="kdot")
    assert column(kansas, "points", "wet_density") == ["2130.6", "2215.4", "2236.6", "2257.8"]
    assert "curve-points" not in codes(kansas)
    assert "curve-points" in codes(calc(record | {"points": points, "mold_factor": "1060"}))


def test_a_flow_curve_has_whole_moistures():
    points = [{"blows": blows, "moisture": moisture} for blows, moisture in ((33, 38.1), (24, 40.4), (17, 41.9))]
    plain, kansas = both({"method": "liquid-limit", "procedure": "A", "points": points})
    assert column(plain, "points", "whole_moisture") == [None] * 3
    assert column(kansas, "points", "whole_moisture") == ["38", "40", "42"]
