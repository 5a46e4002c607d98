"""What a final letter must say, and its form must warn of, though nothing else is open."""

import pytest

from sheepsfoot.web.forms.letters import CONFORMS, CONFORMS_IN_PART
from sheepsfoot.web.models import Status
from sheepsfoot.web.services.areas import area_setup, placing
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import issued_reports
from sheepsfoot.web.services.samples import changing
from tests.reports.client_words import assert_fit_for_a_client
from tests.web.areas.sites import add, building_job, days_ago, in_area, page
from tests.web.lab.soils import log_sample
from tests.web.reports.test_letters import first_page, issued, pdf_of, send

PARTIAL, CLEAR = "This letter does not cover all of the fill.", "Nothing in this scope is open"
PAD = {"places": ["Pad A"]}


@pytest.fixture
def job(world):
    building_job(world)
    return world


def approve_all(job):
    if waiting := list(job.project.records.filter(status=Status.SUBMITTED).order_by("position")):
        job.approve(*waiting)


def fill(job, *elevations, **details):
    """Finished grade is 614 ft, and the top 2 ft need 95 %."""
    pad = add(job, **{"size": "2000", "original_ground": "610", "lift_thickness": "8 in"} | details)
    for lift, elevation in enumerate(elevations, 1):
        if elevation:
            placing.place_lift(job.technician, pad, str(lift))
            job.enter(in_area("131.0 pcf", area=pad.name, lift=str(lift), elevation=elevation, date=days_ago(0)))
    approve_all(job)
    return pad


def test_a_lift_that_was_passed_over_stops_the_letter_and_has_its_button(job):
    pad, browser = fill(job, "612.7", "", "614", original_ground="612"), job.browser(job.technician)
    shown = browser.get(page(job)).text
    assert "Lift 2 is not recorded as placed" in shown and "Lift 2 placed" in shown and "None owed" not in shown
    assert "Record lift 2" in browser.get(page(job, "section", "frequency")).text
    refused = send(job, **PAD)
    assert refused.status_code == 400 and "Lift 2 of Pad A is not recorded as placed" in refused.text
    fill(job, "614", name="Pad B", original_ground="613.3")
    assert issued(job, places=["Pad B"]).chosen["conforms"]
    shown = browser.post(page(job, "place-lift", pad.pk), {"lift": "2"}, follow=True).text
    assert "1 on lift 2" in shown and "Lift 4 placed" in shown


def test_a_lift_that_was_passed_over_is_dated_by_the_lift_above(job):
    pad = add(job)
    job.enter(in_area(lift="3", elevation="605", date=days_ago(4)))
    placing.place_lift(job.technician, pad, "3")
    assert str(placing.place_lift(job.technician, pad, "2").date) == days_ago(4)


@pytest.mark.parametrize("lift", ["1", ""])
def test_each_area_that_is_tested_and_not_placed_cannot_be_counted(job, lift):
    for name in ("Lot 1", "Lot 2", "Lot 3", "Lot 4"):
        add(job, name=name)
    for name in ("Lot 1", "Lot 2", "Lot 3"):
        job.enter(in_area(area=name, lift=lift, elevation="605"))
    rows = job.browser(job.technician).get(page(job)).context["rows"]
    assert [each["progress"].is_unknown for each in rows] == [True, True, True, False]


def test_fill_above_the_highest_test_is_not_covered_whatever_the_opinion(job):
    fill(job, "610.7")
    form = send(job, "check", opinion=CONFORMS, **PAD)
    assert "does not cover all of the fill" in form.text and CLEAR not in form.text
    assert form.context["form"]["opinion"].value() == CONFORMS_IN_PART
    for scope in (PAD, {}):
        letter = issued(job, references="A long reference\n" * 150, **scope)
        text = first_page(letter)
        assert PARTIAL in text and "Partial Report" in text and "part of the fill" in letter.title
        assert "Pad A: Testing reaches elevation 610.7 ft, which is 3.3 ft below the finished grade of 614.0 ft" in text
        assert "The fill above it is not covered" in text
        assert "requirement of 95 % at a depth below grade of at most 2 ft" in text
        assert "This opinion is of the tested fill only" in assert_fit_for_a_client(pdf_of(letter))


def test_a_thick_band_with_no_test_is_told(job):
    fill(job, "610.7", "613.9")
    text = first_page(issued(job, **PAD))
    assert PARTIAL in text and "No test lies between elevations 610.7 ft and 613.9 ft" in text
    assert "requirement of 95" not in text


def test_the_top_of_the_specification_is_missed_even_with_no_grades(job):
    pad = add(job, size="2000", finished_grade="")
    placing.place_lift(job.technician, pad, "1")
    job.enter(in_area(depth_below_grade="5 ft"))
    approve_all(job)
    assert "requirement of 95 % at a depth" in first_page(issued(job, **PAD))


def test_an_untested_lot_is_not_covered_by_a_letter_of_the_whole_job(job):
    fill(job, "614", original_ground="613.3")
    add(job, name="Lot 2", original_ground="610")
    add(job, name="Lot 3", original_ground="616")
    text = first_page(issued(job))
    assert "Lot 2: No test of it is reported" in text and "Lot 3" not in text


def test_a_lot_tested_to_grade_gets_a_final_report_until_its_grade_is_raised(job):
    pad = fill(job, "612.7", "613.3", "613.6", original_ground="612")
    assert CLEAR in send(job, "check", **PAD).text
    letter = issued(job, **PAD)
    text = assert_fit_for_a_client(pdf_of(letter))
    assert "Final Report" in text and PARTIAL not in text and "Testing reaches elevation 613.6 ft" in text
    area_setup.change_area(job.engineer, pad, area_setup.state_of(pad) | {"finished_grade": "614.5", "sheet": None})
    assert issued_reports.report_status(letter) == "out of date"
    assert PARTIAL in first_page(issued(job, amend=letter, **PAD))


def revise_curve(job, curve, **changes):
    curve.refresh_from_db()
    entry.revise(job.engineer, curve, curve.version, curve.current.fields | changes, reason="Checked", submit=True)
    job.approve(curve)
    approve_all(job)


def test_its_form_warns_of_a_sample_whose_approval_has_lapsed(job):
    sample, curve = log_sample(job), job.project.records.get(method="proctor")
    fill(job, "614", original_ground="613.3")
    revise_curve(job, curve, sample="S-101")
    changing.decide(job.engineer, sample, "approved", "Fill")
    assert CLEAR in send(job, "check", **PAD).text
    revise_curve(job, curve, material="Brown clay")
    form = send(job, "check", **PAD).text
    assert "The approval of sample S-101 has lapsed" in form and CLEAR not in form
    add(job, name="Lot 2")
    assert "has lapsed" not in send(job, "check", places=["Lot 2"]).text


def test_an_amendment_gives_the_cause_and_then_each_verdict_that_changed(job):
    """On a maximum of 104 pcf, 100 pcf is 96 % and 105 pcf is 101 %. On 108 pcf they are 93 and 97 %."""
    add(job)
    peak = {"max_dry_density": "104 pcf", "optimum_moisture": "12 %"}
    curve = job.enter({"method": "reported-curve", "laboratory": "Example Laboratory"} | peak)
    place = {"method": "field-density", "area": "Pad A", "elevation": "614", "curve": curve.number}
    low, high = (job.enter(place | {"dry_density": each, "date": days_ago(0)}) for each in ("100 pcf", "105 pcf"))
    approve_all(job)
    first = issued(job, though_open="on", **PAD)
    revise_curve(job, curve, max_dry_density="108 pcf")
    text = " ".join(assert_fit_for_a_client(pdf_of(issued(job, amend=first, though_open="on", **PAD))).split())
    assert (
        f"Curve {curve.number} was revised, from a maximum of 104.0 pcf to 108.0 pcf (Checked). "
        f"Test {low} changed from pass at 96 % to fail at 93 %. "
        f"1 record is revised with no change of verdict ({high.number})."
    ) in text
