"""The server gives each record its number, under the project's lock."""

import re
from collections.abc import Mapping
from itertools import count
from typing import Any

from sheepsfoot.acceptance.keys import id_key
from sheepsfoot.acceptance.numbering import scheme as scheme_of
from sheepsfoot.core.errors import InputError, listed, quoted
from sheepsfoot.core.requirements.own_tests import NAME
from sheepsfoot.core.sheet.method import DENSITY
from sheepsfoot.methods import all_methods, find_method
from sheepsfoot.methods.ids import ENGINEER_ACCEPTANCE, INSPECTION, OWN_TEST
from sheepsfoot.web.models import Counter, Project, Record, Reliance, Status
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.computing import REFERENCES, reference_records

_LONGEST = 60
_PREFIXES = {"acceptance": "", "assurance": "IA-", "contractor": "QC-", "information": "INF-"}


class Register:
    """The numbers that a project has given out."""

    def __init__(self, project: Project) -> None:
        self.project = project

    def has(self, sequence: str, number: str) -> bool:
        return self.project.records.filter(sequence=sequence, number=number).exists()

    def counter(self, name: str) -> Counter:
        counted = {"project": self.project, "sequence": name}
        return Counter.objects.filter(**counted).first() or Counter(**counted)

    def keep(self, counter: Counter) -> None:
        counter.save()


def sequence_of(project: Project, record: Record, fields: Mapping[str, Any]) -> str:
    """A test that others can name has a number that is unique among all such, whatever its layer."""
    if record.method == OWN_TEST:
        # One sequence for all, because two of their names may begin alike.
        return "own tests"
    if record.lends or not record.is_field_test:
        return REFERENCES if record.lends else "others"
    scope = scheme_of(profile_of(project.rules_id)).scope(str(fields.get("layer") or ""))[:100]
    family = find_method(record.method).family
    # Each family is numbered apart, so that the density log has no gaps.
    return f"{'layer' if family == DENSITY else family[:19]} {scope}"


def likely_number(project: Project, fields: Mapping[str, Any]) -> str:
    """What a new record would be numbered if it were saved now. The number is not taken."""
    method = find_method(str(fields["method"]))
    record = Record(method=method.id, lends=bool(method.reference_kinds), is_density_test=method.measures_compaction)
    return str(assign_number(project, record, fields, take=False)["id"])


def assign_number(
    project: Project, record: Record, fields: Mapping[str, Any], *, take: bool = True, register: Register | None = None
) -> dict[str, Any]:
    """The fields with their id. A record keeps its number unless a change of layer puts it in another sequence."""
    scheme, is_new = scheme_of(profile_of(project.rules_id)), record._state.adding
    scope = scheme.scope(str(fields.get("layer") or ""))[:100]
    by_layer, sequence = _is_numbered_by_layer(record), sequence_of(project, record, fields)
    if not is_new:
        # A change in the project's numbering is no reason to renumber a test.
        if sequence in (record.sequence, sequence_of(project, record, record.current.fields)):
            return {**fields, "id": record.number}
        _refuse_named(project, record)
    record.sequence, register = sequence, register or Register(project)
    if is_new and (own := str(fields.get("id") or "").strip()):
        if len(own) > _LONGEST or "\0" in own or register.has(sequence, own):
            fault = f"is over {_LONGEST} characters" if len(own) > _LONGEST else "is taken by another test"
            message = f"The number {quoted(own)} {fault}."
            raise InputError("duplicate-test", f"{message} Give another, or none to have the next.", ("id",))
        if record.lends and _is_depended_on(project, own):
            message = f"Tests of this project already depend on another test numbered {quoted(own)}."
            raise InputError("duplicate-test", f"{message} Give another, or none to have the next.", ("id",))
        return {**fields, "id": own}
    taken = project.records.filter(sequence=sequence)
    if record.lends:
        # A project's own number would hide the library's.
        taken |= reference_records(project)
    prefix = _PREFIXES.get(str(fields.get("purpose") or "").lower(), "") if by_layer else _initials(project, record)
    if record.method == OWN_TEST:
        prefix = f"{'L' * project.is_firm}{_first_word(str(fields.get(NAME)))}-"
    elif by_layer and not record.is_density_test:
        # An acceptance names a failure by its number alone, so DCP-1 must not read as density test 1.
        prefix += f"{record.method.partition('-')[0].upper()}-"
    named = str(fields.get("retest_of") or "").strip()
    first = scheme.read(scope, named) if by_layer and scheme.has_suffixes and not prefix else None
    if first and taken.filter(number__in=(named, scheme.text(scope, first.test), scheme.text(scope, *first))).exists():
        checks = (scheme.text(scope, first.test, check) for check in count(1))
        return {**fields, "id": next(number for number in checks if not taken.filter(number=number).exists())}
    counter = register.counter(f"{sequence} {prefix}")
    used: set[str] = set()
    while True:
        counter.last += 1
        number = f"{prefix}{counter.last}" if prefix else scheme.nth(scope, counter.last)
        if not used and (taken.filter(number=number).exists() if record.lends else register.has(sequence, number)):
            # An import may have taken thousands in a row, so they are read at once.
            used = set(taken.values_list("number", flat=True))
        if number not in used:
            if take:
                register.keep(counter)
            return {**fields, "id": number}


def _is_depended_on(project: Project, number: str) -> bool:
    resting = Reliance.objects.filter(record__project=project, number=number, on__isnull=False)
    return resting.exclude(record__status=Status.VOID).exclude(on__record__status=Status.VOID).exists()


def _is_numbered_by_layer(record: Record) -> bool:
    return record.is_field_test and not record.lends and record.method != OWN_TEST


def _first_word(test_name: str) -> str:
    """PLATE for "Plate load", unless another method's numbers could begin so."""
    word = "".join(re.findall("[A-Z]+", test_name.upper())[:1])[:12]
    taken = {"F", *(prefix.rstrip("-") for prefix in _PREFIXES.values())}
    for method in all_methods():
        taken |= {_letters(method.id).upper(), method.id[:3].upper()}
        if method.field_test and not method.measures_compaction:
            taken.add(method.id.partition("-")[0].upper())
    return "OWN" if word in taken else word


def _letters(method_id: str) -> str:
    return "".join(word[0] for word in method_id.split("-") if word[0].isalpha())


def sequence_kept(project: Project, record: Record, fields: Mapping[str, Any]) -> str:
    """The sequence of a test that keeps its number whatever its layer, as one does that a file numbered."""
    sequence = sequence_of(project, record, fields)
    if sequence in (record.sequence, sequence_of(project, record, record.current.fields)):
        return record.sequence
    if project.records.filter(sequence=sequence, number=record.number).exists():
        message = f"Test {record} cannot move to this layer, where another test has its number."
        raise InputError(
            "duplicate-test", f"{message} Change its layer in the logbook, to give it the next.", ("layer",)
        )
    return sequence


def _refuse_named(project: Project, record: Record) -> None:
    """Its retests and acceptances would go on naming a number that it no longer has."""
    live = project.records.exclude(status=Status.VOID).exclude(pk=record.pk)
    retests = live.filter(sequence=record.sequence).exclude(retest_of="").values_list("number", "retest_of")
    naming = [number for number, named in retests if id_key(named) == id_key(record.number)]
    decisions = live.filter(method=ENGINEER_ACCEPTANCE, layer__in=("", record.layer)).values_list(
        "number", "current__result"
    )
    naming += [number for number, result in decisions if id_key(result["record"]["accepts"]) == id_key(record.number)]
    if naming:
        message = f"In another layer this test takes another number, and {listed(naming, 'and')} would name the old."
        raise InputError("named-by-others", f"{message} Unlink or void those first, and link them after.", ("layer",))


def _initials(project: Project, record: Record) -> str:
    """P-1 is a project's first Proctor, and LP-1 the first in the firm's library. So a placement is PLA-1."""
    own = _letters(record.method)
    is_shared = not record.lends and any(each.reference_kinds and _letters(each.id) == own for each in all_methods())
    # I-1 would be read as 1-1.
    if is_shared or record.method == INSPECTION:
        own = record.method[:3]
    return f"{'L' * project.is_firm}{own.upper()}-"
