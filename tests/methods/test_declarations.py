"""What must hold of every method, so that a new one is checked as soon as its file exists."""

import json
import xml.etree.ElementTree as ET

import pytest

import sheepsfoot
from sheepsfoot.core.record import CONTROL_FIELDS, About
from sheepsfoot.files.documents.table_templates import column_heading
from sheepsfoot.files.tables.headings import blank_columns, find_column
from sheepsfoot.methods import find_method
from tests.support import calc, codes, example, printed

pytestmark = pytest.mark.parametrize("method", sheepsfoot.method_ids())


def test_an_example_has_an_expected_value(method):
    advice = "Give an example the values that its source prints (published), or work them out yourself (by_hand)."
    assert any(each.published or each.by_hand for each in find_method(method).examples), advice


def test_each_example_gives_its_expected_values_and_renders(method):
    for each in find_method(method).examples:
        result = calc({"method": method, **each.fields}, *each.references)
        assert result.verdict in ("valid", "pass", "fail"), each.origin
        assert result.results
        assert {name: printed(result, name) for name in each.published} == each.published, each.origin
        assert {name: printed(result, name) for name in each.by_hand} == each.by_hand, each.origin
        assert f"Verdict: {result.verdict.upper()}" in str(result)
        assert json.loads(json.dumps(result.to_dict()))["method"] == method
        if svg := result.svg():
            assert ET.fromstring(svg).tag.endswith("svg")


def test_the_headline_is_among_the_results(method):
    declared = find_method(method)
    assert declared.summary and declared.sources and declared.headline
    assert {term.name for term in declared.headline} <= {term.name for term in declared.results}


def test_no_reading_hides_a_field_of_the_record(method):
    assert not set(find_method(method).readings.declared) & {*About.declared, *CONTROL_FIELDS, "tests", "verdict"}


@pytest.mark.parametrize("units", ["us", "si"])
def test_each_heading_of_the_blank_table_leads_back_to_its_reading(method, units):
    declared = find_method(method)
    for column in blank_columns(declared.readings):
        heading = column_heading(column, declared, units)
        assert find_column(heading, declared).path == column.path, heading


def _leaves(node, path=()):
    if isinstance(node, dict | list):
        for step, part in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _leaves(part, (*path, step))
    else:
        yield path, node


def _with(record, path, value):
    changed = node = json.loads(json.dumps(record))
    for step in path[:-1]:
        node = node[step]
    node[path[-1]] = value
    return changed


def test_no_single_bad_reading_crashes_it(method):
    record, references = example(method), find_method(method).example.references
    refused = 0
    for path, written in _leaves(record):
        unit = str(written).rpartition(" ")[2] if " " in str(written) else ""
        for bad in ("", "x", [], {"a": "1"}, True, *(f"{n} {unit}" for n in ("0", "-1", "1e-9", "1e9", "nan"))):
            try:
                result = sheepsfoot.calc(_with(record, path, bad), *references)
            except sheepsfoot.InputError as error:
                assert error.message.endswith((".", "?")), error
                refused += 1
                continue
            assert str(result) and result.svg() != ""
            if str(bad).startswith("1e9") and unit and path[0] not in ("location", "seen"):
                assert result.verdict != "pass" or codes(result, "warning"), path
    assert refused
