"""For each kind of status, the API, the field pack and each PDF say what the pages say."""

import datetime
import io
import json
import re

import pytest
from django.urls import reverse
from pypdf import PdfReader

from sheepsfoot.web.services.reports import issued_reports, issuing
from tests.web.reports.test_issuing import SITE, close_out, content
from tests.web.statuses.situations import DAY, SITUATIONS, calibration, prepare
from tests.web.world import gauge_test


def squeezed(words):
    """Without regard to case, or to where a line breaks."""
    return "".join(words.casefold().split())


def text_of(pdf):
    return squeezed(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages))


def daily(world):
    return issuing.of_day(world.engineer, world.project, datetime.date.fromisoformat(DAY), SITE)


@pytest.mark.parametrize("name", SITUATIONS)
def test_the_api_and_the_field_pack_give_the_status(world, name):
    prepare(world)
    record, standing, label, words, _ = SITUATIONS[name](world)
    browser, key = world.browser(record.author), str(record.pk)

    def answer(route, *more):
        return json.loads(browser.get(reverse(route, args=[world.project.pk, *more])).content)

    listed = next(each for each in answer("api:tests")["items"] if each["id"] == key)
    for told in (answer("api:test", key)["acceptance"], listed["acceptance"], answer("field-pack")["statuses"][key]):
        assert (told["status"], told["label"]) == (standing, label) and words in told["why"]
    assert any(key in each["tests"] for each in answer("api:state")["obstacles"]) == (standing == "open")


@pytest.mark.slow
@pytest.mark.parametrize("name", SITUATIONS)
def test_each_pdf_gives_the_status(world, name):
    prepare(world)
    record, standing, label, words, _ = SITUATIONS[name](world)
    _, package = close_out(world)
    printed = {name: text_of(package.read(name)) for name in ("final-report.pdf", "worksheets/part-001.pdf")}
    if record.status in ("submitted", "approved"):
        printed["daily"] = text_of(content(daily(world)))
        printed["its own"] = text_of(content(issuing.of_record(world.engineer, record, SITE)))
        if standing == "open":
            assert not any("deviationsnonerecorded" in printed[each] for each in ("daily", "its own"))
            assert f"retest{record.number}a:pass" not in printed["daily"]
    words = re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1", words)
    for where, text in printed.items():
        assert squeezed(label) in text, where
        assert squeezed(words) in text or standing in ("counts", "set aside"), where


def test_a_report_keeps_its_bytes_and_goes_out_of_date_when_a_pass_falls_into_doubt(world):
    prepare(world)
    test = world.enter(gauge_test(equipment="G-1"))
    issued = content(first := daily(world))
    assert issued_reports.report_status(first) == "current" and "indoubt" not in text_of(issued)
    calibration(world, "2024-01-05")
    assert issued_reports.report_status(first) == "out of date" and content(first) == issued
    assert squeezed(f"Test {test} is now open") in text_of(content(amended := daily(world)))
    assert issued_reports.report_status(amended) == "current"


@pytest.mark.slow
def test_a_daily_report_tells_apart_two_layers_tests_of_one_number(world):
    prepare(world)
    for layer in ("embankment", "subgrade"):
        world.enter(gauge_test("120.0 pcf", layer=layer))
    text = text_of(content(daily(world)))
    assert squeezed("Test 1 (embankment): Fail, open") in text and squeezed("Test 1 (subgrade): Fail, open") in text
