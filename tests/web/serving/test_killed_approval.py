"""A real server is killed while it revises the tests on a library curve, and the next one finishes the work."""

import json

from tests.web.installed import ask, on_both
from tests.web.serving.test_faults import until

TESTS = 120
FILL = f"""
import json
from django.db import transaction
from sheepsfoot.web.services.firm import tokens
from sheepsfoot.web.services.records import entry
from tests.web.records.test_voiding_references import reported
from tests.web.world import World, gauge_test

with transaction.atomic():
    world = World()
    curve = world.enter(reported("113.6 pcf", id="C-1"), project=world.book)
    world.approve(curve, *(world.enter(gauge_test(curve="C-1", station=f"{{n}}+00")) for n in range({TESTS})))
    fields = curve.current.fields | {{"max_dry_density": "120.0 pcf"}}
    curve = entry.revise(world.engineer, curve, curve.version, fields, reason="Wrong mold")
    address = f"/api/v1/projects/{{world.book.pk}}/tests/{{curve.pk}}/approve"
    print(json.dumps([tokens.create(world.engineer, "Tests"), world.project.pk, address, curve.version]))
"""
PREPARE = "from sheepsfoot.web import startup; startup.prepare(None)\n"
FAILED = "SELECT count(*) FROM logbook_record WHERE verdict = 'fail'"


@on_both
def test_a_kill_midway_loses_nothing_and_the_work_goes_on_by_itself(install, database):
    logbook = install(database)
    filled = logbook.python("-c", PREPARE + FILL)
    assert filled.status == 0, filled.err
    token, project, address, version = json.loads(filled.out)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    logbook.facts = {"token": token, "project": project}

    server = logbook.start()
    answer = ask(server.port, "POST", address, json.dumps({"version": version}), headers).json
    assert (len(answer["revised"]), answer["is_finished"]) == (TESTS, False)
    until(lambda: logbook.sql(FAILED) != [(0,)])
    server.kill()
    assert 0 < logbook.sql(FAILED)[0][0] < TESTS
    logbook.must("verify")

    # As if the dead server's lease had an hour to run, to see what is shown meanwhile.
    logbook.sql("UPDATE logbook_recheck SET held_until = '2999-01-01 00:00:00'")
    server = logbook.start()
    passes = server.api("GET", "/tests?verdict=pass&limit=500").json["items"]
    assert {(each["acceptance"]["status"], each["acceptance"]["is_current"]) for each in passes} == {("unknown", False)}
    assert server.api("GET", "/state").json["acceptable"] is False

    logbook.sql("UPDATE logbook_recheck SET held_until = '2000-01-01 00:00:00'")
    until(lambda: logbook.sql("SELECT count(*) FROM logbook_recheck") == [(0,)])
    tests = server.api("GET", "/tests?limit=500").json["items"]
    # 111.6 pcf is 93.0 % of 120.0. Entering, signing, revising and signing again make four versions.
    outcomes = [(each["results"]["percent_compaction"]["value"], each["status"], each["version"]) for each in tests]
    assert outcomes == [("93.0", "approved", 4)] * TESTS
    assert {each["acceptance"]["label"] for each in tests} == {"Fail, open"}
    logbook.must("verify")
