"""The firm states its country and its editions once."""

from django.urls import reverse

from sheepsfoot.web.models import Firm
from sheepsfoot.web.services.reports import issued_reports, issuing
from sheepsfoot.web.services.review.verifying import verify
from tests.reports.client_words import assert_fit_for_a_client


def printed(report):
    with issued_reports.open_file(report) as file:
        return assert_fit_for_a_client(file.read())


def test_the_page_says_what_was_not_checked_and_reports_then_cite_the_firms_editions(world):
    browser, address = world.browser(world.owner), reverse("standards")
    rows = {each.designation: each for _, group in browser.get(address).context["groups"] for each, _ in group}
    assert not rows["ASTM D6938"].basis and rows["ASTM D1556"].unchecked and "WAQTC" in rows["AASHTO T 310"].basis[0]
    assert "Not checked against its text" in browser.get(address).text

    first = issuing.of_record(world.engineer, world.curve(standard="D698", date="2026-04-01"), "")
    assert "Method ASTM D698." in printed(first) and "04/01/2026" in printed(first)
    browser.post(address, {"country": "AU", "astm-d698": "D698-12(2021)", "aashto-t-99": "2022"})
    assert Firm.objects.get().standards == "ASTM D698-12(2021)\nAASHTO T 99, 2022" and verify(world.book) == []
    assert 'value="12(2021)"' in browser.get(address).text
    second = issuing.amend(world.engineer, first, "", "New editions")
    assert "Method ASTM D698-12(2021)." in printed(second) and "01/04/2026" in printed(second)
    assert "Method ASTM D698." in printed(first)


def test_an_edition_in_another_standards_box_is_refused(world):
    response = world.browser(world.owner).post(reverse("standards"), {"country": "US", "astm-d698": "D1557-12"})
    assert response.status_code == 400 and "not ASTM D1557" in response.text and not Firm.objects.exists()
