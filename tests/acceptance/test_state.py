import json
import re
import tomllib
from collections import Counter

import pytest

import sheepsfoot
from examples.make_highway import FOLDER, write_job
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.state import check_rules, judge
from sheepsfoot.demo.highway import highway
from sheepsfoot.profiles import built_in, profile_names
from tests.acceptance.jobs import density, job
from tests.support import ROOT, command


def accept(*records):
    return sheepsfoot.accept(records, profile="waqtc")


def plain(test_id, percent, **more):
    return density(test_id, percent, **{"required": "95 %"} | more)


def test_a_job_with_nothing_in_the_way_is_acceptable_and_says_what_was_not_judged():
    found = accept(plain(1, 96))
    assert found and found.acceptable and "no frequency" in found.summary
    assert found.to_dict()["open_failures"] == found.open_failures == []


@pytest.mark.parametrize(
    "doubt",
    [
        plain(2, 94),
        plain(2, 96, max_dry_density=None, curve="P-9"),
        plain(2, 96, dry_density="ninety"),
        plain(2, 80, required=None),
        {"method": "observation", "id": "OB-1", "observed": "pumping"},
    ],
    ids=["failed", "pending", "unreadable", "no requirement", "pumping"],
)
def test_no_doubt_is_accepted(doubt):
    found = accept(plain(1, 96), doubt)
    assert not found and found.to_dict()["acceptable"] is False and found.summary.startswith("Not acceptable")


@pytest.mark.parametrize("records", [[], [plain(1, 96, purpose="contractor")], [plain(1, 120)]])
def test_a_job_with_no_counting_test_is_not_acceptable(records):
    found = accept(*records)
    assert not found.acceptable and "No density test counts" in found.summary


def test_an_invalid_test_is_listed_and_is_no_obstacle():
    found = accept(plain(1, 96), plain(2, 120))
    assert found.acceptable and [(each["id"], each["verdict"]) for each in found.to_dict()["not_counted"]] == [
        ("2", "invalid")
    ]


def test_the_summary_of_a_layer():
    retest = plain("2A", 97.0, layer="EMBANKMENT")
    others = plain(3, 99, purpose="information"), plain(4, 120), density(1, 100.5, layer="subg")
    embankment, subgrade = judge(job(plain(1, 95.1), plain(2, 93.2), retest, *others)).to_dict()["layers"]
    assert list(embankment.values()) == ["embankment", ["95"], 3, 2, 1, 1, 1, "93.2", "95.1", "97.0"]
    assert (subgrade["layer"], subgrade["required"], subgrade["mean"]) == ("subgrade", ["100"], "100.5")


def test_a_pass_under_a_laxer_requirement_is_pointed_out():
    state = judge(job(density(1, 92, required="90 %"), density(2, 96), plain(3, 96, profile="waqtc")))
    assert [each["id"] for each in state.to_dict()["other_requirements"]] == ["1", "3"]


@pytest.mark.parametrize("name", profile_names())
def test_the_built_in_rules_are_sound(name):
    check_rules(Job([], built_in(name)))


@pytest.mark.parametrize(
    ("text", "field", "words"),
    [
        ("[acceptance.frequncy]\narea = '500 m2'", "acceptance frequncy", 'Did you mean "frequency"'),
        ("[acceptance.failures]\nwithn = '5 ft'", "acceptance failures withn", 'Did you mean "within"'),
        ("[acceptance.failures]\nwithin = '-5 ft'", "acceptance failures within", ""),
        ("[acceptance]\nfailures = 5", "acceptance failures", "must be a table"),
    ],
)
def test_a_mistake_in_a_profile_names_its_file_and_field(tmp_path, text, field, words):
    (profile := tmp_path / "contract.toml").write_text(text)
    ran = command("accept", tmp_path / "never-read.csv", "--profile", profile, "--json")
    [error] = ran.json["errors"]
    assert (ran.status, ran.json["acceptable"], error["code"]) == (2, False, "bad-profile")
    assert error["source"] == {"file": "contract.toml", "field": field} and words in ran.err


def test_the_profiles_in_the_docs_work(tmp_path):
    blocks = re.findall(
        r"```toml\n(.*?)```", (ROOT / "docs" / "reference" / "profiles.md").read_text("utf-8"), re.DOTALL
    )
    agency, contract = tmp_path / "agency.toml", tmp_path / "contract.toml"
    agency.write_text(own := "\n".join(each for each in blocks if "extends" not in each), "utf-8")
    contract.write_text(next(each for each in blocks if "extends" in each), "utf-8")
    assert "acceptance" in tomllib.loads(own)
    placed = {"method": "placement", "layer": "fill", "volume": "2500 yd3"}
    failed = density("F-1", 93, layer="fill", moisture="12 %", optimum_moisture="12 %", station="1+00", offset="CL")
    retest = failed | {"id": "F-1R1", "dry_density": "96 pcf", "station": "1+08"}
    found = sheepsfoot.accept(placed, failed, retest, profile=agency).to_dict()
    assert (found["errors"], found["open_failures"], found["tests_owed"]) == ([], [], 2)
    placed |= {"layer": "embankment", "volume": "5000 yd3"}
    found = sheepsfoot.accept(placed, density(1, 96), profile=contract).to_dict()
    assert ([each["id"] for each in found["open_failures"]], found["tests_owed"]) == (["1"], 1)


def test_the_shipped_highway_is_the_generated_one(tmp_path):
    written = {path.name: path.read_text("utf-8") for path in write_job(tmp_path, highway())}
    assert {path.name: path.read_text("utf-8") for path in FOLDER.iterdir()} == written, "Run examples/make_highway.py"


def test_the_highway_shows_what_was_built_into_it():
    ran = command("accept", FOLDER / "*", "--profile", "ncdot", "--json", "--strict")
    found = ran.json
    assert (ran.status, ran.err, found["errors"], found["not_counted"]) == (1, "", [], [])
    too_far, no_retest, proof_roll = found["open_failures"]
    assert too_far["not_closed_by"][0]["reasons"][0]["code"] == "too-far"
    assert (no_retest["not_closed_by"], proof_roll["kind"]) == ([], "observation")
    [gap] = [each for each in found["untested"] if each["owed"]]
    assert gap["layer"] == "subgrade" and "70+00" <= gap["from_station"] < gap["to_station"] <= "80+00"
    assert [each["name"] for each in found["sections"] if each["obstacles"]] == ["failures", "frequency"]
    assert [each["name"] for each in found["sections"][:2]] == ["failures", "frequency"]


@pytest.mark.parametrize(("size", "seed"), [(1, 2), (150, 3)])
def test_any_size_and_seed_has_the_same_mishaps(size, seed):
    state = judge(job(*highway(size, seed)))
    found = json.loads(json.dumps(state.to_dict()))
    assert (len(found["open_failures"]), found["tests_owed"] > 0, found["not_counted"]) == (3, True, [])
    assert highway(size, seed) == highway(size, seed) != highway(size, seed + 1)
    keys = Counter(key for section in state.sections for key in section.data)
    assert max(keys.values()) == 1 and not keys.keys() & {"format", "profile", "acceptable", "summary", "sections"}
