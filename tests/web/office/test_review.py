"""Returning a test from the list, the counts that lead to it, and whose name an acceptance bears."""

import re
from html import unescape
from uuid import uuid4

import pytest
from django.core import mail
from django.urls import reverse

from sheepsfoot.web.models import Role, Status
from sheepsfoot.web.services.firm import tokens
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import entry, notes
from tests.web.statuses.situations import SITUATIONS, prepare
from tests.web.test_routes import picture
from tests.web.world import gauge_test

ACCEPTANCE = {"method": "engineer-acceptance", "accepts": "1", "layer": "embankment", "reason": "Firm under a truck"}


def page(world, user, route, *more):
    return unescape(world.browser(user).get(reverse(route, args=[world.project.pk, *more])).text)


def send_back(world, record, reason="Which lift was it?", **more):
    address = reverse("return", args=[world.project.pk, record.pk])
    return world.browser(world.engineer).post(address, {"version": 1, "reason": reason, **more}, follow=True)


@pytest.fixture
def waiting(world):
    world.approve(world.curve())
    return world.enter(gauge_test(remarks="Pumping near the inlet"))


@pytest.mark.parametrize("route", ["review", "sign-all"])
def test_the_list_shows_photos_and_remarks_and_returns_to_itself(world, waiting, route):
    photo = notes.attach(world.technician, waiting, "hole.png", picture(), "The hole")
    notes.remark(world.technician, waiting, "<b>Rain</b> at noon")
    address = reverse(route, args=[world.project.pk])
    listed = world.browser(world.engineer).get(address).text
    assert reverse("thumbnail", args=[world.project.pk, waiting.pk, photo.pk]) in listed
    assert "Pumping near the inlet" in listed and "Technician: &lt;b&gt;Rain" in listed
    notes.withdraw(world.technician, photo, "Wrong hole")
    assert "thumbnail" not in page(world, world.engineer, route)
    assert send_back(world, waiting, back=address).redirect_chain == [(address, 302)]


def test_a_returned_test_is_listed_for_both_and_comes_back_with_what_was_asked(world, waiting):
    answer = send_back(world, waiting, back="//example.test/")
    assert answer.redirect_chain == [(reverse("review", args=[world.project.pk]), 302)]
    assert "Technician is told in the logbook." in answer.text
    assert "Engineer: Which lift was it?" in answer.text.partition("Returned (1)")[2]
    assert "Engineer: Which lift was it?" in page(world, world.technician, "today")
    project_setup.set_role(world.owner, world.elsewhere, world.technician, Role.TECHNICIAN)
    elsewhere = world.browser(world.technician).get(reverse("today", args=[world.elsewhere.pk])).text
    assert "1 test outside this project was returned to you" in elsewhere
    entry.submit(world.technician, waiting, None)
    assert "Engineer returned it: Which lift was it?" in page(world, world.engineer, "review")


def test_a_return_needs_its_reason_and_the_version_that_was_seen(world, waiting):
    assert send_back(world, waiting, " ").status_code == 400
    entry.revise(world.technician, waiting, 1, gauge_test(lift="4"), submit=True)
    assert send_back(world, waiting).status_code == 409
    waiting.refresh_from_db()
    assert waiting.status == Status.SUBMITTED


def test_the_firms_curve_is_returned_from_the_projects_list(world):
    curve = world.curve(world.book)
    world.enter(gauge_test(curve=curve.number))
    assert reverse("return", args=[world.project.pk, curve.pk]) in page(world, world.engineer, "review")
    send_back(world, curve, "Point 3 is off")
    assert "Point 3 is off" in world.browser(world.technician).get("/").text


@pytest.mark.parametrize("host", ["", "mail.example.test"])
def test_its_author_is_mailed_where_mail_is_set_up(
    world, waiting, host, settings, monkeypatch, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST, settings.PUBLIC_URL = host, "https://logbook.example.test"
    monkeypatch.setattr(delivery._post, "submit", lambda work, *arguments: work(*arguments))
    with django_capture_on_commit_callbacks(execute=True):
        said = send_back(world, waiting).text
    assert len(mail.outbox) == ("and by email" in said) == bool(host)
    for sent in mail.outbox:
        assert (sent.to, sent.reply_to) == (["technician@example.test"], ["engineer@example.test"])
        assert "Which lift was it?" in sent.body and settings.PUBLIC_URL + waiting.get_absolute_url() in sent.body


def test_an_engineer_is_told_when_the_author_has_left(world, waiting):
    project_setup.set_role(world.owner, world.project, world.technician, None)
    assert "an engineer must correct it" in send_back(world, waiting).text


@pytest.mark.parametrize("role", ["engineer", "technician", "client"])
def test_the_overviews_counts_of_unsigned_tests_match_their_lists(world, waiting, role):
    world.enter(gauge_test(), submit=False), world.enter(gauge_test(), submit=False), world.enter(gauge_test())
    send_back(world, waiting)
    user = getattr(world, role)
    tiles = re.findall(r'href="([^"]*)"><b>(\d+)</b> (Waiting|Returned|Draft)', page(world, user, "project"))
    wanted = {"Waiting": 1} | ({} if role == "client" else {"Returned": 1, "Draft": 2})
    assert {words: int(count) for _, count, words in tiles} == wanted
    for address, count, _ in tiles:
        assert world.browser(user).get(address).text.count('<td class="test">') == int(count)


@pytest.mark.parametrize("name", SITUATIONS)
def test_each_obstacles_tile_leads_to_a_page_of_just_that_kind(world, name):
    prepare(world)
    SITUATIONS[name](world)
    browser = world.browser(world.engineer)
    shown = browser.get(world.project.get_absolute_url())
    judged = shown.context["judged"]
    for kind, _, listed_on in judged.glance["tally"]:
        address = reverse("section", args=[world.project.pk, listed_on])
        wanted = [each["what"] for each in judged.part("obstacles") if each["kind"] == kind]
        assert f'href="{address}"' in shown.text
        assert [each["what"] for each in browser.get(address).context["section"]["blocking"]] == wanted


def test_the_form_asks_no_name_and_takes_none(world):
    world.curve(), world.enter(gauge_test("120.0 pcf"))
    assert 'name="r.engineer"' not in page(world, world.engineer, "new", "engineer-acceptance")
    address, key = reverse("new", args=[world.project.pk, "engineer-acceptance"]), uuid4()
    sent = {f"r.{name}": value for name, value in ACCEPTANCE.items()} | {"record": key, "action": "submit"}
    for more in ({}, {"r.engineer": "Someone Else"}):
        assert world.browser(world.engineer).post(address, sent | more).status_code == 302
    assert world.project.records.get(pk=key).current.fields["engineer"] == "Engineer"


def test_nor_does_the_api_or_a_revision_by_another_engineer(world):
    world.curve(), world.enter(gauge_test("120.0 pcf"))
    key, headers = uuid4(), {"Authorization": f"Bearer {tokens.create(world.engineer, 'script')}"}
    body = {"record": ACCEPTANCE | {"engineer": "Someone Else"}}
    answers = [
        world.browser().put(
            f"/api/v1/projects/{world.project.pk}/tests/{key}", body, "application/json", headers=headers
        )
        for _ in range(2)
    ]
    assert [(each.status_code, each.json()["record"]["engineer"]) for each in answers] == [
        (201, "Engineer"),
        (200, "Engineer"),
    ]
    project_setup.set_role(world.owner, world.project, world.outsider, Role.ENGINEER)
    record = world.project.records.get(pk=key)
    revised = entry.revise(world.outsider, record, 1, record.current.fields | {"reason": "Another reason"})
    assert revised.current.fields["engineer"] == "Outsider"


def test_an_imported_acceptance_keeps_its_name_and_the_reviewer_is_told(world):
    fields = ACCEPTANCE | {"engineer": "Resident Engineer"}
    entry.enter(world.engineer, world.project, uuid4(), fields, submit=True, imported=1)
    assert "It names Resident Engineer, but was entered by Engineer." in page(world, world.engineer, "review")
