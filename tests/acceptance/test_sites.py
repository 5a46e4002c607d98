import csv
import json
import re
import shlex
from collections import Counter
from decimal import localcontext
from fractions import Fraction
from itertools import islice
from math import floor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sheepsfoot.acceptance.sites import PROCEDURES, draw
from sheepsfoot.acceptance.sites.numbers import seeded_digits
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.places.stations import parse_offset, parse_station
from tests.support import ROOT, command

FILL = {"begin": "10+50", "end": "20+30", "width": "150 ft"}
EVERY_NUMBER = [f"{n:03}" for n in range(1000)]


def column(drawn, name):
    return [site.results[name].value for site in drawn.sites]


def test_ncdot_section_14():
    [site] = draw("ncdot", FILL, "8121").sites
    assert [(step.working, str(step)) for step in site.steps] == [
        ("0.81 × 980 = 793.8", "794 ft"),
        ("1050 + 794", "18+44"),
        ("0.21 × 150 = 31.5", "32 ft"),
        ("-75 + 32", "43 ft L"),
    ]


@pytest.mark.parametrize(
    ("begin", "end", "width", "numbers", "station", "pull", "offset"),
    [
        ("1+00", "11+00", "28'", "82 62", "9+20", "17", "3 ft R"),
        ("0+40 m", "3+40 m", "8.5 m", "82 62", "2+86 m", "5.3", "1.1 m R"),  # The form's heading says 1 m.
        ("11+00", "21+00", "28'", "24 72", "13+40", "20", "6 ft R"),
        ("3+40 m", "6+40 m", "8.5 m", "24 72", "4+12 m", "6.1", "1.9 m R"),  # The form's heading says 2 m.
        ("55+25", "65+25", "28'", "12 34", "56+45", "10", "4 ft L"),
        ("15+40 m", "18+40 m", "8.5 m", "12 34", "15+76 m", "2.9", "1.4 m L"),
        ("1+25", "11+25", "28'", "26 71", "3+85", "20", "6 ft R"),
        ("0+40 m", "3+40 m", "8.5 m", "26 71", "1+18 m", "6.0", "1.8 m R"),  # 0.71 × 8.5 is misprinted as 6.1.
    ],
)
def test_ncdot_figures_3_to_10(begin, end, width, numbers, station, pull, offset):
    drawn = draw("ncdot", {"begin": begin, "end": end, "width": width}, numbers)
    assert [column(drawn, name) for name in ("station", "from_edge", "offset")] == [[station], [pull], [offset]]


def test_kansas_times():
    lot = {"duration": "10 h", "samples": 3}
    with pytest.raises(InputError, match=r"site 3 of 3\. 0\.612 was set aside"):
        draw("d3665-time", lot, "0.324, 0.612, 0.032")
    drawn = draw("d3665-time", lot, "0.324, 0.612, 0.032, 0.600")
    assert column(drawn, "elapsed") == ["32", "324", "600"]
    assert [number for number, _ in drawn.set_aside] == ["0.612"]
    assert column(draw("d3665-time", lot | {"nearest_five": True}, drawn.numbers), "elapsed") == ["30", "325", "600"]


def test_kansas_trucks():
    drawn = draw("d3665-truck", {"trucks": 15, "samples": 3}, ".251 .424 .865 .110 .380 .064")
    assert column(drawn, "truck") == ["4", "6", "13"]
    # The guide prints 4, 1 and 2, which do not follow from its 0.44, 1.52 and 0.256.
    assert column(drawn, "quadrant") == ["1", "2", "1"]


def test_kansas_pavement():
    drawn = draw("d3665-area", {"length": "3219 m", "width": "3.6 m", "samples": 2}, "0.376 0.529 0.512 0.708")
    # The guide prints 1702 for 1702.851, and 2 for 2.5488.
    assert (column(drawn, "distance"), column(drawn, "from_edge")) == (["1210", "1703"], ["1.8", "2.5"])


def test_every_truck_and_quadrant_has_an_equal_chance():
    sites = [draw("d3665-truck", {"trucks": 8}, [number, number]).sites[0] for number in EVERY_NUMBER]
    assert Counter(site.results["truck"].value for site in sites) == {str(n): 125 for n in range(1, 9)}
    assert Counter(site.results["quadrant"].value for site in sites) == {str(n): 250 for n in range(1, 5)}


def test_no_site_is_drawn_twice():
    assert column(draw("d3665-truck", {"trucks": 12, "samples": 12}, seed="a"), "truck") == [*map(str, range(1, 13))]
    assert draw("ncdot", FILL | {"samples": 2}, "8121 8121 8122").set_aside[0][0] == "8121"
    area = draw("d3665-area", FILL | {"samples": 2}, "500 500 200 201 300")
    assert (column(area, "station"), column(area, "from_edge")) == (["15+40"] * 2, ["30", "45"])


def test_sublots():
    equal = draw("d3665-length", {"begin": "0+900", "length": "1000 m", "sublots": 3}, "500 500 000")
    assert equal.sublots == [("0+900", "1+233"), ("1+233", "1+567"), ("1+567", "1+900")]
    assert column(equal, "station") == ["1+067", "1+400", "1+900"]
    lot = {"tonnage": "2000 ton", "sublot_size": "750 ton", "start_tonnage": "10000 ton"}
    assert column(draw("d3665-tonnage", lot, "100 200 300"), "running_total") == ["10075", "10900", "11650"]
    trucks = draw("d3665-truck", {"trucks": 15, "sublot_size": 10}, "001 001 001 001")
    assert (column(trucks, "truck"), trucks.sublots[1]) == (["10", "15"], ("truck 11", "truck 15"))


def test_a_conversion_leaves_no_sliver_of_a_sublot():
    assert len(draw("d3665-length", {"units": "us", "length": "900 m", "sublot_size": "300 m"}).sites) == 3


def test_a_number_is_read_direct_only_where_it_can_reach_the_whole_lot():
    def elapsed(numbers="324", **lot):
        return column(draw("d3665-time", lot, numbers), "elapsed")

    assert elapsed(duration="1000 min") == ["324"]
    assert elapsed(duration="20 h") == ["389"]
    assert elapsed(duration="10 h", scale="multiply") == ["194"]
    assert elapsed("100 100", duration="10 h", sublots=2) == ["30", "330"]
    assert elapsed("100 100", duration="10 h", sublots=2, scale="direct") == ["100", "400"]
    assert column(draw("d3665-tonnage", {"tonnage": "800 tonne", "scale": "direct"}, "801 324"), "tonnage") == ["324"]


def test_times_of_day():
    night = draw("d3665-time", {"start_time": "7:30 p.m.", "end_time": "5am", "samples": 2}, "269 571 570")
    assert column(night, "time") == ["23:59", "05:00 on day 2"] and "overnight" in night.notes[0]
    lot = {"start_time": "12:01 am", "duration": "62 min", "samples": 3, "nearest_five": "yes"}
    assert column(draw("d3665-time", lot, "001 032 062"), "time") == ["00:05", "00:35", "01:00"]


def test_offsets():
    def offset(number, **lot):
        return column(draw("d3665-area", {"length": "100 ft", "width": "24 ft"} | lot, ["500", number]), "offset")[0]

    assert (offset("250"), offset("500"), offset("250", pull_from="Rt")) == ("6 ft L", "CL", "6 ft R")
    assert offset("250", edge_offset="10 ft R") == "16 ft R"
    assert offset("250", edge_offset="CL", pull_from="right") == "6 ft L"
    assert (offset("001", edge_margin="18 in"), offset("000", edge_margin="2 ft")) == ("10.5 ft L", "10 ft R")
    assert offset("000", width="25 ft") == "12.5 ft R"
    assert offset("000", width="24.6 ft") == "12 ft R"
    assert offset("300", width="3 ft") == "0.6 ft L"


@pytest.mark.parametrize(
    ("length", "width", "sites"),
    [
        ("375 ft", "24 ft", [3]),
        ("376 ft", "24 ft", [5]),
        ("750 ft", "24 ft", [5]),
        ("751 ft", "24 ft", [5, 5]),
        ("83.6 m", "10 m", [3]),
        ("83.7 m", "10 m", [5]),
        ("167.2 m", "10 m", [5]),
        ("167.3 m", "10 m", [5, 5]),
        ("1285 ft", "28 ft", [5, 5, 5]),  # Two would do but for the whole foot: 643 × 28 ft is over 2000 yd².
    ],
)
def test_ct_231_counts_sites_and_divides_a_large_area(length, width, sites):
    drawn = draw("ct-231", {"length": length, "width": width}, seed="a")
    assert list(Counter(site.sublot for site in drawn.sites).values()) == sites
    assert "not from the nonbiased plans" in drawn.notes[1]


def test_ct_231_puts_a_site_in_each_strip():
    drawn = draw("ct-231", {"begin": "10+00", "end": "13+00", "width": "20 ft"}, "100 100 100 250 500 750")
    assert column(drawn, "station") == ["10+10", "11+10", "12+10"]
    assert column(drawn, "offset") == ["5 ft L", "CL", "5 ft R"]


def test_the_generator_never_changes():
    # From `printf demo:1 | sha256sum`, and the same for demo:2.
    digests = "2913c693cc5ec9518ea1e50cc034b0b806091f9e971d80766df0503b8569e870" + "ad2e09ba8cdab6ef0bc88942733"
    digits = re.sub("[a-f]", "", digests)
    assert "".join(islice(seeded_digits("demo"), len(digits))) == digits
    assert draw("ncdot", FILL | {"samples": 3}, seed=" demo ").numbers == ["2913", "6935", "9518"]
    assert draw("d3665-area", FILL, seed="demo").numbers == ["0.291", "0.369"]


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_a_stored_draw_can_be_made_again_from_its_seed_or_its_numbers(procedure):
    stored = json.loads(json.dumps(draw(procedure, procedure.example, "", "").to_dict()))
    assert re.fullmatch(r"\d{4}-\d{4}-\d{4}", stored["seed"])
    with localcontext(prec=2):
        assert draw(stored["procedure"], stored["fields"], seed=stored["seed"]).to_dict() == stored
    assert draw(procedure, stored["fields"], stored["numbers"]).to_dict()["sites"] == stored["sites"]
    assert draw(procedure, procedure.example).seed != stored["seed"]


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_any_reading_spoiled_gives_sites_or_an_input_error(procedure):
    for name in (*procedure.readings.declared, "units"):
        for spoiled in ("", "x", "0", "-1", "1", "200", "0.1 m", "1e11 ft", "1 min", "0.1 tonne", "0+00", [1], True):
            try:
                drawn = draw(procedure, {**procedure.example, name: spoiled}, seed="a")
            except InputError as error:
                assert error.path, (name, spoiled)
            else:
                assert all(len(row) == len(drawn.listing().headings) for row in drawn.listing().rows[:1])


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.integers(-500, 99999), st.integers(10, 5000), st.integers(5, 100), st.integers(0, 99), st.integers(0, 99))
def test_ncdot_against_fractions(begin, length, half, along, across):
    def nearest(number, size):
        return floor(Fraction(number * size, 100) + Fraction(1, 2))

    station = f"{'-' * (begin < 0)}{abs(begin) // 100}+{abs(begin) % 100:02}"
    drawn = draw(
        "ncdot", {"begin": station, "length": length, "width": 2 * half, "units": "us"}, f"{along:02}{across:02}"
    )
    assert parse_station(column(drawn, "station")[0], "us") == begin + nearest(along, length)
    assert parse_offset(column(drawn, "offset")[0], "us", "us") == nearest(across, 2 * half) - half


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.decimals("0.5", 3000, places=2),
    st.decimals("0.5", 50, places=2),
    st.integers(1, 7),
    st.sampled_from(["001", "999", "000"]),
)
def test_a_site_is_inside_its_sublot(length, width, sublots, number):
    lot = {"begin": "0+990.5", "length": length, "width": width, "sublots": sublots, "units": "si"}
    drawn = draw("d3665-area", lot, [number] * 2 * sublots)
    for station, offset, ends in zip(column(drawn, "station"), column(drawn, "offset"), drawn.sublots, strict=True):
        assert parse_station(ends[0], "si") <= parse_station(station, "si") <= parse_station(ends[1], "si")
        assert abs(parse_offset(offset, "si", "si")) <= width / 2


@pytest.mark.parametrize(
    ("procedure", "fields", "code", "field"),
    [
        ("ncdot", FILL | {"end": "10+50"}, "impossible", "end"),
        ("ncdot", FILL | {"end": "2030"}, "bad-station", "end"),
        ("ncdot", FILL | {"end": "2+030"}, "mixed-stations", "end"),
        ("ncdot", FILL | {"begin": ""}, "missing-reading", "begin"),
        ("ncdot", FILL | {"length": "980 ft"}, "conflicting-readings", "length"),
        ("ncdot", FILL | {"width": "150"}, "missing-unit", "width"),
        ("ncdot", FILL | {"width": "8.5 m"}, "ambiguous-station", "begin"),
        ("ncdot", FILL | {"width": "8.5", "units": "si"}, "ambiguous-station", "begin"),
        ("ncdot", FILL | {"begin": "1+050", "end": "2+030", "units": "us"}, "mixed-stations", "units"),
        ("ncdot", FILL | {"edge_offset": "14 ft"}, "bad-offset", "edge_offset"),
        ("ncdot", FILL | {"widht": "1 ft"}, "unknown-field", "widht"),
        ("ncdot", FILL | {"sublots": 2, "sublot_size": "9 ft"}, "conflicting-readings", "sublot_size"),
        ("ncdot", FILL | {"sublot_size": "1 ft"}, "too-many", "sublot_size"),
        ("d3665-area", FILL | {"edge_margin": "75 ft"}, "impossible", "edge_margin"),
        ("d3665-length", {"length": "10 ft", "samples": 12}, "too-many", "samples"),
        ("d3665-truck", {"trucks": 3, "samples": 4}, "impossible", "samples"),
        ("d3665-truck", {"trucks": 3, "sublots": 4}, "impossible", "sublots"),
        ("d3665-tonnage", {"tonnage": "900 t"}, "unknown-unit", "tonnage"),
        ("d3665-tonnage", {"tonnage": "1001 ton", "scale": "direct"}, "impossible", "scale"),
        ("d3665-time", {"start_time": "7", "end_time": "15:00"}, "bad-time", "start_time"),
        ("d3665-time", {"start_time": "7:00", "end_time": "13 pm"}, "bad-time", "end_time"),
        ("d3665-time", {"start_time": "7:00", "end_time": "7 am"}, "impossible", "end_time"),
        ("ct-231", {"length": "376 ft", "width": "24 ft", "samples": 4}, "impossible", "samples"),
        ("ct-231", {"length": "99999 ft", "width": "24 ft"}, "too-many", "length"),
    ],
)
def test_a_bad_lot(procedure, fields, code, field):
    with pytest.raises(InputError) as raised:
        draw(procedure, fields, seed="a")
    assert (raised.value.code, raised.value.path) == (code, (field,))


def test_stations_that_state_their_unit_go_with_any_width():
    assert column(draw("ncdot", FILL | {"begin": "10+50 ft", "width": "45.72 m"}, "8121"), "from_edge") == ["32"]


@pytest.mark.parametrize(
    ("procedure", "numbers", "seed", "code"),
    [
        *[("ncdot", bad, None, "bad-random-number") for bad in ("699", "81", "81 2136", "0.376 0.529", "８１２１")],
        *[("d3665-area", bad, None, "bad-random-number") for bad in ("1.001", "0.000", "32", "-0.5", "0,376", "nan")],
        ("d3665-area", "0.376", None, "too-few-numbers"),
        ("ncdot", "8121", "a", "conflicting-readings"),
        *[("ncdot", None, bad, "bad-seed") for bad in ("café", "a\nb", "a" * 101)],
        ("ncdit", "8121", None, "unknown-procedure"),
    ],
)
def test_bad_numbers_and_seeds(procedure, numbers, seed, code):
    with pytest.raises(InputError) as raised:
        draw(procedure, FILL, numbers, seed)
    assert raised.value.code == code


def test_spare_numbers_are_named_and_a_seed_of_zero_is_a_seed():
    assert "Not used: 0699" in draw("ncdot", FILL, ["0.81", ".21", "0699"]).notes[-1]
    assert draw("ncdot", FILL, seed=0).seed == "0"


NCDOT = ("sites", "ncdot", "--begin", "10+50", "--end", "20+30", "--width", "150ft")


def test_the_command_prints_the_working_and_any_seed_it_made():
    assert "0.81 × 980 = 793.8" in command(*NCDOT, "--numbers", "8121").out
    first = command(*NCDOT)
    assert command(*NCDOT, "--seed", re.search(r'--seed\s+"(.+?)"', first.out)[1]).out == first.out


def test_the_commands_json():
    found = command(*NCDOT, "--numbers", "8121", "--json").json
    keys = "format procedure units fields seed generator numbers set_aside sublots sites notes errors"
    assert list(found) == keys.split()
    assert found["sites"][0]["results"]["from_edge"] == {"value": "32", "unit": "ft"}
    for bad, code in ((("--numbers", "812"), "bad-random-number"), (("--seed", ""), "missing-reading")):
        ran = command(*NCDOT, *bad, "--json")
        assert (ran.status, ran.json["sites"], ran.json["errors"][0]["code"]) == (2, [], code)


def test_the_command_writes_csv_and_keeps_an_earlier_draw(tmp_path):
    path = tmp_path / "sites.csv"
    assert command(*NCDOT, "--seed", "demo", "--lot", "=A1", "--out", path).status == 0
    assert (command(*NCDOT, "--out", path).status, command(*NCDOT, "--out", tmp_path / "a.pdf").status) == (2, 2)
    [row] = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [row[name] for name in ("station", "offset", "seed", "lot")] == ["13+34", "55 ft L", "demo", "'=A1"]
    assert row["inputs"] == "begin = 10+50, end = 20+30, width = 150ft"


def test_the_examples_in_the_help_and_the_docs_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "reference" / "sites.md").read_text("utf-8")
    helps = [command("sites", name).out.rpartition("For example: ")[2] for name in PROCEDURES]
    for line in (*helps, *re.findall(r"^sheepsfoot .*", page, re.MULTILINE)):
        assert command(*shlex.split(line, comments=True)[1:]).status == 0, line
    assert command("sites", "--help").status == 0 and "d3665-truck" in command("sites").out
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
