"""The acceptance report of a troubled job tells its client every open matter, and nothing that is meant for staff."""

import json

import pytest

from tests.acceptance.failure_jobs import accepted, seen
from tests.acceptance.jobs import density
from tests.acceptance.test_inspections import soft
from tests.reports.client_words import assert_fit_for_a_client
from tests.support import command, example


def troubled(layer):
    def at(name, percent, **more):
        return density(name, percent, **{"layer": layer, "date": "2026-04-08", "station": "10+00"} | more)

    return [
        *(at(number, "99.0", station=f"{number}+00", moisture="12.0 %") for number in range(20, 32)),
        at(1, 80),
        at(2, 99, retest_of="1", station="14+00"),
        at(3, 80),
        accepted("3", layer=layer, date="2026-04-09"),
        at(4, 99, max_dry_density=None, curve="P-9"),
        at(5, "heavy"),
        at(6, 99, retest_of="77"),
        at(7, 99, required="50 %"),
        at(8, 99, lift_thickness="thick", purpose="assurance"),
        example("nuclear-soil", id="9", layer=layer, wet_densities=["300 pcf", "300 pcf"], curve=None),
        seen("OB-1", "too rocky to run", layer=layer),
        {"method": "placement", "id": "PL-1", "layer": layer, "date": "2026-04-01", "volume": "90000 yd3"},
        soft(),
    ]


@pytest.mark.parametrize(
    ("profile", "layer"), [("commercial", "landscape fill"), ("ncdot", "embankment"), ("own", "fill")]
)
def test_a_troubled_job(tmp_path, profile, layer):
    (tmp_path / "tests.json").write_text(json.dumps(troubled(layer)), "utf-8")
    (own := tmp_path / "own-rules.toml").write_text('[layers.fill]\nrequired = "95 %"\n', "utf-8")
    chosen = ("--profile", own if profile == "own" else profile)
    assert "Review flags" in command("accept", tmp_path / "tests.json", *chosen).out
    command("accept", tmp_path / "tests.json", *chosen, "--out", tmp_path / "job.pdf")
    text = assert_fit_for_a_client(tmp_path / "job.pdf")
    for words in ("Not acceptable yet", "Discrepancy in footing bearing: Soft clay", "could not be read"):
        assert words in text
    assert profile == "ncdot" or "Section 11" not in text
