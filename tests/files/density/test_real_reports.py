"""Real field density reports, where they are at hand. Their expected values are model-labelled."""

import json

import pytest

import sheepsfoot
from tests.support import LAB_DATA

FOLDER = LAB_DATA.with_name("reports")
EXPECTED = json.loads(file.read_text("utf-8")) if (file := FOLDER / "expected.json").is_file() else {}


@pytest.mark.skipif(
    not EXPECTED, reason="the real density reports are absent; docs/reference/density-reports.md says how to add them"
)
def test_each_is_read_whole_with_no_options():
    for name, report in EXPECTED.items():
        batch = sheepsfoot.calc_all(FOLDER / name)
        assert batch.errors == [], name
        for test, expected in zip(batch, report["tests"], strict=True):
            where = (name, test.id)
            # Within half a percent, since a report may be judged in whole percents.
            assert float(test["percent_compaction"]) == pytest.approx(expected["percent"], abs=0.55), where
            assert expected["verdict"] in (None, test.verdict), where
            assert test.to_dict()["record"].get("retest_of") == expected["retest_of"], where
