"""The one-page soil report, and the soil on a Proctor report."""

import datetime
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

import sheepsfoot
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.samples import changing
from tests.reports.client_words import assert_fit_for_a_client
from tests.support import example
from tests.web.lab.soils import grading, liquid_limit, log_sample, plastic_limit

LIMITS = """
[layers.select]
required = "95 %"
plasticity_index = "at most 15"
grading = { "3 in" = "100", "No. 4" = "50 to 100", "No. 200" = "at most 35" }

[layers.fill]
required = "90 %"
plasticity_index = "at most 25"
grading = { "No. 200" = "at most 70" }
"""


@pytest.fixture(autouse=True)
def limits(world):
    project_setup.change_project(world.engineer, world.project, {"profile": "", "own_rules": LIMITS, "overrides": {}})
    world.project.refresh_from_db()


def clay(world, layer, **details):
    sample = log_sample(world, layer=layer, material="Red clay", sampled=datetime.date(2026, 4, 1), **details)
    tests = [world.curve(sample="S-101"), *map(world.enter, (grading(), liquid_limit(), plastic_limit()))]
    world.approve(*tests)
    return sample, tests


def read(report):
    with issued_reports.open_file(report) as file:
        pdf = file.read()
    return assert_fit_for_a_client(pdf), len(PdfReader(BytesIO(pdf)).pages)


def soil_report(world, sample):
    return issuing.of_sample(world.engineer, world.project, sample, "", issued_reports.SOIL)


def test_one_page_holds_the_class_the_grading_the_limits_the_proctor_and_the_use(world):
    sample, _ = clay(world, "fill", source="North cut")
    changing.decide(world.engineer, sample, "approved", "General fill")
    response = world.browser(world.engineer).post(sample.get_absolute_url(), {"issue": "soil"})
    report = world.project.reports.get()
    assert response.url == reverse("report", args=[world.project.pk, report.pk]) and report.number == "SR-001"
    text, pages = read(report)
    assert pages == 1
    for words in (
        *("Soil report: sample S-101", "North cut", "04/01/2026", "CL, sandy lean clay", "A-6 (10)", "113.6 pcf"),
        *("Meets the limits tested for fill", "Approved General fill", "Grading curve", "Specified band"),
        *("Moisture-density curve", "No. 4 No. 10 No. 40 No. 200", "at most 70", "AASHTO T 99", "Approved by Engineer"),
    ):
        assert words in text
    assert issuing.of_sample(world.engineer, world.project, sample, "").number == "WS-001"


def test_a_soil_outside_its_limits_says_which(world):
    text, pages = read(soil_report(world, clay(world, "select")[0]))
    assert pages == 1 and "Does not meet the requirements for select" in text and "62.0, out" in text
    assert "The plasticity index is 20, and must be at most 15." in text


def test_a_soil_is_not_said_to_suit_while_a_limit_or_an_ordered_test_is_outstanding(world):
    sample = log_sample(world, layer="fill")
    world.enter(grading())
    text, _ = read(soil_report(world, sample))
    assert "Not yet judged for fill" in text and "PRELIMINARY" in text and "Meets" not in text
    world.enter(liquid_limit())
    world.enter(plastic_limit())
    changing.save_sample(world.engineer, sample, {"ordered": ["proctor"]})
    text, _ = read(soil_report(world, sample))
    assert "Not yet judged for fill" in text and "Still to be run: Proctor" in text


def test_a_proctor_alone_does_not_meet_limits_that_were_never_tested(world):
    sample = log_sample(world, layer="fill")
    world.curve(sample="S-101")
    text, _ = read(soil_report(world, sample))
    assert "Not yet judged for fill" in text and "no limits" not in text


def test_a_full_suite_with_long_words_loses_nothing(world):
    sample, _ = clay(world, "select", source="Borrow pit beyond the creek, " * 6)
    for method in ("moisture", "specific-gravity", "cbr"):
        world.enter(example(method, sample="S-101", id=method[:3]))
    world.curve(
        sample="S-101",
        id="P-2",
        peak={"max_dry_density": "113.0 pcf", "optimum_moisture": "13.5 %", "reason": "By eye"},
    )
    sizes = (
        "3 in",
        "2 in",
        "1-1/2 in",
        "1 in",
        "3/4 in",
        "1/2 in",
        "3/8 in",
        *(f"No. {n}" for n in (4, 10, 20, 40, 100, 200)),
    )
    world.enter(grading(passing={size: 100 - 6 * at for at, size in enumerate(sizes)}))
    text, _ = read(soil_report(world, sample))
    for words in (
        *sizes,
        "California bearing ratio",
        "Specific gravity",
        "The peak was set by hand",
        "It has 2 gradings",
    ):
        assert words in text


def test_a_proctor_report_shows_its_samples_approved_class_and_follows_it(world):
    _, (curve, _, liquid, _) = clay(world, "fill")
    world.enter(liquid_limit(limit=60))
    report = issuing.of_record(world.engineer, curve, "", issued_reports.PROCTOR)
    text, pages = read(report)
    assert pages == 1 and not report.is_preliminary and issued_reports.report_status(report) == issued_reports.CURRENT
    for words in ("USCS class CL, sandy lean clay", "Liquid limit 40", "Plasticity index 20", "Fines 62.0 %"):
        assert words in text
    entry.void(world.engineer, liquid, liquid.version, "Wrong soil")
    assert issued_reports.report_status(report) == issued_reports.OUT_OF_DATE


def test_a_proctor_report_from_files_shows_the_class_of_its_own_sample(tmp_path):
    given = {"method": "classification", "gravel": "0 %", "fines": "62 %", "plastic_limit": "20"}
    records = (example("proctor", sample="S-1"), given | {"sample": "s-1", "liquid_limit": "40"})
    tests = map(sheepsfoot.calc, (*records, given | {"sample": "S-2", "liquid_limit": "70"}))
    sheepsfoot.Batch(each._sheet for each in tests).write(tmp_path / "out.pdf", report="proctor")
    text = assert_fit_for_a_client(tmp_path / "out.pdf")
    assert "CL, sandy lean clay" in text and "Plasticity index 20" in text and "fat clay" not in text
