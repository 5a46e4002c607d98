"""What a final letter says of the work, as data for its template. The engineer's own words are added to it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from sheepsfoot.acceptance.inspections import findings_of
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import OPEN_FAILURES, Obstacle
from sheepsfoot.acceptance.scope.bounds import Scope, Where
from sheepsfoot.acceptance.scope.contents import Contents, is_of_the_work
from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.acceptance.statuses import RecordStatus
from sheepsfoot.acceptance.wording import counted, ids, sentences
from sheepsfoot.core.errors import listed, listed_up_to
from sheepsfoot.methods.common.inspected import TASKS
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, FIELD_DENSITY, INSPECTION
from sheepsfoot.reports.job.client_state import told
from sheepsfoot.reports.job.daily_specification import specifications_of
from sheepsfoot.reports.job.letter_tables import Table, Tables, place_of
from sheepsfoot.reports.plain_words import plain

_ON_THE_FIRST_PAGE, _LONGEST_THERE, _MOST_PLACES, _MOST_REQUIREMENTS = 6, 200, 12, 12
DateInWords = Callable[[date], str]


class OpenItem(NamedTuple):
    what: str
    how_many: int
    noun: tuple[str, str]
    """What one is called, and several."""
    keys: Sequence[str] = ()


def open_item(obstacle: Obstacle) -> OpenItem:
    records, noun = obstacle.records, ("other open matter", "other open matters")
    if obstacle.kind == OPEN_FAILURES:
        records = records[:1]
        is_discrepancy = records[0].method == INSPECTION
        noun = ("open discrepancy", "open discrepancies") if is_discrepancy else ("open failure", "open failures")
    elif obstacle.kind == "tests owed":
        noun = ("test owed", "tests owed")
    name = ""
    if records:
        kind = "Test" if all(each.is_field_test for each in records) else "Record"
        kind = "Inspection" if all(each.method == INSPECTION for each in records) else kind
        place = place_of(records[0]) if len(records) == 1 else ""
        name = f"{kind}{'s' * (len(records) > 1)} {ids(records)}{f' ({place})' * bool(place)}: "
    what = told(obstacle.what)
    # A failure quotes what someone saw, so none of its sentences is dropped.
    what = what if obstacle.kind == OPEN_FAILURES else plain(what) or what
    return OpenItem(name + what, obstacle.how_many, noun, [each.key for each in obstacle.records])


def tally_of(items: Sequence[OpenItem]) -> str:
    counts: dict[tuple[str, str], int] = {}
    for each in items:
        counts[each.noun] = counts.get(each.noun, 0) + each.how_many
    return listed((counted(count, *noun) for noun, count in counts.items()), "and")


def scope_in_words(scope: Scope, in_words: DateInWords, most: int = _MOST_PLACES) -> str:
    """Such as "Lot 1 and Lot 2, through May 4, 2026". Blank for the whole job."""
    first, last = (in_words(day) if day else "" for day in (scope.first, scope.last))
    days = f"{first} through {last}" if first and last else f"from {first}" if first else last and f"through {last}"
    places = listed_up_to(scope.places, most) if scope.places else ""
    return ", ".join(filter(None, (places, first if first == last else days)))


def period_of(contents: Contents) -> tuple[date, date] | None:
    work = (each for each in contents.records if is_of_the_work(each.declared))
    days = [each.date for each in work if each.date and contents.where[each.key] == Where.INSIDE]
    return (min(days), max(days)) if days else None


def _results(contents: Contents, records: Sequence[LogEntry], titles: Mapping[str, str]) -> Iterator[str]:
    tests = [each for each in records if each.is_field_test]
    density = sum(each.is_density_test for each in tests)
    inspections = [each for each in records if each.method == INSPECTION]
    done = (
        (density, "field density test"),
        (len(tests) - density, f"{'other ' * bool(density)}field test"),
        (len(inspections), "special inspection"),
    )
    if said := [counted(*each) for each in done if each[0]]:
        yield f"The enclosed tables report {listed(said, 'and')}"
    # A density that was only reported does not say how it was measured.
    measured = [each for each in tests if each.is_density_test and each.key in titles]
    if measured and all(each.method != FIELD_DENSITY for each in measured):
        yield f"Density in place was measured by {listed(dict.fromkeys(titles[each.key] for each in measured), 'and')}"
    if tasks := [task for task in TASKS if any(task in findings_of(each) for each in inspections)]:
        items = f"item{'s' * (len(tasks) > 1)} {listed((task.item for task in tasks), 'and')}"
        covered = listed((task.label.lower() for task in tasks), "and")
        yield f"The inspections covered {covered} (International Building Code, Table 1705.6, {items})"
    if contents.failures:
        yield _failures(contents)
    elif said:
        yield "No failure or discrepancy is on record"
    if count := len({each.by.key for each in contents.accepted}):
        yield f"The engineer accepted {counted(count, 'other matter')}, as the tables show"


def _failures(contents: Contents) -> str:
    failures = contents.failures
    found = sum(each.is_discrepancy for each in failures)
    kinds = ((len(failures) - found, "failure", "failures"), (found, "discrepancy", "discrepancies"))
    closers = [each.closed_by.record.method for each in failures if each.closed_by]
    accepted, allowed = closers.count(ENGINEER_ACCEPTANCE), sum(bool(each.allowed) for each in failures)
    fates = (
        (len(closers) - accepted, "was closed by a retest or a correction", "were closed by a retest or a correction"),
        (accepted, "was accepted by the engineer as it is", "were accepted by the engineer as they are"),
        (allowed, "is allowed by the specification", "are allowed by the specification"),
        (len(failures) - len(closers) - allowed, "is still open", "are still open"),
    )
    of_all = listed((counted(*each) for each in kinds if each[0]), "and")
    if whole := next((one for count, one, _ in fates if count == len(failures)), None):
        return f"The record has {of_all}, {'which' if len(failures) == 1 else 'each of which'} {whole}"
    return f"Of {of_all}, {listed((counted(*each) for each in fates if each[0]), 'and')}"


def _requirements(records: Sequence[LogEntry]) -> list[str]:
    held = specifications_of((each for each in records if each.is_field_test and each.purpose == "acceptance"), {})
    told_of = (": ".join(filter(None, (each.layers + each.where, each.words))) for each in held)
    said = [sentences(each[:1].upper() + each[1:]) for each in told_of]
    more = len(said) - _MOST_REQUIREMENTS
    return [*said[:_MOST_REQUIREMENTS], *[f"The tables give the {more:,} other requirements."] * (more > 0)]


def _brief(words: str) -> str:
    return words if len(words) <= _LONGEST_THERE else f"{words[:_LONGEST_THERE].rpartition(' ')[0]} …"


def letter_body(
    contents: Contents,
    statuses: Mapping[str, RecordStatus],
    titles: Mapping[str, str],
    items: Sequence[OpenItem],
    void: Listing,
) -> dict[str, Any]:
    """`items` are all that is open, with what is not yet approved or finished."""
    tables = Tables(contents, statuses, titles)
    first = [_brief(each.what) for each in items[:_ON_THE_FIRST_PAGE]]
    is_whole = first == [each.what for each in items]
    still_open = [] if is_whole else [Table("What is open", [({"What is open": each.what}, False) for each in items])]
    return {
        "conforms": not items,
        "open": {"tally": tally_of(items) if items else "", "items": first, "is_whole": is_whole},
        "requirements": _requirements(tables.records),
        "results": sentences(*_results(contents, tables.records, titles)),
        "tables": [each.as_data() for each in (*still_open, *tables.every(void))],
    }
