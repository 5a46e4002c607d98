"""The agencies' forms as the logbook fills and issues them."""

from datetime import date

import pytest
from django.urls import reverse

from sheepsfoot.web.models import Firm, Report
from sheepsfoot.web.services.projects import planning, project_setup
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import agency_facts, issued_reports, issuing
from sheepsfoot.web.services.review.verifying import verify
from sheepsfoot.web.services.rights import Refused
from tests.reports.agency.paper import CERTIFIED, CURVE, FIGURE_5, assert_in_order, figure, pages
from tests.reports.client_words import assert_fit_for_a_client
from tests.web.world import gauge_test

SITE, DAY = "http://testserver", date(2014, 10, 17)
DRAW = {"begin": "11+00", "end": "21+00", "width": "28 ft", "numbers": "2472"}


def long_test(**changes):
    fields = figure("nc-test-1", "Figure 5", **FIGURE_5 | {"technician": "Technician"} | changes)[0]
    return {name: value for name, value in fields.items() if name != "profile"}


def certify(world):
    return world.enter(CERTIFIED | {"technician": "Technician"}, world.engineer, world.book)


def read(report):
    with issued_reports.open_file(report) as file:
        pdf = file.read()
    assert_fit_for_a_client(pdf)
    return pages(pdf)


def form_of(world, record):
    return issuing.of_record(world.technician, record, SITE, issued_reports.FORM)


def issued_from(world, address, words):
    """By the link with those words on that page, and then the preview's own button."""
    browser = world.browser(world.technician)
    [link] = [each for each in browser.get(address).content.decode().split('href="') if f">{words}</a>" in each]
    preview = browser.get(link.partition('"')[0].replace("&amp;", "&"))
    assert preview.status_code == 200 and not Report.objects.exists()
    browser.post(preview.context["action"], dict(preview.context["fields"]))
    return Report.objects.get()


def test_form_504_is_filled_from_the_project_the_certification_and_the_planned_site(world):
    Firm.objects.update_or_create(defaults={"name": "A laboratory", "address": "1 Road\nTown\nTelephone"})
    heading = {"contract": "C200000", "county": "Wake"}
    world.browser(world.engineer).post(reverse("agency-forms", args=[world.project.pk]), heading)
    certify(world)
    planning.plan_sites(world.technician, world.project, "ncdot", DRAW, "subgrade", "")
    world.approve(test := world.enter(long_test()))
    report = issued_from(world, test.get_absolute_url(), "M&amp;T 504")
    [page] = read(report)
    assert_in_order(page, "Contract C200000", "County Wake", "11+00", "21+00", "1000 ft", "28 ft", "24", "72")
    assert_in_order(page, "0.24 × 1000", "0.72 × 28", "13+40", "100.7 % PASS", "no. 12345", "Approved by Engineer")
    assert report.number == "AF-001" and report.code in page and "PRELIMINARY" not in page
    assert form_of(world, test) == report and verify(world.project) == []


@pytest.mark.parametrize(
    ("layer", "lift", "change"),
    [("embankment", "", {}), ("", "2", {"lift": "3"}), ("", "", {"offset": "6 ft L"}), ("", "", {"station": "13+45"})],
)
def test_another_places_draw_is_not_taken_for_the_tests(world, layer, lift, change):
    planning.plan_sites(world.technician, world.project, "ncdot", DRAW, layer, lift)
    [page] = read(form_of(world, world.enter(long_test(**change))))
    assert_in_order(page, "Begin station End station Length Width")


def test_a_pass_that_is_open_does_not_print_as_one(world):
    [page] = read(form_of(world, world.enter(long_test())))
    assert "% PASS Required" not in page
    assert_in_order(page, "Status:", "certification", "Not yet approved")


def test_a_form_is_out_of_date_once_a_blank_can_be_filled(world):
    first = form_of(world, test := world.enter(long_test()))
    agency_facts.set_heading(world.engineer, world.project, "C200000", "Wake")
    assert issued_reports.report_status(first) == issued_reports.OUT_OF_DATE
    second = issuing.amend(world.technician, first, SITE)
    assert_in_order(read(second)[0], "The contract or county is changed", "County Wake")
    certify(world)
    assert_in_order(read(form_of(world, test))[0], "The certification number is changed", "12345")


def test_a_void_tests_form_is_withdrawn_and_a_draft_has_none(world):
    report = form_of(world, test := world.enter(long_test()))
    entry.void(world.engineer, test, test.version, "Wrong job")
    [page] = read(issuing.amend(world.technician, report, SITE))
    assert "Withdrawn" in page and "100.7" not in page
    with pytest.raises(Refused, match="a draft is never printed"):
        form_of(world, world.enter(long_test(), submit=False))
    with pytest.raises(Refused, match="no such report"):
        form_of(world, world.enter(gauge_test()))


def test_a_curve_has_form_506(world):
    curve = world.enter({name: value for name, value in CURVE.items() if name not in ("id", "profile")})
    [page] = read(issued_from(world, curve.get_absolute_url(), "M&amp;T 506"))
    assert_in_order(page, "Project Road 7", "1 1827 120.8", "113.6 pcf", "Moisture-density curve")


def test_the_comparison_book_is_issued_and_falls_behind(world):
    compared = long_test(max_dry_density="98.0 pcf", optimum_moisture="13.0 %")
    with pytest.raises(Refused, match="No comparison counts yet"):
        issuing.issue(world.technician, issuing.for_comparisons(world.project, SITE))
    world.enter(compared)
    world.enter(compared | {"station": "77+00"}, submit=False)
    forms = reverse("agency-forms", args=[world.project.pk])
    assert forms in world.browser(world.technician).get(reverse("section", args=[world.project.pk, "comparison"])).text
    report = issued_from(world, forms, "Comparison book PDF")
    [page] = read(report)
    assert "13.2 % 97.2 pcf 13.0 % 98.0 pcf" in page and "77+00" not in page
    assert issued_reports.report_status(report) == issued_reports.CURRENT
    world.enter(compared | {"station": "15+00"})
    assert issued_reports.report_status(report) == issued_reports.OUT_OF_DATE
    assert_in_order(read(issuing.amend(world.technician, report, SITE))[0], "is added", "13+40", "15+00")


def test_an_assurance_visit_is_issued_with_its_assessment(world):
    certify(world)
    accepted = world.enter(long_test())
    world.enter(long_test(soil="1650 g", technician="Assessor"), world.assurance)
    forms = reverse("agency-forms", args=[world.project.pk])
    assert forms in world.browser(world.technician).get(reverse("section", args=[world.project.pk, "assurance"])).text
    report = issued_from(world, forms, "Visit of 2014-10-17")
    visit, assessment = read(report)
    assert "M&T Form 901" in visit and report.code in visit
    assert_in_order(assessment, "12345", "104.5 % 100.7 % +3.8", "FAIR, OPEN")
    assert issued_reports.report_status(report) == issued_reports.CURRENT
    entry.void(world.engineer, accepted, accepted.version, "Wrong job")
    assert "NOT RATED" in read(issuing.amend(world.technician, report, SITE))[1]


def test_tl_2148_sketches_the_planned_sites_and_copies_the_impact_test(world):
    area = {"begin": "10+00", "end": "15+00", "width": "24 ft", "seed": "1"}
    plan = planning.plan_sites(world.technician, world.project, "ct-231", area, "", "")
    station, offset = planning.place_of(plan.drawn["sites"][0])
    specimens = {name: figure("ct-216", "Figure 4")[0][name] for name in ("method", "specimen", "points")}
    impact = world.enter(specimens | {"technician": "Technician B"})
    readings = {"wet_densities": ["2.10 g/cm3"] * 5, "impact_test": impact.number, "required": "95 %"}
    test = world.enter({"method": "ct-231", **readings, "station": station, "offset": offset})
    [page] = read(form_of(world, test))
    assert_in_order(page, "10+00 to 15+00", "10+00 500 ft 15+00", "1 2 3 4 5", "24 ft", "as they were planned")
    assert_in_order(page, "Impact by Technician B", "2.100 2.150", "11.0 11.2 11.4")


def test_form_506_gives_the_states_number_for_the_job(world):
    agency_facts.set_heading(world.engineer, world.project, "C200000", "Wake")
    curve = world.enter({name: value for name, value in CURVE.items() if name not in ("id", "profile")})
    assert_in_order(read(form_of(world, curve))[0], "M&T Form 506", "Project C200000", "County Wake")


def test_a_caltrans_job_is_offered_nothing_of_ncdots(world):
    browser, address = world.browser(world.engineer), reverse("agency-forms", args=[world.project.pk])
    assert "Comparison book" in browser.get(address).text
    project_setup.change_project(world.engineer, world.project, {"profile": "caltrans", "overrides": {}})
    text = browser.get(address).text
    assert "California Tests" in text
    assert not any(words in text for words in ("Comparison book", "Assurance visits", "M&amp;T", "NCDOT"))


def test_tl_2148_neither_denies_the_counts_that_it_shows_nor_advises_the_firm(world):
    project_setup.change_project(world.engineer, world.project, {"profile": "caltrans", "overrides": {}})
    world.project.refresh_from_db()
    fields = {name: value for name, value in figure("ct-231", "direct readout")[0].items() if name != "profile"}
    fields |= {"layer": "aggregate base", "equipment": "G-4", "date": "2026-04-08"}
    counts = {"density_standard_count": "2650", "moisture_standard_count": "640"}
    [page] = read(form_of(world, world.enter(fields | counts)))
    assert_in_order(page, "2650", "640", "IN DOUBT", "the standard count on this test has no check against")
    assert "no standard count" not in page and "Record a" not in page
    assert "no standard count of that day" in read(form_of(world, world.enter(fields)))[0]
