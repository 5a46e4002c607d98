"""The Plan page of a road, and planned sites."""

import html
import re

from django.urls import reverse
from django.utils.html import strip_tags

from sheepsfoot.acceptance.sites import PROCEDURES
from sheepsfoot.reports.maps import roads
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.services.review.shown_state import OPEN_FAILURES
from tests.web.statuses.situations import prepare
from tests.web.world import gauge_test


def marks(reply):
    """On the map, and not in its section."""
    drawn = re.search(r'(?s)<svg role="group" aria-label="Map".*?</svg>', reply.text)[0]
    return sorted(re.findall(r'<a href="[^"]*" aria-label="([^"]*)"', drawn))


def plan(world, user=None, **asked):
    return world.browser(user or world.engineer).get(reverse("plan", args=[world.project.pk]), asked)


def test_it_shows_all_lifts_or_one(world):
    world.curve()
    world.enter(gauge_test("120.0 pcf", lift="2"))
    world.enter(gauge_test(lift="Lift 2", station="15+00"), submit=False)
    world.enter(gauge_test(lift="2", offset=""))
    world.enter(gauge_test(lift="3"))
    reply = plan(world, lift="embankment|2")
    assert marks(reply) == ["Test 1, 12+40, 6 ft R, 93.1 %, fail, open", "Test 2, 15+00, 6 ft R, 98.2 %, draft"]
    assert "Test 3, 12+40" in reply.text.partition("Not on a map")[2] and "lift 2 (open failure)" in reply.text
    assert [each[:6] for each in marks(plan(world))] == ["Test 1", "Test 2", "Test 4"]
    assert [each[:6] for each in marks(plan(world, lift="embankment|3"))] == ["Test 4"]
    assert "Test 2" not in plan(world, world.client).text
    assert len(marks(plan(world, lift="nonsense", over="0", stretch="x", area="y"))) == 3


def test_a_stretch_that_owes_a_test_is_shaded_and_named(world):
    """NCDOT asks for one test in each 1,000 ft of subgrade."""
    world.curve()
    work = {"layer": "subgrade", "from_station": "0+00", "to_station": "20+00", "width": "24 ft"}
    world.enter({"method": "placement", "date": "2026-04-01", **work})
    assert "Subgrade, 0+00 to 10+00: 1" in plan(world).text and marks(plan(world)) == []
    world.enter(gauge_test(layer="subgrade", lift="", station="2+00"))
    page = plan(world).text
    assert "Subgrade, 10+00 to 20+00: 1" in page and "subgrade: 1 owed" in page and "Tests are owed" in page
    world.enter(gauge_test(layer="subgrade", lift="", station="12+00"))
    assert "owed" not in plan(world).text.partition("<form class")[2]


def test_stations_in_meters_are_mapped_in_meters(world):
    world.curve()
    for station in ("1+100", "1+300"):
        world.enter(gauge_test(station=station, offset="3 m R"))
    assert ">1+200<" in plan(world).text


def test_a_long_road_is_shown_a_stretch_at_a_time(world, monkeypatch):
    monkeypatch.setattr(roads, "_TESTS_IN_A_STRETCH", 2)
    world.curve()
    for station in ("1+00", "9+00", "17+00", "25+00"):
        world.enter(gauge_test(station=station))
    value = re.search(r'value="([^"]*)"\s*>10\+00 to 20\+00<', plan(world).text)[1]
    assert [each[:13] for each in marks(plan(world, stretch=value))] == ["Test 3, 17+00"]


def test_each_alignment_has_its_own_map(world):
    world.curve()
    for alignment in ("L", "L", "Y-1"):
        world.enter(gauge_test(alignment=alignment))
    reply = plan(world)
    assert [each[:6] for each in marks(reply)] == ["Test 1", "Test 2"]
    other = re.search(r'value="([^"]*)"\s*>Y-1, by station \(1\)', reply.text)[1]
    assert [each[:6] for each in marks(plan(world, over=other))] == ["Test 3"]


def test_a_lift_and_a_station_inside_a_location_place_a_test(world):
    prepare(world)
    world.enter(gauge_test(lift="2"))
    world.enter(gauge_test(lift="", station="", offset="", location="Sta 15+00, 9' L, 2nd lift"))
    world.enter(gauge_test(lift=""))
    reply = world.browser(world.engineer).get(reverse("plan", args=[world.project.pk]), {"lift": "embankment|2"})
    assert marks(reply) == ["Test 1, 12+40, 6 ft R, 98.2 %, pass", "Test 2, 15+00, 9 ft L, 98.2 %, pass"]


def test_the_logbook_links_a_retest_by_its_words_and_stores_it_as_typed(world):
    world.curve()
    world.enter(gauge_test("120.0 pcf"))
    retest = world.enter(gauge_test(lift="", station="", offset="", location="Retest of #1"))
    assert current_judgment(world.project).part(OPEN_FAILURES) == []
    assert retest.retest_of == ""


def test_sites_are_drawn_kept_and_lead_to_a_test(world):
    browser, address = world.browser(world.technician), reverse("sites", args=[world.project.pk])
    asked = {"layer": "embankment", "lift": "1", "begin": "10+00", "end": "20+00", "width": "100 ft", "numbers": "2540"}
    refused = browser.post(address, asked | {"end": "nowhere"})
    assert refused.status_code == 400 and 'value="2540"' in refused.text
    # 0.25 of 1000 ft along, and 0.40 of 100 ft across.
    assert "r.station=12%2B50" in browser.post(address, asked, follow=True).text
    assert world.project.events.latest("position").facts["numbers"] == ["2540"]
    [planned] = marks(browser.get(reverse("plan", args=[world.project.pk])))
    assert planned.startswith("Planned site, 12+50, 10 ft")


def test_the_sites_page_calls_each_box_by_its_label(world):
    browser, address = world.browser(world.technician), reverse("sites", args=[world.project.pk])

    def shown(procedure, **typed):
        return html.unescape(browser.post(f"{address}?procedure={procedure}", typed, follow=True).text)

    fill = {"begin": "10+00", "end": "20+00", "width": "100 ft", "pull_from": "right"}
    drawn = shown("ncdot", **fill, numbers="2540 1234")
    assert 'If not, give "Offset of that edge".' in drawn and 'give "Number of sites" or "Number of sublots"' in drawn
    assert "beginning station 10+00, ending station 20+00, width 100 ft, edge to pull from right." in drawn
    assert 'Both "Ending station" and "Length" are given' in shown("ncdot", **fill, length="5 ft")
    assert 'Give "Ending station" or "Length".' in shown("ncdot", width="28 ft")
    assert '"Number of sublots" and "Size of a sublot"' in shown("ncdot", **fill, sublots="2", sublot_size="9 ft")
    assert '"edge_offset" is not an offset' in shown("ncdot", **fill, edge_offset="edge_offset")
    for name, procedure in PROCEDURES.items():
        for typed in ({}, procedure.example):
            assert not re.findall(r"\b[a-z]+_[a-z]+\b", strip_tags(shown(name, **typed)).replace('"edge_offset"', ""))
