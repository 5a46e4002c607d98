"""A job's state as its client reads it: every open matter, and none of the advice that is meant for staff."""

import re
from collections.abc import Mapping

from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.state import State
from sheepsfoot.core.sheet.chart import Chart
from sheepsfoot.methods import find_method, method_ids
from sheepsfoot.profiles import built_in, profile_names
from sheepsfoot.reports.plain_words import in_trade_words, plain

_HOW_TO_TYPE = re.compile(
    r" \((?:give|write|describe|set|pin|if it was after noon,) [^()]*\)|, and would need covers = \S+\""
)
_OWN_WORDS = ("Why", "Problem", "Next step", "What would clear it")
"""The columns that quote no one, from which a sentence can be dropped."""
_DATES = re.compile(r", [0-9-]{10} to [0-9-]{10}$")
_UNREAD = "Records that could not be read"
_OF_TYPING = re.compile(r"(?i)\b(?:give|write|file|column)\b")
_GIVE = re.compile(r"(?<=\.) Give the [^.]*\.")
_GAPS = re.compile(r" \([\d,]+ with gaps noted\)|, [\d,]+ with gaps noted")
_CODES = re.compile(r" \([a-z0-9-]+(?:, [a-z0-9-]+)*\)$")


def told(words: str) -> str:
    """Of a failure or an obstacle, which may quote a user."""
    return in_trade_words(_HOW_TO_TYPE.sub("", words))


def specification_of(state: State) -> str:
    """Never the name of its file. A built-in source only says how far to trust the figures."""
    profile = state.job.profile
    if not profile.name:
        return "Each test states its own."
    is_built_in = any(profile.source == built_in(name).source for name in profile_names())
    title = profile.title if profile.title not in ("", profile.name) else "Project requirements"
    return ". ".join(filter(None, (title, "" if is_built_in else profile.source)))


def client_facts(state: State) -> list[tuple[str, str]]:
    return [(label, specification_of(state) if label == "Specification" else words) for label, words in state.facts]


def _cell(heading: str, words: str) -> str:
    if heading == "Method" and words in method_ids():
        return find_method(words).short_title
    if heading in _OWN_WORDS:
        whole = _CODES.sub("", told(words))
        return plain(whole) or ("Complete or correct the record." if _OF_TYPING.search(whole) else whole)
    if heading == "Closed by":
        words = words.replace(". Gaps: ", ". Gaps in the record: ")
    return told(_GIVE.sub("", words))


def client_listing(listing: Listing) -> Listing:
    if listing.title == _UNREAD:
        # Where it is in which file, and how to mend it, is told to whoever ran the command.
        return Listing(listing.title, ("Test",), [(row[0] or "One with no number",) for row in listing.rows])
    headings = listing.headings or [""] * len(listing.rows[0] if listing.rows else ())
    rows = [[_cell(heading, words) for heading, words in zip(headings, row, strict=True)] for row in listing.rows]
    return listing._replace(rows=rows)


def _undated(chart: Chart) -> Chart:
    """A picture's dates cannot be put in the firm's style, and the report gives them elsewhere."""
    return chart._replace(x=chart.x._replace(label=_DATES.sub("", chart.x.label)))


def _without_housekeeping(section: Section) -> Section | None:
    """A record that the specification does not ask for is the firm's own affair. A known lapse is not."""

    def matters(cells: Mapping[str, str]) -> bool:
        return cells.get("Record required") != "no" or cells.get("No", "0") != "0"

    listings = [
        each._replace(rows=rows, keys=())
        for each in section.listings
        if (rows := [row for row in each.rows if matters(dict(zip(each.headings, row, strict=True)))])
    ]
    return section._replace(listings=listings) if listings or section.blocking else None


def _for_a_client(section: Section) -> Section | None:
    if section.name == "failures":
        # It lists the closed ones too, each with any gap in its record.
        return section._replace(title="Failures", summary=_GAPS.sub("", section.summary))
    return _without_housekeeping(section) if section.name == "qualification" else section


def client_sections(state: State) -> list[Section]:
    return [
        each._replace(
            summary=told(each.summary),
            listings=list(map(client_listing, each.listings)),
            charts=list(map(_undated, each.charts)),
        )
        for each in filter(None, map(_for_a_client, state.sections))
        if not each.is_for_staff
    ]
