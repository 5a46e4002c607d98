"""Bad readings, references between tests, and suggested slips."""

import pytest

import sheepsfoot
from tests.support import calc, codes, example, message, refusal, run, values


@pytest.mark.parametrize(
    ("method", "changes", "code", "field", "words"),
    [
        ("nc-test-1", {"soil": None}, "missing-reading", "soil", "is missing"),
        ("nc-test-1", {"soill": "1 g"}, "unknown-field", "soill", 'Did you mean "soil"'),
        ("nc-test-1", {"soil": "3 stone"}, "unknown-unit", "soil", "Use g, kg"),
        ("nc-test-1", {"soil": "1589 ft3"}, "wrong-unit", "soil", "is a volume"),
        ("nc-test-1", {"soil": "-1589 g"}, "impossible", "soil", "negative"),
        ("nc-test-1", {"soil": float("nan")}, "not-a-number", "soil", "not a number"),
        ("nc-test-1", {"soil": 10**5000}, "not-a-number", "soil", "not a number"),
        ("nc-test-1", {"soil": 1589, "units": None}, "missing-unit", "soil", "has no unit"),
        (
            "nc-test-1",
            {"moisture": {"wet": "300 g", "dry": "368 g"}},
            "impossible",
            "moisture dry",
            "more than the wet",
        ),
        ("proctor", {"mold_volume": "0 ft3"}, "impossible", "mold_volume", "zero"),
        ("proctor", {"units": "imperial"}, "unknown-choice", "units", '"us" or "si"'),
        ("proctor", {"profile": "ncdt"}, "unknown-profile", "profile", 'Did you mean "ncdot"'),
        ("proctor", {"profile": "../x.toml"}, "unknown-profile", "profile", "built-in"),
        ("proctor", {"date": "03/04/25"}, "ambiguous-date", "date", "year first"),
    ],
    ids=range(14),
)
def test_an_error_names_the_field_the_cause_and_the_fix(method, changes, code, field, words):
    error = refusal(method, **changes)
    assert (error.code, error.place.field) == (code, field) and words in error.message


def field_test(**changes):
    return example("field-density", **{"max_dry_density": None} | changes)


def test_a_curve_may_come_after_the_test_that_names_it():
    batch = sheepsfoot.calc_all(field_test(id="1", curve="P"), example("proctor", id="P"))
    assert str(batch["1"]["max_dry_density"]) == "113.6 pcf"


def test_a_numbered_curve_that_is_not_run_yet_is_awaited_though_a_test_has_its_number():
    batch = sheepsfoot.calc_all(field_test(id="1", curve="1"), field_test(id="2", curve="1"))
    assert [test.verdict for test in batch] == ["pending", "pending"]


def test_an_id_that_looks_like_a_quantity_does_not_choose_the_form():
    for curve, density, form in (("2L", "110 pcf", "us"), ("3CY", "1760 kg/m3", "si")):
        result = calc({"method": "field-density", "dry_density": density, "curve": curve})
        assert (result.units, result.verdict) == (form, "pending")


def test_a_profile_of_only_spaces_gives_way_to_the_calls():
    record = {"method": "field-density", "dry_density": "100 pcf", "max_dry_density": "120 pcf", "layer": "embankment"}
    assert calc(record | {"profile": " "}, profile="ncdot").verdict == "fail"


def test_naming_a_test_that_is_no_curve_is_an_error():
    batch = sheepsfoot.calc_all(field_test(id="1", curve="M"), example("moisture", id="M"))
    assert [error.code for error in batch.errors] == ["wrong-reference"]


def _corrections(count, last):
    links = [{"id": f"C{n}", "curve": f"C{n + 1}" if n + 1 < count else last} for n in range(count)]
    return [example("oversize", max_dry_density=None, optimum_moisture=None, **link) for link in links]


def test_a_long_chain_is_followed_and_a_long_circle_is_found():
    assert calc(*_corrections(200, "not run")).verdict == "pending"
    with pytest.raises(sheepsfoot.InputError, match="circle"):
        calc(*_corrections(200, "C0"))


def slip(result):
    return message(result, "possible-slip")


def test_two_readings_swapped():
    error = refusal("nc-test-1", moisture={"wet": "300 g", "dry": "336 g"})
    assert "moisture wet (300 g) and moisture dry (336 g) are swapped" in error.message


def test_two_digits_transposed():
    result = run("nuclear-soil", wet_densities=["121.6 pcf", "132.4 pcf"])
    assert "One slip would explain it: wet_densities 2 (132.4 pcf) is 123.4 with two digits transposed" in slip(result)
    assert result.verdict == "invalid" and result.to_dict()["record"]["wet_densities"][1] == "132.4 pcf"


def test_pounds_for_grams():
    assert "soil (3.503 g) is in lb, not g" in slip(run("nc-test-1", soil="3.503 g"))


def test_one_unit_for_every_reading():
    assert "every density is in kg/m³, not pcf" in slip(
        run("field-density", wet_density="1963 pcf", max_dry_density="1783 pcf")
    )


def test_a_forgotten_tare():
    assert "soil (2300 g) still includes its container" in slip(run("nc-test-1", soil="2300 g"))
    result = run("field-density", moisture={"wet": "538.4 g", "dry": "533.8 g"})
    assert "moisture tare was left out" in slip(result)


def test_nothing_is_suggested_for_a_plain_failure_or_where_no_one_slip_would_do():
    failed = run("field-density", wet_density="115.2 pcf")
    assert (failed.verdict, slip(failed)) == ("fail", "")
    hopeless = run("field-density", wet_density="777 pcf", max_dry_density="3 pcf", moisture="555 %")
    assert "implausible" in codes(hopeless) and slip(hopeless) == ""


def test_a_file_that_is_wrong_throughout_gets_only_its_first_slips():
    batch = sheepsfoot.calc_all([example("field-density", wet_density="1225 pcf")] * 30)
    assert [bool(slip(test)) for test in batch] == [True] * 20 + [False] * 10
    assert len(batch.notices) == 1 and values(batch.tests[0], "wet_density") == "1225.0"
