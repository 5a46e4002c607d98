"""The maximum that a test was held to, which a reader needs to check its compaction."""

from collections.abc import Sequence

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.reports.citations import rock_standards

MAXIMA = (
    *("corrected_max_dry_density", "max_dry_density", "theoretical_max_density"),
    *("common_max_wet_density", "corrected_max_wet_density", "max_wet_density"),
)
"""The lines that can hold it. The first that a test has is the one."""


def rock_of(test: LogEntry) -> str:
    """Blank unless its maximum is corrected for it."""
    is_corrected = not test.lines.keys().isdisjoint(("corrected_max_dry_density", "corrected_max_wet_density"))
    return f"{test.word('percent_oversize')}\u00a0%" if is_corrected and "percent_oversize" in test.lines else ""


def rock_note(tests: Sequence[LogEntry]) -> str:
    """For a table with a column of `rock_of`."""
    if not any(map(rock_of, tests)):
        return ""
    by = rock_standards(each.rock_clause for each in tests)
    return f"Where rock (oversize particles) is given, the maximum is corrected for it{f' by {by}' * bool(by)}."
