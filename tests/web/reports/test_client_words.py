"""No issued report holds a file name, a field name, a code or a note for developers."""

import datetime
import re
import zipfile
from io import BytesIO

import pytest
from django.urls import reverse

from sheepsfoot.files.documents.letterhead import read_letterhead
from sheepsfoot.methods import all_methods
from sheepsfoot.profiles import built_in, profile_names
from sheepsfoot.reports import typeset
from sheepsfoot.web.models import Report, Revision, Task
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.reports import agency_forms, issued_reports, issuing, printing
from tests.reports.client_words import assert_fit_for_a_client, leaks, text_of
from tests.support import example
from tests.web.lab.soils import grading, liquid_limit, log_sample, plastic_limit
from tests.web.reports.test_agency_forms import DAY as VISITED
from tests.web.reports.test_agency_forms import certify, long_test
from tests.web.world import gauge_test

DAY = datetime.date(2026, 4, 8)
BY_HAND = {"max_dry_density": "113.6 pcf", "optimum_moisture": "13.7 %", "reason": "Read from the plot"}
OWN = """
[layers.fill]
required = "95 %"
moisture_window = "0 to 4"
plasticity_index = "at most 15"
"""


def pdfs(report):
    with issued_reports.open_file(report) as file:
        content = file.read()
    if report.kind != issued_reports.CLOSE_OUT:
        return [content]
    package = zipfile.ZipFile(BytesIO(content))
    return [package.read(name) for name in package.namelist() if name.endswith(".pdf")]


def read(reports):
    texts = [(report.number, text_of(pdf)) for report in reports for pdf in pdfs(report)]
    assert not (found := [f"{number}: {leak}" for number, text in texts for leak in leaks(text)]), "\n".join(found)
    return " ".join(text for _, text in texts)


def close_out(world):
    world.browser(world.engineer).post(reverse("close-out", args=[world.project.pk]), {"statement": "I saw the work."})
    task = Task.objects.latest("created")
    assert task.state == Task.DONE, task.message
    return Report.objects.latest("pk")


def final_letter(world):
    typed = {"to": "The county", "opinion": "The work is unfinished.", "though_open": "on", "then": "issue"}
    response = world.browser(world.engineer).post(reverse("letter", args=[world.project.pk]), typed)
    assert response.status_code == 302, response.context["form"].errors
    return Report.objects.latest("pk")


def specify(world, profile, own_rules=""):
    changes = {"profile": profile, "own_rules": own_rules, "overrides": {}}
    project_setup.change_project(world.engineer, world.project, changes)
    world.project.refresh_from_db()


def troubled_job(world, layer):
    """A curve with a deviation, a pass, a failure, a laxer limit, and tests that are invalid and pending."""
    sample = log_sample(world, layer=layer or "")
    curve = world.curve(sample="S-101", peak=BY_HAND)
    world.approve(curve, *map(world.enter, (grading(), liquid_limit(), plastic_limit())))
    for wet, more in (
        ("126.5 pcf", {"equipment": "Gauge 17"}),
        ("105.0 pcf", {"station": "14+00"}),
        ("120.0 pcf", {"station": "15+00", "required": "85 %"}),
        ("126.5 pcf", {"station": "16+00", "wet_densities": ["120.0 pcf", "130.0 pcf"]}),
        ("126.5 pcf", {"station": "17+00", "curve": "P-9"}),
    ):
        test = gauge_test(wet, layer=layer, **more)
        world.enter({name: value for name, value in test.items() if value})
    world.enter(example("calibration", valid_until="2026-03-01"), by=world.engineer)
    accepted = world.enter(gauge_test("105.0 pcf", station="18+00", layer=layer or ""))
    world.enter({"method": "engineer-acceptance", "accepts": accepted.number, "reason": "Under a lawn"}, world.engineer)
    return sample, curve


@pytest.mark.parametrize("profile", [*profile_names(), "own"])
def test_every_kind_of_report_under_every_specification(world, profile):
    specify(world, *(("", OWN) if profile == "own" else (profile,)))
    layers = {"fill": None} if profile == "own" else built_in(profile).layers
    layer = next(iter(layers), None)
    sample, curve = troubled_job(world, layer)
    by, project = world.engineer, world.project
    # It has its agency's form under any specification.
    ct_216 = world.enter(example("ct-216", id="CT-1", profile=None, layer=layer, date=str(DAY)))
    issued = [
        *(issuing.of_day(by, project, DAY, "", kind) for kind in (issued_reports.DAILY, issued_reports.WORKSHEETS)),
        issuing.of_record(by, curve, "", issued_reports.PROCTOR),
        issuing.of_sample(by, project, sample, "", issued_reports.SOIL),
        issuing.of_record(by, ct_216, "", issued_reports.FORM),
        final_letter(world),
        close_out(world),
    ]
    assert {each.kind for each in issued} == set(issuing._PREFIXES), "Add the new kind of report to this test."
    text = read(issued)
    assert "The peak was set by hand" in text and "2026-04-08" not in text
    if profile == "commercial":
        assert "calibration ran out on 03/01/2026. yes" in text, "A lapse blocks acceptance, and must say so."
    assert profile == "ncdot" or "Section 11" not in text


def test_every_methods_example(world):
    specify(world, "")
    for at, method in enumerate(all_methods()):
        names = {str(each["id"]): f"{each['id']}.{at}" for each in method.example.references}
        for record in (*method.example.references, {"method": method.id, **method.example.fields}):
            fields = renamed(dict(record), names) | {"id": names.get(str(record.get("id")), f"X{at}")}
            world.enter(fields | {"date": fields.get("date", str(DAY))}, by=world.engineer)
    by, records = world.engineer, world.project.records.all()
    forms = [issuing.of_record(by, each, "", issued_reports.FORM) for each in records if agency_forms.form_of(each)]
    text = read([issuing.of_day(by, world.project, DAY, ""), *forms, final_letter(world), close_out(world)])
    assert forms
    assert all(f"X{at}" in text for at in range(len(all_methods())))


@pytest.mark.parametrize("is_certified", [True, False])
def test_the_comparison_book_and_an_assurance_visit(world, is_certified):
    """Comparisons that are close, far and invalid, and assurance tests that are rated, alone and invalid."""
    if is_certified:
        certify(world)
    curve = world.curve()
    world.enter(long_test(max_dry_density="98.0 pcf", optimum_moisture="13.0 %"))
    world.enter(long_test(curve=curve.number, station="15+00"))
    world.enter(long_test(curve=curve.number, station="17+00", scale_check="2005 g"))
    for more in ({"soil": "1650 g"}, {"station": "90+00"}, {"station": "15+00", "percent_aggregate": "50 %"}):
        world.enter(long_test(technician="Assessor", **more), world.assurance)
    drafts = (issuing.for_comparisons(world.project, ""), issuing.for_assurance_visit(world.project, VISITED, ""))
    book, visit = (read([issuing.issue(world.engineer, each)]) for each in drafts)
    assert "Close." in book and "Not close." in book
    assert "M&T Form 901" in visit and "NOT RATED" in visit
    assert not re.search(r"Record a|[Rr]eview the|Use Test|service the scale", book + visit)


def renamed(node, names):
    """Each example has a curve P-1 of its own."""
    if isinstance(node, dict):
        return {key: renamed(part, names) for key, part in node.items()}
    if isinstance(node, list | tuple):
        return [renamed(each, names) for each in node]
    return names.get(node, node) if isinstance(node, str) else node


def test_a_stored_page_keeps_its_caveats_for_the_screen(world):
    curve = world.curve(standard="D698")
    stored = Revision.objects.get(pk=curve.current_id).pages
    read([issuing.of_record(world.engineer, curve, "")])
    assert "not checked against its text" in stored["screen"]["method"]
    assert "not checked against its text" in world.browser(world.engineer).get(curve.get_absolute_url()).text


@pytest.mark.parametrize(
    "planted",
    [
        *("See project-4202d8.toml", "Give gauge_moistures", "carries peak-by-hand", "Fit: smooth (default)"),
        *("ASTM D6938, no particular edition", "Typical values, and no agency's", "Review flags", "+0 to +4"),
    ],
)
def test_a_planted_leak_is_found(job, monkeypatch, planted):
    def leaky(template, document):
        document["tests"][0]["reason"] = planted
        return typeset.typeset(template, document, read_letterhead(None))

    monkeypatch.setattr(typeset, "client_copy", lambda data, style: data)
    monkeypatch.setattr(printing, "under_letterhead", leaky)
    [pdf] = pdfs(issuing.of_record(job.engineer, job.passed, ""))
    with pytest.raises(AssertionError, match=re.escape(planted[-8:])):
        assert_fit_for_a_client(pdf)
