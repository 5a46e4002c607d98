"""Writing, previewing and issuing a final letter."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from io import BytesIO
from typing import Any, NamedTuple
from uuid import UUID

from django.utils import timezone

from sheepsfoot import __version__
from sheepsfoot.acceptance.scope.bounds import Scope
from sheepsfoot.acceptance.state import State
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.errors import listed_up_to
from sheepsfoot.methods.ids import PLACEMENT
from sheepsfoot.reports.citations import standards_of
from sheepsfoot.reports.job import letter
from sheepsfoot.reports.job.letter import OpenItem
from sheepsfoot.reports.job.letter_reach import reach_body
from sheepsfoot.reports.job.letter_tables import printed_records
from sheepsfoot.web.background.judging import judge_now, judged_now
from sheepsfoot.web.models import Project, Record, Report, Status, UnfinishedTest, User
from sheepsfoot.web.services.maps import printed
from sheepsfoot.web.services.reports import (
    amendments,
    approvers,
    issued_reports,
    issuing,
    letter_changes,
    letter_scope,
    printing,
    voided,
)
from sheepsfoot.web.services.reports.letter_scope import LETTER, Covered
from sheepsfoot.web.services.review.state import state_of
from sheepsfoot.web.services.rights import Outdated, Refused, Right, require
from sheepsfoot.web.services.samples.finding import named_from
from sheepsfoot.web.services.samples.progress import Progress, progress_of

TITLE = "Final Report of Earthwork Observation and Testing"
PARTIAL_TITLE = "Partial Report of Earthwork Observation and Testing"
_TRIES, _MOST_NAMED, _AT_ONCE = 3, 8, 500
_CHANGED = {
    "to": "address",
    "references": "list of references",
    "contractor": "contractor",
    "services": "scope of services",
    "opinion": "opinion",
    "copies": "list of copies",
}


class Words(NamedTuple):
    """What the engineer writes."""

    to: str
    opinion: str
    references: str = ""
    contractor: str = ""
    services: str = ""
    copies: str = ""


class Wanted(NamedTuple):
    scope: Scope
    words: Words
    site: str
    """The logbook's address, for the check page."""
    amends: Report | None = None
    reason: str = ""
    though_open: bool = False
    """Whether to issue it even if it must say that the work is not shown to conform."""


class Standing(NamedTuple):
    """A scope as it is now."""

    state: State
    covered: Covered
    unfinished: Sequence[UnfinishedTest]
    fingerprint: list[int]

    @property
    def open(self) -> list[OpenItem]:
        items = list(map(letter.open_item, self.covered.contents.open))
        if waiting := self.covered.unapproved:
            names = listed_up_to([each.number for each in waiting], _MOST_NAMED)
            what = f"An engineer has not approved {'record' if len(waiting) == 1 else 'records'} {names}."
            noun = ("record not approved", "records not approved")
            items.append(OpenItem(what, len(waiting), noun, [str(each.pk) for each in waiting]))
        noun = ("unfinished record", "unfinished records")
        return [*items, *(OpenItem(f"Begun and not finished: {each}.", 1, noun) for each in self.unfinished)]


def standing_of(user: User, project: Project, scope: Scope) -> Standing:
    require(user, project, Right.REVIEW)
    if project.is_firm:
        raise Refused("A final letter is written for a project.")
    # Whatever waits to be computed is brought up to date first.
    judged_now(project)
    began, state = issued_reports.fingerprint(project), state_of(project)
    covered = letter_scope.Coverage(project, state).of(scope)
    return Standing(state, covered, next(letter_scope.unfinished_in(project, [scope])), began)


def lapsed_samples(project: Project, standing: Standing) -> list[Progress]:
    """Those that its tests rest on, and whose approval no longer holds."""
    keys = [each.key for each in standing.covered.contents.records if "sample" in each.about]
    found = (Record.objects.filter(pk__in=part).values_list("sample_key", flat=True) for part in _in_parts(keys))
    named = {key for part in found for key in part}
    approved = named_from(project).filter(decision="approved").order_by("pk")
    return [each for each in progress_of(one for one in approved if one.key in named) if each.stage == "lapsed"]


def previewed(user: User, project: Project, wanted: Wanted, standing: Standing) -> bytes:
    """It takes no number, and nothing is stored."""
    require(user, project, Right.REVIEW)
    report = _drafted(user, project, wanted, standing)
    report.number, report.code = "PREVIEW", ""
    return _printed(report, wanted, standing)


def issue(user: User, project: Project, wanted: Wanted) -> Report:
    for _ in range(_TRIES):
        standing = standing_of(user, project, wanted.scope)
        if not (wanted.words.to.strip() and wanted.words.opinion.strip()):
            raise Refused("A final letter needs someone to be addressed to, and your opinion.")
        if (still_open := standing.open) and not wanted.though_open:
            raise Refused(
                f"The letter cannot say that the work conforms: its scope has {letter.tally_of(still_open)}. "
                "Clear what is open, choose another scope, or check the box to issue a letter that says so."
            )
        report = _drafted(user, project, wanted, standing)
        if report.replaces and not (wanted.reason or any(_changes(report, report.replaces, standing))):
            raise Refused(f"Nothing has changed since {report.replaces.number}. Change it, or give a reason.")
        pdf, revisions = _printed(report, wanted, standing), _revisions(standing)
        if issued_reports.fingerprint(project) != standing.fingerprint:
            continue
        if issuing.try_to_file(report, BytesIO(pdf), revisions, Right.REVIEW, wanted.reason):
            if issued_reports.fingerprint(project) != standing.fingerprint:
                # That change may have been judged before there was a letter to put out of date.
                judge_now(project.pk)
            return report
    raise Outdated("Tests kept changing while the letter was made. Issue it again when they have settled.")


def _drafted(user: User, project: Project, wanted: Wanted, standing: Standing) -> Report:
    amends, scope = wanted.amends, wanted.scope
    chosen = {
        "subject": amends.chosen["subject"] if amends else f"letter {secrets.token_hex(8)}",
        "site": wanted.site,
        "scope": letter_scope.as_chosen(scope),
        "words": wanted.words._asdict(),
        "conforms": not standing.open,
        "covered": standing.covered.digest,
        "reaches": list(map(str, standing.covered.reaches)),
        "unfinished": [str(each.pk) for each in standing.unfinished],
    }
    named = letter.scope_in_words(scope, printing.house_style(project).date, 3) or "the whole job"
    limit = " (not shown to conform)" if standing.open else " (part of the fill)" * bool(standing.covered.short)
    title = f"Final letter{limit}, {named}"[:200]
    report = issuing.draft_report(user, project, LETTER, title, chosen)
    if report.replaces != amends:
        raise Outdated(f"Letter {report.replaces and report.replaces.number} has replaced that one. Amend it instead.")
    report.is_preliminary = bool(standing.covered.unapproved)
    return report


def _in_parts(keys: Sequence[str]) -> Iterator[Sequence[str]]:
    return (keys[start : start + _AT_ONCE] for start in range(0, len(keys), _AT_ONCE))


def _revisions(standing: Standing) -> list[UUID]:
    """Those that it prints."""
    reviews = {each.key: each.review for each in standing.covered.contents.records}
    found = (Record.objects.filter(issued_reports.REPORTABLE, pk__in=keys) for keys in _in_parts(list(reviews)))
    rows = (row for records in found for row in records.values_list("pk", "current", "approved"))
    return [signed if reviews[str(key)] == Status.APPROVED else current for key, current, signed in rows]


def _titles(project: Project, standing: Standing) -> dict[str, str]:
    keys = [each.key for each in standing.covered.contents.records if each.method != PLACEMENT]
    found = (Record.objects.filter(pk__in=part) for part in _in_parts(keys))
    rows = (row for records in found for row in records.values_list("pk", "current__pages__screen__title"))
    cite = cache(printing.house_style(project).cite)
    return {str(key): cite(standards_of(title) or title) for key, title in rows}


def _changes(report: Report, replaced: Report, standing: Standing) -> Iterator[str]:
    now, was = report.chosen, replaced.chosen
    if now["scope"] != was["scope"]:
        yield "Its scope is changed"
    elif (now["covered"], now["unfinished"]) != (was["covered"], was["unfinished"]):
        changed = list(letter_changes.changed_records(replaced, _revisions(standing)))
        if now["reaches"] != was.get("reaches", []) and not changed:
            changed.append("What it says of how far up the testing reaches is changed")
        yield from changed or ["The status of records in its scope has changed"]
    if now["conforms"] != was["conforms"]:
        yield "Nothing in its scope is open any more" if now["conforms"] else "The work is no longer shown to conform"
    yield from (
        f"The {words} is changed" for name, words in _CHANGED.items() if now["words"][name] != was["words"][name]
    )


def _as_typed(words: str) -> Mapping[str, str]:
    """The house style leaves this key alone."""
    return {"narrative": words}


def _lines(text: str) -> list[Mapping[str, str]]:
    return [_as_typed(line.strip()) for line in text.splitlines() if line.strip()]


def _opening(project: Project, wanted: Wanted, standing: Standing) -> str:
    in_words, scope = printing.house_style(project).long_date, wanted.scope
    work = f" for {letter.scope_in_words(Scope(scope.places), in_words, 500)}" if scope.places else ""
    dates = letter.scope_in_words(scope._replace(places=()), in_words)
    first, last = letter.period_of(standing.covered.contents) or (None, None)
    days = ""
    if first and last:
        days = f"on {in_words(first)}" if first == last else f"between {in_words(first)} and {in_words(last)}"
    return sentences(
        f"This letter reports our observation and testing of the earthwork{work} at {project.name}",
        dates and f"It covers only the work {'of ' * (not dates.startswith(('from', 'through')))}{dates}",
        days and f"Our field work was done {days}",
        wanted.words.contractor and f"The earthwork contractor was {wanted.words.contractor}",
    )


def _printed(report: Report, wanted: Wanted, standing: Standing) -> bytes:
    project, words, contents = report.project, wanted.words, standing.covered.contents
    in_words = printing.house_style(project).long_date
    named = letter.scope_in_words(wanted.scope, in_words, 6)
    numbers = (project.permit and f"Permit {project.permit}", project.number and f"Our project {project.number}")
    subject = (named[:1].upper() + named[1:], project.name, project.address, "; ".join(filter(None, numbers)))
    changes = _changes(report, report.replaces, standing) if report.replaces else ()
    void = voided.listing(project, letter_scope.void_in(project, wanted.scope))
    body: dict[str, Any] = {
        **letter.letter_body(contents, standing.state.statuses, _titles(project, standing), standing.open, void),
        "title": PARTIAL_TITLE if standing.covered.short else TITLE,
        "reach": reach_body(standing.covered.reaches),
        "dated": in_words(timezone.localdate(report.issued)),
        "to": _as_typed(words.to),
        "subject": [_as_typed(line) for line in subject if line],
        "references": _lines(words.references),
        "opening": _as_typed(_opening(project, wanted, standing)),
        "amendment": amendments.amendment(report.replaces, wanted.reason, *changes) if report.replaces else "",
        "services": _as_typed(words.services),
        "opinion": words.opinion,
        "signatures": [approvers.signature_of(report.author, report.issued)],
        "copies": _lines(words.copies),
        "maps": printed.of_a_scope(project, standing.state, printed_records(contents), wanted.scope),
    }
    return printing.print_report(report, LETTER, body, [__version__])
