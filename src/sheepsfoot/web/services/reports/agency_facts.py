"""What the logbook knows for an agency's form beyond the test itself, and whether that has changed since its issue.

A project's contract and county are kept in its chain.
"""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet

from sheepsfoot.acceptance.log_entries import LogEntry, log_entry
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods.common.agencies.ncdot_mold import DENSITY_DIFFERENCE
from sheepsfoot.methods.ids import CERTIFICATION
from sheepsfoot.reports.agency import random_site
from sheepsfoot.reports.agency.certificates import Certificates
from sheepsfoot.reports.agency.filled import Filled, Heading, Known
from sheepsfoot.web.models import Project, Record, Report, Revision, Status, User
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.review.state import job_from
from sheepsfoot.web.services.rights import Right

BOOK, VISIT = "comparison book", "assurance visit "
"""The subjects of the forms that are not of one test. A visit's is followed by its date."""
PRINTED = "form_facts"
"""In `Report.chosen`, what these facts were when the form was issued."""
_HEADED = "changed the contract and county"
_CHANGED = {
    "heading": "The contract or county is changed",
    "certificate": "The certification number is changed",
    "site": "The random site is changed",
}


def heading_of(project: Project) -> Heading:
    last = project.events.filter(subject="form heading").order_by("position").last()
    said = last.facts if last else {}
    return Heading(said.get("contract", ""), said.get("county", ""), project.number or project.name)


def set_heading(user: User, project: Project, contract: str, county: str) -> None:
    with project_transaction(user, project, Right.MANAGE) as change:
        if heading_of(change.project)[:2] != (contract, county):
            change.log(_HEADED, "form heading", contract=contract, county=county)


def visit_day(subject: str) -> datetime.date:
    return datetime.date.fromisoformat(subject.removeprefix(VISIT))


def assurance_tests(project: Project) -> QuerySet[Record]:
    return project.records.filter(field_tests(), summary__purpose="assurance")


def long_tests_with_curves(project: Project) -> QuerySet[Record]:
    return project.records.filter(is_density_test=True, current__result__results__has_key=DENSITY_DIFFERENCE.name)


def covered_records(project: Project, subject: str) -> QuerySet[Record]:
    """Those of which one more would change the book, or the report of a visit. Any test of its day may be a pair."""
    if subject == BOOK:
        return long_tests_with_curves(project)
    return project.records.filter(field_tests() | Q(summary__purpose="assurance"), date=visit_day(subject))


class FormFacts:
    """Of one project. Each is looked up once, however many forms ask."""

    def __init__(self, project: Project) -> None:
        self._project = project

    @cached_property
    def heading(self) -> Heading:
        return heading_of(self._project)

    @cached_property
    def _certificates(self) -> Certificates:
        held = Record.objects.filter(method=CERTIFICATION).exclude(status=Status.VOID)
        firms = held.none() if self._project.is_firm else held.filter(project=firms_book())
        return Certificates(job_from(self._project, held.filter(project=self._project), firms))

    @cached_property
    def _plans(self) -> Sequence[tuple[str, str, Mapping[str, Any]]]:
        """The latest first. One drawn for a lift comes before one drawn for any."""
        plans = self._project.site_plans.order_by("-pk").values_list("layer", "lift", "drawn")
        return sorted(plans, key=lambda plan: not plan[1])

    def known(self, test: LogEntry) -> Known:
        layers = {"", normalize_name(test.layer or ""), normalize_name(test.about.get("layer", ""))}
        lifts = {"", test.about.get("lift", "").casefold()}
        draws = [
            drawn for layer, lift, drawn in self._plans if normalize_name(layer) in layers and lift.casefold() in lifts
        ]
        return Known(certificate=self._certificates.of(test), draws=draws)

    def printed(self, revision: Revision | None) -> dict[str, Any]:
        """`revision` is that of a form of one test."""
        said: dict[str, Any] = {"heading": list(self.heading[:2])}
        if revision:
            test = Filled(revision.result, self.known(log_entry(revision.result, "")))
            found = (random_site.planned(test, each) for each in (random_site.NCDOT, random_site.CT_231_AREA))
            said |= {"certificate": test.known.certificate, "site": [each[1]["numbers"] for each in found if each]}
        return said


def outdated(project: Project, reports: Iterable[Report], reportable: Q) -> set[int]:
    forms, facts = [each for each in reports if PRINTED in each.chosen], FormFacts(project)
    of_one = Report.revisions.through.objects.filter(report__in=[each for each in forms if "record" in each.chosen])
    revisions = {each.report_id: each.revision for each in of_one.select_related("revision")} if forms else {}

    def is_outdated(report: Report) -> bool:
        chosen = report.chosen
        if (
            "record" not in chosen
            and covered_records(project, chosen["subject"]).filter(reportable).count() != chosen["count"]
        ):
            return True
        return bool(chosen[PRINTED] != facts.printed(revisions.get(report.pk)))

    return {each.pk for each in forms if is_outdated(each)}


def differences(report: Report, replaced: Report) -> Iterator[str]:
    now, before = report.chosen.get(PRINTED, {}), replaced.chosen.get(PRINTED, {})
    return (words for name, words in _CHANGED.items() if name in now and before.get(name, now[name]) != now[name])
