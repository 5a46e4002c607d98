"""A sample in its report, in the project's archive, and under `verify`."""

import datetime
import json
from io import BytesIO
from unittest.mock import Mock
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from sheepsfoot.web.models import Role, Sample
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.review.verifying import verify
from sheepsfoot.web.services.samples import changing
from sheepsfoot.web.services.transfer.archive import write_everything
from tests.web.lab.soils import grading, liquid_limit, log_sample, plastic_limit


@pytest.fixture
def sample(world):
    found = log_sample(world, source="North *cut*", material="Red clay", sampled=datetime.date(2026, 4, 1))
    world.approve(world.curve(sample="S-101"), *map(world.enter, (grading(), liquid_limit(), plastic_limit())))
    return found


def first_page(report):
    with issued_reports.open_file(report) as file:
        return " ".join(PdfReader(file).pages[0].extract_text().split())


def test_the_report_starts_with_the_sample_and_follows_its_decision_and_details(world, sample):
    def issue():
        return issuing.of_sample(world.engineer, world.project, sample, "")

    first = issue()
    page = first_page(first)
    for told in ("Sample S-101", "North *cut*", "04/01/2026", "CL, sandy lean clay", "113.6", "None has been made"):
        assert told in page
    changing.save_sample(world.engineer, sample, {"due": datetime.date(2026, 5, 1)})
    assert issue() == first
    changing.save_sample(world.engineer, sample, {"source": "South cut"})
    assert issued_reports.report_status(first) == issued_reports.OUT_OF_DATE
    second = issue()
    assert "details are changed" in first_page(second)
    changing.decide(world.engineer, sample, "approved", "General fill")
    assert issued_reports.report_status(second) == issued_reports.OUT_OF_DATE
    third = issue()
    assert "Approved General fill" in first_page(third) and issued_reports.report_status(third) == "current"
    world.enter(liquid_limit(limit=41))
    assert "Approval lapsed" in first_page(issue()) and first_page(first) == page


def test_the_archive_holds_the_projects_samples_and_no_others(world, sample):
    log_sample(world, "S-2", world.elsewhere, world.outsider)
    changing.decide(world.engineer, sample, "rejected", "Too wet")
    out = BytesIO()
    write_everything(out, world.owner, world.project, Mock(each=iter))
    [row] = map(json.loads, ZipFile(out).read("history/samples.jsonl").splitlines())
    told = {"name": "S-101", "sampled": "2026-04-01", "decided_for": "Too wet", "decided_by": "Engineer"}
    assert told.items() <= row.items()


@pytest.mark.parametrize(
    "altered", [{"source": "Pit"}, {"decision": "approved"}, {"decided_for": "Fine"}, {"decided": None}, {"key": "x"}]
)
def test_verify_finds_an_altered_sample(world, sample, altered):
    changing.decide(world.engineer, sample, "rejected", "Too wet")
    assert verify(world.project) == []
    Sample.objects.update(**altered)
    [fault] = verify(world.project)
    [column] = altered
    assert (fault.subject, fault.words) == ("sample S-101", f"These differ from what was logged: {column}.")


def test_verify_follows_a_moved_sample_and_misses_a_deleted_one(world):
    project_setup.set_role(world.owner, world.elsewhere, world.engineer, Role.ENGINEER)
    sample = log_sample(world, source="Pit", layer="embankment", ordered=["proctor"])
    changing.decide(world.engineer, sample, "rejected", "Too wet")
    changing.decide(world.engineer, sample, "", "Dried out")
    changing.move_sample(world.engineer, sample, world.elsewhere)
    assert verify(world.project) == verify(world.elsewhere) == []
    Sample.objects.all().delete()
    assert [each.words for each in verify(world.elsewhere)] == ["It is missing."]
