"""Results as 0.1.0 wrote them, which the logbook prints without computing them again."""

import json
import shutil
from pathlib import Path

from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.files.documents.letterhead import read_details, read_letterhead
from sheepsfoot.reports.agency.catalog import form_body, form_for
from sheepsfoot.reports.agency.filled import Filled, Heading, Known
from sheepsfoot.reports.typeset import page_heading, typeset
from tests.reports.agency.paper import assert_in_order, figure, pages
from tests.reports.client_words import assert_fit_for_a_client

STORED = Path(__file__).parents[2] / "compatibility/0.1.0/results.json"
SHOWN = ("wet_density", "max_wet_density", "percent_compaction")


def test_each_prints_on_one_page_with_its_stored_figures():
    results = json.loads(STORED.read_text("utf-8"))["tests"]
    forms = [(form, each) for each in results if (form := form_for(log_entry(each, ""), under_ncdot=True))]
    assert {form.key for form, _ in forms} == {"mt-504", "mt-506", "tl-297", "tl-2148"}
    body = form_body(Heading(), [form.page(Filled(each, Known())) for form, each in forms])
    job = page_heading(read_details(None), "letter")
    pdf = typeset("form", {"job": job, "errors": [], **body}, read_letterhead(None))
    assert_fit_for_a_client(pdf)
    for page, (form, result) in zip(pages(pdf), forms, strict=True):
        dry = ("dry_density", "max_dry_density") if form.key.startswith("mt") else ()
        for name in result["results"].keys() & {*SHOWN, *dry}:
            assert_in_order(page, result["results"][name]["value"])


def test_a_firms_own_page_template_of_that_release_serves_every_form(forms, tmp_path):
    shutil.copytree(STORED.parent / "templates", tmp_path / "own")
    (tmp_path / "letterhead.toml").write_text('name = "A firm"\ntemplates = "own"', "utf-8")
    for method, origin in (("nc-test-1", "Figure 5"), ("ct-216", "Figure 4"), ("ct-231", "direct readout")):
        [page] = forms(*figure(method, origin), letterhead=tmp_path / "letterhead.toml")
        assert_in_order(page, "A firm", "Not an official form", "PASS")
