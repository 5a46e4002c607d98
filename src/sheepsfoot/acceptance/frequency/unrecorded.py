"""Lifts that were tested and never recorded as placed. A test shows that its lift exists, and not how large it is."""

from collections.abc import Iterable, Iterator

from sheepsfoot.acceptance.frequency.measures import Remark
from sheepsfoot.acceptance.frequency.placed import Site
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.wording import ids, lift_name


def unrecorded_lifts(placements: Iterable[Site], tests: Iterable[Site]) -> Iterator[list[LogEntry]]:
    """The tests of each such lift. A name that either record leaves out sets nothing apart."""
    placed = {each.names for each in placements}
    lifts: dict[tuple[str, str, str], list[LogEntry]] = {}
    for test in tests:
        if test.lift and test.names not in placed:
            lifts.setdefault(test.names, []).append(test.record)
    for names, records in lifts.items():
        if not any(may_be_one(names, theirs) for theirs in placed):
            yield records


def may_be_one(names: tuple[str, ...], others: tuple[str, ...]) -> bool:
    return all(mine == theirs for mine, theirs in zip(names, others, strict=True) if mine and theirs)


def remark_on(tests: list[LogEntry]) -> Remark:
    about = tests[0].about
    where = " of ".join(filter(None, (lift_name(about["lift"]), about.get("area") or about.get("alignment"))))
    named = f"Test {ids(tests)} is" if len(tests) == 1 else f"Tests {ids(tests)} are"
    return Remark(tests[0], f"{named} on {where}, which is not recorded as placed.")
