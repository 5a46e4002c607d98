"""A long log computed many rows at a time gives, byte for byte, what its rows give singly."""

import csv
import json
import random
import re
import zipfile
from decimal import Decimal

import pytest

import sheepsfoot
from sheepsfoot.core.errors import format_path
from sheepsfoot.engine import batch
from sheepsfoot.files.results import bulk
from sheepsfoot.files.results.flat import leaves
from sheepsfoot.files.tables import cohorts
from sheepsfoot.methods import all_methods
from tests.support import EXAMPLES, command

ALWAYS_IN_BULK = {
    "bulk-gravity",
    "coarse-gravity",
    "control-strip",
    "ct-216",
    "engineer-acceptance",
    "field-density",
    "fine-fraction",
    "kt-51",
    "kt-52",
    "liquid-limit",
    "max-gravity",
    "moisture",
    "moisture-correction",
    "mold-volume",
    "nc-test-1",
    "nc-test-1a",
    "nc-test-2",
    "nc-test-3",
    "nuclear-asphalt",
    "nuclear-soil",
    "oversize",
    "own-test",
    "plastic-limit",
    "pycnometer-calibration",
    "relative-density",
    "reported-curve",
    "rubber-balloon",
    "sample-preparation",
    "sand-calibration",
    "sand-cone",
    "speedy-moisture",
    "visual-classification",
}
"""Every example of these is computed many rows at once, which is about ten times as fast."""
SOMETIMES_IN_BULK = {
    "classification",
    "ct-231",
    "curve-family",
    "drive-cylinder",
    "inspection",
    "observation",
    "one-point",
    "particle-size",
    "placement",
    "standard-count",
}
"""Only some of their examples are. The methods in neither list are computed a row at a time."""


def both_ways(tmp_path, rows, *others, columns=None, monkeypatch=None):
    """Returns how many tests the command computed singly."""
    with (log := tmp_path / "log.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    singly = sheepsfoot.calc_all(log, *others)
    singly.write(tmp_path / "singly.csv", columns=columns)
    calls, ordinary = [], batch.Run.outcomes
    monkeypatch.setattr(batch.Run, "outcomes", lambda run, item: calls.append(1) or ordinary(run, item))
    ran = command(
        "calc", log, *others, "--out", tmp_path / "bulk.csv", *(["--out-columns", columns] if columns else [])
    )
    monkeypatch.setattr(batch.Run, "outcomes", ordinary)
    if len(singly):
        assert (tmp_path / "bulk.csv").read_text("utf-8").splitlines() == (tmp_path / "singly.csv").read_text(
            "utf-8"
        ).splitlines()
        assert len(singly) == 1 or ran.out.splitlines()[-1] == str(singly).splitlines()[-1]
    assert sorted(ran.err.splitlines()) == sorted([*map(str, singly.errors), *singly.notices])
    if len(singly) and not columns:
        for suffix in _READ:
            whole_both_ways(tmp_path, [log, *others], suffix, monkeypatch)
    return len(calls)


def _workbook(path):
    with zipfile.ZipFile(path) as book:
        return [book.read(name).split(b"<row ") for name in book.namelist() if name.startswith("xl/")]


def _json(path):
    """Notices of a whole table may come sooner."""
    *tests, last = path.read_text("utf-8").splitlines()
    rest = json.loads('{"tests": [' + last)
    return tests, rest["audit"], rest["errors"], sorted(map(str, rest["notices"]))


_READ = {"json": _json, "xlsx": _workbook}


def whole_both_ways(tmp_path, files, suffix, monkeypatch):
    calls, ordinary = [], batch.Run.outcomes
    with monkeypatch.context() as patch:
        patch.setattr(cohorts, "FEWEST", 10**9)
        slow = command("calc", *files, "--out", tmp_path / f"singly.{suffix}")
    with monkeypatch.context() as patch:
        patch.setattr(batch.Run, "outcomes", lambda run, item: calls.append(1) or ordinary(run, item))
        quick = command("calc", *files, "--out", tmp_path / f"bulk.{suffix}")
    assert _READ[suffix](tmp_path / f"bulk.{suffix}") == _READ[suffix](tmp_path / f"singly.{suffix}")
    assert quick.out.splitlines()[-1] == slow.out.splitlines()[-1]
    assert sorted(quick.err.splitlines()) == sorted(slow.err.splitlines())
    return len(calls)


def gauge_log(count):
    chance = random.Random(4)
    for number in range(count):
        wet, moisture = chance.uniform(117, 131), chance.uniform(10, 16)
        row = {
            "method": "nuclear-soil",
            "id": chance.choice(["T", "=T", "a,b", " "]) + str(number),
            "date": f"2026-{chance.randint(1, 12)}-{chance.randint(1, 29)}",
            "station": f"{number}+00",
            "profile": "ncdot",
            "layer": "embankment",
            "WD 1 (pcf)": f"{wet:.1f}",
            "WD 2 (pcf)": f"{wet + chance.uniform(-2.3, 2.3):.1f}",
            "%M 1": f"{moisture:.1f}",
            "%M 2": f"{moisture + chance.uniform(-0.4, 0.4):.1f}",
            "oven_moisture (%)": chance.choice(["", f"{moisture + chance.uniform(-1.5, 1.5):.1f}"]),
            "curve": chance.choice(["P-1"] * 9 + ["P-2"]),
            "moisture_window": "-2 to +2",
            "Roller": chance.choice(["", "pad", "-drum"]),
        }
        if chance.random() < 0.03:
            row[chance.choice(["WD 1 (pcf)", "%M 1"])] = chance.choice(
                ["", "0", "-3", "x", "12 1/2", "1960 kg/m3", "1216"]
            )
        yield row


@pytest.mark.parametrize("columns", [None, "No=id,date,WD=wet_densities 1,DD=dry_density,verdict,findings"])
def test_a_gauge_log_with_every_kind_of_row(tmp_path, monkeypatch, columns):
    monkeypatch.setattr(bulk, "CHUNK", 900)
    rows = list(gauge_log(1200))
    assert (
        both_ways(tmp_path, rows, EXAMPLES / "proctor.toml", columns=columns, monkeypatch=monkeypatch) < len(rows) / 3
    )


@pytest.mark.parametrize("suffix", _READ)
def test_whole_worksheets_are_written_in_bulk_too(tmp_path, monkeypatch, suffix):
    """With texts that JSON must escape, offsets that a working must bracket, and retests."""
    chance, rows = random.Random(5), list(gauge_log(1200))
    for at, row in enumerate(rows):
        row |= {
            "curve": "P-1",
            "moisture_offset_applied": "no",
            "moisture_offset (%)": chance.choice(["0.4"] * 8 + ["0.2", "-0.3"]),
        }
        row["remarks"] = chance.choice(["", 'a "wet" \\ día {0}', "line\nbreak"] * 9 + [f"Retest of T{at - 3}"])
    both_ways(tmp_path, rows, EXAMPLES / "proctor.toml", columns="id", monkeypatch=monkeypatch)
    files = [tmp_path / "log.csv", EXAMPLES / "proctor.toml"]
    assert whole_both_ways(tmp_path, files, suffix, monkeypatch) < len(rows) / 2


def test_a_date_that_a_rule_asks_for_is_not_left_out(tmp_path, monkeypatch):
    rows = [
        row | {"calibrated": "2025-06-15", "date": f"2026-0{5 + at % 3}-01", "curve": ""}
        for at, row in enumerate(gauge_log(150))
    ]
    both_ways(tmp_path, rows, monkeypatch=monkeypatch)
    assert 20 < (tmp_path / "bulk.csv").read_text("utf-8").count("over 12 months") <= 50


def jittered(text, chance):
    match = re.fullmatch(r"(\d+\.\d+|\d{3,})( \S+)", text)
    if not match:
        return text
    last_digit = Decimal(1).scaleb(Decimal(match[1]).as_tuple().exponent)
    return f"{Decimal(match[1]) + last_digit * chance.randint(0, 3)}{match[2]}"


@pytest.mark.parametrize("method", all_methods(), ids=lambda method: method.id)
def test_which_methods_take_the_bulk_route(tmp_path, monkeypatch, method):
    monkeypatch.setattr(batch, "SLIP_SEARCHES", -1)
    # So that a log that its comparisons split into small cohorts still counts.
    monkeypatch.setattr(cohorts, "FEWEST", 2)
    in_bulk = []
    for example in method.examples:
        chance, cells = random.Random(7), list(leaves({"method": method.id, **example.fields}))
        rows = [{format_path(path): jittered(text, chance) for path, text in cells} for _ in range(12)]
        others = []
        if example.references:
            others.append(tmp_path / "references.json")
            others[0].write_text(json.dumps(list(example.references), default=str), "utf-8")
        singly = both_ways(tmp_path, rows, *others, monkeypatch=monkeypatch) - len(example.references)
        in_bulk.append(singly < len(rows) / 2)
    assert any(in_bulk) == (method.id in ALWAYS_IN_BULK | SOMETIMES_IN_BULK)
    assert all(in_bulk) == (method.id in ALWAYS_IN_BULK)


@pytest.mark.parametrize("bug", [TypeError, AttributeError, ValueError, KeyError])
def test_a_bug_on_the_bulk_route_is_not_swallowed(tmp_path, monkeypatch, bug):
    def broken(*arguments):
        raise bug

    monkeypatch.setattr(bulk, "spelled_out", broken)
    with pytest.raises(bug):
        both_ways(tmp_path, list(log_with_retests(60)), monkeypatch=monkeypatch)


@pytest.mark.parametrize("character", ["\U000f0000", "\U000f0001", "\U000fff00"])
@pytest.mark.parametrize("column", ["layer", "remarks", "required"])
def test_a_private_use_character_in_the_log(tmp_path, monkeypatch, column, character):
    rows = [row | {column: f"95 {character}"} for row in log_with_retests(60)]
    both_ways(tmp_path, rows, monkeypatch=monkeypatch)


def log_with_retests(count):
    chance = random.Random(7)
    for _ in range(count):
        number = chance.randint(1, count // 3)
        yield {
            "method": "field-density",
            "id": f"{number}{chance.choice(['', '', '', 'R', '-A', 'R2'])}",
            "layer": chance.choice(["fill"] * 9 + ["base"]),
            "location": chance.choice(["", "Lot 4", f"Lot {number}", f"Retest of #{number}"][: chance.randint(3, 4)]),
            "remarks": chance.choice([""] * 20 + [f"retest {number}", "see retest #9"]),
            "dry_density (pcf)": chance.choice([f"{chance.uniform(92, 99):.1f}"] * 30 + ["93 1/2", "x"]),
            "max_dry_density (pcf)": "100",
            "required": "95 %",
        }


@pytest.mark.parametrize("columns", [None, "No=id,Repeats=retest_of,verdict"])
@pytest.mark.parametrize("own_column", [False, True])
def test_retests_are_found_in_bulk_as_they_are_singly(tmp_path, monkeypatch, columns, own_column):
    monkeypatch.setattr(bulk, "CHUNK", 250)
    rows = list(log_with_retests(600))
    for at, row in enumerate(rows if own_column else ()):
        row["retest_of"] = ("", "-", "", "7")[at % 4]
    assert both_ways(tmp_path, rows, columns=columns, monkeypatch=monkeypatch) < len(rows) / 5
