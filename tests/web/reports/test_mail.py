"""Mail through a real server that demands STARTTLS and a login, and what becomes of mail that fails."""

import datetime
import email
import ipaddress
import json
import re
import socket
import ssl
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.mail.backends.base import BaseEmailBackend
from django.urls import reverse

from sheepsfoot.web.models import FailedMail
from sheepsfoot.web.services.firm import inviting
from sheepsfoot.web.services.mail import delivery
from sheepsfoot.web.services.projects.project_setup import change_project
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.reports import issuing, sending
from tests.web.reports.test_issuing import SITE, at, daily
from tests.web.world import gauge_test


def self_signed(file):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=Test mail"), datetime.timedelta(1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    names = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = builder.add_extension(names, critical=False).sign(key, hashes.SHA256())
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    file.write_bytes(certificate.public_bytes(pem) + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain))
    return file


class Office:
    def __init__(self):
        self.taken, self.logins, self.unknown = [], [], set()

    def log_in(self, server, session, envelope, mechanism, given):
        self.logins.append(given.login)
        return AuthResult(success=given.password == b"app password", handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 5.1.1 No such <b>mailbox</b>"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.taken.append(SimpleNamespace(to=envelope.rcpt_tos[0], message=message, is_secure=bool(session.ssl)))
        return "250 OK"


@pytest.fixture
def office(settings, tmp_path, monkeypatch):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate := self_signed(tmp_path / "mail.pem"))
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with socket.create_server(("127.0.0.1", 0)) as free:
        host, port = free.getsockname()
    demands = {"tls_context": context, "require_starttls": True, "auth_required": True}
    server = Controller(found := Office(), host, port, authenticator=found.log_in, ready_timeout=60, **demands)
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = host, port, True
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "lab@example.test", "app password"
    yield found
    server.stop()


@pytest.fixture
def report(job):
    job.project = change_project(job.owner, job.project, {"distribution": "a@example.test, b@example.test"})
    return daily(job)


def again(browser, failed):
    return browser.post(reverse("mail"), {"again": failed.pk}, follow=True).text


def test_a_report_goes_over_starttls_with_a_login(job, report, office):
    assert sending.send(job.technician, report, SITE) == (["a@example.test", "b@example.test"], {})
    assert [(each.to, each.is_secure) for each in office.taken] == [("a@example.test", True), ("b@example.test", True)]
    assert office.logins == [b"lab@example.test"] and not FailedMail.objects.exists()


def test_no_login_is_sent_to_a_server_whose_certificate_is_not_trusted(job, report, office, monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(self_signed(tmp_path / "another.pem")))
    reached, causes = sending.send(job.technician, report, SITE)
    assert (reached, office.logins) == ([], []) and "certificate" in causes["a@example.test"]


def test_a_refused_login_is_shown_as_failed_and_can_be_sent_again(job, report, office, settings):
    settings.EMAIL_HOST_PASSWORD, browser = "the account's own", job.browser(job.technician)
    page = browser.post(at("send", report), follow=True).text
    assert "Nothing was sent" in page and "refused the login" in page and "account&#x27;s own" not in page
    assert job.project.events.filter(subject=report.code).latest("position").action == "could not send"
    assert "2 emails could not be sent" in browser.get(reverse("home")).text
    assert "refused the login" in again(browser, FailedMail.objects.first()) and FailedMail.objects.count() == 2

    settings.EMAIL_HOST_PASSWORD = "app password"
    browser.post(at("send", report))
    assert len(office.taken) == 2 and "could not be sent" not in browser.get(reverse("home")).text


def test_only_the_one_who_was_missed_is_sent_to_again(job, report, office):
    office.unknown.add("a@example.test")
    browser = job.browser(job.technician)
    assert "No such &lt;b&gt;mailbox" in browser.post(at("send", report), follow=True).text
    office.unknown.clear()
    assert "Sent to a@example.test" in again(browser, FailedMail.objects.get())
    assert [each.to for each in office.taken] == [
        "b@example.test",
        "a@example.test",
    ] and not FailedMail.objects.exists()
    assert "no longer on the distribution list" in browser.post(at("send", report), {"only": "c@example.test"}).text


def test_a_failed_report_that_has_gone_out_of_date_is_not_sent_again(job, report, office):
    office.unknown.add("a@example.test")
    sending.send(job.technician, report, SITE)
    office.unknown.clear()
    entry.void(job.engineer, job.failed, job.failed.version, "Wrong job")
    assert "out of date" in again(job.browser(job.engineer), FailedMail.objects.get()) and len(office.taken) == 1
    sending.send(job.engineer, issuing.amend(job.engineer, report, SITE), SITE)
    assert not FailedMail.objects.exists()


def test_a_refused_password_mail_is_not_logged_as_sent(world, office):
    office.unknown.add(world.technician.email)
    world.browser().post(reverse("forgotten"), {"email": world.technician.email})
    logged = list(world.book.events.order_by("position").values_list("action", flat=True))[-2:]
    assert logged == ["asked for a password link", "could not mail a password link to"]
    failed = FailedMail.objects.get()
    assert failed.body == "" and "sent or dismissed" in again(world.browser(world.engineer), failed)

    office.unknown.clear()
    again(world.browser(world.owner), failed)
    link = re.search(r"/password/\S+", office.taken[0].message.get_content())[0]
    assert "Choose a password" in world.browser().get(link, follow=True).text and not FailedMail.objects.exists()


def test_an_invitation_says_that_its_mail_failed(world, office):
    office.unknown.add("new@example.test")
    invited = inviting.invite(world.owner, world.project, "New technician", "new@example.test", "technician", SITE)
    assert invited.link and not invited.is_mailed and "refused this address" in invited.why_mail_failed
    office.unknown.clear()
    again(world.browser(world.owner), FailedMail.objects.get())
    assert "Owner has invited you" in office.taken[0].message.get_content()


def test_word_of_a_failure_that_did_not_arrive_waits_for_the_engineer(transactional_db, world, office, monkeypatch):
    sent, submit = [], delivery._post.submit
    monkeypatch.setattr(delivery._post, "submit", lambda *work: sent.append(submit(*work)))
    office.unknown.add(world.engineer.email)
    world.approve(world.curve())
    record = world.enter(gauge_test("120.0 pcf"))
    sent[0].result(30)
    assert f"test {record} failed" in world.browser(world.engineer).get(reverse("mail")).text
    assert "No message has failed" in world.browser(world.technician).get(reverse("mail")).text
    office.unknown.clear()
    again(world.browser(world.engineer), FailedMail.objects.get())
    assert "93.1" in office.taken[0].message.get_content() and not FailedMail.objects.exists()


def test_an_administrator_can_try_the_setup(world, office):
    page = world.browser(world.owner).post(reverse("mail"), {"trial": ""}, follow=True).text
    assert "took a test message" in page and office.taken[0].to == world.owner.email
    world.browser(world.engineer).post(reverse("mail"), {"trial": ""})
    assert len(office.taken) == 1


class Broken(BaseEmailBackend):
    def send_messages(self, messages):
        raise RuntimeError("401 for the key s3cret")


def test_the_error_of_another_backend_is_a_failure_and_shows_no_key(job, report, settings):
    settings.EMAIL_BACKEND = settings.OWN_MAIL_BACKEND = f"{__name__}.Broken"
    page = job.browser(job.technician).post(at("send", report), follow=True).text
    assert "RuntimeError" in page and "s3cret" not in page and FailedMail.objects.count() == 2


def test_a_firm_names_its_backend_and_that_backends_settings(install, tmp_path):
    own = json.dumps({"EMAIL_FILE_PATH": str(tmp_path / "outbox"), "DEBUG": True})
    backend = "django.core.mail.backends.filebased.EmailBackend"
    logbook = install(SHEEPSFOOT_MAIL_BACKEND=backend, SHEEPSFOOT_MAIL_SETTINGS=own)
    ran = logbook.python("-c", _SEND)
    assert ran.out.split() == ["True", "{}", "False"], ran.err
    assert "To: a@example.test" in next((tmp_path / "outbox").iterdir()).read_text()
    wrong = install(SHEEPSFOOT_MAIL_BACKEND="not_installed.EmailBackend").run("verify")
    assert wrong.status != 0 and "SHEEPSFOOT_MAIL_BACKEND" in wrong.err


_SEND = """
import os, django
os.environ["DJANGO_SETTINGS_MODULE"] = "sheepsfoot.web.settings"
django.setup()
from django.conf import settings
from sheepsfoot.web.services.mail import delivery
print(delivery.mail_is_set_up(), delivery.deliver(delivery.written("A", "B"), ["a@example.test"]), settings.DEBUG)
"""


def test_a_corrected_address_is_sent_the_report_alone(job, report, office):
    office.unknown.add("a@example.test")
    sending.send(job.technician, report, SITE)
    change_project(job.owner, job.project, {"distribution": "aa@example.test, b@example.test"})
    browser = job.browser(job.technician)
    only = re.findall(r'name="only" value="(.*?)"', browser.get(at("report", report)).text)
    browser.post(at("send", report), {"only": only})
    assert [each.to for each in office.taken] == [
        "b@example.test",
        "aa@example.test",
    ] and not FailedMail.objects.exists()


def test_home_says_when_a_client_holds_a_report_that_was_replaced(job, report, office):
    browser = job.browser(job.engineer)
    report = issuing.amend(job.engineer, report, SITE, "Before it went out")
    assert "to send" not in browser.get(reverse("home")).text
    sending.send(job.engineer, report, SITE)
    for reason in ("The client's name", "The permit"):
        report = issuing.amend(job.engineer, report, SITE, reason)
    assert "1 amended report to send" in browser.get(reverse("home")).text
    assert sending.unsent_amendments([job.project]) == [report]
    sending.send(job.engineer, report, SITE)
    assert "to send" not in browser.get(reverse("home")).text


def test_settings_can_be_kept_in_the_data_folder(install):
    logbook = install(SHEEPSFOOT_SMTP_PORT="2525")
    logbook.folder.mkdir()
    lines = "# Mail\r\n\r\nSHEEPSFOOT_SMTP_PASSWORD = a=b #c\r\nSHEEPSFOOT_SMTP_PORT=25\r\n"
    (file := logbook.folder / "settings.txt").write_bytes(lines.encode("utf-16"))
    ran = logbook.python("-c", "from sheepsfoot.web import settings as s; print(s.EMAIL_HOST_PASSWORD, s.EMAIL_PORT)")
    assert ran.out.strip() == "a=b #c 2525", ran.err
    file.write_text("SHEEPSFOOT_SMTP_USER=lab\npassword: s3cret\n", "utf-8")
    ran = logbook.run("verify")
    assert ran.status == 2 and "settings.txt" in ran.err and "2" in ran.err and "s3cret" not in ran.err
