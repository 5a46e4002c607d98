"""Run as a program on a stored logbook, it upgrades it, reads all that it holds, and carries on working in it."""

import hashlib
import io
import sys
from datetime import date
from uuid import uuid4

from sheepsfoot.web import startup

_TABS = "project today log plan areas review reports letter days sites transfer history specification field-pack"


def carry_on(token):
    from django.test import Client
    from django.urls import reverse

    from sheepsfoot.web.background import tasks
    from sheepsfoot.web.models import Project, Record, Report, Sample, Task, User
    from sheepsfoot.web.services.records import entry
    from sheepsfoot.web.services.reports import issuing
    from sheepsfoot.web.services.transfer import exporting
    from tests.reports.client_words import assert_fit_for_a_client
    from tests.web.world import PASSWORD, gauge_test

    browser, project = Client(headers={"Host": "localhost"}), Project.objects.get(name="Road 7")
    by_token = browser.get(reverse("api:tests", args=[project.pk]), headers={"Authorization": f"Bearer {token}"})
    assert [each["number"] for each in by_token.json()["items"]] == ["P-1", "1", "1A"]
    assert browser.post(reverse("login"), {"username": "engineer", "password": PASSWORD}).status_code == 302

    def page(name, *arguments, **asked):
        reply = browser.get(reverse(name, args=arguments), asked)
        assert reply.status_code == 200, (name, reply.status_code)
        return reply.getvalue()

    for job in Project.objects.filter(members__user__username="engineer", is_firm=False):
        for tab in _TABS.split():
            page(tab, job.pk)
    assert b"Gauge 1" in page("equipment") and b"S-1" in page("samples") and b"LP-1" in page("curves")
    assert b"Red clay" in page("sample", Sample.objects.get(key="s-1", project=None).pk)
    assert b"A synthetic narrative" in page("day", project.pk, "2026-04-09")
    for record in Record.objects.all():
        page("edit" if record.status != "void" else "record", record.project_id, record.pk)
        for revision in record.revisions.all():
            shown = page("record", record.project_id, record.pk, revision=revision.count).decode()
            assert f"<b>{revision.result['verdict'].upper()}</b>" in shown
    curve = project.records.get(number="P-1")
    assert page("preview", project.pk, record=curve.pk, kind="form", pdf="").startswith(b"%PDF")
    report = project.reports.get()
    assert page("report-file", project.pk, report.pk).startswith(b"%PDF")
    assert b"is current" in page("check", report.code)
    for each in Report.objects.all():
        page("report", each.project_id, each.pk)
        assert hashlib.sha256(page("report-file", each.project_id, each.pk)).hexdigest() == each.digest
    written = exporting.write(io.BytesIO(), "xlsx", project, project.records.all(), progress=tasks.Progress(Task()))
    assert (written.records, written.changed) == (4, [])

    # Test 2 is void, and keeps its number.
    new, _ = entry.enter(User.objects.get(username="technician"), project, uuid4(), gauge_test(), submit=True)
    assert (new.number, new.verdict) == ("3", "pass")
    amended = issuing.of_day(User.objects.get(username="engineer"), project, date(2026, 4, 8), "http://localhost")
    assert amended.number == "DR-001-A1"
    # Its pages were stored with their defaults and clauses.
    stored = issuing.of_record(amended.author, project.records.get(number="P-1"), "http://localhost")
    for each in (amended, stored):
        assert_fit_for_a_client(page("report-file", project.pk, each.pk))


if __name__ == "__main__":
    startup.prepare(None)
    carry_on(sys.argv[1])
