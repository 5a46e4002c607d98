"""Lots: a mean with a floor, scatter, percent within limits and pay.

A lot's rules come on top of each test's own. A lot that passes closes no failure, and says which tests failed in it.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.logged import Logged
from sheepsfoot.acceptance.lots import verification
from sheepsfoot.acceptance.lots.forming import Grouping, Members, form, lacking
from sheepsfoot.acceptance.lots.rules import LotRules, RuleBook, rule_book, verification_rules
from sheepsfoot.acceptance.lots.statistics import LEAST_FOR_PWL, Spread, percent_within, quality_index, spread
from sheepsfoot.acceptance.lots.verification import Verification, verify
from sheepsfoot.acceptance.results import compaction
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.spots import Spots
from sheepsfoot.acceptance.wording import counted, ids
from sheepsfoot.core.errors import listed
from sheepsfoot.core.exact import Ties, plain, round_to
from sheepsfoot.core.worksheet import Verdict

TOPICS = ("lots", "verification")


class Figures(NamedTuple):
    """As they are reported, and so as they are judged."""

    mean: Decimal | None = None
    standard_deviation: Decimal | None = None
    lowest: Decimal | None = None
    pwl: Decimal | None = None
    pay_factor: Decimal | None = None


class Lot(NamedTuple):
    members: Members
    figures: Figures
    verdict: Verdict
    """`valid` where the profile asks nothing of it, and `pending` where it cannot be judged yet."""
    reasons: Sequence[str]
    failed: Sequence[Logged]
    """The tests that fail on their own, and that no retest replaces."""


class Lots(NamedTuple):
    lots: Sequence[Lot]
    unplaced: Sequence[Logged]
    verifications: Sequence[Verification]


def lots(job: Job) -> Lots:
    book, compared = rule_book(job), verification_rules(job)
    if not (book.stated or any("lot" in test.about or test.purpose == "contractor" for test in job.density_tests)):
        return Lots((), (), ())
    spots, grouping = Spots(job), Grouping(job, book)
    formed, unplaced = form(job, grouping, spots)
    return Lots(
        [_judge(each, job.profile.rounding.ties) for each in formed], unplaced, verify(spots, grouping, compared)
    )


def _judge(members: Members, ties: Ties) -> Lot:
    rules = members.rules
    figures = _figures([compaction(test) for test in members.tests], rules, ties)
    waits, faults = list(_waits(members)), []
    # No later test can lift a result that is under the floor, so that fails even a lot that is not complete.
    if low := [test for test in (*members.tests, *members.doubtful) if rules.floor and rules.floor > compaction(test)]:
        faults.append(f"Under the floor of {rules.floor}: {ids(low)}.")
    if not waits:
        faults += _faults(figures, rules)
    verdict: Verdict = "valid" if not rules.judges else "fail" if faults else "pending" if waits else "pass"
    if verdict == "pass":
        figures = figures._replace(pay_factor=_pay(figures, rules, ties))
    kept = (*members.tests, *members.doubtful, *members.ignored, *members.unnumbered)
    failed = [test for test in kept if test.verdict == "fail"]
    reasons = [*faults, *(waits if rules.judges else ()), *_notes(members, failed)]
    return Lot(members, figures, verdict, reasons, failed)


def _figures(values: Sequence[Decimal], rules: LotRules, ties: Ties) -> Figures:
    if not values:
        return Figures()
    found = spread(values)
    return Figures(
        round_to(found.mean, int(rules.mean_places.value), ties),
        None if found.deviation is None else round_to(found.deviation, 2, ties),
        min(values),
        _pwl(found, rules, ties) if rules.has_limits and found.tests >= LEAST_FOR_PWL else None,
    )


def _pwl(found: Spread, rules: LotRules, ties: Ties) -> Decimal:
    outside = sum(
        100 - percent_within(quality_index(found, limit.value, upper=upper), found.tests)
        for limit, upper in ((rules.lower_limit, False), (rules.upper_limit, True))
        if limit
    )
    # The last digits of a float must not push an exact 90 up to 91.
    within = round_to(Decimal(max(0.0, 100 - outside)), 6)
    if rules.pwl_rounding == "up":
        return Decimal(math.ceil(within))
    return round_to(within, rules.pwl_places, ties)


def _waits(members: Members) -> Iterator[str]:
    if members.rules.least_tests > len(members.tests):
        yield f"It has {len(members.tests)} of the {members.rules.least_tests} tests that a lot needs."
    if waiting := [test for test in members.unnumbered if test.verdict != "invalid"]:
        yield f"It waits for the percent compaction of {ids(waiting)}."


def _faults(figures: Figures, rules: LotRules) -> Iterator[str]:
    mean, deviation, _, pwl, _ = figures
    if rules.mean and mean is not None and rules.mean > mean:
        yield f"The mean, {mean} %, is under the {rules.mean} required."
    if rules.most_deviation and deviation is not None and rules.most_deviation < deviation:
        yield f"The standard deviation, {deviation}, is over the {rules.most_deviation.digits} allowed."
    if rules.least_pwl and pwl is not None and rules.least_pwl > pwl:
        yield f"{pwl} % is within limits, under the {rules.least_pwl} required."
    elif rules.pay and _pay(figures, rules, "up") is None:
        yield f"The pay schedule starts at a {rules.pay_measure} of {min(row.least.value for row in rules.pay)}."


def _pay(figures: Figures, rules: LotRules, ties: Ties) -> Decimal | None:
    measure = figures.pwl if rules.pay_by == "pwl" else figures.mean
    if measure is None or (row := rules.pay_row(measure)) is None:
        return None
    return round_to(row.pays(measure), 2, ties)


def _notes(members: Members, failed: Sequence[Logged]) -> Iterator[str]:
    for tests, words in (
        (failed, "Failed as single tests, which a lot does not close"),
        (members.replaced, "Replaced by retests"),
        (members.doubtful, "Left out, as retests not shown to repeat one of its tests"),
        (members.ignored, "Left out, as retests"),
        ([test for test in members.unnumbered if test.verdict == "invalid"], "Left out, as invalid"),
    ):
        if tests:
            yield f"{words}: {ids(tests)}."


def check_rules(job: Job) -> None:
    rule_book(job)
    verification_rules(job)


def section(job: Job) -> Section | None:
    found = lots(job)
    if not any(found):
        return None
    book = rule_book(job)
    strays = [(test, lacking(test, book.of(test.layer))) for test in found.unplaced]
    listings = [
        _listing(found.lots),
        Listing(
            "Tests in no lot",
            ("Id", "Layer", "Does not give"),
            [(test.id, test.layer or "", listed(lacks, "and")) for test, lacks in strays],
            keys=[test.key for test in found.unplaced],
        ),
        verification.listing(found.verifications, verification_rules(job)),
    ]
    data = {
        "lots": [_data(lot) for lot in found.lots],
        "tests_in_no_lot": [
            {"id": test.id or None, "layer": test.layer, "lacks": lacks, "source": test.source.to_dict()}
            for test, lacks in strays
        ],
        "verification": [verification.data(each) for each in found.verifications],
    }
    # A low test that names no lot would otherwise drop out of every mean.
    obstacles = sum(_is_judged(test, book) for test in found.unplaced)
    obstacles += sum(lot.verdict in ("fail", "pending") for lot in found.lots)
    title = "Lots" if found.lots or found.unplaced else "The contractor's results"
    return Section("lots", title, _summary(found), data, [each for each in listings if each.rows], obstacles=obstacles)


def _is_judged(test: Logged, book: RuleBook) -> bool:
    own = book.of(test.layer)
    return own.judges if own else any(rules.judges for rules in book.by_layer.values())


def _summary(found: Lots) -> str:
    verdicts = Counter(lot.verdict for lot in found.lots)
    outcomes = Counter(each.outcome for each in found.verifications)
    counts = (
        (verdicts["fail"], "lot fails", "lots fail"),
        (verdicts["pending"], "lot cannot be judged yet", "lots cannot be judged yet"),
        (verdicts["pass"], "lot passes", "lots pass"),
        (verdicts["valid"], "lot has no rule to meet", "lots have no rule to meet"),
        (
            sum(len(lot.failed) for lot in found.lots if lot.verdict == "pass"),
            "test of a passing lot failed on its own",
            "tests of passing lots failed on their own",
        ),
        (len(found.unplaced), "test is in no lot", "tests are in no lot"),
    )
    parts = [counted(count, one, many) for count, one, many in counts if count]
    if made := len(found.verifications) - outcomes["not-compared"]:
        comparisons = f"{outcomes['differs']:,} of {counted(made, 'comparison')}"
        parts.append(f"the contractor's results differ from the agency's in {comparisons}")
    if outcomes["not-compared"]:
        parts.append(f"{'some of ' if made else ''}the contractor's results could not be compared")
    said = listed(parts, "and")
    return f"{said[0].upper()}{said[1:]}."


def _data(lot: Lot) -> dict[str, Any]:
    return {
        "lot": lot.members.name,
        "layer": lot.members.layer,
        "verdict": lot.verdict,
        "tests": [test.id or None for test in lot.members.tests],
        **{name: None if value is None else plain(value) for name, value in lot.figures._asdict().items()},
        "failed_tests": [test.id or None for test in lot.failed],
        "reasons": list(lot.reasons),
    }


def _listing(found: Sequence[Lot]) -> Listing:
    """The screen and the PDF cut a long table short, so what needs attention comes first."""
    found = sorted(found, key=lambda lot: (lot.verdict != "fail", lot.verdict != "pending", not lot.failed))
    headings = ("Mean, %", "Std. dev.", "Lowest, %", "Within limits, %", "Pay, %")
    used = [at for at in range(len(headings)) if any(lot.figures[at] is not None for lot in found)]
    rows = [
        (
            lot.members.name,
            lot.members.layer or "",
            f"{len(lot.members.tests):,}",
            *("" if (value := lot.figures[at]) is None else plain(value) for at in used),
            "no rule" if lot.verdict == "valid" else lot.verdict,
            " ".join(lot.reasons),
        )
        for lot in found
    ]
    names = ("Lot", "Layer", "Tests", *(headings[at] for at in used), "Verdict", "Notes")
    return Listing("Lots", names, rows, frozenset(range(2, 3 + len(used))))
