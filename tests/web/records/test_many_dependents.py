"""A change to a curve that many tests depend on. Here "many" is three, and the background is held until it is asked."""

import json
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from sheepsfoot.web.background import rechecks, runner
from sheepsfoot.web.background.judging import current_judgment, glimpses
from sheepsfoot.web.models import Project, Recheck, RecheckedTest, Report, Revision
from sheepsfoot.web.services.field import own_statuses
from sheepsfoot.web.services.firm import tokens
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import changed_results, entry, following, moving, rechecking
from sheepsfoot.web.services.records.recomputing import Recomputer
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.review import foreseeing
from sheepsfoot.web.services.review.statuses import status_of
from sheepsfoot.web.services.review.verifying import verify
from sheepsfoot.web.services.rights import Outdated, Refused
from tests.web.records.test_voiding_references import act, fresh, reported, shown_in, words
from tests.web.world import World, gauge_test

ROCK = {"fine_dry": "15.4 lb", "oversize_dry": "2.7 lb", "oversize_moisture": "2.1 %", "oversize_gravity": "2.697"}
DENSER = {"max_dry_density": "120.0 pcf"}
"""A test's 111.6 pcf is 98.2 % of 113.6, and 93.0 % of this."""


def fill(world):
    for project in (world.project, world.elsewhere):
        project_setup.change_project(
            world.owner, project, {"profile": "", "layers": {"embankment": {"required": "95 %"}}}
        )
    world.library = world.enter(reported("113.6 pcf", id="C-1", material="clay"), project=world.book)
    world.tests = [world.enter(gauge_test(curve="C-1", station=f"{n}0+00")) for n in (1, 2, 3)]
    world.theirs = world.enter(gauge_test(curve="C-1"), world.outsider, world.elsewhere)
    world.approve(world.library, *world.tests)
    world.approve(world.theirs, by=world.outsider)
    return world


@pytest.fixture(autouse=True)
def _few(monkeypatch):
    monkeypatch.setattr(following, "FEW", 2)
    monkeypatch.setattr(rechecking, "TURN", 2)


@pytest.fixture
def job(world):
    yield fill(world)
    assert [fault for each in Project.objects.all() for fault in verify(each)] == []


def revise(job, record, **changes):
    record = fresh(record)
    return entry.revise(job.engineer, record, record.version, record.current.fields | changes, reason="Corrected")


def sign(job, record, **more):
    chosen = {"chosen": f"{record.pk}:{fresh(record).version}"}
    return job.browser(job.engineer).post(reverse("sign", args=[job.book.pk]), chosen | more)


def finish(*projects):
    for each in projects:
        list(rechecking.turns(each))


def summed_up(records):
    return [(fresh(each).verdict, each.status, each.current.count) for each in records]


def reproduces(record):
    return not isinstance(next(Recomputer().sheets([fresh(record).current], [record.current.fields])), Exception)


@pytest.mark.parametrize("few", [2, 100])
def test_a_new_description_revises_no_test(job, monkeypatch, few):
    monkeypatch.setattr(following, "FEW", few)
    first = job.library.current_id
    assert sign(job, revise(job, job.library, material="CLAY")).status_code == 302
    finish(job.project, job.elsewhere)
    assert summed_up([*job.tests, job.theirs]) == [("pass", "approved", 1)] * 4
    assert [(status_of(each).label, status_of(each).is_current) for each in job.tests] == [("Pass", True)] * 3
    assert changed_results.as_now_approved([first]) == {fresh(job.library).current_id} != {first}
    job.approve(revise(job, job.library, **DENSER))
    assert changed_results.as_now_approved([first]) == {first}


def test_a_result_in_an_earlier_releases_words_is_not_revised_for_them(world):
    job = fill(world)
    stored = job.tests[0].current
    stored.result["lines"].pop()
    stored.save()
    job.approve(revise(job, job.library, material="CLAY"))
    finish(job.project)
    assert summed_up(job.tests[:1]) == [("pass", "approved", 1)]


@pytest.mark.parametrize("action", ["approve", "void", "move"])
def test_the_preview_locks_and_writes_nothing_and_is_worked_out_once(job, monkeypatch, action):
    curve, calls, real = revise(job, job.library, **DENSER), [], foreseeing.foreseen
    if action == "move":
        entry.void(job.outsider, job.theirs, job.theirs.version, "Wrong job")
        job.approve(curve)
        finish(job.project)
    monkeypatch.setattr(foreseeing, "foreseen", lambda *given: calls.append(1) or real(*given))
    browser, address = job.browser(job.engineer), reverse("act", args=[job.book.pk, curve.pk])
    posted = {"action": action, "version": fresh(curve).version, "reason": "Wrong mold", "to": job.project.pk}
    if action == "approve":
        address, posted = reverse("sign", args=[job.book.pk]), {"chosen": f"{curve.pk}:{curve.version}"}
    with CaptureQueriesContext(connection) as queries:
        page = browser.post(address, posted | {"shown": ""})
    assert [
        each["sql"] for each in queries if re.search("^(?!SELECT)|FOR (NO KEY )?UPDATE|advisory", each["sql"])
    ] == []
    told = {"approve": "From pass to fail: 3.", "void": "From pass to pending: 3.", "move": "changes: 3."}
    assert told[action] in words(page) and ("And 1 in projects" in words(page)) == (action != "move")
    done = browser.post(address, posted | {"shown": shown_in(page)}, follow=True)
    assert calls == [1] and b"<progress" in done.content
    finish(job.project, job.elsewhere)
    after = {"approve": ("fail", "approved", 2), "void": ("pending", "submitted", 2), "move": ("fail", "approved", 3)}
    assert summed_up(job.tests) == [after[action]] * 3


def test_until_it_is_computed_again_no_pass_is_current(job):
    test, report = job.tests[0], issuing.of_day(job.engineer, job.project, job.tests[0].date, "")
    assert status_of(test).is_current and glimpses(Project.objects.all())[job.project.pk].is_current
    job.approve(revise(job, job.library, **DENSER))
    assert fresh(test).verdict == "pass"
    assert (status_of(test).label, status_of(test).is_current) == ("Pass (rechecking)", False)
    assert not current_judgment(job.project).is_current
    assert not glimpses(Project.objects.all())[job.project.pk].is_current
    assert own_statuses.latest_statuses(job.technician, job.project)[str(test.pk)]["status"] == "unknown"
    assert issued_reports.report_status(report) == issued_reports.OUT_OF_DATE
    browser = job.browser(job.client)
    assert "still to be computed again: 3" in words(browser.get(job.project.get_absolute_url()))
    for address in (test.get_absolute_url(), reverse("log", args=[job.project.pk])):
        assert "Pass (rechecking)" in words(browser.get(address))
    assert api(job, "get", job.project, "state")["changes_behind"] >= 3
    assert {each["acceptance"]["is_current"] for each in api(job, "get", job.project, "tests")["items"]} == {False}
    # A report does not wait for the background, and never prints the old result.
    amended = issuing.of_day(job.engineer, job.project, test.date, "")
    assert [each.result["verdict"] for each in amended.revisions.all()] == ["fail"] * 3
    assert (status_of(fresh(test)).label, status_of(test).is_current) == ("Fail, open", True)
    assert (fresh(job.theirs).verdict, status_of(job.theirs).is_current) == ("pass", False)


def api(job, method, project, path, **body):
    headers = {"Authorization": f"Bearer {tokens.create(job.engineer, 'Tests')}"}
    sent = {"data": json.dumps(body), "content_type": "application/json"} if body else {}
    return getattr(job.browser(), method)(f"/api/v1/projects/{project.pk}/{path}", headers=headers, **sent).json()


def test_the_api_lists_what_the_background_will_do(job):
    curve = revise(job, job.library, **DENSER)
    told = api(job, "post", job.book, f"tests/{curve.pk}/approve", version=curve.version)
    assert [(each["verdict_was"], each["verdict"]) for each in told["revised"]] == [("pass", "fail")] * 3
    assert (told["is_finished"], told["test"]["status"]) == (False, "approved")


def test_an_export_holds_the_new_results(job):
    job.approve(revise(job, job.library, **DENSER))
    browser = job.browser(job.engineer)
    task = browser.post(f"/projects/{job.project.pk}/transfer/export/", {"format": "json"})["Location"]
    tests = json.loads(b"".join(browser.get(f"{task}file/").streaming_content))["tests"]
    assert [each["verdict"] for each in tests if each["method"] == "nuclear-soil"] == ["fail"] * 3


def test_a_result_that_is_about_to_change_cannot_be_signed(job):
    early, late = (job.enter(gauge_test(curve="C-1", station=f"{n}0+00")) for n in (4, 5))
    job.approve(revise(job, job.library, material="CLAY"))
    job.approve(early)
    job.approve(revise(job, job.library, **DENSER))
    with pytest.raises(Outdated, match="being computed again"):
        job.approve(late)
    finish(job.project, job.elsewhere)
    assert summed_up([early, late, job.theirs]) == [("fail", "approved", 2), *[("fail", "submitted", 2)] * 2]


@pytest.mark.parametrize("changed", ["test", "curve"])
def test_what_changes_while_a_turn_is_computed_is_not_overwritten(job, monkeypatch, changed):
    job.approve(revise(job, job.library, **DENSER))
    real = rechecking._store

    def overtaken(*given):
        monkeypatch.setattr(rechecking, "_store", real)
        if changed == "test":
            revise(job, job.tests[0], wet_densities=["136.0 pcf"] * 2)
        else:
            job.approve(revise(job, job.library, max_dry_density="113.6 pcf"))
        return real(*given)

    monkeypatch.setattr(rechecking, "_store", overtaken)
    finish(job.project)
    after = [("pass", "submitted", 2), *[("fail", "approved", 2)] * 2]
    assert summed_up(job.tests) == (after if changed == "test" else [("pass", "approved", 1)] * 3)


def test_a_test_on_a_correction_follows_it_and_can_be_saved_meanwhile(job):
    corrected = job.enter({"method": "oversize", "curve": "C-1", **ROCK}, project=job.book)
    before = job.enter(gauge_test("131.0 pcf", curve=corrected.number, station="60+00"))
    job.approve(corrected, before)
    job.approve(revise(job, job.library, **DENSER))
    assert before.verdict == "pass" and RecheckedTest.objects.filter(record=before).exists()
    meanwhile = job.enter(gauge_test("131.0 pcf", curve=corrected.number, station="70+00"))
    assert meanwhile.verdict == "fail"
    rechecking.finish_in(job.project)
    assert summed_up([before, meanwhile]) == [("fail", "approved", 2), ("fail", "submitted", 2)]
    assert reproduces(before) and reproduces(meanwhile)


def test_a_test_that_cannot_be_computed_is_refused_first_or_else_left_open(job, monkeypatch):
    real, broken = changed_results.Comparer.changed, job.tests[1]

    def failing(self, record):
        if record.pk == broken.pk:
            raise changed_results.InputError("impossible", "The readings do not fit the curve.")
        return real(self, record)

    monkeypatch.setattr(changed_results.Comparer, "changed", failing)
    curve = revise(job, job.library, max_dry_density="113.0 pcf")
    assert "cannot be computed: The readings do not fit" in words(sign(job, curve))
    assert fresh(curve).status == "submitted"
    job.approve(curve)
    finish(job.project)
    assert [status_of(fresh(each)).label for each in job.tests] == ["Pass", "Pending", "Pass"]
    assert "The readings do not fit the curve" in status_of(broken).cleared_by
    assert status_of(revise(job, broken)).label == "Pass"


def test_a_preview_refuses_what_the_change_would(job):
    with pytest.raises(Refused, match="must stay in the library"):
        moving.as_if_moved(job.engineer, fresh(job.library), job.library.version, job.project, "Ours")
    assert "needs its reason" in words(act(job, job.library, action="void", shown="", reason=" "))


def test_the_background_revises_the_tests_and_amends_their_reports(transactional_db):
    job = fill(World())
    ours = issuing.of_day(job.engineer, job.project, job.tests[0].date, "")
    theirs = issuing.of_day(job.outsider, job.elsewhere, job.theirs.date, "")
    curve = revise(job, job.library, **DENSER)
    page = sign(job, curve)
    assert "fail 93 %" in words(page) and Revision.objects.count() == 6
    task = sign(job, curve, shown=shown_in(page))["Location"]
    rechecks.resume()
    runner.wait_until_idle(600)
    assert summed_up([*job.tests, job.theirs]) == [*[("fail", "approved", 2)] * 3, ("fail", "submitted", 2)]
    assert "4. Of those, 4 now fail. Amended reports issued: 1." in words(job.browser(job.engineer).get(task))
    assert Report.objects.get(replaces__isnull=False).replaces == ours and not Recheck.objects.exists()
    assert job.project.events.filter(action="issued").latest("position").facts["reason"] == "Curve C-1 was revised"
    assert issued_reports.report_status(theirs) == issued_reports.OUT_OF_DATE
    assert [fault for each in Project.objects.all() for fault in verify(each)] == []
