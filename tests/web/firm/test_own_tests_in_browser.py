"""A firm's own test in Chromium: defined by controls in an empty logbook, and recorded there and on a phone."""

import re

import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from sheepsfoot.web.services.firm import firm_tests
from tests.offline.browsers import needs_chromium, needs_runtime
from tests.web.field.test_field_app import assert_accessible, field, install, save  # noqa: F401
from tests.web.firm.test_own_tests import PLATE, plate
from tests.web.test_journey import DESKTOP, start_a_project, visitor  # noqa: F401

pytestmark = needs_chromium


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def define_a_plate_load(user):
    page = user.page
    user.press("New test")
    user.press("Define it")
    user.fill({"name": "Plate load", "standard": "ASTM D1196", "0-label": "Modulus k", "0-unit": "pci"})
    user.fill({"0-limit": "at least 150"})
    page.get_by_label("Each record needs its sheet attached").check()
    for row in ({"1-label": "A slip"}, {"2-label": "Settlement", "2-unit": "in", "2-limit": "0.25"}):
        user.press("Add a result")
        user.fill(row)
    user.press("Add a result")
    user.fill({"3-label": "Surface", "3-form": "word", "3-words": "firm, stiff, soft", "3-limit": "firm or stiff"})
    with page.expect_navigation():
        page.get_by_role("button", name="Remove result 2").click()
    user.press("Save", ".actions")
    user.sees("may be the least or the most")
    user.faults[:] = [each for each in user.faults if "400 (Bad Request)" not in each]
    user.inspect_at_both_widths()
    user.fill({"1-limit": "at most 0.25"})
    user.press("Save", ".actions")
    for words in ("Modulus k: at least 150 pci", "Settlement: at most 0.25 in", "Surface: firm or stiff"):
        user.sees(words)
    expect(page.locator("main")).not_to_contain_text("A slip")
    user.inspect_at_both_widths()


@pytest.mark.parametrize("visitor", [DESKTOP], ids=["desktop"], indirect=True)
def test_from_an_empty_logbook_to_a_signed_report(visitor, tmp_path):  # noqa: F811
    start_a_project(visitor)
    project = visitor.page.url.removeprefix(visitor.origin)
    project = re.match(r"/projects/\d+/", project)[0]
    define_a_plate_load(visitor)

    visitor.open(project)
    visitor.press("New test")
    visitor.press("Plate load")
    where = {"station": "12+40", "offset": "6 ft R", "lift": "3", "layer": "embankment"}
    visitor.fill(where | {"modulus_k": "120", "settlement": "0.31", "surface": "firm"}, "r.")
    visitor.sees("Modulus k is 120 pci, and does not meet the limit: at least 150 pci.", ".form-message")
    Image.new("RGB", (400, 300), "tan").save(sheet := tmp_path / "plate sheet.png")
    visitor.page.set_input_files("#sheets", sheet)
    visitor.inspect_at_both_widths()
    visitor.press("Save")
    visitor.sees("Test PLATE-1 (embankment) saved: fail.")
    expect(visitor.page.get_by_alt_text("plate sheet.png")).to_be_visible()
    visitor.inspect_at_both_widths()

    visitor.press("Overview", ".tabs")
    visitor.sees("1 failure is open")
    visitor.press("PLATE-1", "main")
    visitor.press("Retest")
    visitor.fill({"modulus_k": "185", "settlement": "5 mm", "surface": "stiff", "corrective_action": "Rolled"}, "r.")
    visitor.press("Save")
    visitor.sees("saved: pass.")
    visitor.press("Overview", ".tabs")
    visitor.sees("No failure is open")
    visitor.press("Log", ".tabs")
    visitor.inspect_at_both_widths()

    visitor.press("Review", ".tabs")
    visitor.sees("Its sheet is not attached.")
    for box in visitor.page.locator("main [name=chosen][type=checkbox]").all():
        box.check()
    visitor.press("Approve and sign as Resident Engineer")
    visitor.sees("Nothing is waiting for review.")
    visitor.press("Issue report for")
    daily = text_of(visitor.download("Download", tmp_path))
    assert all(words in daily for words in ("Plate load", "120", "185", "at least 150 pci"))

    visitor.press("Log", ".tabs")
    visitor.press(re.compile(r"^\s*PLATE-1\s*$"), ".log")
    visitor.press("Worksheet PDF")
    visitor.press("Issue it")
    worksheet = text_of(visitor.download("Download", tmp_path))
    assert all(words in worksheet for words in ("ASTM D1196", "FAIL", "plate sheet (SHA-256", "Resident Engineer"))
    assert not visitor.faults, "\n".join(visitor.faults)


@needs_runtime
def test_on_a_phone_with_no_signal_while_the_definition_changes(field):  # noqa: F811
    world, signal, phone = field
    defined = firm_tests.save_test(world.engineer, None, "Plate load", PLATE)
    failed = world.enter(plate("90", station="9+00"), world.engineer)
    install(world, signal, phone)
    phone.sees("Calculator ready")
    signal.is_cut = True

    phone.press("New test")
    phone.page.get_by_role("link", name="Plate load").first.click()
    phone.type({"station": "12+40", "lift": "3", "modulus_k": "120", "settlement": "0.2"})
    phone.sees("Modulus k is 120 pci, and does not meet", ".form-message")
    assert_accessible(phone)
    save(phone, "fail")
    phone.press("Retest", "#queue")
    phone.type({"modulus_k": "180", "settlement": "0.2"})
    save(phone, "pass")
    phone.press("Retest", "#failures")
    phone.type({"modulus_k": "175", "settlement": "0.2"})
    save(phone, "pass")
    phone.press("Day’s report")
    phone.sees("at least 150 pci", "#report")
    phone.press("Tests (3 to send)")

    # The figures on the phone are in pci, and must not be read in the new unit.
    in_si = {"kind": "field", "results": {"modulus_k": {"unit": "MPa/m", "limit": "at least 40"}}}
    firm_tests.save_test(world.engineer, defined, defined.name, in_si, retired=True, version=defined.version)
    signal.is_cut = False
    phone.press("Send now")
    expect(phone.page.locator("main")).to_contain_text("PLATE-4", timeout=25_000)
    sent = world.project.records.filter(test_name="Plate load").exclude(pk=failed.pk).order_by("position")
    assert [(each.number, each.verdict, each.retest_of) for each in sent] == [
        ("PLATE-2", "fail", ""),
        ("PLATE-3", "pass", "PLATE-2"),
        ("PLATE-4", "pass", "PLATE-1"),
    ]
    assert sent[0].current.result["results"]["modulus_k"] == {"value": "120", "unit": "pci"}
