"""What a reader needs in order to check a report, on a synthetic building job."""

from datetime import date

import pytest
from django.urls import reverse

from sheepsfoot.web.models import Report, Task
from sheepsfoot.web.services.projects.project_setup import change_project
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import closing_out, issuing
from tests.acceptance.test_inspections import mended, soft
from tests.reports.client_words import assert_fit_for_a_client
from tests.support import example
from tests.web.reports.test_issuing import DAY, SITE, close_out, content, pages
from tests.web.reports.test_letters import issued

RULES = """
[layers.fill]
required = "95 %"
liquid_limit = "under 50"

[[layers.fill.cases]]
when = { depth_below_grade = "at most 12 in" }
required = "98 %"
"""
FIRST, SECOND = date(2026, 4, 8), date(2026, 4, 9)
ROCK = {"percent_oversize": "15", "oversize_moisture": "2", "oversize_gravity": "2.65", "oversize_standard": "D4718"}


@pytest.fixture
def site(world):
    world.project = change_project(world.owner, world.project, {"profile": "", "own_rules": RULES})
    return world


def measure(site, dry="106.0 pcf", day=FIRST, depth="3 ft", **more):
    where = {"layer": "fill", "area": "Lot 1", "location": "B-2", "date": str(day), "depth_below_grade": depth}
    record = site.enter({"method": "field-density", "dry_density": dry, "max_dry_density": "110.0 pcf"} | where | more)
    site.approve(record)
    return record


def daily(site, day):
    return assert_fit_for_a_client(content(issuing.of_day(site.engineer, site.project, day, SITE)))


def test_the_maximum_and_its_rock_are_printed_with_the_standard(site):
    # 100 / (85 / 110.0 + 15 / (2.65 x 62.42)) = 115.8
    rocky = measure(site, "112.8 pcf", **ROCK)
    letter = assert_fit_for_a_client(content(issued(site)))
    assert "15.0 115.8 112.8" in letter and "corrected for it by ASTM D4718" in letter
    final = assert_fit_for_a_client(close_out(site)[1].read("final-report.pdf"))
    assert "115.8" in final and "corrected for it by ASTM D4718" in final
    assert "Rock correction: ASTM D4718" in daily(site, FIRST)
    assert "Rock correction ASTM D4718" in pages(content(issuing.of_record(site.engineer, rocky, SITE)))[0]


def test_a_void_test_is_accounted_for_where_it_would_have_been(site):
    measure(site)
    for area, reason in (("Lot 1", "Seated on a rock"), ("Lot 2", "Wrong gauge")):
        record = measure(site, area=area)
        record.refresh_from_db()
        entry.void(site.engineer, record, record.version, reason)
    letter = assert_fit_for_a_client(content(issued(site, places=["Lot 1"])))
    assert "Seated on a rock" in letter and "Wrong gauge" not in letter
    final = assert_fit_for_a_client(close_out(site)[1].read("final-report.pdf"))
    assert "Seated on a rock" in final and "Wrong gauge" in final


def test_the_final_report_gives_rules_and_values_and_no_housekeeping(site):
    failed = measure(site, "99.0 pcf", technician="Technician", equipment="Gauge 7")
    measure(site, retest_of=failed.number, corrective_action="Rolled again")
    measure(site, "109.0 pcf", depth="6 in", technician="Technician", equipment="Gauge 7")
    placed = site.enter({"method": "placement", "layer": "fill", "area": "Lot 1", "area_size": "4000 ft2"})
    site.approve(placed, site.enter(example("liquid-limit", layer="fill")), site.enter(example("standard-count")))
    package = close_out(site)[1]
    text = assert_fit_for_a_client(package.read("final-report.pdf"))
    assert "Fill, where the depth below grade is at most 12 in At least 98 %" in text
    assert "which meets the requirement: under 50" in text and "Size of the area 444.4" in text
    for words in ("Open failures", "gaps noted", "no calibration on record", "no certification on record"):
        assert words not in text
    worksheets = " ".join(pages(package.read("worksheets/part-001.pdf")))
    assert "Liquid limit" in worksheets and "What was placed" not in worksheets


def test_the_final_report_is_previewed_without_a_number(site, monkeypatch):
    measure(site)
    browser, address = site.browser(site.engineer), reverse("close-out", args=[site.project.pk])
    asked = {"statement": "I saw the work.", "then": "preview"}
    shown = browser.post(address, asked)
    assert "data:image/png" in shown.text and shown.context["form"]["statement"].value() == "I saw the work."
    first = pages(browser.post(address, asked | {"then": "pdf"}).content)[0]
    assert "PREVIEW" in first and "I saw the work." in first
    assert site.browser(site.technician).post(address, asked).status_code == 403
    monkeypatch.setattr(closing_out, "MOST_PREVIEWED", 0)
    assert "takes too long to preview" in browser.post(address, asked).text
    assert not Report.objects.exists() and not Task.objects.exists()


def test_a_day_tells_of_a_retest_on_another(site):
    failed = measure(site, "99.0 pcf")
    retest = measure(site, "106.7 pcf", SECOND, retest_of=failed.number, corrective_action="Rolled again")
    text = daily(site, FIRST)
    assert f"Test {failed.number} was retested on 04/09/2026" in text
    assert f"Retest {retest.number} passed at 97 % on 04/09/2026" in text


@pytest.mark.parametrize(("location", "is_corrected"), [({}, True), ({"area": "Lot 9"}, False)])
def test_a_day_says_that_a_discrepancy_is_corrected_only_if_it_is(site, location, is_corrected):
    site.approve(site.enter(soft(id=None, area="Lot 1", layer="fill", date=str(FIRST))))
    site.approve(site.enter(mended(id=None, layer="fill", date=str(SECOND), **{"area": "Lot 1"} | location)))
    text = daily(site, SECOND)
    assert ("The discrepancy in footing bearing of INS-1 is corrected." in text) == is_corrected
    assert ("It does not close" in text) != is_corrected
    assert "Location Layer" in text
    assert ("Inspection INS-2 found it corrected on 04/09/2026" in daily(site, FIRST)) == is_corrected


def test_specifications_are_lettered_alike_every_day(site):
    for day, depths in ((FIRST, ("3 ft", "6 in")), (SECOND, ("6 in", "3 ft"))):
        for depth in depths:
            measure(site, "109.0 pcf", day, depth)
        text = daily(site, day)
        assert text.index("A. Fill") < text.index("least 95 %") < text.index("B. Fill, where") < text.index("least 98")


@pytest.mark.parametrize("kind", ["daily", "worksheets", "proctor", "form"])
def test_why_a_report_was_amended_heads_its_first_page(job, kind):
    if kind == "daily":
        report = issuing.of_day(job.engineer, job.project, DAY, SITE)
    else:
        record = {"proctor": job.p1, "worksheets": job.passed}.get(kind) or job.enter(example("nc-test-1"))
        report = issuing.of_record(job.engineer, record, SITE, kind)
    before = pages(content(report))
    after = pages(content(issuing.amend(job.engineer, report, SITE, "The client's name was wrong")))
    body = after[0].partition(f"It replaces report {report.number}.")[2]
    assert body.lstrip().startswith("Amendment.") and "name was wrong" in body
    assert " ".join(after).count("name was wrong") == 1 and len(after) == len(before)
