"""Knowledge stays in its own package. These are the rules that the import contracts in pyproject.toml cannot state."""

import ast
import subprocess
import sys
from collections import defaultdict
from functools import cache

import pytest

from sheepsfoot.core.sheet.findings import GENERAL_RULES
from sheepsfoot.methods import all_methods, ids, method_ids
from tests.support import ROOT

SOURCE = ROOT / "src" / "sheepsfoot"
MAY_NAME_METHODS = (
    "methods/",
    # Synthetic records.
    "demo/",
    "web/demonstration.py",
    # The headings and titles of each method's sheet.
    "files/tables/laboratory/names.py",
    # A procedure for choosing sites has the number of the test that prescribes it.
    "acceptance/sites/catalog",
)
ALSO_WORDS = {"rolling", "calibration", "certification", "inspection", "moisture", "observation", "oversize", "proctor"}
"""Ids that also name a reading, a line or a report. They count only where the code speaks of a method."""


@cache
def modules():
    files = sorted(SOURCE.rglob("*.py"))
    return {file.relative_to(SOURCE).as_posix(): ast.parse(file.read_text("utf-8")) for file in files}


def strings_in(node):
    return {each.value for each in ast.walk(node) if isinstance(each, ast.Constant) and isinstance(each.value, str)}


def about_a_method(node):
    """The parts of a comparison, a call or a dictionary that stand for a method."""
    if isinstance(node, ast.Compare):
        sides = [node.left, *node.comparators]
        if any("method" in ast.unparse(side) for side in sides):
            return sides
    if isinstance(node, ast.keyword) and "method" in (node.arg or ""):
        return [node.value]
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("_method"):
        return node.args
    if isinstance(node, ast.Dict):
        return [value for key, value in zip(node.keys, node.values, strict=True) if key and "method" in strings_in(key)]
    return []


def method_ids_in(tree):
    found = strings_in(tree) - ALSO_WORDS
    for node in ast.walk(tree):
        for part in about_a_method(node):
            found |= strings_in(part)
    return found & set(method_ids())


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('SAND = "sand-cone"', {"sand-cone"}),
        ('sheet.method.id == "moisture"', {"moisture"}),
        ('record.method in ("proctor", "observation")', {"proctor", "observation"}),
        ('records.filter(method__in=["calibration"])', {"calibration"}),
        ('job.of_method("observation")', {"observation"}),
        ('{"method": "proctor"}', {"proctor"}),
        ('role == "moisture"', set()),
    ],
)
def test_the_scan_tells_a_method_id_from_a_word(code, expected):
    assert method_ids_in(ast.parse(code)) == expected


def test_no_other_package_spells_out_a_method_id():
    found = {name: method_ids_in(tree) for name, tree in modules().items() if not name.startswith(MAY_NAME_METHODS)}
    spelled = {name: each for name, each in found.items() if each}
    assert not spelled, "Declare it on the method, or import the id from sheepsfoot.methods.ids."


def test_each_named_id_is_that_of_a_method():
    named = {value for name, value in vars(ids).items() if name.isupper()}
    assert named <= set(method_ids())


def test_naming_a_method_loads_none():
    code = "import sys, sheepsfoot.methods.ids; print(*(name for name in sys.modules if 'sheepsfoot.methods.' in name))"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert ran.stdout.split() == ["sheepsfoot.methods.ids"]


def test_the_core_knows_no_finding_code_of_a_method():
    codes = {rule.code for method in all_methods() for rule in method.rules} - {rule.code for rule in GENERAL_RULES}
    known = {name: strings_in(tree) & codes for name, tree in modules().items() if name.startswith("core/")}
    assert not {name: each for name, each in known.items() if each}


def test_the_worksheet_knows_no_kind_of_test():
    text = (SOURCE / "core" / "sheet" / "worksheet.py").read_text("utf-8").lower()
    assert [word for word in ("proctor", "curve", "compaction", "moisture") if word in text] == []


def test_rules_with_one_code_agree_on_when_a_result_is_far_off():
    declared = defaultdict(set)
    for method in all_methods():
        for rule in method.rules:
            declared[rule.code].add(rule.far_off)
    assert [code for code, answers in declared.items() if len(answers) > 1] == []


def test_the_field_app_reads_no_file_of_the_logbook():
    for name, tree in modules().items():
        if name.startswith(("offline/", "forms/")):
            assert not [text for text in strings_in(tree) if text.split("/")[0] == "web"], name


def test_the_reports_draw_no_entry_form():
    for name, tree in modules().items():
        if name.startswith("reports/"):
            assert not [text for text in strings_in(tree) if "<input" in text or "<form" in text], name
