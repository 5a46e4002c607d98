"""Maps and sections as they are drawn, from synthetic marks."""

import random
import re
import shutil

import pytest

from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.files.documents.letterhead import read_details, read_letterhead
from sheepsfoot.reports.house_style import HouseStyle
from sheepsfoot.reports.job.daily import daily_report, location_of
from sheepsfoot.reports.job.daily_form import daily_form
from sheepsfoot.reports.maps import paper
from sheepsfoot.reports.maps.grounds import Box, Ground, plain_grounds
from sheepsfoot.reports.maps.marks import SHAPES, Mark, shape
from sheepsfoot.reports.maps.owing import Lift, Region, Stretch
from sheepsfoot.reports.maps.section import levels_of
from sheepsfoot.reports.typeset import TEMPLATES, page_heading, typeset
from tests.web.sheets.printed_maps import printed_maps


def mark(number, kind="pass", verdict="pass", **about):
    told = {"id": number, "method": "nuclear-soil", "units": "us", "verdict": verdict, "requirement": {}, "source": {}}
    empty = {"lines": [], "tables": {}, "references": [], "findings": []}
    fields = {"layer": "fill"} | {name: str(value) for name, value in about.items()}
    return Mark(log_entry(told | empty | {"record": fields}, f"{fields['layer']} {number}"), kind)


def figures(marks, **more):
    return paper.figures_of(marks, plain_grounds(marks, "us"), **more)


def printed(marks, letterhead=None, size="letter"):
    details = read_details(None)
    data = {"job": page_heading(details, size), "errors": [], **daily_report([], details), "maps": figures(marks)}
    data["form"] = daily_form([], details, HouseStyle())
    return printed_maps(typeset("daily", data, read_letterhead(letterhead)))


def scattered(count):
    chance = random.Random(count)
    points = ((round(chance.gauss(5000, 60)), round(chance.gauss(2000, 90))) for _ in range(count))
    return [mark(f"T-{n}", "pass" if n % 9 else "open", northing=y, easting=x) for n, (y, x) in enumerate(points)]


@pytest.mark.parametrize("size", ["letter", "a4"])
def test_a_crowded_map_is_cut_into_parts_on_which_no_numbers_collide(size):
    marks = scattered(300)
    pages = printed(marks, size=size)
    parts = sum(page.text.count(", part ") for page in pages)
    assert parts > 2 and f"numbered on the {parts} parts" in pages[0].text
    assert {each.test.id for each in marks} <= {words for page in pages for words in page.boxes}
    assert [page.collisions() for page in pages] == [[]] * len(pages)


def test_a_map_that_cannot_number_every_test_numbers_its_failures_and_says_so():
    marks = [mark(f"T-{n}", "open" if n == 49 else "pass", northing=10, easting=10) for n in range(50)]
    [figure] = figures(marks)
    assert ">T-49<" in figure["chart"] and ">+18<" in figure["chart"] and "no room to number 18 tests" in figure["note"]


def test_a_failure_is_drawn_over_its_retest_and_both_are_numbered():
    spot = {"station": "12+40", "offset": "6 ft R"}
    [figure] = figures([mark("7", "closed", **spot), mark("7A", **spot)])
    assert ">7<" in figure["chart"] and ">7A<" in figure["chart"]
    full_size = re.findall(r'translate\([0-9.]+ [0-9.]+\) scale\(0.8\)">(<path[^>]*>)', figure["chart"].split(">7<")[0])
    assert full_size == [shape("closed")]


def test_the_scale_bar_is_true_on_paper():
    [page] = printed([mark("A", northing=0, easting=100), mark("B", northing=0, easting=700)])
    # Each number lies the same way from its mark. The bar's words begin 6 units after it, and it begins 9 in.
    each_foot, unit = (page.boxes["B"].left - page.boxes["A"].left) / 600, (612 - 84) / 1000
    assert page.boxes["50 ft"].left - 42 - 15 * unit == pytest.approx(50 * each_foot, abs=1)


def test_layers_that_repeat_a_number_are_mapped_apart_with_what_each_owes():
    marks = [mark("1", layer=layer, station="1+00", offset="CL") for layer in ("fill", "base")]
    owed = [Stretch("", layer, "", at, at + 500, 1, "") for layer, at in (("base", 500), ("subgrade", 2000))]
    fill, base = figures(marks, stretches=owed)
    assert fill["title"].endswith(", fill") and "base: 1 owed" not in fill["chart"]
    assert "base: 1 owed" in base["chart"] and "subgrade: 1 owed" in base["chart"]


def test_a_number_is_never_markup():
    [page] = printed([mark("<a>&#1", station="1+00", offset="CL")])
    assert "<a>&#1" in page.boxes


def test_a_firms_own_templates_keep_working(tmp_path):
    (own := tmp_path / "own").mkdir()
    (letterhead := tmp_path / "letterhead.toml").write_text('name = "A firm"\ntemplates = "own"\n', "utf-8")
    marks = scattered(3)
    shutil.copy(TEMPLATES / "page.typ", own)
    assert len(printed(marks, letterhead)) == 1
    (own / "daily.typ").write_text('#import "page.typ": *\n#show: report.with(data.title)\n#data.tally', "utf-8")
    assert printed(marks, letterhead) == []


def test_the_screen_draws_the_same_marks():
    script = (TEMPLATES.parents[1] / "forms/static/sheet-viewer.js").read_text("utf-8")
    found = re.findall(r'(\w+): \["(M[^"]*)", "([^"]*)", "([^"]*)"\]', script.replace("transparent", "none"))
    assert found == [(kind, *look) for kind, (_, *look) in SHAPES.items()]


def bands(marks, region=None):
    levels = levels_of(marks, region or Region(""), "us")
    return levels.by, [(round(each.low, 2), round(each.high, 2), each.words) for each in levels.bands]


def test_a_section_shows_fill_with_no_test_by_elevation():
    """Depths of 2 and 1 ft are at 408 and 409. The invalid test at 405 tests nothing, and 409 to 410 is not placed."""
    marks = [mark("1", elevation="403 ft"), mark("2", depth_below_grade="2"), mark("3", elevation="FG-1")]
    marks.append(mark("4", "invalid", "invalid", elevation=405))
    pad = Region("Pad", finished_grade=410, original_ground=400)
    assert bands(marks, pad) == ("elevation", [(400, 403, "No test in 3.0 ft"), (403, 408, "No test in 5.0 ft")])


def test_fill_that_is_placed_above_the_last_test_is_untested():
    lifts = [Lift("fill", str(n), int(n == 4), 399 + n, 400 + n) for n in range(1, 5)]
    expected = [(400.5, 404, "No test in 3.5 ft"), (403, 404, "Lift 4: 1 owed")]
    assert bands([mark("1", lift=1)], Region("Pad", lifts=lifts)) == ("elevation", expected)


def test_a_section_is_by_depth_or_by_lift_where_that_is_all_the_tests_give():
    depths = [mark(str(n), depth_below_grade=depth) for n, depth in enumerate(("0", "2", "54 in"))]
    assert bands(depths) == ("depth", [(-4.5, -2, "No test in 2.5 ft")])
    lifts = [mark(str(n), lift=lift) for n, lift in enumerate(("2nd", "Lift 5", "6", "final"))]
    assert bands(lifts) == ("lift", [(0.5, 1.5, "No test on lift 1"), (2.5, 4.5, "No test on lifts 3 to 4")])
    assert levels_of(lifts, Region(""), "us").left_out == 1
    assert levels_of([mark("1", elevation="banana")], Region(""), "us") is None


def test_lifts_that_owe_alike_are_told_together():
    lifts = [Lift("fill", str(n), owed) for n, owed in enumerate((0, 2, 2, 2, 1, 0, 1), 1)]
    words = Region("Pad", lifts=[*lifts, Lift("", "", 3)]).owed_in_words
    assert words == "2 on each of lifts 2 to 4, 1 on lift 5, 1 on lift 7, 3 more"


def test_an_area_is_called_one_only_where_its_name_does_not_say_what_it_is():
    places = [location_of(mark("1", area=name).test) for name in ("4", "B-2", "Lot 4", "Area 4")]
    assert places == ["Area 4", "Area B-2", "Lot 4", "Area 4"]


def on_a_sheet(regions=(), length=None):
    """One test, near the corner of a sheet."""
    ground = Ground("sheet", "C-1", "C-1", "us", lambda _: 300 + 300j, length, paper=Box(0, 0, 3000, 2000))
    return paper.figures_of([mark("1")], [ground], regions, of_a_day=True)[0]


def test_a_days_map_shows_the_whole_of_the_area_that_a_test_is_in():
    lot = Region("Lot 1", ground="C-1", outline=[200 + 100j, 700 + 100j, 700 + 1900j, 200 + 1900j], is_known=False)
    figure = on_a_sheet([lot])
    corners = re.search(r'clip-path="url\(#frame\)"><path d="M([^Z]+)Z', figure["chart"])[1].split("L")
    assert all(0 < float(corner.split()[1]) < 500 for corner in corners)
    assert figure["note"].startswith("Tests may be owed in Lot 1: the record of what was placed")


def test_what_is_not_on_a_map_is_called_what_it_is():
    seen = mark("INS-2")
    marks = [mark("1", northing=10, easting=10), mark("2"), seen._replace(test=seen.test._replace(method="inspection"))]
    assert figures(marks)[0]["note"] == "Not on a map: test 2; inspection INS-2."
