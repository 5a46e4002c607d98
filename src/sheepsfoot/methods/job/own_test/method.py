"""The one method that serves every test which a firm or a profile defines."""

import json
from collections.abc import Mapping
from functools import lru_cache

from sheepsfoot.core.errors import InputError, listed, nearest, quoted
from sheepsfoot.core.readings.fields import Field, Readings, is_blank
from sheepsfoot.core.readings.worded import Fixed
from sheepsfoot.core.requirements.own_tests import DEFINITION, NAME, OwnTest, find_own_test, own_test_from_text
from sheepsfoot.core.sheet.findings import OWN_CHECK, Rule
from sheepsfoot.core.sheet.lines import Term
from sheepsfoot.core.sheet.method import Example, FieldRole, Method, Source, method
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.common.job_layer import OTHER_LAYER, note_layer
from sheepsfoot.methods.job.own_test.judging import hold_to, write_line
from sheepsfoot.methods.job.own_test.result_fields import ResultLimit, result_field


class Identity(Readings):
    test_name = Fixed("Name of the test", help="as the profile or the firm defines it", also=("own test",))
    definition = Fixed("Definition", optional=True, help="Sheepsfoot fills this in, so that the record stands alone")


def own_test(r: Identity, sheet: Worksheet) -> None:
    """Holds the results of a test that the firm or the profile defines to their limits."""
    test = sheet.method.own_test
    assert test is not None
    first = test.results[0].term.name
    if not r.given(*(each.term.name for each in test.results)):
        raise r.missing(first)
    note_layer(sheet)
    for result in test.results:
        value, own_limit = getattr(r, result.term.name), getattr(r, result.limit_name)
        if value is not None:
            write_line(sheet, result.term, value)
        if limit := own_limit or result.limit:
            hold_to(sheet, result.term, value, limit)
        if own_limit and result.limit and own_limit.is_laxer_than(result.limit):
            message = f"This record holds {result.term.label} to {own_limit}, and the usual limit is {result.limit}."
            sheet.flag(LAXER_LIMIT, f"{message} Check it against the specification.")
    present = find_own_test(test.name, sheet.profile.tests)
    if present and present.table != test.table:
        message = f"The record carries a definition of {quoted(test.name)} that is not the profile's, and it was used."
        sheet.flag(REDEFINED, message)


def _define(fields: Mapping[str, object], tests: Mapping[str, OwnTest]) -> Method:
    for key in (NAME, DEFINITION):
        if not (is_blank(fields.get(key)) or isinstance(fields[key], str)):
            raise InputError("wrong-shape", "This must be text. Correct it.", (key,))
    name, carried = ("" if is_blank(fields.get(key)) else str(fields[key]).strip() for key in (NAME, DEFINITION))
    if name and carried:
        return _method_for(own_test_from_text(name, carried))
    if test := find_own_test(name, tests):
        return _method_for(test)
    fix = f" Choose {listed(map(quoted, tests))}." if tests else ' Define it in the profile, under [tests."Its name"].'
    if not name:
        raise InputError("missing-reading", f"The name of the test is missing. Give {NAME}.{fix}", (NAME,))
    raise InputError("unknown-test", f"No test is defined as {quoted(name)}.{nearest(name, tests) or fix}", (NAME,))


@lru_cache(maxsize=256)
def _method_for(test: OwnTest) -> Method:
    fields: dict[str, Field] = {each.term.name: result_field(each) for each in test.results}
    fields |= {each.limit_name: ResultLimit(each) for each in test.results}
    terms = tuple(each.term for each in test.results)
    return METHOD._replace(
        title=f"{test.name} ({test.standard})" if test.standard else test.name,
        sources=(Source(test.standard or test.name, "as the firm defines it"),),
        readings=type("Results", (Identity,), fields),
        results=terms,
        headline=terms,
        shown_first=(*(() if test.is_field_test else ("date", "sample", "material")), *(term.name for term in terms)),
        field_test=FieldRole(test.name, terms) if test.is_field_test else None,
        define=None,
        own_test=test,
    )


LAXER_LIMIT = Rule(
    "laxer-than-defined",
    "warning",
    "limit of a result",
    "A record's own limit stands, and is pointed out where it allows more than the test's definition does.",
    OWN_CHECK,
)
REDEFINED = Rule(
    "defined-otherwise",
    "note",
    "definition of the test",
    "A record that carries its definition is computed by that one, even where the profile has another.",
    OWN_CHECK,
)

_STRENGTH = Term("strength", "Strength", ("psi", None))
_EXAMPLE = {"kind": "laboratory", "results": {_STRENGTH.name: {"unit": "psi", "limit": "50 to 150"}}}

METHOD = method(
    "own-test",
    "A test of the firm's own",
    sources=[Source("The firm's own definition", "as the record carries it")],
    readings=Identity,
    arithmetic=own_test,
    results=[_STRENGTH],
    headline=[_STRENGTH],
    rules=[LAXER_LIMIT, REDEFINED, OTHER_LAYER],
    example=Example(
        "Synthetic: the strength of flowable fill",
        {NAME: "CLSM", DEFINITION: json.dumps(_EXAMPLE), _STRENGTH.name: "85 psi"},
        by_hand={_STRENGTH.name: "85"},
    ),
    notes=[
        "The results are those that the test's definition names, and strength is only the example's. "
        "[Tests of your own](../reference/own-tests.md) says how to define one, in the logbook or in a profile.",
        "Nothing is calculated or rounded. A result is judged as it is written.",
    ],
)._replace(define=_define)
