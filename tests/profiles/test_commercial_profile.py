import pytest

from sheepsfoot.profiles import built_in
from tests.support import calc, codes, example, message, refusal, run, values

LAB = ("moisture", "sand-calibration")


def density(layer, dry, moisture="12.0 %", **more):
    job = {"method": "field-density", "units": "us", "profile": "commercial", "layer": layer}
    curve = {"max_dry_density": "100.0 pcf", "optimum_moisture": "12.0 %"}
    return calc(job | curve | {"dry_density": f"{dry:.1f} pcf", "moisture": moisture} | more)


def test_it_says_that_it_is_no_agency_s():
    assert all(words in built_in("commercial").source for words in ("Typical", "no agency", "specification governs"))


@pytest.mark.parametrize(
    ("layer", "required", "effort", "other"),
    [
        ("landscape fill", 90, "D698", "D1557"),
        ("general fill", 95, "D698", "D1557"),
        ("trench backfill", 95, "D698", "D1557"),
        ("wall backfill", 95, "D698", "D1557"),
        ("structural fill", 95, "D1557", "D698"),
        ("pavement subgrade", 95, "D1557", "D698"),
        ("aggregate base", 95, "D1557", "D698"),
    ],
)
def test_each_layer_is_judged_to_a_tenth_against_its_own_effort(layer, required, effort, other):
    assert [density(layer, dry, effort=effort).verdict for dry in (required, required - 0.1)] == ["pass", "fail"]
    assert codes(density(layer, required, effort=other), "invalid") == {"wrong-effort"}


@pytest.mark.parametrize(("layer", "points"), [("structural fill", 2), ("pavement subgrade", 2), ("general fill", 3)])
@pytest.mark.parametrize("side", [-1, 1])
def test_the_moisture_window(layer, points, side):
    verdicts = [density(layer, 96, f"{12 + side * off:.1f} %").verdict for off in (points, points + 0.1)]
    assert verdicts == ["pass", "fail"]


def test_oversize_is_corrected_by_d4718():
    rock = {"percent_oversize": "20 %", "oversize_gravity": "2.650", "oversize_moisture": "2.0 %"}
    # Annex A takes water at 62.4 pcf.
    lines = density("general fill", 104, "10.0 %", **rock).to_dict()["lines"]
    assert "62.42" in next(line["working"] for line in lines if line["name"] == "oversize_density")


@pytest.mark.parametrize(
    ("method", "standard"),
    [("moisture", "D2216"), ("nuclear-soil", "D6938"), ("sand-cone", "D1556"), ("sand-calibration", "D1556")],
)
def test_a_record_that_names_no_standard_follows_astm(method, standard):
    result = run(method, profile="commercial", layer=None if method in LAB else "general fill", procedure=None)
    assert values(result, "standard") == standard
    assert "Standard" not in message(result, "default-used")


def test_moisture_takes_procedure_b_unless_the_record_says_otherwise():
    def dried(**more):
        # 12.46 %, of a sample that only procedure A and T 265 accept at this size.
        sample = {"wet": "337.38 g", "dry": "300 g", "max_size": "3/8 in"}
        result = calc({"method": "moisture", "profile": "commercial", **sample, **more})
        return (*values(result, "procedure", "moisture"), result.verdict)

    assert dried() == dried(standard="D2216") == ("B", "12.5", "invalid")
    assert dried(procedure="A") == (None, "12", "valid")
    assert dried(standard="T 265") == (None, "12.5", "valid")


def test_a_proctors_standard_is_never_guessed():
    job = {"profile": "commercial", "standard": None}
    assert refusal("proctor", procedure="C", **job).path == ("standard",)
    test = {"method": "field-density", "profile": "commercial", "layer": "structural fill", "curve": "P"}
    result = calc(test | {"dry_density": "112 pcf", "moisture": "14 %"}, example("proctor", id="P", **job))
    assert codes(result, "invalid") == {"wrong-effort"}
