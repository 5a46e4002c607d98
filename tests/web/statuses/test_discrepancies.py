"""A discrepancy in the logbook: where it shows, and what closes it."""

import html
import re
from urllib.parse import parse_qsl, urlsplit

from django.urls import reverse

from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.review.statuses import status_of
from tests.acceptance.test_inspections import mended, soft


def test_today_and_the_overview_lead_to_the_form_of_its_correction(world):
    found = world.enter(soft(id=None))
    assert found.number == "INS-1"
    browser = world.browser(world.technician)
    for page in ("today", "project"):
        text = browser.get(reverse(page, args=[world.project.pk])).content.decode()
        assert "Discrepancy in footing bearing: Soft clay." in text
        address = html.unescape(re.search(r'href="([^"]+)"[^>]*>\s*Record the correction', text)[1])
        asked = dict(parse_qsl(urlsplit(address).query))
        assert {"r.corrects": "INS-1", "r.footing_bearing": "conforms", "r.area": "Pad A"}.items() <= asked.items()
        assert "Correction of INS-1" in browser.get(address).content.decode()


def test_a_draft_or_void_correction_leaves_it_open(world):
    found = world.enter(soft())
    world.enter(mended(), submit=False)
    assert status_of(found).label == "Discrepancy, open"
    correction = world.enter(mended("INS-3"))
    status = status_of(found)
    assert (status.label, status.unsigned) == ("Discrepancy, corrected", "It rests on INS-3, not yet approved.")
    entry.void(world.engineer, correction, correction.version, "Entered on the wrong job")
    assert status_of(found).label == "Discrepancy, open"


def test_a_project_keeps_its_particulars_through_a_form_that_lacks_them(world):
    browser, address = world.browser(world.engineer), reverse("settings", args=[world.project.pk])
    for more in ({"permit": "B-17", "address": "1 Example Road"}, {"address": ""}):
        version = browser.get(address).context["version"]
        assert browser.post(address, {"name": "Road 7", "units": "us", "version": version} | more).status_code == 302
    world.project.refresh_from_db()
    assert (world.project.permit, world.project.address) == ("B-17", "")
