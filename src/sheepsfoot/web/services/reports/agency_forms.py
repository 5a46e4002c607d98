"""The agencies' forms as a project's reports: a test's own form, the comparison book, and an assurance visit."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.methods.ids import PROCTOR
from sheepsfoot.reports.agency import assurance_visit, comparison_book, mt_504
from sheepsfoot.reports.agency.catalog import Form, form_body, form_for
from sheepsfoot.reports.agency.filled import Boxes, Filled
from sheepsfoot.web.models import Project, Record, Report, Revision, Status
from sheepsfoot.web.services.records.changed_results import as_now_approved
from sheepsfoot.web.services.records.revisions import stored_page
from sheepsfoot.web.services.reports import agency_facts, approvers, printing
from sheepsfoot.web.services.reports.issued_reports import REPORTABLE
from sheepsfoot.web.services.review.state import job_of
from sheepsfoot.web.services.rights import Refused

_NCDOT = "ncdot"
_NO_COMPARISON = (
    "No comparison counts yet. Submit a long test that has its own mold and names a curve, under a specification "
    "that asks for comparisons."
)
_NO_VISIT = "No assurance test of that day has been submitted. Submit it first, or choose another day."


def form_of(record: Record) -> Form | None:
    """A curve in the firm's library has NCDOT's form if any of the firm's projects is NCDOT's."""
    project = record.project
    projects = Project.objects.filter(profile=_NCDOT)
    under_ncdot = record.method == PROCTOR and projects.exists() if project.is_firm else project.profile == _NCDOT
    return form_for(log_entry(record.current.result, ""), under_ncdot=under_ncdot)


def is_ncdots(project: Project) -> bool:
    """Whether NCDOT's comparison book and visit report are of use to it."""
    return project.profile == _NCDOT or project.records.filter(method__in=mt_504.TESTS).exists()


def visit_days(project: Project) -> QuerySet[Record, Any]:
    """The latest first."""
    tests = agency_facts.assurance_tests(project).filter(REPORTABLE, date__isnull=False)
    return tests.order_by("-date").values_list("date", flat=True).distinct()


def of_a_test(report: Report, revisions: Sequence[Revision], statuses: printing.Statuses) -> dict[str, Any]:
    """`revisions` is empty if the test has been withdrawn."""
    facts, pages = agency_facts.FormFacts(report.project), []
    for revision in revisions:
        test = log_entry(revision.result, "")
        rested_on = as_now_approved(each["revision"] for each in revision.references if each["revision"])
        named = Revision.objects.filter(pk__in=rested_on)
        known = facts.known(test)._replace(
            status=statuses.get(str(revision.record_id)),
            references=list(named.values_list("result", flat=True)),
            chart=stored_page(revision, "worksheet")["chart"] if test.method == PROCTOR else None,
        )
        if form := form_for(test, under_ncdot=True):
            pages.append(form.page(Filled(revision.result, known)))
    report.chosen[agency_facts.PRINTED] = facts.printed(revisions[0] if revisions else None)
    return _body(report, facts, pages, revisions)


class JobForm:
    """The comparison book or a visit, which is drawn from the whole job."""

    def __init__(self, report: Report) -> None:
        self._report, self._job = report, job_of(report.project)
        subject = report.chosen["subject"]
        self._rated = None
        if subject == agency_facts.BOOK:
            tests = [each.test for each in comparison_book.comparisons(self._job)]
        else:
            day = agency_facts.visit_day(subject)
            self._rated = assurance_visit.visits(self._job).get(day, [])
            tests = [test for each in self._rated for test in (each.test, each.beside) if test]
            tests += assurance_visit.samples_taken(self._job, day) if tests else []
        self.revisions = _revisions_of(report.project, tests)

    def body(self, statuses: printing.Statuses) -> dict[str, Any]:
        report, facts = self._report, agency_facts.FormFacts(self._report.project)
        covered = agency_facts.covered_records(report.project, report.chosen["subject"])
        report.chosen |= {"count": covered.filter(REPORTABLE).count(), agency_facts.PRINTED: facts.printed(None)}
        if not (self.revisions or report.replaces):
            raise Refused(_NO_COMPARISON if self._rated is None else _NO_VISIT)
        return _body(report, facts, self._pages(statuses) if self.revisions else [], self.revisions)

    def _pages(self, statuses: printing.Statuses) -> list[Boxes]:
        if self._rated is None:
            return [comparison_book.book_page(self._job, statuses)]
        return assurance_visit.visit_pages(self._job, self._rated, statuses)


def _revisions_of(project: Project, tests: Sequence[LogEntry]) -> list[Revision]:
    """Those that were judged: an approved one may stand while its correction waits."""
    reviews = {each.key: each.review for each in tests}
    records = project.records.filter(REPORTABLE, pk__in=reviews).values_list("pk", "current", "approved")
    ids = [approved if reviews[str(key)] == Status.APPROVED else now for key, now, approved in records]
    return list(Revision.objects.filter(pk__in=ids).select_related("record", "author").order_by("record__position"))


def _body(
    report: Report, facts: agency_facts.FormFacts, pages: list[Boxes], revisions: Sequence[Revision]
) -> dict[str, Any]:
    if pages:
        approved = approvers.by_revision(revisions)
        waiting = [str(each.record) for each in revisions if str(each.pk) not in approved]
        signed = [("Not yet approved", ", ".join(waiting))] if waiting else []
        pages[0] = pages[0] | {"signed": signed, "signatures": approvers.each_once(approved.values())}
    return {"title": report.title, **form_body(facts.heading, pages)}
