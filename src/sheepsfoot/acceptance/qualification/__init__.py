"""Whether the equipment was in calibration, the gauge standardized and the technician certified, for each test."""

from collections import Counter

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.obstacles import CORRECT, Obstacle, enter, grouped
from sheepsfoot.acceptance.qualification.register import (
    QualificationCheck,
    QualificationRules,
    Qualified,
    Question,
    Register,
    Reply,
)
from sheepsfoot.acceptance.qualification.renewals import Due, due
from sheepsfoot.acceptance.sections import Listing, Section
from sheepsfoot.acceptance.wording import counted
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods.common import observed
from sheepsfoot.methods.ids import CALIBRATION, CERTIFICATION, STANDARD_COUNT

__all__ = ["TOPICS", "Due", "check_rules", "due", "obstacle_for", "qualified", "section"]

TOPICS = ("qualification",)

_ASKED: dict[Question, str] = {
    "calibration": "Equipment in calibration",
    "standard_count": "Gauge standardized that day",
    "certification": "Technician certified",
}
_TITLE = "Equipment and technicians"
_MENDED_BY: dict[Question, tuple[str, str, str]] = {
    "calibration": (observed.CALIBRATION, CALIBRATION, "equipment"),
    "standard_count": (observed.STANDARD_COUNT, STANDARD_COUNT, "equipment"),
    "certification": (observed.CERTIFICATION, CERTIFICATION, "technician"),
}
"""What an acceptance calls it, the method that records it, and the field that names its subject."""
_REPLIES: tuple[Reply, ...] = ("yes", "no", "not recorded")


def check_rules(job: Job) -> None:
    job.rules(QualificationRules, "qualification")


def qualified(job: Job) -> list[Qualified]:
    """Each test that counts. None, where the job has no such records and the profile asks for none."""
    register = job.once(Register)
    is_dated = register.rules.gauge_months and any("calibrated" in test.readings for test in job.field_tests)
    if register.is_empty and not (register.rules.required or is_dated):
        return []
    return [register.qualify(test) for test in job.field_tests if test.counts]


def obstacle_for(test: LogEntry, question: Question, answer: QualificationCheck) -> Obstacle:
    covers, method, field = _MENDED_BY[question]
    what = f"{answer.subject}: {answer.why[0].lower()}{answer.why[1:]}" if answer.subject else answer.why
    if not answer.subject or test.date is None:
        remedy, fix = CORRECT, f"Give the test its date and its {field}."
    else:
        day = test.date if question == "standard_count" else None
        remedy = enter(f"Record the {covers}", method, **{field: answer.subject}, date=day)
        fix = f"Record a {covers} that held on the day of the test{', or retest' * answer.is_known_against}."
    causes = [answer.shown_by] if answer.shown_by and answer.shown_by is not test else []
    return Obstacle(_TITLE.lower(), what, fix, (remedy,), [test], covers=covers, causes=causes)


def section(job: Job) -> Section | None:
    """Its obstacles are the required records that are missing. A lapse that is known is among the objections."""
    judged = job.once(qualified)
    if not judged:
        return None
    tally = Counter((question, each.reply) for one in judged for question, each in one.answers.items())
    required = {question for one in judged for question, each in one.answers.items() if each.required}
    held_up = sum(any(each.stands_in_the_way for each in one.answers.values()) for one in judged)
    lapses = [
        (one.test, question, each)
        for one in judged
        for question, each in one.answers.items()
        if each.reply == "no" or each.stands_in_the_way
    ]
    asked = [question for question in _ASKED if any(tally[question, reply] for reply in _REPLIES)]
    rows = [
        [_ASKED[question], _yes(question in required), *(str(tally[question, reply]) for reply in _REPLIES)]
        for question in asked
    ]
    headings = ("On the date of the test", "Record required", "Yes", "No", "Not recorded")
    listings = [Listing("Tests that count", headings, rows, frozenset({2, 3, 4})), _lapses(lapses), _gaps(judged)]
    noes = sum(any(each.reply == "no" for each in one.answers.values()) for one in judged)
    summary = "No record shows a lapse, and nothing that the profile requires is missing."
    if held_up:
        summary = f"A calibration, standard count or certification is lacking for {counted(held_up, 'test')}."
    elif noes:
        summary = f"The records do not cover {counted(noes, 'test')}, in nothing that the profile requires."
    data = {
        "qualification": {
            question: {"required": question in required}
            | {reply.replace(" ", "_"): tally[question, reply] for reply in _REPLIES}
            for question in _ASKED
        },
        "unqualified": [
            {
                "id": test.id or None,
                "layer": test.layer,
                "question": question,
                "answer": each.reply,
                "required": each.required,
            }
            for test, question, each in lapses
        ],
    }
    shown = [listing for listing in listings if listing.rows]
    missing = [obstacle_for(*lapse) for lapse in lapses if lapse[2].required and not lapse[2].is_known_against]
    return Section("qualification", _TITLE, summary, data, shown, blocking=grouped(missing))


def _yes(truth: bool) -> str:
    return "yes" if truth else "no"


def _lapses(lapses: list[tuple[LogEntry, Question, QualificationCheck]]) -> Listing:
    noes = [(test, question, each) for test, question, each in lapses if each.reply == "no"]
    rows = [
        (test.id, test.layer or "", str(test.date or ""), each.subject, each.why, _yes(each.stands_in_the_way))
        for test, _, each in noes
    ]
    headings = ("Test", "Layer", "Date", "Equipment or technician", "Lapse", "Blocks acceptance")
    return Listing("Lapses", headings, rows, keys=[test.key for test, _, _ in noes])


def _gaps(judged: list[Qualified]) -> Listing:
    """One missing record leaves many tests unanswered, so they share a row."""
    groups: dict[tuple[Question, str, str], list[tuple[LogEntry, QualificationCheck]]] = {}
    for one in judged:
        for question, each in one.answers.items():
            if each.reply == "not recorded" and (each.required or each.subject):
                groups.setdefault((question, normalize_name(each.subject), each.why), []).append((one.test, each))
    rows = []
    for (question, _, why), group in groups.items():
        days = sorted({test.date for test, _ in group if test.date})
        dates = " to ".join(map(str, dict.fromkeys([*days[:1], *days[-1:]])))
        required = _yes(any(each.required for _, each in group))
        rows.append((_ASKED[question], group[0][1].subject, why, str(len(group)), group[0][0].id, dates, required))
    headings = (
        "Question",
        "Equipment or technician",
        "What is missing",
        "Tests",
        "First test",
        "Dates",
        "Record required",
    )
    return Listing("Not recorded", headings, rows, frozenset({3}), [group[0][0].key for group in groups.values()])
