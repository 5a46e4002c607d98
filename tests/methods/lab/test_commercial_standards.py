"""Limits, sieving, washing and quick drying by the standards that a commercial laboratory follows."""

import re

import pytest

import sheepsfoot
from sheepsfoot.methods import find_method
from tests.reports.test_pdf import pages
from tests.support import calc, codes, example, printed, run


def one_point(*points, **fields):
    closures = [{"blows": str(blows), "moisture": f"{moisture} %"} for blows, moisture in points]
    return calc({"method": "liquid-limit", "standard": "D4318", "procedure": "B", "points": closures, **fields})


def sieved(standard, rows, **fields):
    sieves = [{"size": size, "cumulative_retained": f"{grams} g"} for size, grams in rows.items()]
    return calc({"method": "particle-size", "units": "us", "standard": standard, "sieves": sieves, **fields})


def washed(standard, **fields):
    return calc({"method": "particle-size", "standard": standard, "dry_mass": "500.0 g", **fields})


def heated(standard, *masses, **fields):
    record = {"method": "moisture", "standard": standard, "wet": "300.0 g", "dry": f"{masses[-1]} g"}
    return calc(record | {"drying": [f"{mass} g" for mass in masses]} | fields)


@pytest.mark.parametrize(
    ("method", "standard", "title"),
    [
        ("liquid-limit", "D4318", "Liquid limit (ASTM D4318)"),
        ("plastic-limit", "ASTM D4318", "plasticity index (ASTM D4318)"),
        ("particle-size", "D6913", "(ASTM D6913 and D1140)"),
        ("particle-size", "ASTM C136/C117", "(ASTM C136 and C117)"),
        ("moisture", "D4643", "Moisture content (ASTM D4643)"),
        ("moisture", "D4959", "Moisture content (ASTM D4959)"),
        ("cbr", "D1883", "(ASTM D1883)"),
    ],
)
def test_an_astm_test_prints_nothing_of_aashto(method, standard, title, tmp_path):
    (test := run(method, standard=standard)).write(tmp_path / "test.pdf")
    text = " ".join(" ".join(pages(tmp_path / "test.pdf")).split())
    # The caution is for whoever checks the worksheet, and not for the client.
    assert title in text and "not checked" not in text and "not checked" in " ".join(str(test).split())
    assert not re.search(r"AASHTO|\bT \d|Kansas|WAQTC", text)


def test_a_test_that_names_no_standard_is_still_aashtos():
    assert "Liquid limit (AASHTO T 89)" in str(run("liquid-limit"))
    assert "(AASHTO T 27 and T 11)" in str(run("particle-size", standard="T 27"))


@pytest.mark.parametrize("method", ["liquid-limit", "plastic-limit", "particle-size"])
def test_the_commercial_profile_chooses_astm(method):
    assert "(ASTM D" in str(calc(example(method), profile="commercial")).splitlines()[0]


@pytest.mark.parametrize(("blows", "invalid"), [(19, True), (20, False), (30, False), (31, True)])
def test_one_point_takes_20_to_30_blows(blows, invalid):
    assert ("one-point-blows" in codes(one_point((blows, 40), (blows, 40)), "invalid")) == invalid


def test_the_two_closures_must_agree():
    assert one_point((23, 40.4), (25, 40.0)).verdict == "valid"
    assert codes(one_point((22, 40.6), (25, 40.0)), "invalid") == {"closures-disagree"}
    assert one_point((25, 41.0), (25, 40.0)).verdict == "valid"
    assert codes(one_point((25, 41.1), (25, 40.0)), "invalid") == {"closures-disagree"}
    assert codes(one_point((25, 40.0)), "warning") == {"single-point"}


def test_only_t_89_asks_the_flow_curve_for_a_span():
    points = (28, 39.5), (25, 40.0), (21, 40.8)
    assert one_point(*points, procedure="A").verdict == "valid"
    assert codes(one_point(*points, procedure="A", standard="T 89"), "invalid") == {"blow-ranges"}


@pytest.mark.parametrize(
    ("trials", "warnings"),
    [
        (["20.0 %", "21.4 %"], set()),
        (["20.0 %", "21.5 %"], {"trials-disagree"}),
        (["20.0 %"], {"single-trial"}),
        ([{"wet": "6.00 g", "dry": "5.00 g"}, "20 %"], set()),
        ([{"wet": "5.99 g", "dry": "5.00 g"}, "20 %"], {"sample-mass"}),
    ],
)
def test_the_plastic_limit_is_the_mean_of_two(trials, warnings):
    assert codes(run("plastic-limit", standard="D4318", trials=trials), "warning") == warnings


@pytest.mark.parametrize(
    ("standard", "fine", "expected"), [("C136", 943, "5.7"), ("T 27", 876, "12"), ("D6913", 943, "6")]
)
def test_each_standard_rounds_what_it_reports(standard, fine, expected):
    result = sieved(standard, {"3/8 in": 0, "No. 4": "325.4", "No. 200": fine}, dry_mass="1000.0 g")
    # 67.46 % is 67, although it prints as 67.5.
    assert [printed(result, f"sieves {row} passing_as_reported") for row in (2, 3)] == ["67", expected]


def test_d6913_b_reports_the_tenths():
    assert "As reported" not in str(sieved("D6913", {"No. 4": 0, "No. 200": 50}, dry_mass="200 g", procedure="B"))


def test_a_split_sample_is_scaled_by_what_passed_the_split():
    rows = {"1 in": 0, "No. 4": "8800.0", "No. 40": "250.0", "No. 200": "400.0"}
    masses = {"dry_mass": "13050.0 g", "dry_specimen_mass": "500.0 g", "washed_mass": "405.0 g"}
    result = sieved("D6913", rows, split_sieve="No. 4", **masses)
    # A half, a fifth and 19 % of 32.6.
    names = ("passing_no_4", "passing_no_40", "fines", "washed_fines")
    assert [printed(result, name) for name in names] == ["32.6", "16.3", "6.5", "6.2"]
    with pytest.raises(sheepsfoot.InputError, match="specimen passed is missing"):
        sieved("D6913", rows, **masses)


@pytest.mark.parametrize(("standard", "least"), [("C136", 5000), ("T 27", 5000), ("D6913", 1300)])
def test_each_standard_has_its_least_sample(standard, least):
    for mass, is_light in ((least, False), (least - 1, True)):
        result = sieved(standard, {"1 in": 0, "3/4 in": 50}, dry_mass=f"{mass} g")
        assert ("sample-mass" in codes(result, "warning")) == is_light


@pytest.mark.parametrize(("held", "frame", "over"), [(200, "8 in", False), (201, "8 in", True), (201, "12 in", False)])
def test_an_overloaded_sieve_is_pointed_out(held, frame, over):
    result = sieved("C136", {"No. 4": 300, "No. 8": 300 + held}, dry_mass="1000 g", sieve_diameter=frame)
    assert ("sieve-overloaded" in codes(result, "warning")) == over


@pytest.mark.parametrize("standard", ["D1140", "C117", "T 11"])
def test_a_wash_alone_gives_the_fines(standard):
    assert printed(washed(standard, washed_mass="438.0 g"), "fines") == "12.4"
    with pytest.raises(sheepsfoot.InputError, match="is more than the dry mass"):
        washed(standard, washed_mass="501 g")
    with pytest.raises(sheepsfoot.InputError, match="only washes"):
        run("particle-size", standard=standard)


def test_a_wash_alone_classifies_a_clay():
    wash = {"method": "particle-size", "id": "W", "standard": "D1140", "dry_mass": "200 g", "washed_mass": "20 g"}
    soil = {"method": "classification", "particle_size_test": "W", "liquid_limit": "40", "plastic_limit": "20"}
    assert printed(calc(soil, wash), "uscs_name").lower() == "lean clay"


def test_the_us_form_names_us_sieves():
    rows = {"37.5 mm": 0, "3/8 in": 100, "2.36 mm": 300, "No. 30": 500, "#200": 900}
    us, si = (str(sieved("C136", rows, dry_mass="1000 g", units=units)) for units in ("us", "si"))
    assert "1-1/2 in" in us and "No. 10 (between No. 30 and No. 8)" in " ".join(us.split())
    assert "1-1/2 in" not in si and "No. 8" not in si


def test_every_us_name_reads_back_as_its_sieve():
    size = find_method("particle-size").readings.declared["max_size"]
    for name, opening in {"1-1/2 in": "37.5", "3/8 in": "9.5", "2-1/2 in": "63", "No. 60": "0.250"}.items():
        assert size.parse(name).digits == opening


def test_a_microwave_step_is_a_share_of_the_wet_sample():
    # 0.3 g is 0.10 % of the wet 300 g, and 0.12 % of 250.3 g.
    assert heated("D4643", "250.3", "250.0").verdict == "valid"
    assert codes(heated("D4643", "250.4", "250.0"), "invalid") == {"constant-mass"}
    assert codes(heated("D4959", "250.3", "250.0"), "invalid") == {"constant-mass"}
    assert printed(heated("D4959", "250.2", "250.0"), "moisture") == "20.0"


def test_a_lower_dry_mass_is_one_more_heating():
    assert codes(heated("D4643", "250.1", "250.0", dry="249.0 g"), "invalid") == {"constant-mass"}


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"burned": True}, "sample-burned"),
        ({"heat_source": "oven"}, "heat-source"),
        ({"gypsum_or_organic": True}, "unsuited-soil"),
        ({"max_size": "3/4 in"}, "sample-mass"),
        ({"oven_moisture": "18.9 %"}, "oven-differs"),
    ],
)
def test_the_rules_of_quick_drying(fields, code):
    sound = {"heat_source": "microwave", "max_size": "No. 4", "oven_moisture": "19.0 %"}
    assert code not in codes(heated("D4643", "250.0", "250.0", **sound))
    assert code in codes(heated("D4643", "250.0", "250.0", **sound | fields))
