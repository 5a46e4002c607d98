"""What a job's final report holds, as data for its template. No table is cut short: a long one goes on in volumes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sheepsfoot.acceptance.inspections import findings_in_words, findings_of, what_was_seen
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.state import NOT_APPROVED, State
from sheepsfoot.acceptance.wording import counted, noun_for, sentences
from sheepsfoot.core.numbers.other_units import any_unit
from sheepsfoot.core.requirements.stored_limits import required_in_words
from sheepsfoot.methods import find_method
from sheepsfoot.methods.common.compaction.curve import CURVE
from sheepsfoot.reports.job.acceptance_pdf import figures_of, grid_of
from sheepsfoot.reports.job.client_state import client_facts, client_listing, client_sections, specification_of, told
from sheepsfoot.reports.job.daily import location_of
from sheepsfoot.reports.job.daily_specification import capitalized, specifications_of
from sheepsfoot.reports.job.held_to import MAXIMA, rock_note, rock_of
from sheepsfoot.reports.job.printed_status import needs_telling, result_of
from sheepsfoot.reports.plain_words import plain

CELLS_AT_ONCE = 12_000
"""In the tables of one volume. The typesetter's memory goes by them, at about 15 kB each."""


class _Part(NamedTuple):
    """Some rows of a table that did not fit in the first volume."""

    section: Section
    listing: Listing
    start: int
    end: int


def volumes(state: State, titles: Mapping[str, str], unapproved: Listing, void: Listing) -> Iterator[dict[str, Any]]:
    """`titles` has, by key, the method of each of the project's own records, with the standard that it used."""
    waiting = len(unapproved.rows)
    sections = [
        _still_open(state, unapproved),
        _requirements(state.job, specification_of(state)),
        _curves(state, titles),
        *(each for each in client_sections(state) if each.name != "not_counted" or each.listings or each.blocking),
        _register(state, titles, void),
    ]
    first_rows = _first_rows([listing for section in sections for listing in section.listings if listing.rows])
    further = _further_volumes(sections, first_rows)

    def first_part(listing: Listing) -> dict[str, Any]:
        later = (volume for volume, parts in enumerate(further, 2) if any(each.listing is listing for each in parts))
        volume = next(later, None)
        return grid_of(listing, first_rows[id(listing)]) | {"more": f"Continued in volume {volume}." if volume else ""}

    def title(volume: int) -> dict[str, Any]:
        return {"title": "Final report" + f", volume {volume} of {len(further) + 1}" * bool(further), "volume": volume}

    yield title(1) | {
        "acceptable": state.acceptable and not waiting,
        "summary": NOT_APPROVED if state.acceptable and waiting else told(state.summary),
        "facts": client_facts(state),
        "sections": [
            {
                "title": each.title,
                "summary": each.summary,
                "listings": [first_part(listing) for listing in each.listings if listing.rows],
                "figures": figures_of(each.charts),
            }
            for each in sections
        ],
    }
    for volume, parts in enumerate(further, 2):
        yield title(volume) | {"sections": [_continued(part) for part in parts]}


def _width(listing: Listing) -> int:
    return len(listing.rows[0])


def _first_rows(listings: Sequence[Listing]) -> dict[int, int]:
    """By each table's `id`, its rows in the first volume. Short ones are whole, and long ones share what is left."""
    room, rows = CELLS_AT_ONCE, {}
    for at, listing in enumerate(sorted(listings, key=lambda each: len(each.rows) * _width(each))):
        share = room // (len(listings) - at)
        rows[id(listing)] = min(len(listing.rows), max(1, share // _width(listing)))
        room -= rows[id(listing)] * _width(listing)
    return rows


def _further_volumes(sections: Sequence[Section], first_rows: Mapping[int, int]) -> list[list[_Part]]:
    further: list[list[_Part]] = []
    room = 0
    for section in sections:
        for listing in section.listings:
            start = first_rows.get(id(listing), 0)
            while start < len(listing.rows):
                if room < _width(listing):
                    further.append([])
                    room = CELLS_AT_ONCE
                end = min(len(listing.rows), start + max(1, room // _width(listing)))
                further[-1].append(_Part(section, listing, start, end))
                room, start = room - (end - start) * _width(listing), end
    return further


def _continued(part: _Part) -> dict[str, Any]:
    rows = part.listing.rows[part.start : part.end]
    return {
        "title": f"{part.section.title}, continued",
        "summary": f"Rows {part.start + 1:,} to {part.end:,} of {len(part.listing.rows):,}.",
        "listings": [grid_of(part.listing._replace(rows=rows), len(rows))],
        "figures": [],
    }


def _still_open(state: State, unapproved: Listing) -> Section:
    rows = [(each.title, f"{each.obstacles:,}", each.summary) for each in client_sections(state) if each.obstacles]
    if unapproved.rows:
        rows.append(("Review", f"{len(unapproved.rows):,}", "An engineer has not approved these records."))
    summary = "These block acceptance. Each is described below." if rows else "Nothing is open."
    listing = Listing("By section", ("Section", "Open", "Finding"), rows, frozenset({1}))
    return Section("open", "Still open", summary, {}, [listing, client_listing(state.next_steps), unapproved])


def _requirements(job: Job, summary: str) -> Section:
    """As the tests were held to them, which the profile may since have changed."""
    rows = [
        (each.layers + each.where, sentences(capitalized(each.words)), f"{len(each.tests):,}")
        for each in specifications_of(job.field_tests, {})
    ]
    limits = [
        (name, what, str(span))
        for name, layer in job.profile.layers.items()
        for what, span in (
            *((f"Passing {sieve.name}", sieve.allowed) for sieve in layer.grading),
            ("Liquid limit", layer.liquid_limit),
            ("Plasticity index", layer.plasticity_index),
        )
        if span
    ]
    listings = [
        Listing("Specified limits", ("Layer", "Requirement", "Tests"), rows, frozenset({2})),
        Listing("Limits on the material", ("Layer", "Property", "Allowed"), limits),
    ]
    return Section("requirements", "Requirements", summary, {}, listings)


def _value(record: LogEntry, *names: str) -> str:
    digits, symbol = next((record.lines[name] for name in names if name in record.lines), ("", ""))
    return any_unit(symbol).after(digits).replace(" ", "\u00a0") if symbol else digits


def _method(record: LogEntry, titles: Mapping[str, str]) -> str:
    return titles.get(record.key) or record.declared.title


def _curves(state: State, titles: Mapping[str, str]) -> Section:
    curves = [each for each in state.job.records if CURVE in find_method(each.method).reference_kinds]
    rows = [
        (
            each.id,
            str(each.date or ""),
            each.about.get("material", ""),
            _method(each, titles),
            rock_of(each),
            _value(each, "corrected_max_dry_density", "max_dry_density"),
            _value(each, "corrected_optimum_moisture", "optimum_moisture"),
            _judged(state, each),
        )
        for each in curves
    ]
    headings = ("Curve", "Date", "Material", "Method", "Rock", "Maximum dry density", "Optimum", "Result")
    listing = Listing("Maximum densities", headings, rows, frozenset({4, 5, 6}))
    summary = sentences(f"The record holds {counted(len(rows), 'curve')}", rock_note(curves))
    return Section("curve_list", "Curves", summary, {}, [listing])


def _register(state: State, titles: Mapping[str, str], void: Listing) -> Section:
    tests = state.job.field_tests
    # A method's title would fill the table, so each has a mark.
    methods = {title: f"M{at}" for at, title in enumerate(dict.fromkeys(_method(each, titles) for each in tests), 1)}
    rows, other_rows = [], []
    for test in tests:
        first = (*_when_and_where(test), methods[_method(test, titles)])
        last, judged = (_result(state, test), _outcome(state, test)), test.judged
        if judged and not judged.is_compaction:
            other_rows.append((*first, judged.in_words, judged.limit, *last))
        else:
            rows.append((*first, *_density_cells(test), *last))
    headings = ("Test", "Date", "Location", "Layer and lift", "Elevation", "Method")
    measured = ("Curve", "Rock", "Maximum", "Density", "Moisture (%)", "Compaction (%)", "Required (%)")
    listings = [
        Listing("Methods", ("Method", "Title"), [(mark, title) for title, mark in methods.items()]),
        Listing("Density tests", (*headings, *measured, "Result", "Remarks"), rows, frozenset(range(7, 13))),
        Listing("Other field tests", (*headings, "Measured", "Required", "Result", "Remarks"), other_rows),
        Listing(
            "Other tests and records",
            ("Record", "Date", "Method", "Of", "Found", "Result", "Remarks"),
            _others(state, titles),
        ),
        void,
    ]
    summary = f"{counted(len(tests), noun_for(tests))}. Density is dry, unless it is marked as wet or is of asphalt."
    return Section("register", "Every test", sentences(summary, rock_note(tests)), {}, listings)


def _when_and_where(test: LogEntry) -> tuple[str, ...]:
    lift, depth = test.about.get("lift"), test.about.get("depth_below_grade")
    return (
        test.id,
        str(test.date or ""),
        location_of(test),
        ", ".join(filter(None, (test.layer, lift and f"lift\u00a0{lift}"))),
        test.about.get("elevation") or (f"depth {depth}" if depth else ""),
    )


def _density_cells(test: LogEntry) -> tuple[str, ...]:
    return (
        ", ".join(number for kind, number in test.references if kind == CURVE),
        rock_of(test),
        _value(test, *MAXIMA),
        _value(test, "dry_density", "corrected_density", "wet_density"),
        test.word("moisture"),
        test.word("percent_compaction"),
        required_in_words(test.requirement),
    )


def _result(state: State, record: LogEntry) -> str:
    return result_of(record.verdict, state.statuses[record.key].to_dict())


def _why(state: State, record: LogEntry) -> str:
    status = state.statuses[record.key]
    words = (status.standing == "open" and plain(status.words, may_quote=True)) or status.words
    return told(words) if needs_telling(status.to_dict()) else ""


def _outcome(state: State, test: LogEntry) -> str:
    words = (
        f"For {test.purpose}" * (test.purpose != "acceptance"),
        "Wet density" * ("wet_density" in test.lines and not test.lines.keys() & {"dry_density", "corrected_density"}),
        "retest_of" in test.about and f"Retest of {test.about['retest_of']}",
        _why(state, test),
    )
    return sentences(*words)


def _found(record: LogEntry) -> str:
    shown = (term for term in record.declared.headline if term.name in record.lines and not findings_of(record))
    return "; ".join(f"{term.label} {_value(record, term.name)}" for term in shown)


def _judged(state: State, record: LogEntry) -> str:
    """Blank where nothing was asked of it."""
    result = _result(state, record)
    return "" if result == "valid" else result


def _remarks(record: LogEntry) -> str:
    if findings_of(record):
        return sentences(findings_in_words(record), what_was_seen(record))
    return told(sentences(*(check["message"] for check in record.requirement.get("checks", ()))))


def _others(state: State, titles: Mapping[str, str]) -> Sequence[Sequence[str]]:
    return [
        (
            each.id,
            str(each.date or ""),
            titles[each.key],
            ", ".join(filter(None, (each.about.get("sample"), each.layer, location_of(each)))),
            _found(each),
            _judged(state, each),
            _why(state, each) or _remarks(each),
        )
        for each in state.job.records
        if each.key in titles and not each.is_field_test and CURVE not in find_method(each.method).reference_kinds
    ]
