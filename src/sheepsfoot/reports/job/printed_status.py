"""How a record's status reads on paper. A status comes as its `to_dict()`, which is also how a device holds one."""

from collections.abc import Iterable, Mapping
from typing import Any

from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.reports.plain_words import in_trade_words, plain

Status = Mapping[str, Any]
NO_DEVIATION = "None recorded."


def is_open(status: Status | None) -> bool:
    return status is not None and status["status"] == "open"


def needs_telling(status: Status | None) -> bool:
    """Whether its verdict alone would mislead."""
    return status is not None and status["status"] not in ("counts", "set aside")


def result_of(verdict: str, status: Status | None) -> str:
    """For a column of results, in which the templates set any but "pass" and "valid" in bold."""
    return str(status["label"]).lower() if status and needs_telling(status) else verdict


def in_words(status: Status) -> str:
    return sentences(status["label"], _why(status))


def _why(status: Status) -> str:
    """What closed a record may be in the engineer's own words, of which none is left out.

    What would clear it is for the firm's own staff, and stays on the screen.
    """
    why = (is_open(status) and plain(status["why"], may_quote=True)) or in_trade_words(status["why"])
    return sentences(why, status["unsigned"])


def deviations(stated: str, statuses: Iterable[Status | None]) -> str:
    """A report never says that nothing is recorded against a test while something is."""
    if not any(each and (is_open(each) or (needs_telling(each) and not each["is_failure"])) for each in statuses):
        return stated
    return f"{stated.removesuffix(NO_DEVIATION)} See the status above.".lstrip()


def with_status(page: Mapping[str, Any], status: Status | None, as_of: str) -> dict[str, Any]:
    """A test's page, with what has become of the test. Nothing that was computed is changed."""
    if not (status and (needs_telling(status) or status["unsigned"])):
        return dict(page)
    told = {"label": status["label"], "words": _why(status), "is_open": is_open(status), "as_of": as_of}
    return {**page, "status": told, "deviations": deviations(page["deviations"], [status])}
