"""Curves, samples and the reason for a verdict, by the API."""

import json
import re
from pathlib import Path
from uuid import uuid4

from sheepsfoot.web.services.firm import tokens
from tests.web.lab.soils import grading, liquid_limit, log_sample, plastic_limit
from tests.web.world import gauge_test


def get(world, user, address):
    return world.browser(user).get(f"/api/v1/{address}").json()


def put(world, body):
    headers = {"Authorization": f"Bearer {tokens.create(world.technician, 'test')}"}
    address = f"/api/v1/projects/{world.project.pk}/tests/{uuid4()}"
    return world.browser().put(address, body, "application/json", headers=headers).json()


def test_the_curves_of_a_project_and_of_the_library_are_listed(world):
    world.curve(sample="S-1")
    world.curve(world.book)
    world.enter(world.curve().current.fields | {"id": "Draft"}, submit=False)
    world.enter(gauge_test())
    listed = f"projects/{world.project.pk}/curves"
    assert [each["number"] for each in get(world, world.client, listed)["items"]] == ["P-1", "P-2"]
    [curve] = get(world, world.technician, f"{listed}?sample=s-1")["items"]
    assert (curve["material"], curve["results"]["max_dry_density"]) == ("Red clay", {"value": "113.6", "unit": "pcf"})
    assert [each["number"] for each in get(world, world.technician, "curves")["items"]] == ["LP-1"]


def test_a_sample_comes_with_what_it_owes_and_its_class(world):
    sample = log_sample(world, ordered=["proctor", "particle-size"])
    log_sample(world, "S-102")
    for fields in (grading(), liquid_limit(), plastic_limit()):
        world.enter(fields)
    [listed] = get(world, world.client, f"projects/{world.project.pk}/samples?number=s-101")["items"]
    assert (listed["id"], listed["status"], listed["owed"]) == (sample.pk, "testing", ["proctor"])
    whole = get(world, world.client, f"samples/{sample.pk}")
    assert (whole["uscs"], whole["aashto"], len(whole["tests"])) == ("CL, sandy lean clay", "A-6 (10)", 3)


def test_the_answer_to_a_write_says_why_a_test_did_not_pass(world):
    world.curve()
    pending, failed, passed = (
        put(world, {"record": x}) for x in (gauge_test(curve="P-9"), gauge_test("120 pcf"), gauge_test())
    )
    assert pending["verdict"] == "pending" and pending["reason"].startswith("Waiting for curve P-9")
    assert "pending" in {each["code"] for each in pending["findings"]}
    assert "95" in failed["reason"] and passed["reason"] is None


def test_the_documented_example_is_stored_with_its_date_and_passes(world):
    world.curve()
    page = (Path(__file__).parents[3] / "docs" / "reference" / "api.md").read_text("utf-8")
    stored = put(world, json.loads(re.search(r"-d '(.*?)'", page, re.DOTALL)[1]))
    assert stored["verdict"] == "pass"
    assert str(world.project.records.get(pk=stored["id"]).date) == "2026-04-08"
