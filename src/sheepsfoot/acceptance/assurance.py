"""Independent assurance: each assurance test against the acceptance test beside it."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

from sheepsfoot.acceptance.failures.ground import Ground
from sheepsfoot.acceptance.frequency.placed import Site, Survey
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.logged import Logged
from sheepsfoot.acceptance.rule_fields import either_form, ruled_layer
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.declare import choice, reading, several, text
from sheepsfoot.core.errors import FieldPath, InputError, listed
from sheepsfoot.core.exact import EXACT, plain, round_to, settle
from sheepsfoot.core.measured import Reading
from sheepsfoot.core.readings import Field, Readings, Scope
from sheepsfoot.core.stations import LENGTH, feet_or_metres
from sheepsfoot.core.units import System, Unit, convert
from sheepsfoot.core.worded import squeezed

TOPICS = ("assurance",)
RATINGS = ("excellent", "good", "fair", "poor")
_PROPERTIES = {
    "dry_density": "Dry density in place",
    "optimum_moisture": "Optimum moisture",
    "max_dry_density": "Maximum dry density",
    "percent_compaction": "Percent compaction",
}


def _limits(name: str, us: str, si: str, most: str) -> Any:
    return several(reading(_PROPERTIES[name], us, si, most=most, optional=True))


class Limits(Readings):
    """Each list is the greatest difference that is excellent, good and fair."""

    layers: list[str] = several(text("Layer", optional=True))
    dry_density: list[Reading] = _limits("dry_density", "pcf", "kg/m3", "30 pcf")
    optimum_moisture: list[Reading] = _limits("optimum_moisture", "%", "%", "20 %")
    max_dry_density: list[Reading] = _limits("max_dry_density", "pcf", "kg/m3", "30 pcf")
    percent_compaction: list[Reading] = _limits("percent_compaction", "%", "%", "20 %")


class _Tables(Field):
    kind = "table"

    def wants(self, units: System) -> str:
        return "a table for each set of layers, such as [acceptance.assurance.limits.soil]"

    def bind(self, raw: object, path: FieldPath, scope: Scope) -> list[Limits]:
        if not isinstance(raw, dict) or not all(isinstance(table, dict) for table in raw.values()):
            raise InputError("wrong-shape", f"This must hold {self.wants(scope.units)}.", path)
        tables = [Limits.bind(table, scope, (*path, name)) for name, table in raw.items()]
        for limits in tables:
            if not limits.given(*_PROPERTIES):
                raise limits.missing("percent_compaction", f"Give the limits of {listed(_PROPERTIES)}.")
            for name in filter(limits.given, _PROPERTIES):
                ends = [each.value for each in getattr(limits, name)]
                if len(ends) != len(RATINGS) - 1 or ends != sorted(ends):
                    raise limits.error(name, "Give three limits, the least first: excellent, good and fair.")
        return tables


_TABLES: Any = _Tables("Limits")


class Rules(Readings):
    within: Reading = either_form("Distance between the two tests", "ft", "m", "0.1 ft", optional=False)
    investigate_from: str = choice("Rating that needs an investigation", RATINGS[1:], default="fair")
    limits: list[Limits] = _TABLES


class Difference(NamedTuple):
    name: str
    assurance: Decimal
    acceptance: Decimal
    difference: Decimal
    unit: Unit
    limits: Sequence[Reading]
    rating: str


class Rated(NamedTuple):
    test: Logged
    beside: Logged | None = None
    differences: Sequence[Difference] = ()
    rating: str | None = None
    """The worst of its properties'."""
    needs_investigation: bool = False
    why_unrated: str = ""

    @property
    def is_open(self) -> bool:
        """The outcome of an investigation is the assurance test's corrective_action."""
        return self.needs_investigation and "corrective_action" not in self.test.about


def check_rules(job: Job) -> None:
    if rules := job.rules(Rules, "assurance"):
        _by_layer(job, rules)


def _by_layer(job: Job, rules: Rules) -> dict[str | None, Limits]:
    """Under None, the table that names no layers, which serves all the others."""
    found: dict[str | None, Limits] = {}
    for limits in rules.limits:
        if not limits.layers and found.setdefault(None, limits) is not limits:
            raise limits.missing("layers", "Only one table can serve every layer. Give layers.")
        for name in limits.layers:
            found[ruled_layer(job.profile, name, limits.error("layers", "").path, found)] = limits
    return found


class _Neighbours:
    """The acceptance tests of a job, by what an assurance test beside one would share with it."""

    def __init__(self, sites: Sequence[Site], within: Decimal, ground: Ground) -> None:
        self._ground = ground
        self._within = within
        self._of_sample: dict[tuple[str, str], list[Site]] = {}
        self._along: dict[tuple[object, ...], list[Site]] = {}
        for site in sorted(sites, key=_station):
            if sample := squeezed(site.record.about.get("sample", "")):
                self._of_sample.setdefault((site.layer, sample), []).append(site)
            if site.station is not None and site.offset is not None:
                for key in self._keys(site):
                    self._along.setdefault(key, []).append(site)

    @staticmethod
    def _keys(site: Site) -> list[tuple[object, ...]]:
        """Lifts lie one above another, so two tests must share their day or their lift as well as their place."""
        return [(site.layer, site.alignment, shared) for shared in (site.record.date, site.lift) if shared]

    def beside(self, site: Site) -> Logged | str:
        """Or why there is none."""
        sample = squeezed(site.record.about.get("sample", ""))
        sampled = self._of_sample.get((site.layer, sample), [])
        if site.record.station_in_doubt and len(sampled) != 1:
            return feet_or_metres(site.record.first_station)
        if len(sampled) == 1 and (self._apart(site, sampled[0]) or 0) <= self._within:
            return sampled[0].record
        if site.station is None or site.offset is None:
            return "It needs a station and an offset, or the sample of its acceptance test."
        for key in self._keys(site):
            along = self._along.get(key, [])
            first = bisect_left(along, site.station - self._within, key=_station)
            last = bisect_right(along, site.station + self._within, key=_station)
            near = [
                (apart, other.record)
                for other in along[first:last]
                if (apart := self._apart(site, other)) is not None
                and apart <= self._within
                and _same_level(self._ground, site, other)
            ]
            if len(near) > 1:
                # The nearest is not always the one: a failed test and its retest are side by side.
                ids = listed([record.id for _, record in near[:4]], "and")
                return f"Tests {ids} are all beside it. Give it the same sample as the one that it checks."
            if near:
                return near[0][1]
        return "No acceptance test that counts is near enough, on its day or on its lift."

    @staticmethod
    def _apart(one: Site, other: Site) -> Decimal | None:
        if one.station is None or other.station is None:
            return None
        across = Decimal(0) if one.offset is None or other.offset is None else one.offset - other.offset
        return round_to(((one.station - other.station) ** 2 + across**2).sqrt(), 6)


def _station(site: Site) -> Decimal:
    return site.station or Decimal(0)


def _same_level(ground: Ground, one: Site, other: Site) -> bool:
    """By lift, elevation or depth, as a check test is held to the level of a failure."""
    return all(point.code != "other-lift" for point in ground.compare(one.record, other.record))


def ratings(job: Job) -> list[Rated]:
    tests = [test for test in job.density_tests if test.purpose == "assurance"]
    rules = job.rules(Rules, "assurance")
    if not (tests and rules):
        return [Rated(test, why_unrated="The profile sets no limits for assurance tests.") for test in tests]
    survey, by_layer = Survey(job), _by_layer(job, rules)
    within = round_to(convert(rules.within.value, rules.within.unit, LENGTH[survey.units]), 6)
    with localcontext(EXACT):
        neighbours = _Neighbours([survey.site(test) for test in job.density_tests if test.counts], within, Ground(job))
        return [_rated(survey.site(test), neighbours, by_layer, rules) for test in tests]


def _rated(site: Site, neighbours: _Neighbours, by_layer: Mapping[str | None, Limits], rules: Rules) -> Rated:
    test = site.record
    if test.verdict in ("pending", "invalid"):
        return Rated(test, why_unrated=f"It is {test.verdict}.")
    beside = neighbours.beside(site)
    if isinstance(beside, str):
        return Rated(test, why_unrated=beside)
    limits = by_layer.get(site.layer) or by_layer.get(None)
    if limits is None:
        return Rated(test, beside, why_unrated="The profile sets no limits for its layer.")
    found = [each for name in _PROPERTIES if (each := _difference(name, test, beside, getattr(limits, name)))]
    if not found:
        return Rated(test, beside, why_unrated="The two tests share no result that has limits.")
    worst = max(RATINGS.index(each.rating) for each in found)
    return Rated(test, beside, found, RATINGS[worst], worst >= RATINGS.index(rules.investigate_from))


def _difference(name: str, test: Logged, beside: Logged, limits: Sequence[Reading]) -> Difference | None:
    if not limits:
        return None
    # Judged in the limits' own unit, and as it is printed: to their places, and at least to a tenth.
    of = limits[0].written.unit or limits[0].unit
    places = max(1, *(-int(each.written.value.as_tuple().exponent) for each in limits))
    mine, theirs = _result(test, name, of), _result(beside, name, of)
    if mine is None or theirs is None:
        return None
    apart = round_to(mine - theirs, places)
    beyond = sum(abs(apart) > round_to(settle(convert(each.value, each.unit, of)), 9) for each in limits)
    return Difference(name, round_to(mine, places), round_to(theirs, places), apart, of, limits, RATINGS[beyond])


def _result(test: Logged, name: str, of: Unit) -> Decimal | None:
    # A short test estimates no optimum. One that it carries was only copied from a curve.
    if name == "optimum_moisture" and "max_dry_density" not in test.lines:
        return None
    return test.number(f"corrected_{name}", of.symbol) or test.number(name, of.symbol)


def section(job: Job) -> Section | None:
    found = ratings(job)
    if not found:
        return None
    tally, still_open = Counter(each.rating for each in found), sum(each.is_open for each in found)
    parts = [f"{tally[rating]:,} {rating or 'not rated'}" for rating in (*RATINGS, None) if tally[rating]]
    summary = f"{counted(len(found), 'assurance test')}: {listed(parts, 'and')}"
    summary += f"; {counted(still_open, 'investigation')} still to be recorded." if still_open else "."
    found.sort(key=lambda each: not each.is_open)
    rows = [
        (
            each.test.id,
            each.beside.id if each.beside else "",
            each.test.layer or "",
            str(each.test.date or ""),
            each.test.about.get("station", ""),
            each.rating or "not rated",
            _outcome(each),
        )
        for each in found
    ]
    headings = ("Assurance test", "Acceptance test", "Layer", "Date", "Station", "Rating", "Remarks")
    listings = [Listing("Ratings", headings, rows, keys=[each.test.key for each in found]), _differences(found)]
    data = {"assurance": [_data(each) for each in found]}
    shown = [listing for listing in listings if listing.rows]
    return Section("assurance", "Independent assurance", summary, data, shown, obstacles=still_open)


def _outcome(rated: Rated) -> str:
    if rated.is_open:
        return "Investigate, and record the outcome as its corrective action."
    return f"Investigated: {rated.test.about['corrective_action']}" if rated.needs_investigation else rated.why_unrated


def _differences(found: list[Rated]) -> Listing:
    pairs = [(rated.test, each) for rated in found for each in rated.differences]
    rows = [
        (
            test.id,
            f"{_PROPERTIES[each.name]} ({each.unit})",
            plain(each.assurance),
            plain(each.acceptance),
            f"{each.difference:+f}",
            " / ".join(limit.written.digits for limit in each.limits),
            each.rating,
        )
        for test, each in pairs
    ]
    headings = ("Test", "Property", "Assurance", "Acceptance", "Difference", "Excellent / good / fair", "Rating")
    return Listing("Differences", headings, rows, frozenset({2, 3, 4}), [test.key for test, _ in pairs])


def _data(rated: Rated) -> dict[str, object]:
    return {
        "id": rated.test.id,
        "layer": rated.test.layer,
        "acceptance_id": rated.beside.id if rated.beside else None,
        "rating": rated.rating,
        "open": rated.is_open,
        "differences": {
            each.name: {"value": plain(each.difference), "unit": each.unit.symbol, "rating": each.rating}
            for each in rated.differences
        },
    }
