"""The tutorial, step by step in a browser, from an empty logbook."""

import pytest
from pypdf import PdfReader

from tests.offline.browsers import needs_chromium
from tests.reports.client_words import assert_fit_for_a_client
from tests.support import EXAMPLES
from tests.web import test_journey
from tests.web.world import PASSWORD

pytestmark = needs_chromium
visitor = test_journey.visitor


def words_of(pdf):
    assert_fit_for_a_client(pdf.read_bytes())
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


@pytest.mark.parametrize("visitor", [test_journey.DESKTOP], indirect=True)
def test_a_building_job_from_a_density_report_to_the_final_letter(visitor, tmp_path):
    visitor.fill({"firm": "Example Testing", "name": "Project Engineer", "username": "engineer"})
    for box in visitor.page.locator("[type=password]").all():
        box.fill(PASSWORD)
    visitor.press("Set up")
    visitor.press("New project")
    visitor.fill({"name": "Retail Building A", "client": "Example Development", "required": "95"})
    visitor.press("Create project")

    visitor.go_to("Log", "Import and export")
    visitor.page.set_input_files("[type=file]", EXAMPLES / "building" / "report.csv")
    visitor.submit("form:has([type=file])")
    # 113.1 pcf is 93.1 % of 121.5.
    visitor.sees("The file says pass, but its readings give fail. 93.1 % is under the 95 % required.")
    visitor.press("Import", "main .actions:has([value=import])")
    visitor.press("Review and sign")
    visitor.press("Approve and sign")

    visitor.go_to("Overview")
    visitor.sees("NOT YET")
    visitor.press("Retest")
    # 130.4 pcf at 11.4 % is 117.1 pcf dry, which is 96.4 % of 121.5.
    readings = {
        f"{name}.{at}": text for name, text in (("wet_densities", "130.4"), ("gauge_moistures", "11.4")) for at in "12"
    }
    visitor.fill({"corrective_action": "Rolled again", **readings}, "r.")
    visitor.sees("96.4 %", ".form-message")
    visitor.press("Save")

    visitor.go_to("Today")
    visitor.press("Inspection")
    visitor.fill({"footing_bearing": "conforms", "location": "Building pad footings"}, "r.")
    visitor.press("Save")

    visitor.go_to("Review")
    visitor.press("Approve and sign")
    visitor.press("Issue report")
    daily = words_of(visitor.download("Download", tmp_path))
    assert "96.4" in daily and "Building pad footings" in daily and "PRELIMINARY" not in daily
    assert "Test 5A: It closes the failure of 5." in daily and "testing firm" not in daily

    visitor.go_to("Reports")
    visitor.press("Write a final letter")
    visitor.sees("Nothing in this scope is open")
    visitor.press("Preview")
    visitor.press("Sign and issue")
    letter = words_of(visitor.download("Download", tmp_path))
    assert "93.1" in letter and "Rolled again" in letter and "not shown to conform" not in letter
    assert "Tan clayey sand ASTM D698 121.5" in letter
    assert visitor.faults == []
