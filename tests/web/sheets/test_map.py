"""The map of a building site, on the Plan page and in reports."""

import datetime
import io
import json
import re
import zipfile

import pytest
from django.urls import reverse
from PIL import Image

from sheepsfoot.web.background import judging
from sheepsfoot.web.services.maps import choosing
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import closing_out, issuing
from sheepsfoot.web.services.review import approval
from sheepsfoot.web.services.sheets import sheet_setup
from tests.web.reports.test_issuing import DAY, content, daily
from tests.web.sheets.building_site import CONTRACT, area, contract, density, place
from tests.web.sheets.drawings import at, pin, plain_sheet, saved
from tests.web.sheets.printed_maps import printed_maps
from tests.web.sheets.test_sheets import on_site, tie
from tests.web.test_plan import plan
from tests.web.world import gauge_test

LOW = "120.0 pcf"


def zoomable(reply):
    return json.loads(re.search(r'(?s)<script id="zoomable"[^>]*>(.*?)</script>', reply.text)[1])


def shades(world, user=None, **asked):
    return {each["words"]: each["shade"] for each in zoomable(plan(world, user, **asked))["areas"]}


def feet(reply):
    shown = zoomable(reply)
    across, down = shown["sheet"]["size"]
    return {each["number"]: complex(each["at"][0] * across, each["at"][1] * down) for each in shown["marks"]}


@pytest.fixture
def lots(world):
    """Lot 1 is tested. Lot 2 has no test on its second lift. Lot 3 has failed, and Lot 4 is not begun."""
    contract(world)
    sheet = plain_sheet(world)
    for n in range(4):
        area(world, sheet, f"Lot {n + 1}", 100 + 120 * n, 100, original_ground="400", finished_grade="405")
    for name, lift in (("Lot 1", 1), ("Lot 2", 1), ("Lot 2", 2), ("Lot 3", 1)):
        place(world, name, lift)
    for n, wet in enumerate(("126.5 pcf", "126.5 pcf", LOW)):
        density(world, f"Lot {n + 1}", 1, 150 + 120 * n, 120, wet)
    return sheet


def test_each_area_is_shaded_by_what_it_owes_on_the_chosen_lifts(world, lots):
    assert shades(world) == {"Lot 1": "tested", "Lot 2: 1 owed": "owes", "Lot 3": "failing", "Lot 4": "empty"}
    assert shades(world, lift="fill|1") == {"Lot 1": "tested", "Lot 2": "tested", "Lot 3": "failing", "Lot 4": "empty"}
    assert shades(world, lift="fill|2") == {
        "Lot 1": "empty",
        "Lot 2: 1 owed": "owes",
        "Lot 3": "empty",
        "Lot 4": "empty",
    }
    page = plan(world).text
    assert "Lot 2, fill, by elevation (ft)" in page and "Lift 2: 1 owed" in page and "1 on lift 2" in page
    density(world, "Lot 2", 2, 250, 180)
    assert shades(world)["Lot 2"] == "tested"


def test_no_area_is_called_tested_while_the_judgment_is_behind(world, lots, monkeypatch):
    plan(world)
    monkeypatch.setattr(judging, "SMALL", 0)
    place(world, "Lot 1", 2)
    assert shades(world) == {"Lot 1": "unknown", "Lot 2: 1 owed": "owes", "Lot 3": "unknown", "Lot 4": "unknown"}


def test_areas_that_owe_tests_between_them_are_not_called_tested(world):
    """The day needs three tests, and has two."""
    contract(world, CONTRACT.replace('area = "10000 ft2"', "per_day = 3"))
    sheet = plain_sheet(world)
    for n in (1, 2):
        area(world, sheet, f"Lot {n}", 120 * n, 100)
        place(world, f"Lot {n}", 1)
        density(world, f"Lot {n}", 1, 120 * n + 50, 150)
    assert judging.current_judgment(world.project).glance["tests_owed"] >= 1
    assert set(shades(world).values()) == {"unknown"}
    listed = world.browser(world.engineer).get(reverse("areas", args=[world.project.pk])).text
    assert "Tests may be owed" in listed and "None owed" not in listed


def test_a_street_is_drawn_at_its_width_and_a_trench_as_a_line(world):
    contract(world)
    line = {"sheet": plain_sheet(world), "outline": [at(100, 200), at(400, 200)]}
    world.project.areas.create(name="Oak Street", kind="street", width="28 ft", **line)
    world.project.areas.create(name="Storm A", kind="pipe run", width="4 ft", **line)
    street, trench = zoomable(plan(world))["areas"]
    corners = {(round(x * 720), round(y * 480)) for x, y in street["outline"]}
    assert corners == {(100, 186), (400, 186), (400, 214), (100, 214)} and trench["isLine"] and not street["isLine"]


def test_a_day_s_key_leaves_out_the_shading_that_is_not_on_its_map(world, lots):
    area(world, lots, "Far lot", 600, 370, side=60)
    place(world, "Far lot", 1)
    density(world, "Far lot", 1, 650, 420, date="2026-04-09")
    report = issuing.of_day(world.engineer, world.project, datetime.date(2026, 4, 9), "http://testserver")
    [page] = printed_maps(content(report))
    assert "No test is owed" in page.text and "Tests are owed" not in page.text


def test_a_client_is_not_shown_a_draft(world, lots):
    world.enter(on_site(LOW, layer="fill", area="Lot 1", lift="1", pin=pin(110, 110)), submit=False)
    assert len(feet(plan(world))) == 4 and len(feet(plan(world, world.client))) == 3
    assert shades(world, world.client)["Lot 1"] == "tested"


def test_a_station_places_a_test_on_the_sheet_that_is_tied_to_it(world):
    world.enter(gauge_test())
    plain_sheet(world, "Details")
    sheet = plain_sheet(world)
    sheet_setup.set_tie(world.engineer, sheet, [at(0, 240), at(720, 240)], ["10+00, CL", "17+20, CL"])
    reply = plan(world)
    assert feet(reply) == {"1": pytest.approx(240 + 246j, abs=0.1)} and not zoomable(reply)["north"]
    assert "12+40" in plan(world, over="stations").text.partition('aria-label="Map" viewBox')[2]


def test_north_and_the_marks_turn_with_a_revision(world):
    """The revision is turned a quarter to the right, so north points right."""
    tie(world, sheet := plain_sheet(world))
    world.enter(on_site(pin=pin(200, 100)))
    assert "rotate(0.0)" in zoomable(plan(world))["north"].replace("-0.0", "0.0")
    sheet_setup.revise_sheet(world.engineer, sheet, saved(Image.new("RGB", (480, 720), "white")))
    now = [(380 / 480, 200 / 320), (80 / 480, 600 / 320)]
    sheet_setup.line_up(world.engineer, sheet, [at(200, 100), at(600, 400)], now)
    reply = plan(world)
    assert "rotate(90.0)" in zoomable(reply)["north"] and feet(reply) == {"1": pytest.approx(200 + 100j, abs=0.1)}


@pytest.mark.parametrize(
    ("first", "second", "apart"),
    [
        ({"northing": "5000", "easting": "2000"}, {"northing": "N 5,040", "easting": "2030 ft"}, 30 - 40j),
        # A thousandth of a degree of latitude at 45 degrees is 111.13 m.
        ({"latitude": "45", "longitude": "-93"}, {"latitude": "45.001", "longitude": "-93"}, -364.6j),
    ],
)
def test_coordinates_make_a_map_with_no_sheet(world, first, second, apart):
    world.curve()
    world.enter(on_site(**first)), world.enter(on_site(**second))
    found = feet(plan(world))
    assert found["2"] - found["1"] == pytest.approx(apart, abs=0.2)
    [printed] = printed_maps(content(daily(world)))
    assert printed.boxes["2"].top < printed.boxes["1"].top and "N" in printed.boxes


def test_a_retest_with_no_place_lies_at_its_failure_and_others_are_listed(world, lots):
    retest = world.enter(on_site(layer="fill", area="Lot 3", lift="1", retest_of="3", corrective_action="Rolled again"))
    for _ in range(10):
        world.enter(on_site(layer="fill", location="<b>By the stairs</b>"))
    reply = plan(world, world.technician)
    assert feet(reply)[retest.number] == feet(reply)["3"]
    listed = reply.text.partition("Not on a map")[2]
    assert listed.count("&lt;b&gt;By the stairs") == 8 and "And 2 more" in listed and "<b>By" not in reply.text
    assert reverse("pin-next", args=[world.project.pk]) in listed


def test_failures_are_kept_when_there_are_too_many_to_draw(world, lots, monkeypatch):
    latest = density(world, "Lot 1", 1, 110, 110), density(world, "Lot 1", 1, 120, 110)
    monkeypatch.setattr(choosing, "MOST_MARKS", 2)
    reply = plan(world)
    assert set(feet(reply)) == {"3", latest[1].number} and "3 earlier tests are left out" in reply.text


def test_the_daily_map_has_the_revisions_that_the_report_holds(world, lots):
    tie(world, lots)
    density(world, "Lot 1", 1, 110, 180, date="2026-04-09", id="LATER")
    world.enter(on_site(layer="fill", pin=pin(120, 180), id="DRAFT"), submit=False)
    world.enter(on_site(layer="fill", location="By the stairs", id="NOWHERE"))
    first = world.project.records.get(number="1", is_density_test=True)
    world.approve(world.project.records.get(number="P-1"), first)
    moved = first.current.fields | {"pin": pin(600, 120)}
    entry.revise(world.technician, first, first.version, moved, reason="Moved")
    first.refresh_from_db()
    approval.send_back(world.engineer, first, first.version, "It was not there")
    report = daily(world)
    [printed] = printed_maps(before := content(report))
    assert printed.boxes["1"].left < printed.boxes["2"].left < printed.boxes["3"].left and not printed.collisions()
    assert {"Lot 2", "Failed, still open", "N", "20 ft"} <= printed.boxes.keys()
    assert "LATER" not in printed.text and "DRAFT" not in printed.text and "test NOWHERE" in printed.text
    # What is issued is never drawn again.
    density(world, "Lot 2", 2, 250, 180, date="2026-04-09")
    assert daily(world) == report and content(report) == before


def test_a_day_with_no_place_has_no_map(world):
    world.curve()
    world.enter(on_site(location="By the stairs"))
    assert printed_maps(content(issuing.of_day(world.engineer, world.project, datetime.date(2026, 4, 8), ""))) == []


def test_the_final_report_has_the_map(world, lots):
    closing_out.start(world.engineer, world.project, "A synthetic statement.", "http://testserver")
    with zipfile.ZipFile(io.BytesIO(content(world.project.reports.get()))) as package:
        [printed] = printed_maps(package.read("final-report.pdf"))
    assert {"1", "2", "3", "Lot 2: 1 owed", "Lot 4", "No lift is recorded"} <= printed.boxes.keys()
    assert "N" not in printed.boxes


def test_an_earlier_day_s_map_is_not_shaded_by_what_is_owed_now(world, lots):
    [last] = printed_maps(issuing.previewed(world.engineer, issuing.for_day(world.project, DAY, "")))
    assert "Lot 2: 1 owed" in last.boxes
    place(world, "Lot 1", 2, date="2026-04-20")
    [earlier] = printed_maps(content(daily(world)))
    assert {"Lot 1", "Lot 2", "Area of the site"} <= earlier.boxes.keys() and "owed" not in earlier.text
