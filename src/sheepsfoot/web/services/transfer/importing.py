"""Entering the tests of a file. A preview takes the same steps and stores nothing."""

import csv
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, BinaryIO, NamedTuple

from sheepsfoot.core.requirements.stored_limits import window_in_words
from sheepsfoot.files.output import as_utf8
from sheepsfoot.files.results.results_csv import as_text
from sheepsfoot.web.background.tasks import Done, Progress
from sheepsfoot.web.models import Project, Status, User
from sheepsfoot.web.services.rights import Right, require
from sheepsfoot.web.services.transfer.imports.destinations import Choices, Logbook, Preview
from sheepsfoot.web.services.transfer.imports.numbering import Numbers
from sheepsfoot.web.services.transfer.imports.outcomes import Outcome
from sheepsfoot.web.services.transfer.imports.rows import Import
from sheepsfoot.web.services.transfer.imports.summary import SHOWN, Open, Summary
from sheepsfoot.web.services.transfer.imports.survey import Survey
from sheepsfoot.web.services.transfer.imports.transactions import in_short_transactions
from sheepsfoot.web.services.transfer.imports.wording import CURVES, ERROR, counts_in_words
from sheepsfoot.web.services.transfer.uploads import Upload

_LATEST = 2000


class Previewed(NamedTuple):
    rows: list[Outcome]
    summary: dict[str, Any]
    open: Open
    is_cut: bool


def _prepare(
    user: User, project: Project, upload: Upload, survey: Survey, choices: Choices | None = None
) -> tuple[Import, Logbook | None]:
    require(user, project, Right.ENTER)
    numbers = Numbers(project, restart_daily=survey.restarts_daily)
    logbook = Logbook(user, project, upload, choices, numbers.holdings) if choices else None
    return Import(project, upload, survey, numbers, logbook or Preview(user, project, numbers)), logbook


def preview(user: User, project: Project, upload: Upload, most: int) -> Previewed:
    """What importing would do with the first rows."""
    survey = Survey(upload, project, most + 1)
    (job, _), summary = _prepare(user, project, upload, survey), Summary(survey.notices, asks=True)
    summary.warn_of_unused(survey.unused_answers)
    rows: list[Outcome] = []
    outcomes = job.outcomes(in_order=True)
    for outcome in islice(outcomes, most):
        summary.add(outcome)
        if len(rows) < SHOWN:
            rows.append(outcome)
    is_cut = next(outcomes, None) is not None
    summary.open.usual_window = _window_on(project, summary.open.curves_without_window)
    return Previewed(rows, summary.shown(job.curves.found), summary.open, is_cut)


def _window_on(project: Project, curves: set[str]) -> str:
    """The moisture window of the latest test on one of these curves that has one."""
    if not curves:
        return ""
    tests = project.records.filter(is_density_test=True).exclude(status=Status.VOID).order_by("-position")
    latest = tests.values_list("summary", "current__result__requirement")[:_LATEST]
    windows = (window_in_words(required or {}) for summary, required in latest if summary.get("curve") in curves)
    return next(filter(None, windows), "")


def run(user: User, project: Project, upload: Upload, progress: Progress, choices: Choices | None) -> Done:
    """With no `choices`, every row is checked and nothing is stored."""
    progress.begin("Reading the file")
    survey = Survey(upload, project)
    (job, logbook), summary = _prepare(user, project, upload, survey, choices), Summary(survey.notices, asks=False)
    summary.warn_of_unused(survey.unused_answers)
    progress.begin("Importing" if logbook else "Checking", survey.count)
    steps = job.outcomes()
    outcomes = progress.each(in_short_transactions(user, project, steps, around=logbook.turn) if logbook else steps)

    def errors() -> Iterator[tuple[str, str, str]]:
        for outcome in outcomes:
            summary.add(outcome)
            if outcome.kind == ERROR:
                yield outcome.where, outcome.number, outcome.words

    rest = errors()
    if shown := list(islice(rest, SHOWN)):
        with progress.file("errors.csv") as out:
            _write_errors(out, shown, rest)
    curves, tally = job.curves.found, summary.tally
    more: dict[str, object] = {"errors": shown, "tally": dict(tally), "summary": summary.shown(curves)}
    counts = {**tally, CURVES: sum(each.is_new for each in curves)}
    if logbook:
        logbook.finish(counts)
        more["import_id"] = logbook.import_id
    return Done(counts_in_words(counts, is_done=logbook is not None) or "The file holds no tests.", more=more)


def _write_errors(out: BinaryIO, *errors: Iterable[tuple[str, str, str]]) -> None:
    with as_utf8(out) as text:
        text.write("\ufeff")
        table = csv.writer(text, quoting=csv.QUOTE_ALL)
        table.writerow(("where", "id", "error"))
        table.writerows(map(as_text, error) for some in errors for error in some)
