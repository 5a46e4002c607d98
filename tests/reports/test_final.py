"""The final report's volumes hold every row once, and none holds more than the typesetter is allowed."""

import re

import pytest

import sheepsfoot
from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.reports.job import final
from tests.support import EXAMPLES


@pytest.fixture(scope="module")
def state():
    return sheepsfoot.accept(*sorted((EXAMPLES / "highway").iterdir()), profile="ncdot")._state


def volumes(state, monkeypatch, cells):
    monkeypatch.setattr(final, "CELLS_AT_ONCE", cells)
    return list(final.volumes(state, {}, Listing("Not approved", (), []), Listing("Void", (), [])))


def tables(volume):
    for section in volume["sections"]:
        yield from (((section["title"].removesuffix(", continued"), x["title"]), x) for x in section["listings"])


def rows_by_table(found):
    """A part leaves out the columns that it does not fill."""
    rows = {}
    for name, table in (each for volume in found for each in tables(volume)):
        rows.setdefault(name, []).extend([cell for cell in row if cell] for row in table["rows"])
    return rows


@pytest.mark.parametrize("cells", [400, 1500, 4000])
def test_volumes_keep_every_row_in_order_within_their_size(state, monkeypatch, cells):
    [whole], parted = volumes(state, monkeypatch, 10**6), volumes(state, monkeypatch, cells)
    assert len(parted) > 1 and rows_by_table(parted) == rows_by_table([whole])
    assert len(rows_by_table(parted)["Every test", "Density tests"]) == len(state.job.density_tests)
    for volume in parted:
        assert sum(len(row) for _, table in tables(volume) for row in table["rows"]) <= cells
    for name, table in tables(parted[0]):
        going_on = [each["volume"] for each in parted[1:] if name in dict(tables(each))]
        assert re.findall(r"\d+", table["more"]) == list(map(str, going_on[:1]))
