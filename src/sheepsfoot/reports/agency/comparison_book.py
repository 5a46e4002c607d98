"""The field book of Table 3 of NCDOT's manual: each long test beside the curve that checked it."""

import datetime
from collections.abc import Mapping

from sheepsfoot.acceptance.comparison import Comparison, technician_tallies
from sheepsfoot.acceptance.job import UNSUBMITTED, Job
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.numbers.exact import all_digits
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.reports.agency.filled import Boxes, dated, joined
from sheepsfoot.reports.job.printed_status import Status, needs_telling


def comparisons(job: Job) -> list[Comparison]:
    """Those that count, numbered as the job's own listing numbers them."""
    made = (each for tally in technician_tallies(job) for each in tally.comparisons)
    handed_in = (each for each in made if each.test.review not in UNSUBMITTED)
    return sorted(handed_in, key=lambda each: each.test.date or datetime.date.max)


def book_page(job: Job, statuses: Mapping[str, Status]) -> Boxes:
    """`statuses` are by each test's key."""
    owed = [
        f"{counted(each.owed, 'comparison is', 'comparisons are')} owed for the tests "
        f"{f'by {each.technician}' if each.technician else 'that name no technician'}."
        for each in technician_tallies(job)
        if each.owed
    ]
    rows = [_row(at, each, statuses.get(each.test.key)) for at, each in enumerate(comparisons(job), 1)]
    return {"form": "comparison-book", "id": "", "rows": rows, "owed": " ".join(owed)}


def _row(number: int, made: Comparison, status: Status | None) -> list[str]:
    test, about = made.test, made.test.about
    density = any_unit(test.lines["max_dry_density"][1])
    result = status["label"].lower() if status and needs_telling(status) else test.verdict
    return [
        dated(test.date),
        str(number),
        joined(about.get("station", ""), about.get("alignment", ""), by=" ")
        or about.get("area")
        or about.get("location", ""),
        about.get("technician", ""),
        f"{all_digits(made.estimated_optimum)} %",
        density.after(all_digits(made.estimated_maximum)),
        f"{all_digits(made.curve_optimum)} %",
        density.after(all_digits(made.curve_maximum)),
        joined(
            "Close" if made.close else "Not close",
            f"{joined('Test', test.id, (test.layer and f'({test.layer})') or '', by=' ')}: {result}",
            f"Curve {made.curve}" if made.curve else "",
            by=". ",
        )
        + ".",
    ]
