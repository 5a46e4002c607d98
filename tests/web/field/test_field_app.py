"""The field app in Chromium, against a live logbook, over a signal that can be cut."""

import io
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.sessions.models import Session
from django.db import connections
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from sheepsfoot.forms import markup
from sheepsfoot.offline import runtime
from sheepsfoot.web.models import Attachment, Equipment, Record
from sheepsfoot.web.services.projects import planning, project_setup
from tests.offline.browsers import needs_chromium, needs_runtime, phone_in, signal_to
from tests.support import command, example
from tests.web.transfer.test_transfer import imported
from tests.web.world import PASSWORD, World, gauge_test

pytestmark = [needs_chromium, needs_runtime]
COUNT = {
    "equipment": "G-7",
    "density_standard_count": "2500",
    "moisture_standard_count": "650",
    "previous_density_counts.1": "2505",
    "previous_moisture_counts.1": "652",
}


@pytest.fixture
def field(live_server, tmp_path, monkeypatch):
    # Playwright keeps an event loop in this thread.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    world = World()
    world.curve()
    here = {"permissions": ["geolocation"], "geolocation": {"latitude": 35.7796, "longitude": -78.6382}}
    with signal_to(live_server.thread.port) as signal, phone_in(tmp_path / "phone", **here) as phone:
        yield world, signal, phone
        connections.close_all()


def sign_in(phone, name):
    phone.page.fill("[name=username]", name)
    phone.page.fill("[name=password]", PASSWORD)
    phone.page.press("[name=password]", "Enter")


def install(world, signal, phone):
    phone.page.goto(f"{signal.address}/projects/{world.project.pk}/field/")
    sign_in(phone, "technician")
    phone.press("Open the field app")
    phone.sees("Road 7", "h1")
    phone.sees("Ready for no signal")


def readings(wet):
    return {"wet_densities.1": wet, "wet_densities.2": wet, "gauge_moistures.1": "13.4", "gauge_moistures.2": "13.4"}


def save(phone, verdict="", words="Save"):
    phone.press(words)
    saved = phone.page.locator("#notices > *", has_text=re.compile(rf"\S+ saved{verdict and ': '}{verdict}"))
    return re.search(r"(\S+) saved", saved.inner_text())[1]


def assert_accessible(phone):
    # Preloading would copy an imported style sheet into the page, which the content security policy forbids.
    found = Axe().run(phone.page, options={"resultTypes": ["violations"], "preload": False})
    assert not found.violations_count, found.generate_report()


def test_a_day_with_no_signal_reaches_the_logbook_exactly_once(field, tmp_path):
    world, signal, phone = field
    Equipment.objects.create(name="G-7", kind="Gauge")
    failed = world.enter(gauge_test("120.0 pcf", station="9+00"), world.engineer)
    lot = {"begin": "10+50", "end": "20+30", "width": "150 ft", "numbers": "8121"}
    plan = planning.plan_sites(world.engineer, world.project, "ncdot", lot, "embankment", "4")
    planned = plan.drawn["sites"][0]["results"]["station"]["value"]
    install(world, signal, phone)
    phone.sees("Calculator ready")
    signal.is_cut = True
    phone.page.reload()
    phone.sees("No signal")

    # A planned site, before there is a standard count. The form is left, and taken up again later.
    phone.press("Test here", "#sites")
    phone.page.click('a[href^="#/new/nuclear-soil?"]')
    phone.type({"equipment": "G-7", "curve": "P-1", **readings("120.0")})
    phone.sees("G-7 has no standard count on this date", ".form-message")
    phone.sees("FAIL", ".form-message")
    phone.press("Back")
    phone.begin("standard-count")
    phone.type(COUNT)
    count = save(phone, "valid")
    phone.begin("proctor")
    curve = {k: v for k, v in example("proctor").items() if k not in ("id", "method", "units", "profile")}
    phone.type(markup.typed_from(curve) | {"material": "Grey <b>silt</b>"})
    expect(phone.page.locator(".worksheet svg")).to_be_visible()
    silt = save(phone, "valid")

    phone.restart()
    phone.page.goto(f"{signal.address}/field/")
    phone.press("Not saved yet")
    expect(phone.box("station")).to_have_value(planned, timeout=25_000)
    phone.sees("FAIL", ".form-message")
    expect(phone.page.locator(".form-message")).not_to_contain_text("standard count")
    assert phone.page.locator('[id="l.curve"] option').all_text_contents() == ["Grey <b>silt</b>", "Red clay"]
    phone.type({"curve": silt})
    phone.sees(silt, ".worksheet")
    phone.press("Get GPS position")
    phone.sees("35.779600, -78.638200")
    Image.new("RGB", (40, 30), "brown").save(photo := tmp_path / "lift.jpg")
    phone.page.set_input_files("[type=file]", photo)
    phone.sees("On this device")
    assert_accessible(phone)
    first = save(phone, "fail")

    phone.press("Retest", "#queue")
    phone.sees(f"Retest of {first}", "h1")
    phone.type(readings("126.5"))
    retest = save(phone, "pass", "Save and next")
    for name, text in {"curve": silt, "equipment": "G-7", "lift": "4", "station": "", "wet_densities.1": ""}.items():
        expect(phone.box(name)).to_have_value(text, timeout=25_000)
    phone.type({"station": "18+00", **readings("126.5"), "wet_densities.1": "1265"})
    phone.sees("decimal", "#live")
    phone.type(readings("x"))
    phone.press("Save")
    phone.sees("Not saved. Wet density 1")
    phone.type(readings("126.5"))
    third = save(phone, "pass")
    phone.press("Retest", "#failures")
    phone.type(readings("126.5"))
    fourth = save(phone, "pass")

    phone.page.reload()
    phone.sees("Tests (6 to send)")
    assert_accessible(phone)
    files = [phone.saved_file(words, tmp_path) for words in ("Save queue as a file", "Save its references")]
    verdicts = {test["id"]: test["verdict"] for test in command("calc", *files, "--json").json["tests"]}
    assert verdicts == dict.fromkeys((count, silt, "P-1"), "valid") | {first: "fail"} | dict.fromkeys(
        (retest, third, fourth), "pass"
    )
    phone.press("Day’s report")
    phone.sees(f"Retested as {retest}.", "#report")
    printed = "".join(page.extract_text() for page in PdfReader(io.BytesIO(phone.page.pdf())).pages)
    assert "PRELIMINARY" in printed and "98.2" in printed and "93.1" in printed
    phone.press("Tests (6 to send)")
    assert world.project.records.count() == 2

    # Meanwhile the login has run out, and someone else uses the phone.
    Session.objects.all().delete()
    signal.is_cut = False
    phone.press("Send now")
    phone.press("Sign in")
    sign_in(phone, "outsider")
    phone.sees("Bridge 2", "h1")
    phone.sees("holds 6 tests for Technician")
    assert "Road 7" not in phone.page.content() and Record.objects.count() == 2

    Session.objects.all().delete()
    phone.press("Send now")
    phone.press("Sign in")
    signal.loses = ["/tests/", "/photos/"]
    sign_in(phone, "technician")
    phone.sees("No signal")
    assert world.project.records.count() == 3
    phone.sees("Tests (6 to send)")
    phone.page.reload()
    phone.sees("1 photo (1 to send)")
    phone.sees("No signal")
    phone.press("Send now")
    expect(phone.page.locator("#sent li")).to_have_count(6, timeout=25_000)

    stored = {each.provisional_number: each for each in world.project.records.exclude(provisional_number="")}
    assert sorted(stored) == sorted((count, silt, first, retest, third, fourth)) and Record.objects.count() == 8
    assert all(each.revisions.count() == 1 and each.verdict == verdicts[number] for number, each in stored.items())
    assert [path.split("/")[-2] for method, path, _ in signal.carried if method == "POST" and "/field/t" in path] == [
        *["tests"] * 7,
        *["photos"] * 2,
    ]
    fields = stored[retest].current.fields
    assert (fields["curve"], fields["standard_count"], fields["retest_of"], fields["id"]) == ("P-2", "SC-1", "2", "2A")
    assert stored[fourth].current.fields["retest_of"] == failed.number
    assert stored[first].current.fields["latitude"] == "35.779600" and Attachment.objects.get().record == stored[first]
    (changed,) = world.project.events.filter(action="curve changed")
    assert (changed.subject, changed.facts["was"]) == (str(stored[first].pk), "P-1")
    expect(phone.page.locator("#failures, #sites, #notices > *")).to_have_count(0, timeout=25_000)
    imported(world, "queue.json", files[0].read_bytes())
    assert Record.objects.count() == 8


def test_work_outlasts_a_missing_engine_a_refusal_and_an_upgrade(field, tmp_path, monkeypatch):
    world, signal, phone = field
    with monkeypatch.context() as patched:
        patched.setenv("SHEEPSFOOT_CACHE", str(tmp_path / "empty"))
        assert not runtime.is_present()
        install(world, signal, phone)
        signal.is_cut = True
    phone.begin("nuclear-soil")
    phone.sees("The calculator did not load", ".form-message")
    phone.page.click('button[value="wet_densities"]')
    typed = {"layer": "embankment", "curve": "P-1", **readings("126.5"), "wet_densities.3": "12x"}
    phone.type(typed)
    phone.page.reload()
    for name, text in typed.items():
        expect(phone.box(name)).to_have_value(text, timeout=25_000)
    number = save(phone)

    # The server now has its runtime, and so another release of the app.
    signal.is_cut = False
    phone.page.reload()
    phone.sees("The server refused it. Wet density 3", "#queue")
    phone.press("Use it now")
    phone.sees("Calculator ready")
    phone.sees("Connected")
    signal.is_cut = True
    phone.press(f"Test {number}")
    phone.type({"wet_densities.3": ""})
    save(phone, "pass")

    project_setup.change_project(world.engineer, world.project, {"layers": {"embankment": {"required": "99"}}})
    signal.is_cut = False
    phone.press("Send now")
    phone.sees("Verdict: pass here, fail in the logbook.", "#sent")
    record = world.project.records.get(provisional_number=number)
    assert (record.verdict, record.revisions.count()) == ("fail", 1)

    # The project's own rules go with the saved queue.
    phone.page.locator("#failures").wait_for()
    signal.is_cut = True
    phone.press("Next test")
    phone.type(readings("126.5"))
    save(phone, "fail")
    world.project.refresh_from_db()
    phone.saved_file(f"Save {world.project.rules.name}", tmp_path)
    files = [phone.saved_file(words, tmp_path) for words in ("Save queue as a file", "Save its references")]
    assert command("calc", *files, "--json").json["tests"][0]["verdict"] == "fail"
