"""Which record each check test, correction and acceptance refers to."""

from collections.abc import Callable, Hashable
from itertools import islice
from typing import NamedTuple

from sheepsfoot.acceptance.failures.earlier import EarlierFailures, in_order_of_time, is_dated
from sheepsfoot.acceptance.failures.location_rules import LocationRules
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.keys import IdKey, id_key
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.numbering.schemes import Number, scheme
from sheepsfoot.core.errors import quoted
from sheepsfoot.core.places.retests import made_from, mention, retest_cell, suffixed
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.core.sheet.method import DENSITY
from sheepsfoot.methods.common.observed import UNTESTABLE
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, INSPECTION, OBSERVATION

_DENSITY_TEST = f"{DENSITY} test"
_SEEN = (OBSERVATION, INSPECTION)
_MOST_TWINS = 20
_MOST_SIFTED = 200
"""Of the open failures of one number, which keeps the time linear. With more, none is chosen."""


class Problem(NamedTuple):
    """A record that could not be followed."""

    record: LogEntry
    code: str
    message: str


class Link(NamedTuple):
    to: LogEntry
    is_sure: bool
    """False where an id only looks like a check test's."""


class _LinkQuery(NamedTuple):
    """What is known of a record that looks for another by its id."""

    scope: str
    layer: str
    kind: str
    purpose: str
    by_number: bool
    """As 32A looks for 32, and not by a field that names it."""
    is_own_id: bool


def name_of(record: LogEntry) -> str:
    return record.id or record.about.get("sample", "")


def kind_of(record: LogEntry) -> str:
    """Only a record of the same kind can repeat another."""
    if own := record.declared.own_test:
        return own.name if own.name.casefold().endswith("test") else f"{own.name} test"
    return f"{record.family} test" if record.is_field_test else record.method


def _stands_for(record: LogEntry) -> str:
    """A note of rock takes the place of a test, and its number."""
    return _DENSITY_TEST if record.word("observed") in UNTESTABLE else kind_of(record)


def _layer(record: LogEntry) -> str:
    return normalize_name(record.layer or "")


def _project(record: LogEntry) -> str:
    return normalize_name(record.about.get("project", ""))


def _number(record: LogEntry, name: str) -> Hashable:
    """Each kind of test has numbers of its own."""
    return kind_of(record), id_key(name)


def _may_be_linked(record: LogEntry) -> bool:
    """Most records are passing tests with a plain number, which refer to nothing."""
    if record.verdict == "fail" or not (record.is_field_test and record.id.isdigit()):
        return True
    return "retest_of" in record.about or record.mention is not None


def _linkable(job: Job) -> list[LogEntry]:
    return in_order_of_time(filter(_may_be_linked, job.records))


def _by_id(job: Job) -> dict[tuple[IdKey, str | None], list[LogEntry]]:
    """Each record is under its own project, and under None."""
    found: dict[tuple[IdKey, str | None], list[LogEntry]] = {}
    for record in job.records:
        if record.method != ENGINEER_ACCEPTANCE and (key := id_key(name_of(record))):
            for project in (None, _project(record)):
                found.setdefault((key, project), []).append(record)
    return found


class Links:
    def __init__(self, job: Job, ground: LocationRules, is_adverse: Callable[[LogEntry], bool]) -> None:
        self.parents: dict[str, Link] = {}
        """By the key of the record that refers."""
        self.problems: list[Problem] = []
        self.unsure: list[tuple[LogEntry, list[LogEntry]]] = []
        """Each record whose reference fits several, with them."""
        self._ground, self._is_adverse = ground, is_adverse
        self._scheme = scheme(job.profile)
        self._by_id = job.once(_by_id)
        self._checks: set[str] = set()
        self._narrowed: dict[tuple[IdKey, str, _LinkQuery], list[LogEntry]] = {}
        self._earlier = EarlierFailures()
        linkable = job.once(_linkable)
        for record in linkable:
            self._link(record)
            self._note_result(record)
        for record in linkable:
            self._note_others(record)

    def _note_others(self, record: LogEntry) -> None:
        """A retest closes one failure, so "Retest of #7 & #8" leaves 8 waiting."""
        said = record.mention if record.key in self.parents else None
        for other in said.others if said else ():
            if any(map(self._earlier.is_waiting, self._failed_before(record, other, by_number=False))):
                message = f"It also names test {quoted(other)}, and a retest closes only one failure."
                self.problems.append(Problem(record, "names-several", f"{message} Give that test a retest of its own."))

    def _link(self, record: LogEntry) -> None:
        if named := record.word("accepts") or record.word("corrects") or record.about.get("retest_of"):
            self._by_name(record, named)
        elif record.method != INSPECTION and not (self._by_number(record) or self._by_suffix(record)):
            self._by_words(record)

    def _note_result(self, record: LogEntry) -> None:
        link = self.parents.get(record.key)
        repeated = link.to if link and link.is_sure and self._earlier.is_waiting(link.to) else None
        if repeated and (record.purpose != repeated.purpose or self._is_elsewhere(repeated, record)):
            repeated = None
        if repeated and record.is_field_test and record.family != repeated.family:
            repeated = None
        if record.verdict == "fail" and record.method not in _SEEN:
            # 12R2 follows 12R even where 12 is in an earlier report, but 12A and 12B may be two spots.
            base = suffixed(record.id)
            is_retest = base and (link or "r" in record.id[len(base) :].lower())
            names = (name_of(record), base) if is_retest else (name_of(record),)
            self._earlier.add(record, [_number(record, name) for name in names], repeated)
        elif repeated and (record.verdict == "pass" or record.method == ENGINEER_ACCEPTANCE):
            self._earlier.answer(repeated)

    def _is_elsewhere(self, failed: LogEntry, retest: LogEntry) -> bool:
        """It matters only among failures of one id, and comparing every retest would slow a long job."""
        has_twins = len(self._by_id.get((id_key(name_of(failed)), None), ())) > 1
        return has_twins and self._ground.contradicts(failed, retest)

    def number(self, record: LogEntry) -> Number | None:
        return self._scheme.read(self._scope(record), record.id)

    def _scope(self, record: LogEntry) -> str:
        return self._scheme.scope(record.about.get("layer"))

    def _by_name(self, record: LogEntry, named: str) -> None:
        field = (
            "accepts"
            if record.method == ENGINEER_ACCEPTANCE
            else "corrects"
            if record.word("corrects")
            else "retest_of"
        )
        fitting = self._fitting(record, id_key(named), by_number=False)
        if not fitting and (bare := retest_cell(named)):
            named, fitting = bare, self._fitting(record, id_key(bare), by_number=False)
        if not fitting:
            own = id_key(named) == id_key(record.id) and record.method != ENGINEER_ACCEPTANCE
            what = "the record itself" if own else "no record of this job"
            self.problems.append(Problem(record, "names-nothing", f"Its {field}, {quoted(named)}, names {what}."))
        else:
            self._choose(record, named, self._of_its_date(record, named, fitting), is_sure=True)

    def _of_its_date(self, record: LogEntry, named: str, fitting: list[LogEntry]) -> list[LogEntry]:
        """Those of the day that its words give, as in "Retest of #4, dated 5/12". That may also be its own day."""
        said = record.mention or mention(record.about.get("retest_of", ""))
        if not (said and said.date and id_key(said.id) == id_key(named) and all(each.date for each in fitting)):
            return fitting
        found = [each for each in fitting if is_dated(each, said.date)]
        if found or is_dated(record, said.date):
            return found or fitting
        # The test of that day may have passed, or be invalid.
        others = self._by_id.get((id_key(named), _project(record) or None), ())
        found = [each for each in others if kind_of(each) == kind_of(record) and is_dated(each, said.date)]
        if not found:
            message = f"It repeats test {quoted(named)} of {said.date}, and no test of that id has that date."
            self.problems.append(Problem(record, "names-nothing", f"{message} Correct the date, or add the test."))
        return found

    def _by_number(self, record: LogEntry) -> bool:
        """Whether the profile's numbering says what it is: 32B follows 32A, or 32 if there is no 32A."""
        if not (self._scheme.is_stated or record.method == OBSERVATION) or record.id.isdigit():
            return False
        number = self.number(record)
        if not (number or record.is_field_test):
            return False
        scope, stated = self._scope(record), self._scheme.is_stated
        before = self._scheme.before(scope, record.id)
        for earlier in before:
            if self._choose(record, earlier, self._fitting(record, id_key(earlier), by_number=True), is_sure=stated):
                if (stated and number) or self._fitting(record, id_key(before[-1]), by_number=True):
                    self._checks.add(record.key)
                return True
        if not (stated and number and number.check):
            return False
        self._checks.add(record.key)
        if record.is_field_test:
            message = f"It is numbered as a check test of {self._scheme.text(scope, number.test)}"
            self.problems.append(Problem(record, "names-nothing", f"{message}, which is not in its sequence."))
        return True

    def _by_suffix(self, record: LogEntry) -> bool:
        """12R follows an earlier failed 12, or the latest failed retest of it."""
        base = made_from(record.id)
        if not base or record.method in (*_SEEN, ENGINEER_ACCEPTANCE):
            return False
        if failed := self._failed_before(record, base, by_number=True):
            self._follow(record, base, failed)
            return True
        # Logged above its failure on the same day, it is not shown to come after it.
        fitting = self._fitting(record, id_key(base), by_number=True)
        if len(fitting) == 1 and fitting[0].verdict == "fail" and fitting[0].date == record.date:
            self.parents[record.key] = Link(fitting[0], is_sure=False)
        return False

    def _by_words(self, record: LogEntry) -> None:
        """A failed test may say "Retest 14" of the test that follows it, so such words name only an earlier failure."""
        said = record.mention
        if not said or record.method in (*_SEEN, ENGINEER_ACCEPTANCE):
            return
        if failed := self._failed_before(record, said.id, by_number=False):
            self._follow(record, said.id, failed)
        elif record.is_field_test and record.verdict == "pass" and (id_key(said.id), None) not in self._by_id:
            message = f"It says that it repeats test {quoted(said.id)}, which is no record of this job."
            self.problems.append(Problem(record, "names-nothing", f"{message} Correct the words, or add the test."))

    def _follow(self, record: LogEntry, named: str, failed: list[LogEntry]) -> None:
        self._checks.add(record.key)
        self._choose(record, named, self._of_its_date(record, named, failed), is_sure=True)

    def _failed_before(self, record: LogEntry, named: str, *, by_number: bool) -> list[LogEntry]:
        found = list(islice(self._earlier.under(_number(record, named)), _MOST_SIFTED))
        is_all = len(found) < _MOST_SIFTED
        found = [each for each in found if _project(each) in (_project(record), "") or not _project(record)]
        in_sequence = [each for each in found if self._scope(each) == self._scope(record)]
        if record.layer and (by_number or in_sequence):
            found = in_sequence
        found = [each for each in found if each.purpose == record.purpose] or found
        return found if is_all or len(found) > _MOST_TWINS else []

    def is_check(self, record: LogEntry) -> bool:
        """By retest_of, by its words or by its number. With no numbering, 32A is a check test only if 32 failed."""
        return "retest_of" in record.about or record.key in self._checks

    def _fitting(self, record: LogEntry, key: IdKey, *, by_number: bool) -> list[LogEntry]:
        """The records of that id, narrowed to those most like this one. Ids repeat from layer to layer."""
        project = _project(record)
        pool = self._by_id.get((key, project or None)) or self._by_id.get((key, ""))
        if not pool:
            return []
        is_own_id = key == id_key(name_of(record))
        seeker = _LinkQuery(
            self._scope(record), _layer(record), _stands_for(record), record.purpose, by_number, is_own_id
        )
        if (key, project, seeker) not in self._narrowed:
            self._narrowed[key, project, seeker] = self._narrow(pool, seeker)
        return self._narrowed[key, project, seeker]

    def _narrow(self, pool: list[LogEntry], seeker: _LinkQuery) -> list[LogEntry]:
        def same_kind(each: LogEntry) -> bool:
            may_correct = seeker.kind == OBSERVATION and not seeker.by_number
            return _stands_for(each) == seeker.kind or (may_correct and self._ground.shows_a_thick_lift(each))

        def same_sequence(each: LogEntry) -> bool:
            return self._scope(each) == seeker.scope

        def same_layer(each: LogEntry) -> bool:
            return _layer(each) == seeker.layer

        def same_purpose(each: LogEntry) -> bool:
            return each.purpose == seeker.purpose

        if seeker.by_number:
            pool = [each for each in pool if same_kind(each) and same_sequence(each)]
        if seeker.is_own_id and seeker.kind != ENGINEER_ACCEPTANCE:
            # A check test may keep the id of the test that it repeats.
            pool = [each for each in pool if "retest_of" not in each.about and not each.word("corrects")]
        of_layer = (same_sequence, same_layer) if seeker.layer or seeker.by_number else ()
        # Each preference narrows the pool, unless it would empty it.
        for preferred in (same_kind, *of_layer, same_purpose, self._is_adverse):
            pool = list(filter(preferred, pool)) or pool
        return pool

    def _choose(self, record: LogEntry, named: str, fitting: list[LogEntry], *, is_sure: bool) -> bool:
        """Whether anything has that id. Of several, one is chosen only if the record contradicts all the others."""
        left = fitting
        if 1 < len(fitting) <= _MOST_TWINS:
            left = [each for each in fitting if not self._ground.contradicts(each, record)]
        if len(left) > 1 and is_sure and record.is_field_test:
            left = self._one_still_waiting(record, named, fitting) or left
        if len(left) == 1:
            self.parents[record.key] = Link(left[0], is_sure)
        elif fitting and is_sure:
            fix = "Give its layer and place, or renumber them."
            days = [str(each.date) for each in fitting[:_MOST_TWINS] if each.date]
            if record.is_field_test and len(set(days)) > 1:
                example = f"Retest of {named}, dated {days[-1]}"
                fix = f'Which does it repeat? Give its date in the remarks, as in "{example}", or renumber them.'
            self.problems.append(Problem(record, "names-several", f"{len(fitting)} records are {quoted(named)}. {fix}"))
            self.unsure.append((record, fitting[:_MOST_TWINS]))
        return bool(fitting)

    def _one_still_waiting(self, record: LogEntry, named: str, fitting: list[LogEntry]) -> list[LogEntry]:
        """Where numbers restart each day, the only earlier failure of that id that has had no passing retest."""
        waiting = self._failed_before(record, named, by_number=False)
        if len(waiting) > _MOST_TWINS or not (record.date and all(each.date for each in fitting)):
            return []
        keys = {each.key for each in fitting}
        waiting = [each for each in waiting if not self._ground.contradicts(each, record)]
        return waiting if len(waiting) == 1 and (waiting[0].key in keys or self._descends(waiting[0], keys)) else []

    def _descends(self, record: LogEntry, keys: set[str]) -> bool:
        link = self.parents.get(record.key)
        return link is not None and link.to.key in keys

    def in_order(self, records: list[LogEntry]) -> list[LogEntry]:
        """Those that refer or are referred to, each after the one that it refers to. A circle is cut.

        From then on, `LocationRules` compares each retest at the place and level that it inherits.
        """
        ordered: dict[str, LogEntry] = {}
        for record in records:
            if record.key not in self.parents:
                continue
            path: dict[str, LogEntry] = {}
            while record.key not in ordered:
                path[record.key] = record
                link = self.parents.get(record.key)
                if link is None:
                    break
                if link.to.key in path:
                    for each in self._circle(link.to):
                        message = "It and the record that it names refer to each other, so neither link is followed."
                        self.problems.append(Problem(each, "names-circle", message))
                        del self.parents[each.key]
                    break
                record = link.to
            ordered.update(reversed(path.items()))
        for record in ordered.values():
            link = self.parents.get(record.key)
            if link and link.is_sure and record.method not in _SEEN and kind_of(record) == kind_of(link.to):
                self._ground.inherit(record, link.to)
        return list(ordered.values())

    def _circle(self, start: LogEntry) -> list[LogEntry]:
        found = [start]
        while (following := self.parents[found[-1].key].to) is not start:
            found.append(following)
        return found


class Linked(NamedTuple):
    ground: LocationRules
    links: Links
    in_order: list[LogEntry]


def by_verdict(job: Job) -> Linked:
    """The links that counts and statistics follow, where an id that fits several records means one that failed."""
    ground = LocationRules(job)
    links = Links(job, ground, lambda record: record.verdict == "fail")
    return Linked(ground, links, links.in_order(job.records))


def retests(job: Job) -> set[str]:
    """The keys of the tests that repeat another. The first to repeat an invalid or pending test takes its place."""
    _, links, in_order = job.once(by_verdict)
    found = {test.key for test in job.field_tests if links.is_check(test)}
    roots: dict[str, LogEntry] = {}
    replaced: set[str] = set()
    for record in in_order:
        link = links.parents.get(record.key)
        root = roots[record.key] = roots[link.to.key] if link else record
        is_void = (
            root.family == record.family and root.purpose == "acceptance" and root.verdict in ("invalid", "pending")
        )
        if record.counts and is_void and not links.is_check(root) and root.key not in replaced:
            replaced.add(root.key)
            found.discard(record.key)
    return found
