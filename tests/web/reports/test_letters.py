"""The final letter, from its form to its PDF."""

from io import BytesIO
from uuid import uuid4

import pypdf
import pytest
from django.urls import reverse

from sheepsfoot.reports.job import letter_tables
from sheepsfoot.web.forms.letters import CONFORMS, DOES_NOT_CONFORM
from sheepsfoot.web.models import Report, UnfinishedTest
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.review.verifying import verify
from tests.acceptance.test_inspections import mended, soft
from tests.reports.client_words import assert_fit_for_a_client
from tests.support import example

OPINION = "The pad suits its footings, and conforms in every way."
NOTICE = "The work is not shown to conform."


@pytest.fixture
def site(world):
    """Lot 1 has an approved pass, and Lot 2 an approved failure."""
    about = {"name": "Oak Hills", "client": "Example Homes", "profile": "commercial", "permit": "B-17"}
    world.project = project_setup.create_project(world.owner, about | {"geotechnical_report": "Soils report G-100"})
    for role in ("engineer", "technician"):
        project_setup.set_role(world.owner, world.project, getattr(world, role), role)
    world.engineer.licence = "PE 12345"
    world.engineer.save()
    world.p1 = world.enter(example("proctor", material="Red clay", standard="D698", procedure="A"))
    world.passed, world.failed = measure(world, "Lot 1"), measure(world, "Lot 2", "95.0 pcf")
    world.approve(world.p1, world.passed, world.failed)
    return world


def measure(world, area, dry="110.0 pcf", **more):
    where = {"layer": "landscape fill", "area": area, "location": "B-2", "date": "2026-04-08", "curve": "P-1"}
    return world.enter({"method": "field-density", "dry_density": dry} | where | more)


def send(site, then="issue", amend=None, **fields):
    address = reverse("letter", args=[site.project.pk]) + (f"?amend={amend.pk}" if amend else "")
    typed = {"to": "Example Homes\n1 Example Road", "opinion": OPINION, "references": "Soils report G-100"}
    return site.browser(site.engineer).post(address, typed | {"then": then} | fields)


def issued(site, **fields):
    response = send(site, **fields)
    assert response.status_code == 302, response.context["form"].errors
    return Report.objects.latest("pk")


def pdf_of(report):
    with issued_reports.open_file(report) as file:
        return file.read()


def first_page(report):
    return " ".join(pypdf.PdfReader(BytesIO(pdf_of(report))).pages[0].extract_text().split())


def test_a_lot_with_nothing_open_gets_its_letter(site):
    found = site.enter(soft(id=None, area="Lot 1"))
    site.approve(found, site.enter(mended(id=None, area="Lot 1", date="2026-05-20")))
    letter = issued(site, places=["Lot 1"], contractor="Example Grading", last="2026-04-30")
    text = assert_fit_for_a_client(pdf_of(letter))
    assert (letter.number, letter.is_preliminary, issued_reports.report_status(letter)) == ("FL-001", False, "current")
    for words in (OPINION, "1 Example Road", "Permit B-17", "Soils report G-100", "Example Grading", "PE 12345"):
        assert words in text
    assert "Undercut 18 in. Inspection INS-2 found it conforming on 05/20/2026." in text
    assert "Red clay" in text
    assert "Lot 2" not in text
    assert NOTICE not in text
    assert verify(site.project) == []


def test_it_cannot_claim_conformance_while_a_failure_is_open(site):
    refused = send(site, places=["Lot 2"])
    assert refused.status_code == 400
    assert "its scope has 1 open failure" in refused.content.decode()
    assert OPINION in refused.content.decode()
    assert not Report.objects.exists()
    letter = issued(site, places=["Lot 2"], though_open="on", references="A long reference\n" * 150)
    assert NOTICE in first_page(letter)
    assert f"Test {site.failed.number} (Lot 2, B-2)" in first_page(letter)
    assert "not shown to conform" in letter.title
    assert_fit_for_a_client(pdf_of(letter))


@pytest.mark.parametrize(("places", "left_out", "printed"), [([], 4, "Lot 2"), (["Lot 1"], 3, "Lot 1")])
def test_a_table_too_long_to_print_leaves_out_only_passes_and_says_so(site, monkeypatch, places, left_out, printed):
    monkeypatch.setattr(letter_tables, "MOST_ROWS", 3)
    site.approve(*(measure(site, "Lot 1", location=f"C-{at}") for at in range(3)))
    text = assert_fit_for_a_client(pdf_of(issued(site, places=places, though_open="on")))
    assert f"Another {left_out} tests that passed" in text and f"{printed}, B-2" in text and "C-1" not in text


def unapproved(site):
    measure(site, "Lot 1")


def draft(site):
    site.enter(soft(id=None, area="Lot 1", footing_bearing="conforms"), submit=False)


def unfinished(site):
    typed = {"method": "nuclear-soil", "units": "us", "typed": {"date": "soon"}}
    UnfinishedTest.objects.create(id=uuid4(), project=site.project, author=site.technician, **typed)


def revised_curve(site):
    fields = site.p1.current.fields | {"material": "Brown clay"}
    entry.revise(site.engineer, site.p1, site.p1.version, fields, reason="Its color", submit=True)


def moved_in(site):
    fields = site.failed.current.fields | {"area": "Lot 1"}
    entry.revise(site.engineer, site.failed, site.failed.version, fields, reason="Wrong lot", submit=True)


def unplaced_failure(site):
    site.approve(measure(site, "", "95.0 pcf"))


def voided(site):
    entry.void(site.engineer, site.passed, site.passed.version, "Another job's")
    site.project.areas.create(name="Lot 1")


@pytest.mark.parametrize("change", [unapproved, draft, unfinished, revised_curve, moved_in, unplaced_failure, voided])
def test_what_opens_in_its_scope_puts_it_out_of_date_and_stops_another(site, change):
    letter = issued(site, places=["Lot 1"])
    change(site)
    assert issued_reports.report_status(letter) == "out of date"
    assert "cannot say that the work conforms" in send(site, places=["Lot 1"]).content.decode()


def test_work_elsewhere_leaves_it_current(site):
    letter = issued(site, places=["Lot 1"])
    measure(site, "Lot 2", "90.0 pcf")
    site.enter(example("proctor", id="P-9", standard="D698", procedure="A"))
    assert issued_reports.report_status(letter) == "current"


def test_an_engineer_amends_it_once_the_failure_is_closed(site):
    first = issued(site, places=["Lot 2"], though_open="on")
    assert "Nothing has changed" in send(site, amend=first, places=["Lot 2"], though_open="on").content.decode()
    retest = measure(site, "Lot 2", date="2026-04-09", retest_of=site.failed.number, corrective_action="Rolled again")
    site.approve(retest)
    assert issued_reports.report_status(first) == "out of date"
    assert issuing.amend_all(site.technician, [first], "")[0] == []
    form = site.browser(site.engineer).get(reverse("letter", args=[site.project.pk]), {"amend": first.pk})
    assert OPINION in form.content.decode()
    second = issued(site, amend=first, places=["Lot 2"])
    text = assert_fit_for_a_client(pdf_of(second))
    assert (second.number, issued_reports.report_status(first)) == ("FL-001-A1", "replaced")
    assert f"1 record is added ({retest.number}). Nothing in its scope is open any more." in text
    assert NOTICE not in text
    late = send(site, amend=first, places=["Lot 2"])
    assert "FL-001-A1 has replaced that one" in late.content.decode()
    assert OPINION in late.content.decode()


def test_a_preview_uses_no_number_and_keeps_the_form(site):
    page = send(site, "preview", places=["Lot 2"]).content.decode()
    assert "data:image/png" in page
    assert OPINION in page
    assert NOTICE in assert_fit_for_a_client(send(site, "pdf", places=["Lot 2"]).content)
    assert issued(site, places=["Lot 1"]).number == "FL-001"


def test_starting_words_follow_the_scope_and_are_never_signed_unseen(site):
    form = site.browser(site.engineer).get(reverse("letter", args=[site.project.pk])).context["form"]
    assert (form["opinion"].value(), form["references"].value()) == (DOES_NOT_CONFORM, "Soils report G-100")
    response = send(site, places=["Lot 1"], opinion=DOES_NOT_CONFORM)
    assert (response.status_code, response.context["form"]["opinion"].value()) == (400, CONFORMS)
    assert send(site, "check", places=["Lot 2"], to="").context["form"]["opinion"].value() == OPINION


@pytest.mark.parametrize("slip", [{"first": "2026-05-02", "last": "2026-05-01"}, {"places": ["Lot 9"]}, {"to": ""}])
def test_a_slip_loses_nothing(site, slip):
    response = send(site, **slip)
    assert response.status_code == 400
    assert OPINION in response.content.decode()
