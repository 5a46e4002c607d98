import json
from decimal import Decimal

import pytest

import sheepsfoot
from tests.support import EXAMPLES, example


def test_a_record_in_a_few_lines():
    result = sheepsfoot.calc({"method": "moisture", "units": "si", "wet": 300, "dry": 268.0})
    assert (result.verdict, result["moisture"]) == ("valid", sheepsfoot.Value(Decimal("11.9"), "%"))
    assert float(result["moisture"]) == 11.9
    with pytest.raises(KeyError, match="Its results"):
        result["dry_density"]


def test_calc_takes_one_test_and_its_references():
    record = example("field-density", max_dry_density=None, curve="P-1")
    assert sheepsfoot.calc(record).verdict == "pending"
    assert sheepsfoot.calc(record, EXAMPLES / "proctor.toml").verdict == "fail"
    with pytest.raises(sheepsfoot.InputError, match="calc_all"):
        sheepsfoot.calc(EXAMPLES / "day.csv")
    with pytest.raises(sheepsfoot.InputError, match="no such file"):
        sheepsfoot.calc(record, EXAMPLES / "none.toml")


def test_calc_all_keeps_errors_beside_the_results():
    batch = sheepsfoot.calc_all([example("moisture", id="A"), {"method": "moisture", "id": "B"}])
    assert ([test.id for test in batch], [error.id for error in batch.errors]) == (["A"], ["B"])


def test_a_notebook_shows_the_worksheet_and_its_curve_with_text_as_text():
    record = example("proctor", id="<script>alert(1)</script>", material="</svg><img src=x>")
    page = sheepsfoot.calc(record)._repr_html_()
    assert "<svg" in page and "113.6" in page
    for html in (page, sheepsfoot.calc_all(record, record)._repr_html_()):
        assert "&lt;script&gt;" in html and "<script" not in html and "<img" not in html


@pytest.mark.parametrize(("choice", "words"), [({"decimal": "."}, '"point" or "comma"'), ({"dates": "ymd"}, '"mdy"')])
def test_an_unknown_decimal_mark_or_date_order_is_refused(choice, words):
    with pytest.raises(sheepsfoot.InputError, match=words):
        sheepsfoot.calc_all(EXAMPLES / "day.csv", **choice)


def test_a_result_is_not_written_over_the_file_that_holds_its_curve(tmp_path):
    (curves := tmp_path / "curves.json").write_text(content := json.dumps(example("proctor", id="P")), "utf-8")
    result = sheepsfoot.calc(example("field-density", max_dry_density=None, curve="P"), curves)
    with pytest.raises(sheepsfoot.InputError, match="never overwritten"):
        result.write(curves)
    assert curves.read_text("utf-8") == content
