"""Which record each check test, correction and acceptance refers to."""

from collections.abc import Callable
from typing import NamedTuple

from sheepsfoot.acceptance.failures.ground import Ground
from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.keys import IdKey, id_key
from sheepsfoot.acceptance.logged import Logged
from sheepsfoot.acceptance.numbering.schemes import Number, scheme
from sheepsfoot.core.errors import quoted
from sheepsfoot.core.worded import squeezed
from sheepsfoot.methods.common.observed import UNTESTABLE

OBSERVATION, ACCEPTANCE = "observation", "engineer-acceptance"
_DENSITY_TEST = "density test"
_MOST_TWINS = 20


class Problem(NamedTuple):
    """A record that could not be followed."""

    record: Logged
    code: str
    message: str


class Link(NamedTuple):
    to: Logged
    is_sure: bool
    """False where an id only looks like a check test's, under a profile that has no numbering."""


class _Seeker(NamedTuple):
    """What is known of a record that looks for another by its id."""

    scope: str
    layer: str
    kind: str
    purpose: str
    by_number: bool
    """As 32A looks for 32, and not by a field that names it."""
    is_own_id: bool


def name_of(record: Logged) -> str:
    return record.id or record.about.get("sample", "")


def kind_of(record: Logged) -> str:
    """Only a record of the same kind can repeat another."""
    return _DENSITY_TEST if record.is_density_test else record.method


def _stands_for(record: Logged) -> str:
    """A note of rock takes the place of a test, and its number."""
    return _DENSITY_TEST if record.word("observed") in UNTESTABLE else kind_of(record)


def _layer(record: Logged) -> str:
    return squeezed(record.layer or "")


def _project(record: Logged) -> str:
    return squeezed(record.about.get("project", ""))


class Links:
    def __init__(self, job: Job, ground: Ground, is_adverse: Callable[[Logged], bool]) -> None:
        self.parents: dict[str, Link] = {}
        """By the key of the record that refers."""
        self.problems: list[Problem] = []
        self.unsure: list[tuple[Logged, list[Logged]]] = []
        """Each record whose reference fits several, with them."""
        self._ground, self._is_adverse = ground, is_adverse
        self._scheme = scheme(job.profile)
        self._by_id: dict[tuple[IdKey, str | None], list[Logged]] = {}
        self._numbered_checks: set[str] = set()
        self._narrowed: dict[tuple[IdKey, str, _Seeker], list[Logged]] = {}
        for record in job.records:
            if record.method != ACCEPTANCE and (key := id_key(name_of(record))):
                for project in (None, _project(record)):
                    self._by_id.setdefault((key, project), []).append(record)
        for record in job.records:
            if named := record.word("accepts") or record.word("corrects") or record.about.get("retest_of"):
                self._by_name(record, named)
            else:
                self._by_number(record)

    def number(self, record: Logged) -> Number | None:
        return self._scheme.read(self._scope(record), record.id)

    def _scope(self, record: Logged) -> str:
        return self._scheme.scope(record.about.get("layer"))

    def _by_name(self, record: Logged, named: str) -> None:
        field = "accepts" if record.method == ACCEPTANCE else "corrects" if record.word("corrects") else "retest_of"
        if not self._choose(record, named, self._fitting(record, id_key(named), by_number=False), is_sure=True):
            own = id_key(named) == id_key(record.id) and record.method != ACCEPTANCE
            what = "the record itself" if own else "no record of this job"
            self.problems.append(Problem(record, "names-nothing", f"Its {field}, {quoted(named)}, names {what}."))

    def _by_number(self, record: Logged) -> None:
        """32B follows 32A, or 32 if there is no 32A."""
        number = self.number(record)
        if not (number or record.is_density_test):
            return
        scope, stated = self._scope(record), self._scheme.is_stated
        before = self._scheme.before(scope, record.id)
        if before and ((stated and number) or self._fitting(record, id_key(before[-1]), by_number=True)):
            self._numbered_checks.add(record.key)
        for earlier in before:
            if self._choose(record, earlier, self._fitting(record, id_key(earlier), by_number=True), is_sure=stated):
                return
        if stated and number and number.check and record.is_density_test:
            message = f"It is numbered as a check test of {self._scheme.text(scope, number.test)}"
            self.problems.append(Problem(record, "names-nothing", f"{message}, which is not in its sequence."))

    def is_check(self, record: Logged) -> bool:
        """By retest_of, or by number. Under a profile with no numbering, 32A is a check test only if there is a 32."""
        return "retest_of" in record.about or record.key in self._numbered_checks

    def _fitting(self, record: Logged, key: IdKey, *, by_number: bool) -> list[Logged]:
        """The records of that id, narrowed to those most like this one. Ids repeat from layer to layer."""
        project = _project(record)
        pool = self._by_id.get((key, project or None)) or self._by_id.get((key, ""))
        if not pool:
            return []
        is_own_id = key == id_key(name_of(record))
        seeker = _Seeker(self._scope(record), _layer(record), _stands_for(record), record.purpose, by_number, is_own_id)
        if (key, project, seeker) not in self._narrowed:
            self._narrowed[key, project, seeker] = self._narrow(pool, seeker)
        return self._narrowed[key, project, seeker]

    def _narrow(self, pool: list[Logged], seeker: _Seeker) -> list[Logged]:
        def same_kind(each: Logged) -> bool:
            may_correct = seeker.kind == OBSERVATION and not seeker.by_number
            return _stands_for(each) == seeker.kind or (may_correct and self._is_thick(each))

        def same_sequence(each: Logged) -> bool:
            return self._scope(each) == seeker.scope

        def same_layer(each: Logged) -> bool:
            return _layer(each) == seeker.layer

        def same_purpose(each: Logged) -> bool:
            return each.purpose == seeker.purpose

        if seeker.by_number:
            pool = [each for each in pool if same_kind(each) and same_sequence(each)]
        if seeker.is_own_id and seeker.kind != ACCEPTANCE:
            # A check test may keep the id of the test that it repeats.
            pool = [each for each in pool if "retest_of" not in each.about and not each.word("corrects")]
        of_layer = (same_sequence, same_layer) if seeker.layer or seeker.by_number else ()
        # Each preference narrows the pool, unless it would empty it.
        for preferred in (same_kind, *of_layer, same_purpose, self._is_adverse):
            pool = list(filter(preferred, pool)) or pool
        return pool

    def _is_thick(self, record: Logged) -> bool:
        return record.is_density_test and bool(self._ground.is_too_thick(record))

    def _choose(self, record: Logged, named: str, fitting: list[Logged], *, is_sure: bool) -> bool:
        """Whether anything has that id. Of several, one is chosen only if the record contradicts all the others."""
        left = fitting
        if 1 < len(fitting) <= _MOST_TWINS:
            left = [each for each in fitting if not self._ground.contradicts(each, record)]
        if len(left) == 1:
            self.parents[record.key] = Link(left[0], is_sure)
        elif fitting and is_sure:
            fix = "Give its layer and place, or renumber them."
            self.problems.append(Problem(record, "names-several", f"{len(fitting)} records are {quoted(named)}. {fix}"))
            self.unsure.append((record, fitting[:_MOST_TWINS]))
        return bool(fitting)

    def in_order(self, records: list[Logged]) -> list[Logged]:
        """Those that refer or are referred to, each after the one that it refers to. A circle is cut."""
        ordered: dict[str, Logged] = {}
        for record in records:
            if record.key not in self.parents:
                continue
            path: dict[str, Logged] = {}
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
        return list(ordered.values())

    def _circle(self, start: Logged) -> list[Logged]:
        found = [start]
        while (following := self.parents[found[-1].key].to) is not start:
            found.append(following)
        return found


def retests(job: Job) -> set[str]:
    """The keys of the tests that repeat another. The first to repeat an invalid or pending test takes its place."""
    links = Links(job, Ground(job), lambda record: record.verdict == "fail")
    found = {test.key for test in job.density_tests if links.is_check(test)}
    roots: dict[str, Logged] = {}
    replaced: set[str] = set()
    for record in links.in_order(job.records):
        link = links.parents.get(record.key)
        root = roots[record.key] = roots[link.to.key] if link else record
        is_void = root.is_density_test and root.purpose == "acceptance" and root.verdict in ("invalid", "pending")
        if record.counts and is_void and not links.is_check(root) and root.key not in replaced:
            replaced.add(root.key)
            found.discard(record.key)
    return found
