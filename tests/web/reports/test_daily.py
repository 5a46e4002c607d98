"""The daily report from the logbook, read back from its PDF."""

import io
import random
from datetime import date

import pytest
from django.urls import reverse
from PIL import Image, ImageDraw
from pypdf import PdfReader

from sheepsfoot.web.models import Firm
from sheepsfoot.web.services.firm.signatures import save_signature
from sheepsfoot.web.services.projects.project_setup import change_project, set_role
from sheepsfoot.web.services.records import entry, moving, notes
from sheepsfoot.web.services.reports import days, issuing, printed_photos
from sheepsfoot.web.services.reports.issued_reports import CURRENT, OUT_OF_DATE, report_status
from tests.reports.client_words import assert_fit_for_a_client
from tests.reports.test_long_text import FOOTER, assert_printed_whole, long_text
from tests.support import example
from tests.web.reports.test_issuing import DAY, SITE, content, daily, pages
from tests.web.world import gauge_test

RULES = """
[layers.fill]
required = "95 %"
moisture_window = "-2 to +2"
effort = "standard"

[layers.subgrade]
required = "98 %"
effort = "standard"
"""
NARRATIVE = (
    "The contractor placed and compacted three lifts of fill on the building pad. The area of test 2 was scarified, "
    "rolled again and retested. The north drive's subgrade was trimmed and tested in the afternoon."
)


def said(report):
    return assert_fit_for_a_client(content(report))


def count(world, density="2641", **more):
    counts = {"previous_density_counts": ["2650"], "previous_moisture_counts": ["654"], "calibrated": "2026-01-20"}
    fields = {"method": "standard-count", "date": str(DAY), "equipment": "Gauge 7", "standard": "T 310", **counts}
    return world.enter(fields | {"density_standard_count": density, "moisture_standard_count": "661"} | more)


def inspection(world, **fields):
    return world.enter({"method": "inspection", "date": str(DAY), "location": "Footing B-2"} | fields)


def photo(color="tan", size=(400, 300)):
    Image.new("RGB", size, color).save(file := io.BytesIO(), "JPEG")
    return file.getvalue()


def usual_day(world, paper="letter"):
    """Six approved tests on two curves, with a failure and its retest."""
    address = "100 Quarry Road, Anytown, NC 27000\n(555) 010-0100"
    Firm.objects.create(name="Synthetic Soils", address=address, paper=paper, footer="Reproduce only in full.")
    about = {"profile": "", "own_rules": RULES, "address": "400 Mill Street, Anytown", "permit": "BP-26-0412"}
    world.project = change_project(world.owner, world.project, about)
    world.engineer.licence = "PE 12345"
    world.engineer.save()
    ink = Image.new("RGB", (300, 80), "white")
    ImageDraw.Draw(ink).line([(10, 60), (60, 15), (90, 65), (150, 30), (290, 45)], "navy", 3)
    ink.save(signature := io.BytesIO(), "PNG")
    save_signature(world.engineer, signature.getvalue())
    peak = {"max_dry_density": "118.5 pcf", "optimum_moisture": "11.9 %", "standard": "T 99", "laboratory": "Lab B"}
    clay, sand = world.curve(profile=""), world.enter({"method": "reported-curve", "material": "Clayey sand", **peak})
    counted = count(world)
    gauge = {"equipment": "Gauge 7", "standard_count": counted.number, "probe_depth": "6 in", "standard": "D6938"}

    def test(wet, location, **more):
        place = {"layer": "fill", "station": "", "offset": "", "location": location}
        return world.enter(gauge_test(wet, **gauge | place | more))

    drive = {"layer": "subgrade", "lift": "", "elevation": "FG", "curve": sand.number}
    tests = [
        test("126.5 pcf", "Building pad, grid B-2", lift="1", elevation="810.5 ft"),
        test("120.0 pcf", "Building pad, grid D-4", lift="2", elevation="811.2 ft"),
        test("126.0 pcf", "Building pad, grid D-4", lift="2", retest_of="2", corrective_action="Rolled again"),
        test("131.0 pcf", "Building pad, 20 ft north of the southwest corner", percent_oversize="12 %"),
        test("133.0 pcf", "North drive, 50 ft from the curb", **drive),
        test("133.5 pcf", "North drive, at the dock", **drive, probe_depth="", mode="backscatter"),
    ]
    world.approve(clay, sand, counted, *tests)
    day = {"weather": "Overcast, 58 to 66 °F", "hours": "7:00 to 3:30", "contractor": "The grading contractor"}
    day |= {"equipment": "Dozer, sheepsfoot roller, water truck", "notified": "The foreman, at 10:15"}
    days.write(world.technician, world.project, DAY, 0, day | {"narrative": NARRATIVE})
    return tests


@pytest.mark.parametrize(("paper", "size"), [("letter", (612, 792)), ("a4", (595, 842))])
def test_six_tests_fit_one_page_with_their_approval(world, paper, size):
    usual_day(world, paper)
    report = daily(world)
    [page] = PdfReader(io.BytesIO(content(report))).pages
    assert (round(page.mediabox.width), round(page.mediabox.height)) == size
    text = said(report)
    for words in (
        *("400 Mill Street", "BP-26-0412", "6 tests: 5 passed, 1 failed.", "Red clay", "Clayey sand", "118.5 11.9"),
        "at least 95 % of the maximum dry density (standard Proctor, AASHTO T 99), with moisture within 2 percentage",
        *("Subgrade (tests 1 and 2): at least 98 %", "6 in DT", "BS = backscatter", "* = corrected for rock"),
        *("Retest of 2. Rolled again.", "Closed by 2A", "2641", "three lifts", "Approved by Engineer, PE 12345"),
    ):
        assert words in text
    assert text.index("Specification") < text.index("Red clay") < text.index("grid B-2") < text.index("2641")


def test_a_count_that_failed_is_printed_though_no_test_names_it(job):
    before = daily(job)
    count(job, "2500"), count(job)
    assert report_status(before) == OUT_OF_DATE
    # 2500 is 5.66 % under 2650.
    text = said(amended := daily(job))
    assert "2500 −5.66 661 +1.07 FAIL" in text and "2641 −0.34 661 +1.07 Pass" in text
    assert "counts are changed" in text and report_status(amended) == CURRENT


def test_every_gap_in_the_numbers_is_explained(job):
    void, moved = job.enter(gauge_test(station="77+77")), job.enter(gauge_test(station="88+88"))
    entry.void(job.engineer, void, void.version, "Entered twice")
    set_role(job.owner, job.elsewhere, job.engineer, "engineer")
    moving.move(job.engineer, moved, moved.version, job.elsewhere, "It is Bridge 2's")
    job.enter(gauge_test(station="99+99"), submit=False)
    text = said(daily(job))
    assert "Test 3 (embankment): Void. Entered twice." in text and "Test 4 (embankment): Void." in text
    assert "Test 5 (embankment): Not yet submitted" in text
    assert not any(each in text for each in ("77+77", "88+88", "99+99", "Bridge 2"))


def test_a_day_of_inspections_alone_has_a_report(world):
    soft = {"footing_bearing": "does not conform", "excavation": "conforms", "seen": "Soft, wet clay"}
    first = inspection(world, **soft, told="The superintendent")
    inspection(world, **soft, location="Footing C-1")
    text = said(report := daily(world))
    assert report.title.startswith("Daily field report") and "2 inspections: 2 with a discrepancy" in text
    for words in ("Footing bearing: does not conform", "Excavation: conforms", "Told: The superintendent."):
        assert words in text
    assert "Discrepancy, open" in text and "No one is recorded as told" in text and "0 tests" not in text
    inspection(world, footing_bearing="conforms", corrects=first.number, corrective_action="Undercut 18 in")
    assert report_status(report) == OUT_OF_DATE
    text = said(daily(world))
    assert "Discrepancy, corrected" in text and "Undercut 18 in" in text and "Still open: inspection INS-2" in text
    on_screen = world.browser(world.client).get(reverse("day-report", args=[world.project.pk, DAY])).text
    assert "Footing B-2" in on_screen and "The superintendent" in on_screen


def test_a_report_follows_its_photos(job):
    def amended(report):
        assert report_status(report) == OUT_OF_DATE
        new = daily(job)
        assert report_status(new) == CURRENT
        return new

    def pictures(report):
        return sum(len(page.images) for page in PdfReader(io.BytesIO(content(report))).pages)

    report = daily(job)
    notes.attach(job.technician, job.passed, "ticket.pdf", b"%PDF- a ticket")
    notes.attach(job.technician, job.enter(gauge_test(date="2026-04-09")), "later.jpg", photo())
    assert report_status(report) == CURRENT
    taken = notes.attach(job.technician, job.failed, "IMG_0042.jpg", photo(), "Pumping at the inlet")
    report = amended(report)
    assert "Photo 1, test 2 (embankment). Pumping at the inlet" in said(report) and pictures(report) == 1
    notes.set_caption(job.technician, taken, "Ruts at the inlet")
    report = amended(report)
    assert "Ruts at the inlet" in said(report) and "captions are changed" in said(report)
    notes.withdraw(job.technician, taken, "Another site")
    report = amended(report)
    assert "inlet" not in said(report) and pictures(report) == 0


def test_a_report_from_before_photos_were_printed_stays_current(job):
    report = daily(job)
    del report.chosen["extras"]
    notes.attach(job.technician, job.failed, "a.jpg", photo())
    assert report_status(report) == CURRENT


def test_photos_keep_the_file_small_and_a_missing_one_is_told(job, monkeypatch):
    monkeypatch.setattr(printed_photos, "MOST_PHOTOS", 5)
    monkeypatch.setattr(printed_photos, "ALL_BYTES", 250_000)
    for seed in range(7):
        noise = Image.frombytes("RGB", (1200, 900), random.Random(seed).randbytes(1200 * 900 * 3))
        noise.save(file := io.BytesIO(), "JPEG", quality=95)
        taken = notes.attach(job.technician, job.passed, "a.jpg", file.getvalue())
        if seed == 0:
            taken.file.storage.delete(taken.file.name)
    report = daily(job)
    assert len(content(report)) < 400_000 < file.tell()
    assert "2 more photos are on file. 1 photo could not be printed." in said(report)


def test_two_engineers_each_sign_for_their_own_tests(job):
    set_role(job.owner, job.project, job.outsider, "engineer")
    job.approve(job.passed), job.approve(job.failed, by=job.outsider)
    text = said(daily(job))
    assert "Engineer approved 1 (embankment)" in text and "Outsider approved 2 (embankment)" in text
    assert "Approved by Engineer" in text and "Approved by Outsider" in text


def test_long_texts_are_printed_whole(job):
    Firm.objects.create(name="Synthetic Soils", footer=FOOTER)
    texts = [long_text(f"{letter}x") for letter in "abcde"]
    seen, told, reason, narrative, remarks = texts
    inspection(job, footing_bearing="does not conform", seen=seen, told=told)
    job.enter(example("dcp", date=str(DAY), remarks=remarks))
    entry.void(job.engineer, job.failed, job.failed.version, reason)
    days.write(job.technician, job.project, DAY, 0, {"narrative": narrative})
    assert_printed_whole(content(daily(job)), *texts)


def test_a_rained_out_day_has_its_narrative(world):
    days.write(world.technician, world.project, date(2026, 4, 9), 0, {"narrative": "Rain. No work."})
    [page] = pages(content(issuing.of_day(world.technician, world.project, date(2026, 4, 9), SITE)))
    assert all(words in page for words in ("April 9, 2026", "No field test or inspection", "Rain. No work."))
