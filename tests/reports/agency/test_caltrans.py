"""The forms of California Tests 216 and 231 against the methods' own examples, box by box."""

import re

import pytest

import sheepsfoot
from sheepsfoot.methods import find_method
from sheepsfoot.reports.agency import tl_2148
from sheepsfoot.reports.agency.filled import Filled, Known
from tests.reports.agency.paper import assert_in_order, figure
from tests.support import EXAMPLES

HEAD = {"id": "7", "date": "2026-04-08", "technician": "Technician A", "station": "12+40", "material": "Gravel"}


def test_figure_4_of_ct_216_has_every_box_in_its_order(forms):
    heading = {"impact_by": "Technician B", "impact_date": "2026-04-09", "material_from": "North pit"}
    [page] = forms(*figure("ct-216", "Figure 4", **HEAD, **heading))
    assert_in_order(
        page,
        *("Not an official form of Caltrans", "Job stamp C200000", "Location 12+40", "Test no. 7", "Material Gravel"),
        *("From North pit", "Impact by Technician B", "Sand volume by Technician A", "04/09/2026", "04/08/2026"),
        *("A Initial", "37.7", "B Weight", "5.9", "C Weight", "31.8", "D Sand", "95.1", "E Volume", "0.334"),
        *("F Volume", "0.167", "G Volume", "0.167", "H Wet", "2.13", "Remarks"),
        *("I Initial", "2500", "(g) 0 +50 −50", "J Tamper reading 11.0 11.2 11.4", "K Wet", "2.15 2.12 2.08"),
        # Line P is misprinted in the figure. Its own masses give 31.7.
        *("L Total", "10055", "M +19", "3183", "N +19", "1874", "O +19", "1309", "P %", "31.7", "Q %", "68.3"),
        *("R Density", "2.43", "S %", "13.4", "T %", "31.8", "U Sum", "45.2", "V Adjusted", "2.21"),
        *("Adjusted Density", "H V = 2.13 2.21 × 100 = 96.4", "reported 96", "Spec. 95", "Failed Passed 96"),
        *("aggregate base pay quantity", "California Test 226", "20 or less 1.00", "46 to 50 0.94"),
    )


def test_figure_3_fails_on_one_specimen(forms):
    [page] = forms(*figure("ct-216", "Figure 3"))
    assert_in_order(page, "15000", "1329", "13671", "1.506", "9078", "4720", "4358", "2.06", "2700", "10.8", "2.37")
    assert_in_order(page, "8975", "H K = 2.06 2.37", "Spec. 90", "Failed 87 or less Passed Result FAIL")


def test_the_moisture_adjustment_shows_its_figures(forms):
    # By hand: 204 / 2396 is 8.5 %, and 154 / 2396 is 6.4 %.
    [page] = forms(*figure("ct-216", "aggregate base"))
    assert_in_order(
        page, "a In", "2600", "2550", "2396", "2396", "204", "154", "8.5", "6.4", "(6.4 + 1) − 8.5 −1.1", "1.1"
    )


@pytest.mark.parametrize(
    ("change", "word"),
    [({"free_water": True}, "INVALID"), ({"points": [{"water_added": "0 g", "tamper": "11.0"}]}, "PENDING")],
)
def test_a_test_that_is_not_a_pass_is_in_neither_box(forms, change, word):
    [page] = forms(*figure("ct-216", "Figure 4", **change))
    assert_in_order(page, f"Failed Passed Result {word}")


def test_tl_2148_has_every_box_in_its_order(forms):
    more = {"equipment": "G-4", "sample_plan": "12", "area_limits": "10+00 to 15+00", "impact_by": "Technician B"}
    [page] = forms(*figure("ct-231", "direct readout", **HEAD, **more, probe_depth="8 in"))
    assert_in_order(
        page,
        *("TL 2148", "Not an official form of Caltrans", "job stamp C200000", "Gauge no. G-4", "Test no. 7"),
        *("Nuclear by Technician A", "04/08/2026", "plan no. 12", "Depth 8 in", "Material type Gravel"),
        *("Test location 12+40", "stations 10+00 to 15+00", "1800 yd²", "Sketch", "Impact by Technician B"),
        *("1 2.12 1 0.15", "2 2.16 2 0.14", "3 2.09 3 0.16", "4 2.14 4 0.15", "5 2.15 5 0.14"),
        # By hand: 2108 / 12400 is 17.0 %, 2108 / 805 is 2.62, and 100 / (6.5 + 38.6) is 2.22.
        *("B Sum 10.66 F Sum 0.74", "D Average", "2.132", "H Average", "0.148", "2.132 2.22 × 100 = 96.0"),
        *("spec. 95 %", "whole number 96", "PASS", "common test maximum", "Remarks", "I Initial", "2500"),
        *("11.2 11.0 11.3", "L Sample weight (g) 12400", "2108", "1303", "805", "17.0", "83.0", "2.62", "6.5"),
        *("38.6", "45.1", "2.22", "Adjusted Density"),
    )


def test_counts_and_an_impact_test_of_another_record(forms):
    page = forms(*figure("ct-231", "a calibration table"))[0]
    assert_in_order(page, "24 ft", "2631", "649", "1 1402 1 139", "5 1414 5 138", "7000", "685", "1400", "137", "0.532")
    assert_in_order(page, "0.211", "2.060", "0.160", "2500", "11.2 11.0 11.3", "from test C-7")


def test_area_vi_of_table_2_uses_the_common_maximum(forms):
    page = forms(*figure("ct-231", "area VI"))[0]
    assert_in_order(page, "2.110", "0.100", "2.125 2.168", "whole number 98", "Density 2.168", "Moisture 0.115")
    assert_in_order(page, "from area V", "Dated 04/25/1996", "correction 0.015")


def test_the_adjusted_density_is_a_dot_in_a_circle_above_the_densest_specimen():
    result = sheepsfoot.calc(*figure("ct-231", "direct readout")).to_dict()
    plot = tl_2148.boxes(Filled(result, Known()))["impact"]["chart"]
    marks = re.findall(r'<circle cx="([\d.]+)" cy="([\d.]+)" r="([\d.]+)"( fill="none")?', plot)
    *specimens, dot, ring = [(float(x), float(y), float(radius), bool(hollow)) for x, y, radius, hollow in marks]
    assert len(specimens) == 3 and not any(hollow for *_, hollow in (*specimens, dot))
    assert ring[:2] == dot[:2] and ring[2] > dot[2] and ring[3]
    assert dot[0] == specimens[1][0] and dot[1] < specimens[1][1]


@pytest.mark.parametrize("paper", ["letter", "a4"])
@pytest.mark.parametrize("method", ["ct-216", "ct-231"])
def test_every_example_keeps_to_one_page(forms, method, paper):
    more = {"remarks": "Soft at the edge. " * 12, "location": "Behind the north wall, " * 4}
    for example in find_method(method).examples:
        records = [{"method": method, **example.fields, **more}, *example.references]
        printed = forms(*records, paper=paper, letterhead=EXAMPLES / "report/letterhead.toml")
        assert all("Not an official form" in page and "next page" not in page for page in printed)


def test_twelve_sites_are_each_numbered_on_one_page(forms):
    sites = {"wet_densities": [f"2.{10 + at} g/cm3" for at in range(12)], "water_densities": ["0.15 g/cm3"] * 12}
    [page] = forms(*figure("ct-231", "direct readout", **sites))
    assert_in_order(page, *(f"{at + 1} 2.{10 + at} {at + 1} 0.15" for at in range(12)))
