"""A cell that is too long costs its own test, and no other."""

import csv
import io
import json
import zipfile

import openpyxl
import pytest

from tests.files.test_bad_files import AGS3
from tests.support import command

LONG = "x" * 140_000
HEADINGS = ["method", "id", "wet (g)", "dry (g)", "remarks"]


def read(path, rows=None):
    if rows:
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    ran = command("calc", path, "--json")
    assert ran.status == 2
    return [each["id"] for each in json.loads(ran.out)["tests"]], json.loads(ran.out)["errors"]


def moistures(*more):
    return [HEADINGS, *(["moisture", name, "550.0", "500.0", *(more if name == "B" else [""])] for name in "ABC")]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([LONG], "column E holds over 131,072 characters"),
        (["moisture,D,550.0,500.0,\n" * 6000], "column E holds over 131,072 characters"),
        (["1"] * 2001, "over 2,000 columns"),
    ],
    ids=["one line", "lines like rows", "wide"],
)
def test_in_a_csv_file(tmp_path, cells, cause):
    computed, [error] = read(tmp_path / "log.csv", moistures(*cells))
    assert computed == ["A", "C"] and error["source"]["row"] == 3 and cause in error["message"]


def test_in_a_workbook(tmp_path):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for row in moistures("LONG"):
        book.active.append(row)
    book.save(packed)
    with zipfile.ZipFile(packed) as old, zipfile.ZipFile(tmp_path / "log.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"LONG", LONG.encode()))
    computed, [error] = read(tmp_path / "log.xlsx")
    assert computed == ["A", "C"] and "32,767 characters" in error["message"]
    assert (error["source"]["sheet"], error["source"]["row"]) == ("Sheet", 3)


@pytest.mark.parametrize("at", [0, 3])
def test_no_curve_is_fitted_without_the_row_or_takes_its_neighbors_points(tmp_path, at):
    points = [(10, 108.0), (12, 112.0), (14, 113.0), (16, 110.0), (18, 106.0)]
    rows = [["method", "id", "moisture (%)", "dry_density (pcf)", "remarks"]]
    for name in "ABC":
        for n, point in enumerate(points):
            rows.append([*(("", "") if n else ("proctor", name)), *point, LONG * (name == "B" and n == at)])
    computed, [error] = read(tmp_path / "curves.csv", rows)
    assert computed == ["A", "C"] and error["source"]["row"] == 7 + at


def test_in_a_density_report(tmp_path):
    rows = [["Test No.", "Dry Density (pcf)", "Moisture (%)", "Max Dry Density (pcf)", "Required (%)", "Remarks"]]
    rows += [[n, "110.0", "12.0", "113.0", "95", LONG * (n == 2)] for n in (1, 2, 3)]
    computed, [error] = read(tmp_path / "report.csv", rows)
    assert computed == ["1", "3"] and "column F" in error["message"]


def test_in_an_ags_file(tmp_path):
    (path := tmp_path / "a.ags").write_text(AGS3.replace("Firm cl", LONG), "utf-8")
    [error] = read(path)[1]
    assert error["source"]["line"] == 9 and "131,072 characters" in error["message"]
