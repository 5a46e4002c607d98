"""The state of a job: every judgment of it, and whether the work can be accepted."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from sheepsfoot.acceptance import (
    allowances,
    assurance,
    charts,
    comparison,
    duties,
    failures,
    frequency,
    lots,
    margins,
    numbering,
    qualification,
    review,
    settling,
    strips,
    summaries,
    uncounted,
)
from sheepsfoot.acceptance.failures.chains import Failures
from sheepsfoot.acceptance.inspections import shown_by_inspection
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.marks import fates_of
from sheepsfoot.acceptance.obstacles import Obstacle
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.statuses import RecordStatus, Statuses, unclaimed
from sheepsfoot.acceptance.wording import counted, ids, noun_for
from sheepsfoot.core.errors import InputError, Place, format_path, listed, nearest, quoted
from sheepsfoot.core.places.stations import parse_station
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.core.record import FORMAT

NOT_APPROVED = "Not acceptable yet. The tests allow it, but some are not approved."
"""In place of the summary, where tests are reviewed."""
_JUDGMENTS = (frequency, strips, comparison, duties, assurance, qualification, numbering, lots, review, margins)
_RULED = (failures, allowances, *_JUDGMENTS)


class State(NamedTuple):
    job: Job
    sections: Sequence[Section]
    """Open failures, tests owed, the other judgments, the summaries and charts, and then advice."""
    errors: Sequence[InputError]
    failures: Failures = Failures((), (), ())
    statuses: Mapping[str, RecordStatus] = {}
    """By the key of every record."""

    @property
    def obstacles(self) -> list[Obstacle]:
        return [each for section in self.sections for each in section.blocking]

    @property
    def tally(self) -> Counter[str]:
        """How many of each kind stand in the way. The banner and every tile count from this."""
        found: Counter[str] = Counter()
        for each in self.obstacles:
            found[each.kind] += each.how_many
        return found

    @property
    def next_steps(self) -> Listing:
        """The obstacles that one step would clear share a row."""
        groups: dict[tuple[str, str], list[Obstacle]] = {}
        for each in self.obstacles:
            groups.setdefault((each.kind, each.cleared_by), []).append(each)
        rows = []
        for (kind, step), group in groups.items():
            records = [record for each in group for record in each.records]
            count = sum(each.how_many for each in group)
            rows.append((kind.capitalize(), f"{count:,}", ids(records) if records else "", step))
        return Listing("What would clear it", ("In the way", "Count", "Records", "Next step"), rows, frozenset({1}))

    @property
    def tested(self) -> bool:
        return any(test.counts for test in self.job.field_tests) or shown_by_inspection(self.job.records)

    @property
    def acceptable(self) -> bool:
        """As far as these records show. A job with no test that counts shows nothing."""
        return self.tested and not any(section.obstacles for section in self.sections)

    @property
    def summary(self) -> str:
        if self.acceptable:
            judged = any(section.data.get("frequency") for section in self.sections)
            doubt = "" if judged else " Whether enough was tested is not judged: the profile sets no frequency for it."
            return f"Acceptable: nothing in these records stands in the way.{doubt}"
        causes = [f"{kind} ({count:,})" for kind, count in self.tally.items()]
        untested = "" if self.tested else f" No {noun_for(self.job.field_tests)} counts toward it."
        see = f" See {listed(causes, 'and')}." if causes else ""
        return f"Not acceptable yet.{untested}{see}"

    @property
    def facts(self) -> list[tuple[str, str]]:
        """What was judged, and by what."""
        profile, tests = self.job.profile, self.job.field_tests
        days = sorted({test.date for test in tests if test.date})
        when = " to ".join(map(str, dict.fromkeys([*days[:1], *days[-1:]])))
        others = counted(len(self.job.records) - len(tests), "other record")
        return [
            ("Specification", ". ".join(filter(None, (profile.title or profile.name, profile.source)))),
            ("Records", f"{counted(len(tests), noun_for(tests))}{when and f', {when},'} and {others}"),
        ]

    @property
    def issued(self) -> list[Section]:
        """What belongs on a report that someone signs."""
        return [section for section in self.sections if not section.for_screen]

    def to_dict(self, *, statuses: bool = True) -> dict[str, Any]:
        found: dict[str, Any] = {
            "format": FORMAT,
            "profile": self.job.profile.name,
            "acceptable": self.acceptable,
            "summary": self.summary,
            "sections": [
                {"name": each.name, "title": each.title, "summary": each.summary, "obstacles": each.obstacles}
                for each in self.sections
            ],
            "open_failures": [],
            "tests_owed": None,
            "obstacles": [each.to_dict() for each in self.obstacles],
        }
        for section in self.sections:
            found |= section.data
        if statuses:
            found["records"] = [
                {"id": each.id or None, "method": each.method, "layer": each.layer, **self.statuses[each.key].to_dict()}
                for each in self.job.records
            ]
        return found


def check_rules(job: Job) -> None:
    """Raises InputError, naming the profile's file and field, if its [acceptance] tables hold a mistake."""
    topics = sorted(topic for judgment in _RULED for topic in judgment.TOPICS)
    try:
        for name in job.profile.acceptance:
            if name not in topics:
                hint = nearest(name, topics) or f" Choose from {listed(topics)}."
                message = f"There is no acceptance table {quoted(name)}.{hint}"
                raise InputError("unknown-field", message, ("acceptance", name))
        for judgment in _RULED:
            judgment.check_rules(job)
    except InputError as error:
        place = Place(job.profile.name, field=format_path(error.path) or None)
        raise InputError("bad-profile", error.message, error.path, place) from None


def _gaps(job: Job, sections: Iterable[Section]) -> charts.Gaps:
    gaps: dict[tuple[str, str], list[tuple[Decimal, Decimal]]] = {}
    for gap in (gap for section in sections for gap in section.data.get("untested", ())):
        if gap["owed"] and gap["from_station"]:
            start, end = (parse_station(gap[name], job.units) for name in ("from_station", "to_station"))
            gaps.setdefault((normalize_name(gap["alignment"] or ""), normalize_name(gap["layer"])), []).append(
                (start, end)
            )
    return gaps


def judge(job: Job, errors: Iterable[InputError] = ()) -> State:
    """`errors` are the records that could not be read, any of which may have been a failure."""
    check_rules(job)
    found = allowances.with_allowances(job, job.once(failures.failures))
    assert found.acceptances
    unread = list(errors)
    judged: list[Section] = list(filter(None, (judgment.section(job) for judgment in _JUDGMENTS)))
    others = (uncounted.uncounted_section(job, unread), uncounted.departures_section(job))
    stated = settling.settled([*(each for each in judged if not each.for_screen), *filter(None, others)], found)
    accepted = found.acceptances.accepted
    used = {each.by.key for each in accepted}
    found = found._replace(problems=[each for each in found.problems if each.record.key not in used])
    if of_failures := failures.section(job, found):
        stated.insert(0, of_failures)
    stray = unclaimed(job, found, (each for section in stated for each in section.blocking))
    stated = [settling.with_more(each, stray) if each.name == "not_counted" else each for each in stated]
    statuses = Statuses(job, found, (each for section in stated for each in section.blocking), accepted)
    every = [
        *stated,
        summaries.section(job),
        *charts.sections(job, fates_of(statuses), _gaps(job, judged)),
        *(section for section in judged if section.for_screen),
    ]
    return State(job, list(filter(None, every)), unread, found, statuses)
