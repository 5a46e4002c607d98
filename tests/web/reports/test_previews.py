"""Looking before issuing, signatures, the reasons for an amendment, and what an old code or link says."""

import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from PIL import Image, ImageDraw
from pypdf import PdfReader

from sheepsfoot.web.models import Event, Report, ShareLink, User
from sheepsfoot.web.services.firm import signatures
from sheepsfoot.web.services.records import entry, moving
from sheepsfoot.web.services.reports import issued_reports, issuing, sharing
from sheepsfoot.web.services.rights import Refused
from sheepsfoot.web.services.samples import changing
from tests.web.records.test_records import denser
from tests.web.reports.test_issuing import DAY, SITE, content, daily, pages, text
from tests.web.world import gauge_test


def signed_paper(ink="navy"):
    """A photo of gray paper, with a stroke 600 by 150 pixels in the middle."""
    paper = Image.new("RGB", (1200, 900), (190, 188, 180))
    ImageDraw.Draw(paper).line([(300, 500), (450, 350), (600, 500), (750, 350), (900, 500)], ink, 8)
    paper.save(file := io.BytesIO(), "JPEG")
    return file.getvalue()


def pictures(report):
    return sum(len(page.images) for page in PdfReader(io.BytesIO(content(report))).pages)


def test_a_preview_uses_no_number_and_keeps_nothing(job):
    browser, events = job.browser(job.technician), Event.objects.count()
    address = f"{reverse('preview', args=[job.project.pk])}?date={DAY}"
    shown = browser.get(address)
    assert "data:image/png;base64,iVBOR" in shown.text and "93.1" in shown.text
    assert "img-src 'self' data:" in shown["Content-Security-Policy"]
    printed = pages(browser.get(f"{address}&pdf").content)
    assert all("PREVIEW, NOT ISSUED" in page and "DR-0" not in page for page in printed)
    assert (Report.objects.count(), Event.objects.count()) == (0, events)

    fields = dict(re.findall(r'type="hidden" name="(date|kind)" value="([^"]*)"', shown.text))
    browser.post(reverse("issue", args=[job.project.pk]), fields)
    assert Report.objects.get().number == "DR-001" and "PREVIEW" not in text(Report.objects.get())
    assert "Open DR-001, which is current" in browser.get(address).text
    job.enter(gauge_test())
    assert "Issue it in place of DR-001" in browser.get(address).text


def test_a_day_with_nothing_to_print_says_so(job):
    shown = job.browser(job.technician).get(reverse("preview", args=[job.project.pk]), {"date": "2026-01-01"})
    assert shown.status_code == 400 and "nothing to report" in shown.text


def test_a_photographed_signature_is_cut_out_on_white(job):
    upload = {"picture": SimpleUploadedFile("me.jpg", signed_paper())}
    browser = job.browser(job.engineer)
    assert "Your signature is saved" in browser.post(reverse("signature"), upload, follow=True).text
    with Image.open(io.BytesIO(browser.get(reverse("signature")).content)) as picture:
        assert picture.width == 600 and 145 <= picture.height <= 165 and picture.getpixel((300, 5)) == 255
    assert job.browser(job.technician).get(reverse("signature")).status_code == 404


@pytest.mark.parametrize(("picture", "said"), [(signed_paper((190, 188, 180)), "no signature"), (b"%PDF", "JPEG")])
def test_what_is_no_signature_is_refused(job, picture, said):
    with pytest.raises(Refused, match=said):
        signatures.save_signature(job.engineer, picture)
    assert not User.objects.get(pk=job.engineer.pk).signature


@pytest.mark.parametrize("kind", [issued_reports.DAILY, issued_reports.WORKSHEETS])
def test_a_signature_prints_only_with_its_owners_approval(job, kind):
    signatures.save_signature(job.engineer, signed_paper())
    signatures.save_signature(job.technician, signed_paper("black"))
    assert pictures(issuing.of_day(job.technician, job.project, DAY, SITE, kind)) == 0
    job.approve(job.passed, job.failed)
    signed = issuing.of_day(job.technician, job.project, DAY, SITE, kind)
    assert pictures(signed) > 0
    signatures.save_signature(job.engineer, b"")
    assert pictures(issuing.amend(job.engineer, signed, SITE, "Without the picture")) == 0 < pictures(signed)


def test_an_amendment_gives_the_reason_for_each_correction_and_void(job):
    report = daily(job)
    fields = job.passed.current.fields | {"wet_densities": ["127.5 pcf"] * 2}
    entry.revise(job.technician, job.passed, job.passed.version, fields, reason="Misread the display", submit=True)
    entry.void(job.engineer, job.failed, job.failed.version, "Another job's test")
    said = text(issuing.amend(job.engineer, report, SITE))
    assert "(Misread the display)" in said and "is void (Another job's test)" in said.replace("’", "'")


def test_an_amendment_does_not_name_the_job_that_a_test_was_moved_to(job):
    report = daily(job)
    moving.move(job.owner, job.passed, job.passed.version, job.elsewhere, "It is of the county's bridge")
    said = text(issuing.amend(job.engineer, report, SITE))
    assert "is void (It belongs to another project)" in said and "bridge" not in said.lower()


def test_an_amendment_names_the_curve_that_was_revised(job):
    for at in range(4):
        job.enter(gauge_test(station=f"2{at}+00"))
    report, fields = daily(job), job.p1.current.fields
    heavier = fields | {
        "points": [each | {"soil": "1960 g"} if each["soil"] == "1950 g" else each for each in fields["points"]]
    }
    job.approve(entry.revise(job.engineer, job.p1, job.p1.version, heavier, reason="Reweighed"))
    said = text(issuing.amend(job.engineer, report, SITE, "Curve P-1 was revised"))
    assert re.search(r"Curve P-1 was revised, from a maximum of 113\.6 pcf to 11\d\.\d pcf \(Reweighed\)", said)
    assert said.count("Curve P-1 was revised") == 1 and "The results of 6 tests change with it" in said


def test_the_check_page_of_a_replaced_report_names_the_one_in_force(job):
    first = latest = daily(job)
    for reason in ("The client's name", "The contract number"):
        latest = issuing.amend(job.engineer, latest, SITE, reason)
    page = job.browser().get(reverse("check", args=[first.code])).text
    assert "replaced by DR-001-A2" in page and reverse("check", args=[latest.code]) in page


def test_a_dead_link_says_why(job):
    report, stranger = daily(job), job.browser()
    (revoked, first), (_, second) = (sharing.share(job.engineer, report, "") for _ in range(2))
    sharing.revoke(job.engineer, revoked)
    ShareLink.objects.update(expires=timezone.now().replace(2026, 3, 4, 12))
    for address, said in (
        (first, "was withdrawn"),
        (second, "expired on March 4, 2026"),
        (second[:-5] + "/", "incomplete"),
    ):
        for page in (stranger.get(address), stranger.get(f"{address}file/")):
            assert page.status_code == 404 and said in page.text and "Road 7" not in page.text
            assert "Nothing was changed" not in page.text


def test_a_report_gives_no_address_that_only_this_computer_knows(job):
    report = issuing.of_day(job.engineer, job.project, DAY, "http://127.0.0.1:8000")
    assert "127.0.0.1" not in text(report) and f"with the code {report.code}" in text(report)
    assert "Check this report at http://testserver/check/" in text(issuing.amend(job.engineer, report, SITE, "Moved"))
    page = job.browser(job.engineer).get(
        reverse("report", args=[job.project.pk, report.pk]), headers={"Host": "localhost"}
    )
    assert "Only this computer can reach this logbook" in page.text


def test_a_report_describes_a_curve_as_it_is_now_approved(job):
    renamed = job.p1.current.fields | {"material": "Brown silt"}
    job.approve(entry.revise(job.engineer, job.p1, job.p1.version, renamed, reason="Described again"))
    assert "Brown silt" in text(daily(job))


def test_a_soil_report_is_not_amended_to_say_that_its_approval_has_lapsed(world):
    sample = changing.save_sample(world.technician, None, {"name": "S-1"}, world.project)
    world.approve(curve := world.curve(sample="S-1"))
    changing.decide(world.engineer, sample, "approved", "Embankment")
    report = issuing.issue(world.engineer, issuing.for_sample(world.project, sample, SITE, issued_reports.SOIL))
    world.approve(entry.revise(world.engineer, curve, curve.version, denser(curve), reason="Reweighed"))
    amended, troubles = issuing.amend_all(world.engineer, [report], SITE)
    assert amended == [] and "Decide on its sample again" in troubles[0]
    changing.decide(world.engineer, sample, "approved", "Embankment")
    said = text(issuing.amend(world.engineer, report, SITE))
    assert "has decided on the sample again" in said and "lapsed" not in said and "changed since" not in said
