"""What a form says of its test's result, so that one that is open or invalid never looks like a pass."""

from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.core.requirements.stored_limits import required_in_words
from sheepsfoot.core.sheet.findings import WAITING, Finding
from sheepsfoot.reports.agency.filled import Boxes, Filled
from sheepsfoot.reports.job.printed_status import in_words, is_open, needs_telling
from sheepsfoot.reports.plain_words import client_findings, plain, without_advice

_VERDICTS = {"valid": "Not judged"}
_SEVERITIES = {"invalid": "Invalid", "warning": "Deviation"}


def outcome(test: Filled) -> Boxes:
    """`word` goes in the form's box for pass or fail, and `notes` at its foot."""
    verdict, status = test.entry.verdict, test.known.status
    word = _VERDICTS.get(verdict, verdict.capitalize()) if test.entry.is_field_test else verdict.capitalize()
    why = ""
    if status and needs_telling(status):
        if is_open(status):
            # An open status repeats the test's findings, with their advice to the technician.
            status = {**status, "why": plain(without_advice(status["why"])) or status["why"]}
        word, why = status["label"], in_words(status)
    purpose, required = test.entry.purpose, required_in_words(test.entry.requirement)
    notes = [
        ("Status", why),
        ("Not met", sentences(*test.entry.misses.values()) * (test.entry.misses.keys() != {"percent_compaction"})),
        *_findings(test, said=why),
        ("Purpose", f"{purpose.capitalize()} test, and not for acceptance." * (purpose != "acceptance")),
        ("Check test of", test.about("retest_of")),
        ("Corrective action", test.about("corrective_action")),
        ("Remarks", test.about("remarks")),
    ]
    return {
        "word": word,
        "is_bad": is_open(status) or verdict in ("fail", "invalid", "pending"),
        "required": required and f"{required} %",
        "notes": [note for note in notes if note[1]],
    }


def _findings(test: Filled, said: str) -> list[tuple[str, str]]:
    found = client_findings(Finding(**each) for each in test.result["findings"])
    labeled = (("Pending" if each.code == WAITING.code else _SEVERITIES.get(each.severity), each) for each in found)
    return [(label, each.message) for label, each in labeled if label and each.message not in said]
