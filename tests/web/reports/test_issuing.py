"""Reports from their issue to their check, by mail and by link, and the close-out package."""

import email
import email.policy
import hashlib
import io
import re
import socketserver
import threading
import zipfile
from datetime import date, timedelta
from queue import Queue

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from PIL import Image
from pypdf import PdfReader

import sheepsfoot
from sheepsfoot.reports.job import final
from sheepsfoot.web.background.judging import judge_now
from sheepsfoot.web.models import Firm, Report, ShareLink, Task
from sheepsfoot.web.services.projects.project_setup import change_project
from sheepsfoot.web.services.records import entry, notes
from sheepsfoot.web.services.reports import closing_out, days, issued_reports, issuing, printing, sending
from sheepsfoot.web.services.review import approval
from sheepsfoot.web.services.rights import Forbidden, Outdated, Refused
from tests.web.records.test_records import denser
from tests.web.world import gauge_test

DAY, SITE = date(2026, 4, 8), "http://testserver"


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def content(report):
    with issued_reports.open_file(report) as file:
        return file.read()


def text(report):
    return " ".join(pages(content(report)))


def daily(world):
    return issuing.of_day(world.technician, world.project, DAY, SITE)


def at(name, report):
    return reverse(name, args=[report.project_id, report.pk])


class Smtp(socketserver.StreamRequestHandler):
    def handle(self):
        self.server.answering.wait(10)
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                body = b"".join(each.removeprefix(b".") for each in iter(self.rfile.readline, b".\r\n"))
                self.server.taken.put(email.message_from_bytes(body, policy=email.policy.default))
            is_quit = line.upper().startswith(b"QUIT")
            self.wfile.write(b"550 unknown\r\n" if b"<gone@" in line else b"221 bye\r\n" if is_quit else b"250 ok\r\n")


@pytest.fixture
def smtp(settings):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Smtp) as server:
        server.taken, server.answering = Queue(), threading.Event()
        server.answering.set()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        settings.EMAIL_USE_TLS = settings.EMAIL_USE_SSL = False
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.answering.set()
        server.shutdown()


def test_a_report_is_preliminary_on_every_page_until_it_is_signed(job):
    first = issuing.of_day(job.technician, job.project, DAY, SITE, issued_reports.WORKSHEETS)
    printed = pages(content(first))
    assert first.number == "WS-001" and len(printed) >= 2
    assert all("PRELIMINARY" in page and first.code in page for page in printed)
    assert issuing.of_day(job.engineer, job.project, DAY, SITE, issued_reports.WORKSHEETS) == first

    job.approve(job.passed, job.failed)
    assert issued_reports.report_status(first) == issued_reports.NOW_APPROVED
    job.engineer.licence = "renewed"
    job.engineer.save()
    second = issuing.amend(job.technician, first, SITE)
    assert second.number == "WS-001-A1" and issued_reports.report_status(first) == issued_reports.REPLACED
    assert all("replaces report WS-001." in page and "PRELIMINARY" not in page for page in pages(content(second)))
    assert re.search(r"Approved by Engineer, PE 12345 \d\d/\d\d/\d{4} \d+:\d\d [AP]M", text(second))
    assert pages(content(first)) == printed
    with pytest.raises(Outdated):
        issuing.amend(job.technician, first, SITE)


def test_a_report_prints_what_was_stored_and_leaves_drafts_out(job):
    stored = job.passed.current
    next(line for line in stored.result["lines"] if line["name"] == "percent_compaction")["value"] = "77.7"
    stored.save()
    job.enter(gauge_test(station="99+99"), submit=False)
    days.write(job.technician, job.project, DAY, 0, {"narrative": '#panic("x") *rain* at noon'})
    picture = io.BytesIO()
    Image.new("RGB", (40, 20), "navy").save(picture, "PNG")
    Firm.objects.create(name="Synthetic Soils", address="1 Road\r\n\r\nTown", logo=notes.store(picture.getvalue())[0])
    said = text(daily(job))
    for expected in ("77.7", "93.1", "113.6", '#panic("x") *rain*', "Not yet submitted", "Synthetic Soils"):
        assert expected in said
    assert "98.2" not in said and "99+99" not in said


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda w: w.enter(gauge_test()), "is added"),
        (lambda w: entry.void(w.engineer, w.failed, w.failed.version, "Wrong job"), "is void"),
        (lambda w: approval.send_back(w.engineer, w.failed, w.failed.version, "Check it"), "is returned"),
        (
            lambda w: entry.revise(w.engineer, w.failed, w.failed.version, gauge_test(), reason="Typo"),
            "to pass at 98.2",
        ),
        (lambda w: days.write(w.engineer, w.project, DAY, 0, {"weather": "Rain"}), "narrative is changed"),
    ],
)
def test_a_change_puts_a_report_out_of_date(job, change, said):
    report = daily(job)
    job.enter(gauge_test(date="2026-04-09"))
    assert issued_reports.report_status(report) == issued_reports.CURRENT
    change(job)
    assert issued_reports.report_status(report) == issued_reports.OUT_OF_DATE
    browser = job.browser(job.technician)
    assert at("amend", report) in browser.get(reverse("reports", args=[job.project.pk])).text
    browser.post(at("amend", report))
    amended = Report.objects.get(replaces=report)
    assert said in text(amended) and issued_reports.report_status(amended) == issued_reports.CURRENT


def test_the_worksheet_of_a_void_test_is_withdrawn(job):
    report = issuing.of_record(job.technician, job.failed, SITE)
    entry.void(job.engineer, job.failed, job.failed.version, "Wrong job")
    amended = issuing.amend(job.engineer, report, SITE)
    assert "Withdrawn" in text(amended) and issued_reports.report_status(amended) == issued_reports.CURRENT


def test_approving_a_revised_curve_amends_its_reports(job):
    job.approve(job.passed, job.failed)
    report, proctor = daily(job), issuing.of_record(job.engineer, job.p1, SITE, issued_reports.PROCTOR)
    fields = job.p1.current.fields
    fields |= {"material": "Brown silt", "points": denser(job.p1)["points"]}
    curve = entry.revise(job.engineer, job.p1, job.p1.version, fields, reason="Another sample")
    browser, address = job.browser(job.engineer), reverse("sign", args=[job.project.pk])
    chosen = {"chosen": f"{curve.pk}:{curve.version}"}
    asked = browser.post(address, chosen).text
    assert "DR-001" in asked and "PR-001" in asked and Report.objects.count() == 2
    done = browser.post(address, chosen | {"shown": re.search(r'name="shown" value="(\w+)"', asked)[1]}, follow=True)
    assert "Amended reports issued: 2" in done.text
    for old in (report, proctor):
        new = Report.objects.get(replaces=old)
        assert "Brown silt" in text(new) and not new.is_preliminary and "Brown silt" not in text(old)
        assert "Curve P-1 was revised" in text(new)


def test_a_number_taken_during_typesetting_is_not_used_twice(job, monkeypatch):
    job.enter(gauge_test(date="2026-04-09"))
    real, depth = printing.print_report, len(connection.atomic_blocks)

    def overtaken(*given):
        assert len(connection.atomic_blocks) == depth
        monkeypatch.undo()
        issuing.of_day(job.engineer, job.project, DAY + timedelta(1), SITE)
        return real(*given)

    monkeypatch.setattr(printing, "print_report", overtaken)
    report = daily(job)
    assert report.number == "DR-002" and "DR-002" in text(report)


def test_a_stranger_can_check_a_report_and_learns_nothing_of_the_project(job):
    report, stranger = daily(job), job.browser()
    pdf, address = content(report), reverse("check", args=[report.code])
    assert PdfReader(io.BytesIO(pdf)).pages[0]["/Annots"][0].get_object()["/A"]["/URI"] == SITE + address
    page = stranger.get(reverse("check"), {"code": report.code.lower().replace("-", " ")}, follow=True).text
    assert "is current" in page and "preliminary" in page
    assert not any(each in page for each in ("Road 7", "The county", "Technician", "12+40", str(DAY)))
    assert stranger.get(reverse("check", args=["0000-0000-0000"])).status_code == 404
    for where in (address, reverse("check")):
        assert "file is genuine" in stranger.post(where, {"copy": SimpleUploadedFile("a.pdf", pdf)}).text
        altered = stranger.post(where, {"copy": SimpleUploadedFile("a.pdf", pdf + b" ")}).text
        assert "not one that was issued" in altered and "is current" not in altered
    job.enter(gauge_test())
    assert "out of date" in stranger.get(address).text
    issuing.amend(job.engineer, report, SITE)
    assert "replaced by DR-001-A1" in stranger.get(address).text


def test_an_altered_file_is_never_served(job):
    report = daily(job)
    assert job.project.events.get(action="issued").facts["digest"] == hashlib.sha256(content(report)).hexdigest()
    report.file, digest = notes.store(b"%PDF- another")
    report.save()
    assert job.browser(job.client).get(at("report-file", report)).status_code == 400
    Report.objects.update(digest=digest)
    assert job.browser(job.client).get(at("report-file", report)).status_code == 400
    assert "cannot be confirmed" in job.browser().get(reverse("check", args=[report.code])).text


def test_who_may_issue_and_read(job):
    report = daily(job)
    for user in (job.client, job.assurance, job.outsider):
        with pytest.raises(Forbidden):
            issuing.of_day(user, job.project, DAY, SITE)
    assert job.browser(job.client).get(at("report", report)).status_code == 200
    elsewhere = reverse("report-file", args=[job.elsewhere.pk, report.pk])
    assert job.browser(job.outsider).get(elsewhere).status_code == 404
    browser = job.browser(job.technician)
    for bad in ({}, {"date": "2020-01-01"}, {"record": "x"}, {"record": job.passed.pk, "kind": "proctor"}):
        assert browser.post(reverse("issue", args=[job.project.pk]), bad).status_code == 400


def test_a_link_expires_and_can_be_revoked(job):
    report, browser, stranger = daily(job), job.browser(job.technician), job.browser()
    made = (browser.post(at("share", report), {"days": "2"}).text for _ in range(2))
    first, second = (re.search(r"/shared/[\w-]+/", page)[0] for page in made)
    assert b"".join(stranger.get(f"{first}file/").streaming_content) == content(report)
    browser.post(at("share", report), {"revoke": ShareLink.objects.earliest("pk").pk})
    assert [stranger.get(each).status_code for each in (first, f"{first}file/", second)] == [404, 404, 200]
    ShareLink.objects.update(expires=timezone.now())
    assert stranger.get(f"{second}file/").status_code == 404
    assert browser.post(at("share", report), {"days": "366"}).status_code == 400


def test_a_report_is_mailed_to_the_distribution_list(job, smtp, monkeypatch):
    listed = 'a@example.test, gone@example.test\n"Lee, B" <b@example.test>'
    job.project = change_project(job.owner, job.project, {"distribution": listed, "name": "Road\nBcc: c@example.test"})
    report = daily(job)
    page = job.browser(job.technician).post(at("send", report), follow=True).text
    assert "did not take it for gone@example.test" in page
    first, second = smtp.taken.get_nowait(), smtp.taken.get_nowait()
    assert (first["To"], second["To"], first["Bcc"]) == ("a@example.test", "b@example.test", None)
    assert "PRELIMINARY" in first["Subject"] and next(first.iter_attachments()).get_content() == content(report)

    monkeypatch.setattr(sending, "LARGEST_ATTACHMENT", 100)
    sending.send(job.technician, report, SITE)
    assert job.browser().get(re.search(r"/shared/[\w-]+/", smtp.taken.get_nowait().get_content())[0]).status_code == 200
    job.enter(gauge_test())
    with pytest.raises(Refused, match="out of date"):
        sending.send(job.technician, report, SITE)


def test_without_mail_nothing_is_sent(job, settings, mailoutbox, django_capture_on_commit_callbacks):
    settings.EMAIL_HOST = ""
    job.project = change_project(job.owner, job.project, {"distribution": "a@example.test"})
    report, browser = daily(job), job.browser(job.technician)
    assert "Email is not set up" in browser.get(at("report", report)).text
    assert "Email is not set up" in browser.post(at("send", report)).text
    with django_capture_on_commit_callbacks(execute=True):
        job.enter(gauge_test("120.0 pcf"))
    assert not mailoutbox


def test_a_failure_is_mailed_without_holding_up_its_save(job, smtp, django_capture_on_commit_callbacks):
    smtp.answering.clear()
    with django_capture_on_commit_callbacks(execute=True):
        job.enter(gauge_test())
        record = job.enter(gauge_test("120.0 pcf", station="15+50"))
    assert smtp.taken.empty()
    smtp.answering.set()
    message = smtp.taken.get(timeout=10)
    assert message["To"] == "engineer@example.test" and f"test {record} failed" in message["Subject"]
    assert "93.1" in message.get_content() and "15+50" in message.get_content()


def test_two_people_cannot_overwrite_a_narrative(world):
    address = reverse("write-day", args=[world.project.pk, DAY])
    assert world.browser(world.technician).post(address, {"version": 0, "narrative": "First"}).status_code == 302
    late = world.browser(world.engineer).post(address, {"version": 0, "narrative": "Second"})
    assert late.status_code == 409 and all(each in late.text for each in ("First", "Second", "Technician changed"))
    assert world.project.days.get().narrative == "First"
    world.browser(world.engineer).post(address, {"version": 1, "narrative": "Both"})
    assert "Both" in world.browser(world.client).get(reverse("days", args=[world.project.pk])).text
    assert [each.facts["narrative"] for each in world.project.events.filter(subject=str(DAY)).order_by("pk")] == [
        "First",
        "Both",
    ]


def test_queries_do_not_grow_with_reports(job):
    browser = job.browser(job.engineer)

    def queries():
        judge_now(job.project.pk)
        with CaptureQueriesContext(connection) as made:
            for name in ("days", "reports"):
                assert "DR-001" in browser.get(reverse(name, args=[job.project.pk])).text
        return len(made)

    daily(job)
    few = queries()
    for later in (DAY + timedelta(1), DAY + timedelta(2)):
        job.enter(gauge_test(date=str(later)))
        issuing.of_day(job.engineer, job.project, later, SITE)
    assert queries() == few


def close_out(world):
    world.browser(world.engineer).post(reverse("close-out", args=[world.project.pk]), {"statement": "I saw the work."})
    task = Task.objects.latest("created")
    assert task.state == Task.DONE, task.message
    report = Report.objects.latest("pk")
    return report, zipfile.ZipFile(io.BytesIO(content(report)))


def test_the_close_out_package(job, monkeypatch, tmp_path):
    retest = job.enter(gauge_test(station="14+00", retest_of=job.failed.number, corrective_action="Rolled again"))
    job.approve(job.passed, job.failed, retest)
    monkeypatch.setattr(closing_out, "WORKSHEETS_AT_ONCE", 3)
    monkeypatch.setattr(final, "CELLS_AT_ONCE", 60)
    report, package = close_out(job)
    printed = {name: " ".join(pages(package.read(name))) for name in package.namelist() if name.endswith(".pdf")}
    for expected in ("I saw the work.", "PE 12345", "Seal", "Requirements", "113.6", "812.5", "T 310", "Rolled again"):
        assert expected in printed["final-report.pdf"]
    assert "Plan: embankment" in printed["final-report.pdf"] and not report.is_preliminary
    later = [text for name, text in printed.items() if "volume" in name]
    assert any("to 3 of 3" in each and f"Retest of {job.failed.number}" in each for each in later)
    assert [printed[f"worksheets/part-00{part}.pdf"].count("Approved by Engineer") for part in (1, 2)] == [3, 1]
    for name in ("data/tests.xlsx", "data/tests.ags"):
        verdicts = sorted(each.verdict for each in sheepsfoot.calc_all(package.extract(name, tmp_path)))
        assert verdicts == ["fail", "pass", "pass", "valid"]
    part = SimpleUploadedFile("a.pdf", package.read("final-report.pdf"))
    assert "file is genuine" in job.browser().post(reverse("check"), {"copy": part}).text
    assert job.browser(job.client).get(at("report", report)).status_code == 200

    job.enter(gauge_test(), submit=False)
    assert issued_reports.report_status(report) == issued_reports.OUT_OF_DATE
    again, package = close_out(job)
    assert again.number == "CO-001-A1" and all(
        "PRELIMINARY" in page for page in pages(package.read("final-report.pdf"))
    )
    assert job.browser(job.client).get(at("report-file", again)).status_code == 404


def test_a_package_is_made_again_if_a_test_changes_meanwhile(job, monkeypatch):
    real = printing.print_report

    def interrupted(*given):
        monkeypatch.undo()
        job.enter(gauge_test(station="77+70"))
        return real(*given)

    monkeypatch.setattr(printing, "print_report", interrupted)
    report, package = close_out(job)
    assert report.number == "CO-001" and "77+70" in " ".join(pages(package.read("worksheets/part-001.pdf")))
