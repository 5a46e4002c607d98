"""From what was placed to the tests required, done and still owed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sheepsfoot.acceptance.failures.links import retests
from sheepsfoot.acceptance.frequency import covering, others
from sheepsfoot.acceptance.frequency.families import Demands
from sheepsfoot.acceptance.frequency.fewest import EachPlace
from sheepsfoot.acceptance.frequency.kinds import Kind, family_kind
from sheepsfoot.acceptance.frequency.measures import Count, Remark, Tally
from sheepsfoot.acceptance.frequency.placed import JobLayout, Placement, Site
from sheepsfoot.acceptance.frequency.quantities import ByQuantity
from sheepsfoot.acceptance.frequency.rules import OtherTests, count_of, read_rules
from sheepsfoot.acceptance.frequency.skipped import Skipped, SkippedLifts
from sheepsfoot.acceptance.frequency.unrecorded import remark_on, unrecorded_lifts
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import counted, ids
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.stations import feet_or_meters
from sheepsfoot.methods.common.observed import (
    BY_METHOD,
    PROOF_ROLL,
    PROOF_ROLL_FAILED,
    PROOF_ROLL_PASSED,
    ROCK_LIFT,
    UNTESTABLE,
)
from sheepsfoot.methods.ids import PLACEMENT

_UNOBSERVED = {"proof_deflection", "proof_passes", "proof_load", "tire_pressure"}
"""The lines of a proof roll that an observation of one does not have."""


class Coverage(NamedTuple):
    units: System
    layers: list[Tally]
    unknown: list[Remark]
    """Work whose tests cannot be worked out, which stands in the way as an owed test does."""
    not_counted: list[Remark]
    """Tests and notes that answer for no placement, and placements of a layer that has no rule."""
    unruled: list[LogEntry]
    """The placements of layers that have no rule."""
    unrecorded: dict[str, list[LogEntry]]
    """By the key of a test in `unknown`, all the tests of its lift, which is not recorded as placed."""
    unplaced: dict[str, list[LogEntry]]
    """Likewise all the tests of its layer, of which nothing is recorded as placed."""
    skipped: list[Skipped]
    """The remark of each is in `unknown` too."""

    @property
    def owed(self) -> int:
        return sum(layer.owed for layer in self.layers)


def coverage(job: Job) -> Coverage:
    survey = JobLayout(job)
    rules = read_rules(job.profile, survey.units)
    repeats = retests(job)
    layers: dict[str, list[LogEntry]] = {}
    for record in job.records:
        if record.is_field_test or record.method == PLACEMENT or record.word("observed"):
            layers.setdefault(survey.layer(record), []).append(record)
    worked = {key: each for key, each in layers.items() if any(r.counts or r.method == PLACEMENT for r in each)}
    samples = others.Samples(job.records, worked)
    found = Coverage(survey.units, [], [], [], [], {}, {}, [])
    by_lift: dict[str, list[Placement]] = {}
    rock: list[LogEntry] = []
    for key, records in layers.items():
        demands = Demands(job.profile, key, rules.of(key))
        layer = _Layer(key, records, repeats, demands, survey, found)
        # A rule for every layer is for these tests too, so with nothing placed they need an unknown number.
        is_unplaced = demands.is_set and bool(layer.tests) and not job.of_method(PLACEMENT)
        if not key and (demands.is_set or rules.by_layer) and not is_unplaced:
            found.not_counted.extend(Remark(each, "It names no layer.") for each in layer.entries)
        elif not demands.is_set:
            why = "The profile sets no frequency for its layer."
            found.not_counted.extend(Remark(each, why) for each in layer.placements)
            found.unruled.extend(layer.placements)
        elif key in worked:
            layer.judge(samples)
            if layer.by_lift:
                by_lift[key] = layer.by_lift
                rock += layer.rock_lifts
    if by_lift:
        shown = map(survey.site, (*rock, *(tests[0] for tests in found.unrecorded.values())))
        found.skipped.extend(SkippedLifts(survey, by_lift, job.of_method(PLACEMENT)).find(shown))
        found.unknown.extend(each.remark for each in found.skipped)
    return found._replace(unknown=_once(found.unknown), not_counted=_once(found.not_counted))


def _once(remarks: list[Remark]) -> list[Remark]:
    return list({(each.record.key, each.why): each for each in remarks}.values())


def _is_note(record: LogEntry) -> bool:
    is_new = record.verdict == "valid" and "retest_of" not in record.about and record.purpose == "acceptance"
    return is_new and record.word("observed") in UNTESTABLE


class _Layer:
    """Counts each kind of test that one layer owes, and adds what it finds to the coverage."""

    def __init__(
        self, key: str, records: list[LogEntry], repeats: set[str], demands: Demands, survey: JobLayout, found: Coverage
    ) -> None:
        self._key, self._records, self._demands, self._survey, self._found = key, records, demands, survey, found
        self.entries = [
            each
            for each in records
            if (each.counts and each.key not in repeats) or each.method == PLACEMENT or _is_note(each)
        ]
        self.placements = [each for each in self.entries if each.method == PLACEMENT]
        self.tests = [each for each in self.entries if each.counts]
        self._name = next((each.layer or "" for each in (*self.placements, *self.tests)), "")
        self.by_lift: list[Placement] = []
        """Once it is judged, its work, if each lift of that owes tests."""
        self.rock_lifts: list[LogEntry] = []

    def judge(self, samples: others.Samples) -> None:
        demands, found = self._demands, self._found
        placed = list(self._placed())
        needs_placements = demands.is_counted or any(map(others.needs_placements, demands.others))
        if needs_placements and not self.placements and self.tests:
            why = f"This layer has {counted(len(self.tests), 'test')}, and no record of what was placed."
            found.unknown.append(Remark(self.tests[0], why))
            found.unplaced[self.tests[0].key] = self.tests
        if demands.is_by_lift or demands.on_each_lift or demands.stand_ins:
            self.by_lift = placed
        self._note_unrecorded_lifts()
        # With no placement, the tests themselves show which lifts there are.
        lifts = placed if self.placements else [Placement(self._survey.site(each), None, None) for each in self.tests]
        tests = list(self._one_to_a_spot(self._sites(e for e in self.tests if others.is_of(e, demands.kind))))
        if placed if demands.is_counted else demands.stand_ins and lifts:
            self._own_frequency(lifts, tests)
        for family in demands.on_each_lift if lifts else ():
            self._each_lift(family_kind(family), lifts)
        for other in demands.others:
            count = others.OtherCount(other, self._survey, samples, found.unknown, found.not_counted)
            work = others.Work(placed, tests, demands.kind.noun)
            if tally := count.tally(self._name, work, self._other_tests(other, samples)):
                found.layers.append(tally)

    def _note_unrecorded_lifts(self) -> None:
        demands, site = self._demands, self._survey.site
        families = {*demands.on_each_lift, *demands.stand_ins}
        if not (demands.is_by_lift or (families and self.placements)):
            return
        tests = (
            e for e in self.tests if e.family in families or (demands.is_by_lift and others.is_of(e, demands.kind))
        )
        named = (site(each) for each in tests if "lift" in each.about)
        for lift in unrecorded_lifts(map(site, self.placements), named):
            self._found.unrecorded[lift[0].key] = lift
            # A layer with no placement at all has been told of once already.
            if self.placements:
                self._found.unknown.append(remark_on(lift))

    def _placed(self) -> Iterator[Placement]:
        for record in self.placements:
            if record.verdict != "valid":
                self._found.unknown.append(Remark(record, "The placement is invalid. Check its quantities."))
            elif record.station_in_doubt:
                self._found.unknown.append(Remark(record, feet_or_meters(record.first_station)))
            else:
                yield self._survey.placed(record)

    def _sites(self, records: Iterable[LogEntry]) -> Iterator[Site]:
        seen = set()
        for record in records:
            site = self._survey.site(record)
            twin = (id_key(record.id), record.date, *site.names, site.station, site.offset)
            if record.id and twin in seen:
                self._found.not_counted.append(Remark(record, "It repeats a record of that id, date and place."))
            else:
                yield site
            seen.add(twin)

    def _one_to_a_spot(self, sites: Iterable[Site]) -> Iterator[Site]:
        """A spot that is read again shows no more of the work. A check by another method is a test of its own."""
        first: dict[Hashable, LogEntry] = {}
        for site in sites:
            record = site.record
            level = (site.lift, *(record.about.get(name) for name in ("elevation", "depth_below_grade")))
            if site.station is None or site.offset is None or not any(level) or record.family in BY_METHOD:
                yield site
                continue
            spot = (record.method, record.date, *site.names, site.station, site.offset, *level)
            if (other := first.setdefault((*spot, record.about.get("location")), record)) is record:
                yield site
            else:
                why = f"It is of the same spot, level and day as test {ids([other])}."
                self._found.not_counted.append(Remark(record, why))

    def _own_frequency(self, placed: list[Placement], tests: list[Site]) -> None:
        demands, rule, not_counted = self._demands, self._demands.rule, self._found.not_counted
        notes = [each for each in self.entries if _is_note(each)]
        rock = [self._survey.site(each) for each in notes if rule.rock_excused and each.word("observed") == ROCK_LIFT]
        self.rock_lifts = [each.record for each in rock]
        if rule.rock_excused:
            placed = _less_rock(self._survey, placed, rock, not_counted)
            tests = [*tests, *self._sites(each for each in notes if each.word("observed") != ROCK_LIFT)]
        else:
            not_counted.extend(Remark(each, "The profile does not excuse rock in this layer.") for each in notes)
        if demands.stand_ins:
            left = self._less_rolled(placed)
            tests = [site for site in tests if _held(left, site) or not _held(placed, site)]
            placed = left
        counter = Count(self._survey, placed, self._found.unknown)
        counter.follow(rule)
        if not (demands.is_counted and (placed or counter.measures)):
            counter.measures.append(EachPlace(count_of(rule.least) or 1, placed, by_lift=True))
        if not counter.measures:
            return
        gaps = counter.count(tests, not_counted)
        for measure in counter.measures:
            if rule.advised_lifts and isinstance(measure, ByQuantity) and measure.quota.by == "volume":
                gaps += measure.advised(count_of(rule.advised_lifts), rock)
        words = counter.rule + "".join(f"; or its {each}" for each in [" and ".join(demands.stand_ins)] if each)
        done = sum(site.record.counts for site in counter.counted)
        about = (self._name, demands.kind.name, demands.kind.noun, ", ".join(counter.quantities), words)
        self._report(Tally(*about, counter.required, done, len(counter.counted) - done, gaps, demands.kind))
        self._note_other_families()

    def _report(self, tally: Tally) -> None:
        """With no placement a lift may be missing altogether, so nothing is said to be complete."""
        if self.placements or tally.owed:
            self._found.layers.append(tally)

    def _note_other_families(self) -> None:
        kinds = [self._demands.kind, *(kind for other in self._demands.others for kind in other.kinds)]
        why = f"This layer's frequency counts {self._demands.kind.noun}s."
        for record in self.tests:
            if record.family not in BY_METHOD and not any(others.is_of(record, kind) for kind in kinds):
                self._found.not_counted.append(Remark(record, why))

    def _of_family(self, family: str) -> Iterator[LogEntry]:
        """Retests too: a second look at a lift covers it, and is not added to the first."""
        observed = family == PROOF_ROLL and self._demands.lines.isdisjoint(_UNOBSERVED)
        for record in self._records:
            is_seen = observed and record.word("observed") in (PROOF_ROLL_PASSED, PROOF_ROLL_FAILED)
            stands = record.purpose == "acceptance" and others.has_result(record)
            if stands and (is_seen or (record.counts and record.family == family)):
                yield record

    def _less_rolled(self, placed: list[Placement]) -> list[Placement]:
        """What lacks a passing record of any family that stands in."""
        unsure = [each for each in placed if not covering.shows_its_lifts(each)]
        sure = [each for each in placed if covering.shows_its_lifts(each)]
        left = []
        for family in self._demands.stand_ins:
            cover = covering.Cover(sure, self._survey)
            for record in self._of_family(family):
                is_good = record.verdict != "fail" and record.word("observed") != PROOF_ROLL_FAILED
                if is_good and (why := cover.add(self._survey.site(record))):
                    self._found.not_counted.append(Remark(record, why))
            left += cover.left()
        return [*covering.joined(sure, left), *unsure]

    def _each_lift(self, kind: Kind, placed: list[Placement]) -> None:
        counter = Count(self._survey, placed, self._found.unknown)
        if sure := counter.having(covering.shows_its_lifts, covering.NEEDS, of_lifts=True):
            counter.measures.append(covering.Cover(sure, self._survey))
            gaps = counter.count(self._sites(self._of_family(kind.family)), self._found.not_counted)
            about = (self._name, kind.name, kind.noun, "", counter.rule)
            self._report(Tally(*about, counter.required, len(counter.counted), 0, gaps, kind))

    def _other_tests(self, other: OtherTests, samples: others.Samples) -> list[Site]:
        def named(records: Iterable[LogEntry]) -> list[LogEntry]:
            return [each for each in records if any(others.is_of(each, kind) for kind in other.kinds)]

        if not other.kinds[0].in_field:
            sites = []
            for site in map(self._survey.site, named(samples.records)):
                if self._key in (layers := samples.layers_of(site)):
                    sites.append(site)
                elif not layers:
                    why = "It names no layer, and no field test rests on it or on its sample."
                    self._found.not_counted.append(Remark(site.record, why))
            return others.one_to_a_sample(other, sites)
        if all(kind.methods and not kind.family for kind in other.kinds):
            # A check of the gauge is often run for information, or as a retest.
            checks = (each for each in self._records if each.is_density_test and others.has_result(each))
            records = named({each.key: each for each in (*self.tests, *checks)}.values())
        else:
            records = named(self.tests)
            if any(kind.family == PROOF_ROLL for kind in other.kinds):
                records += [each for each in self._of_family(PROOF_ROLL) if not each.is_field_test]
        return list(self._sites(records))


def _held(placed: Sequence[Placement], site: Site) -> bool:
    return any(each.may_hold(site) for each in placed)


def _less_rock(
    survey: JobLayout, placed: list[Placement], rock: list[Site], not_counted: list[Remark]
) -> list[Placement]:
    notes: dict[tuple[str, str], list[Site]] = {}
    for note in rock:
        if note.lift:
            notes.setdefault((note.alignment, note.lift), []).append(note)
    used: set[str] = set()
    left = [
        part
        for each in placed
        for part in survey.without_rock(each, notes.get((each.site.alignment, each.site.lift), ()), used)
    ]
    why = "This rock lift exempts nothing, since no placement names its lift at its place."
    for record in (note.record for note in rock if note.record.key not in used):
        not_counted.append(Remark(record, feet_or_meters(record.first_station) if record.station_in_doubt else why))
    return left
