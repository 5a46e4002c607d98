"""What a day's report says of failures that another day closed, and of other days' discrepancies that it closes."""

import re
from collections.abc import Iterator, Sequence

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, INSPECTION
from sheepsfoot.reports.job.daily import Row

_MOST_TOLD = 3


def _when(closer: LogEntry) -> str:
    return f" on {closer.date}" if closer.date else ""


def how_closed(closer: LogEntry) -> str:
    """For the failure's note."""
    if closer.method == ENGINEER_ACCEPTANCE:
        return f"The engineer accepted it{_when(closer)}"
    if closer.method == INSPECTION:
        return f"Inspection {closer.id} found it corrected{_when(closer)}"
    if not closer.is_field_test:
        return f"It was closed by {closer.id}{_when(closer)}"
    figure = f" at {closer.judged}" if closer.judged and closer.judged.is_number else ""
    return f"Retest {closer.id} {'passed' if closer.verdict == 'pass' else 'was made'}{figure}{_when(closer)}"


def closed_elsewhere(failures: Sequence[tuple[str, LogEntry]]) -> Iterator[str]:
    """For the summary. Each has its name, and what closed it."""
    if len(failures) > _MOST_TOLD:
        yield f"{counted(len(failures), 'failure')} were closed by records that the notes give"
        return
    for name, closer in failures:
        how = "accepted by the engineer" if closer.method == ENGINEER_ACCEPTANCE else "corrected"
        yield f"{name} was {'retested' if closer.is_field_test else how}{_when(closer)}"


def corrected(inspections: Sequence[Row]) -> Iterator[str]:
    """From the status, since an inspection that follows a discrepancy up may not close it."""
    for row in inspections:
        if (status := row.entry.status) and (earlier := row.test.word("corrects")):
            closes = rf"(?i)It closes the (discrepancy in [^.]+ of {re.escape(earlier)})\."
            yield from (f"The {each} is corrected" for each in re.findall(closes, status["why"]))
