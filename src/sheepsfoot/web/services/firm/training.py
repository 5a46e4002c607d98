"""The on-the-job record that turns a pending certification active, by Appendix A of NCDOT's manual.

It is kept in the firm's chain itself, under the pending certification's record.
"""

import datetime
from collections import Counter
from typing import NamedTuple
from uuid import uuid5

from django.utils import timezone

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.qualification.register import names_in
from sheepsfoot.acceptance.qualification.valid_periods import valid_period
from sheepsfoot.core.errors import InputError, listed
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods.common.validity import months_after
from sheepsfoot.methods.ids import CERTIFICATION
from sheepsfoot.web.models import Event, Record, Status, User
from sheepsfoot.web.services.chain import Change, project_transaction
from sheepsfoot.web.services.equipment.custody import refuse_future
from sheepsfoot.web.services.firm.names import present_names
from sheepsfoot.web.services.firm.registers import print_under_name
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.review.state import entries_of
from sheepsfoot.web.services.rights import Forbidden, Refused, Right

NEEDED = {"Test 1A": 3, "Test 1": 2, "M/D curve": 2}
SATISFACTORY, UNSATISFACTORY = "satisfactory", "unsatisfactory"
_MONTHS, _DAYS_TO_REPEAT = 3, 10
_PRACTICED, _WITHDRAWN = "logged a practice test of", "withdrew a practice test of"
_SIGNED_OFF, _ASSESSED = "signed off the training of", "logged the assessment of"


class Training(NamedTuple):
    pending: LogEntry
    active: LogEntry | None
    """The certification that has taken its place."""
    events: list[Event]

    @property
    def name(self) -> str:
        return self.pending.about["technician"]

    @property
    def what_for(self) -> str:
        return self.pending.word("certified_for")

    @property
    def practices(self) -> list[Event]:
        withdrawn = {each.facts["practice"] for each in self._of(_WITHDRAWN)}
        return sorted((each for each in self._of(_PRACTICED) if each.position not in withdrawn), key=_day)

    @property
    def signed_off(self) -> Event | None:
        return next(iter(self._of(_SIGNED_OFF)), None)

    @property
    def assessments(self) -> list[Event]:
        return self._of(_ASSESSED)

    @property
    def repeat_by(self) -> datetime.date | None:
        """After an unsatisfactory assessment."""
        last = self.assessments[-1:]
        if last and last[0].facts["verdict"] == UNSATISFACTORY and not self.active:
            return _day(last[0]) + datetime.timedelta(_DAYS_TO_REPEAT)
        return None

    def still_needed(self, day: datetime.date | None = None) -> list[str]:
        """For a sign-off on that day. A practice test counts for three months."""
        day = day or timezone.localdate()
        done = Counter(
            each.facts["test"] for each in self.practices if _day(each) <= day <= months_after(_day(each), _MONTHS)
        )
        return [f"{count - done[test]} × {test}" for test, count in NEEDED.items() if done[test] < count]

    @property
    def next_step(self) -> str:
        if self.active:
            return f"It became active on {valid_period(self.active).start}."
        if self.repeat_by:
            return f"The assessment was unsatisfactory, and another is due by {self.repeat_by}."
        if self.signed_off:
            return "It waits for the agency's trainer to assess the technician."
        if needed := self.still_needed():
            return f"It needs more practice tests: {listed(needed, 'and')}."
        return "It waits for a supervisor to sign off the practice tests."

    def is_of(self, user: User) -> bool:
        return normalize_name(self.name) == normalize_name(str(user))

    def _of(self, action: str) -> list[Event]:
        return [each for each in self.events if each.action == action]


def _certifications() -> list[LogEntry]:
    """Those in the firm's book, each under its holder's present name."""
    names = present_names()
    return [
        each._replace(about={**each.about, "technician": names.get(normalize_name(name), name)})
        for each in entries_of(firms_book().records.filter(method=CERTIFICATION).exclude(status=Status.VOID))
        for name in [each.about["technician"]]
    ]


def _certificate_numbers() -> dict[str, list[str]]:
    """By each name that their holder has had."""
    held: dict[str, list[str]] = {}
    for each in _certifications():
        if number := str(each.readings.get("certificate") or "").strip():
            held.setdefault(normalize_name(each.about["technician"]), []).append(number)
    return held | {former: held.get(normalize_name(now), []) for former, now in present_names().items()}


def _other_numbers(held: dict[str, list[str]], observer: str, certificate: str) -> str:
    """Those on record, if this is none of them. An observer from outside the firm has none."""
    numbers = list(dict.fromkeys(held.get(normalize_name(observer), ())))
    return listed(numbers) if numbers and normalize_name(certificate) not in map(normalize_name, numbers) else ""


def practices_with_certificates(training: Training) -> list[tuple[Event, str]]:
    """Each with its observer's number as it is shown. A certification may be recorded after the practice was."""
    held, shown = _certificate_numbers(), []
    for each in training.practices:
        number = each.facts["certificate"]
        other = _other_numbers(held, each.facts["observer"], number)
        shown.append((each, f"{number}, but {other} is on record" if other else number))
    return shown


def trainings() -> dict[str, Training]:
    """One for each pending certification in the firm's book, by its record's id."""
    book, held = firms_book(), _certifications()
    pending = [each for each in held if each.word("certification_status") == "pending"]
    active = [each for each in held if each.word("certification_status") != "pending" and each.verdict == "valid"]
    events = list(book.events.filter(subject__in=[_subject(each.key) for each in pending]).order_by("position"))
    return {
        each.key: Training(
            each,
            next((other for other in active if _replaces(other, each)), None),
            [event for event in events if event.subject == _subject(each.key)],
        )
        for each in pending
    }


def open_to(user: User, held: set[Right]) -> list[Training]:
    """Those that this user may open, with the ones still pending first."""
    allowed = (each for each in trainings().values() if Right.MANAGE in held or each.is_of(user))
    return sorted(allowed, key=lambda each: bool(each.active)) if Right.ISSUE in held else []


def practice(user: User, key: str, test: str, day: datetime.date, observer: str, certificate: str, report: str) -> None:
    """`report` is the number of the practice test's own report, which tells two of one day apart."""
    with project_transaction(user, firms_book(), Right.ISSUE) as change:
        training = _open_for_practice(change, key)
        _check_day(day, valid_period(training.pending).start, "The certification has been pending since")
        if normalize_name(observer) == normalize_name(training.name):
            raise InputError(
                "impossible", "Name the certified technician who watched, and not the trainee.", ("observer",)
            )
        if on_record := _other_numbers(_certificate_numbers(), observer, certificate):
            message = f"The certificate on record for {observer} is {on_record}, and not {certificate}."
            fix = "Correct the number here, or record that certification under People."
            raise InputError("conflicting-readings", f"{message} {fix}", ("certificate",))
        facts = {"name": training.name, "test": test, "date": str(day), "report": report}
        same = [each for each in training.practices if facts.items() <= each.facts.items()]
        if not same:
            change.log(_PRACTICED, _subject(key), observer=observer, certificate=certificate, **facts)


def withdraw(user: User, key: str, position: int) -> None:
    with project_transaction(user, firms_book(), Right.ISSUE) as change:
        training = _open_for_practice(change, key)
        if any(each.position == position for each in training.practices):
            change.log(_WITHDRAWN, _subject(key), name=training.name, practice=position)


def sign_off(user: User, key: str, day: datetime.date) -> None:
    with project_transaction(user, firms_book(), Right.MANAGE) as change:
        training = _of_another(user, key)
        if training.signed_off or training.active:
            return
        refuse_future(day)
        if needed := training.still_needed(day):
            raise Refused(f"The three months up to {day} lack {listed(needed, 'and')}. Log those first.")
        change.log(_SIGNED_OFF, _subject(key), name=training.name, date=day)


def assess(user: User, key: str, day: datetime.date, trainer: str, rating: str) -> None:
    """A satisfactory rating enters the active certification. It runs from that day to the pending one's end."""
    with project_transaction(user, firms_book(), Right.MANAGE) as change:
        training = _of_another(user, key)
        facts = {"name": training.name, "date": str(day), "trainer": trainer, "verdict": rating}
        if training.active or any(each.facts == facts for each in training.assessments if rating != SATISFACTORY):
            return
        if not training.signed_off:
            raise Refused("The practice tests are not signed off. A supervisor does that before the assessment.")
        last = [training.signed_off, *training.assessments][-1]
        _check_day(day, _day(last), "The step before it was on")
        if day > (end := valid_period(training.pending).end):
            raise Refused(f"The pending certification ended on {end}. Record a new one.")
        event = change.log(_ASSESSED, _subject(key), **facts)
        if rating == SATISFACTORY:
            record = Record.objects.get(pk=key)
            kept = {name: value for name, value in record.current.fields.items() if name not in ("id", "valid_months")}
            active = {
                "certification_status": "active",
                "date": str(day),
                "valid_from": str(day),
                "valid_until": str(end),
            }
            active["remarks"] = f"Field certification by {trainer}. It replaces pending certification {record.number}."
            entry.enter(user, change.project, uuid5(record.pk, str(event.position)), kept | active, submit=True)


def checklist(training: Training) -> bytes:
    """M&T Form 520, which goes to the agency's trainer with the practice tests' reports."""
    signed, rows = training.signed_off, []
    practices = [each.facts | {"certificate": shown} for each, shown in practices_with_certificates(training)]
    for test, count in NEEDED.items():
        done = [each for each in practices if each["test"] == test]
        rows += [[test, *(each[name] for name in ("date", "observer", "certificate", "report"))] for each in done]
        rows += [[test, "", "", "", ""]] * (count - len(done))
    boxes = {
        "name": training.name,
        "certification": training.what_for,
        "practices": rows,
        "supervisor": signed.name if signed else "",
        "signed_on": signed.facts["date"] if signed else "",
        "assessments": [[each.facts[name] for name in ("date", "trainer", "verdict")] for each in training.assessments],
        "status": training.next_step,
    }
    return print_under_name("form-mt-520", {"training": boxes})


def _subject(key: str) -> str:
    return f"training {key}"


def _day(event: Event) -> datetime.date:
    return datetime.date.fromisoformat(event.facts["date"])


def _replaces(active: LogEntry, pending: LogEntry) -> bool:
    """A certification that was held before the class does not."""
    theirs, mine = ({*map(normalize_name, names_in(each.word("certified_for")))} for each in (active, pending))
    return (
        normalize_name(active.about["technician"]) == normalize_name(pending.about["technician"])
        and mine <= theirs
        and valid_period(active).start >= valid_period(pending).start
    )


def _find(key: str) -> Training:
    if (training := trainings().get(key)) is None:
        raise Refused("This certification is no longer pending. Open it from People.")
    return training


def _open_for_practice(change: Change, key: str) -> Training:
    training = _find(key)
    if not (training.is_of(change.user) or Right.MANAGE in change.held):
        raise Forbidden("Only the trainee, an engineer or an administrator can change this record.")
    if training.signed_off or training.active:
        raise Refused("The practice tests are signed off, and can no longer change.")
    return training


def _of_another(user: User, key: str) -> Training:
    training = _find(key)
    if training.is_of(user):
        raise Refused("Nobody signs their own training. Ask another engineer.")
    return training


def _check_day(day: datetime.date, earliest: datetime.date, since: str) -> None:
    refuse_future(day)
    if day < earliest:
        raise InputError("impossible", f"{since} {earliest}. Give that day or a later one.", ("date",))
