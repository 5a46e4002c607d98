"""NCDOT's forms against the figures of its manual, box by box."""

import pytest

import sheepsfoot
from tests.reports.agency.paper import CERTIFIED, CURVE, FIGURE_5, assert_in_order, figure, pages
from tests.support import EXAMPLES, command, example

DRAW = {"random_number": "2472", "random_from": "11+00", "random_to": "21+00", "random_width": "28 ft"}


def long_test(**changes):
    return figure("nc-test-1", "Figure 5", **{"id": "2", **FIGURE_5, **changes})[0]


def test_figure_5_has_every_box_in_its_order(forms):
    [page] = forms(long_test(**DRAW), CERTIFIED)
    assert_in_order(
        page,
        *("M&T Form 504 E", "Not an official form of NCDOT"),
        *("Contract C200000", "County Wake", "Date 10/17/2014", "Test no. 2"),
        *("13+40 NBL Station and lane", "Roadway Roadway or shoulder", "Subgrade Embankment, subgrade or base"),
        *("6' Rt C/L From centerline", "0 Depth below subgrade"),
        *("Begin station 11+00", "End station 21+00", "Length 1000 ft", "Width 28 ft"),
        *("24", "72", "0.24 × 1000", "0.72 × 28", "13+40", "20 ft"),
        *("Road density", "2nd reading 0.03875", "1st reading 0.00675", "(in-place volume) 0.03200"),
        *("Empty mold and collar Mold with soil Compacted volume of soil ft³", "1589", "0.03200 × 453.6", "109.5"),
        *("300 − 268 = 32", "268", "11.9", "109.5", "100 + 11.9", "97.9", "dry road density"),
        *("AASHTO density", "3504 g", "1841 g", "1663 × 30", "453.6", "110.0", "300 − 265 = 35", "265", "13.2"),
        *("110.0", "100 + 13.2", "97.2", "dry AASHTO density"),
        *("Percent compaction", "97.9", "97.2", "100.7", "PASS", "Required: 100 %", "Remarks"),
        *("printed Technician A", "certification no. 12345", "Certified technician, signature"),
        *("Resident engineer, signature", "accurate and valid"),
    )
    assert page.index("97.2") > page.index("100 + 13.2")


@pytest.mark.parametrize(
    ("method", "origin", "boxes"),
    [
        ("nc-test-1a", "Figure 3", "0.04463|0.01263|0.03200|0.05838|0.02663|0.03175|0.03175|0.03200|99.2|FAIL"),
        ("nc-test-1a", "Figure 4", "504 M|1265|355|910|1655|750|905|Percent compaction|905|910|99.5|FAIL"),
        (
            "nc-test-1",
            "Figure 6",
            "504 M|1095|190|905|0.000905|1.589|0.000905|1755.8|11.9|1569.1|1.663|0.000944|1761.7|13.2|1556.3|100.8",
        ),
        (
            "nc-test-2",
            "Figure 7",
            "25.2 + 19.9 + 21.1 + 23.0 + 25.9|115.1 lb|5 4/16, 5 7/16|5.3625 in|115.1|5.3625 × 0.152 = 0.8151|141.2"
            "|1000 − 911 = 89|9.8|128.6|4853 × 13.33|142.6|1000 − 907 = 93|10.3|129.3|128.6|129.3|99.5|FAIL",
        ),
        ("nc-test-2", "Figure 8", "52.21|0.1362 × 0.169474015|2261.9|2060.0|4.853|0.002124|2284.8|2071.4|99.4"),
        ("nc-test-3", "Figure 9", "177.3|1.2217|145.1|4.6|138.7|As supplied = 137.6|138.7|137.6|100.8|PASS"),
        ("nc-test-3", "Manual, Figure 10", "80.43|0.2042 × 0.169474015|2324.1|2221.9|2204.4|100.8|PASS"),
    ],
)
def test_the_other_figures_of_form_504(forms, method, origin, boxes):
    [page] = forms(*figure(method, origin))
    assert_in_order(page, *boxes.split("|"))


def test_what_is_not_known_is_left_blank(forms):
    [page] = forms(*figure("nc-test-1a", "Figure 3", random_number="8262"))
    assert_in_order(page, "Date Test no.", "Begin station End station Length Width", "Offset 82 62 Road density")
    assert_in_order(page, "name, printed HiCAMS certification no. *Certified technician, signature")


@pytest.mark.parametrize(
    "change", [{"valid_until": "2014-10-16"}, {"certification_status": "pending"}, {"certified_for": ["sand-cone"]}]
)
def test_a_certification_that_does_not_cover_the_test_lends_no_number_and_no_pass(forms, change):
    [page] = forms(long_test(), CERTIFIED | change)
    assert_in_order(page, "certification no. *Certified technician")
    assert "% PASS Required" not in page or "certified_for" in change


def test_an_invalid_test_says_so_beside_its_result(forms):
    [page] = forms(long_test(scale_check="2010 g"))
    assert_in_order(page, "100.7 % INVALID", "Invalid:", "2010 g")
    assert "PASS" not in page


def test_a_check_test_and_the_failure_that_it_closes(forms):
    failed = long_test(soil="1500 g")
    check = long_test(id="2A", retest_of="2", corrective_action="Rolled again")
    first, second = forms(failed, check)
    assert_in_order(first, "FAIL", "Status:", "2A")
    assert_in_order(second, "PASS", "Check test of: 2", "Corrective action: Rolled again")


def test_a_curve_in_place_of_the_mold_is_named(forms):
    test = long_test(curve="1", mold="", mold_and_soil="", mold_moisture="")
    assert_in_order(forms(test, CURVE)[0], "AASHTO density", "From curve 1", "113.6")


def test_the_pan_is_taken_off_the_moisture_weighings(forms):
    [page] = forms(long_test(moisture={"wet": "350 g", "dry": "318 g", "tare": "50 g"}))
    assert_in_order(page, "300 − 268 = 32", "268", "11.9")


def test_ground_too_rocky_to_test_has_its_report(forms):
    [page] = forms({"method": "observation", "observed": "too rocky", "station": "4+00", "remarks": "Shot rock"})
    assert_in_order(page, "M&T Form 504", "4+00", "NOT TESTED", "Shot rock", "Too rocky")


@pytest.mark.parametrize("change", [{"random_number": "821"}, {"random_from": "the bridge"}])
def test_a_random_site_that_cannot_be_read_is_refused(change):
    with pytest.raises(sheepsfoot.InputError) as refusal:
        sheepsfoot.calc(long_test(**change))
    assert refusal.value.path == tuple(change)


def test_figure_1_on_form_506(forms):
    about = {"date": "2002-04-30", "station": "11+91 NBL", "sample": "Subg 2", "technician": "Technician A"}
    [page] = forms(CURVE | about, CERTIFIED)
    assert_in_order(
        page,
        *("M&T Form 506", "Not an official form", "Project C200000", "Date 04/30/2002", "County Wake"),
        *("Mold 1/30 ft³", "Station 11+91 NBL", "Test AASHTO T 99", "Subg 2", "Submitted by Technician A (12345)"),
        *("1 1827 120.8 300 274 9.5 110.3", "2 1888 124.9 300 269 11.5 112.0"),
        *("3 1950 129.0 300 264 13.6 113.6", "4 1963 129.8 300 259 15.8 112.1"),
        *("Optimum moisture", "Maximum density 113.6 pcf", "Moisture-density curve"),
    )


def test_a_curve_with_no_peak_is_not_offered_as_valid(forms):
    [page] = forms(CURVE | {"points": CURVE["points"][:3]})
    assert_in_order(page, "Optimum moisture Maximum density", "INVALID")


def test_the_comparison_book_has_the_columns_of_table_3(forms):
    near = long_test(max_dry_density="98.0 pcf", optimum_moisture="13.0 %")
    *_, book = forms(near, long_test(id="3", date="2014-10-20", max_dry_density="113.6 pcf", optimum_moisture="13.6 %"))
    assert_in_order(
        book,
        *("Table 3", "Not an official form", "Date", "No.", "Station or area", "Inspector", "Test 1:", "Curve:"),
        *("10/17/2014 1 13+40 NBL Technician A 13.2 % 97.2 pcf 13.0 % 98.0 pcf Close",),
        *("10/20/2014 2 13+40 NBL Technician A 13.2 % 97.2 pcf 13.6 % 113.6 pcf Not close",),
    )


def test_an_assurance_visit_and_its_assessment(forms):
    # By hand: 1650 g in 0.03200 ft³ at 11.9 % is 113.7 and 101.6 pcf, and 104.5 % of 97.2. Table 6 has the limits.
    check = long_test(id="IA-1", purpose="assurance", soil="1650 g", technician="Assessor", sample="S-9")
    *_, visit, assessment = forms(long_test(), check, CERTIFIED)
    assert_in_order(
        visit,
        *("M&T Form 901", "Not an official form", "C200000", "Wake", "10/17/2014", "Tests made", "IA-1", "Subgrade"),
        *("FAIR, OPEN", "Samples taken", "S-9", "Assessor Assurance technician", "signature"),
        *("Technician A Project technician or resident engineer", "signature"),
    )
    assert_in_order(
        assessment,
        *("Type of material Subgrade", "Test no. IA-1 2", "Assessor Technician A", "Certification no. 12345"),
        "In-place dry density 101.6 pcf 97.9 pcf +3.7 3.2 4.1 5.0 Good",
        "Estimated optimum moisture 13.2 % 13.2 % +0.0 1.6 2.1 2.5 Excellent",
        "AASHTO dry density 97.2 pcf 97.2 pcf +0.0 1.9 2.4 2.9 Excellent",
        "Percent compaction 104.5 % 100.7 % +3.8 2.4 3.1 3.8 Fair",
        *("Satisfactory Unsatisfactory", "its outcome is not yet recorded"),
    )


def test_a_short_test_and_a_base_course_have_dashes_where_section_12_puts_them(forms):
    def assessed(method, origin):
        pair = (figure(method, origin, id=name, purpose=name, **FIGURE_5)[0] for name in ("acceptance", "assurance"))
        return forms(*pair)[-1]

    assert_in_order(assessed("nc-test-1a", "Figure 3"), "density — —", "moisture — —", "density — —", "99.2 % 99.2 %")
    assert_in_order(
        assessed("nc-test-3", "Figure 9"), "ABC", "138.7 pcf 138.7 pcf", "moisture — —", "density — —", "2.4 3.1 3.9"
    )


@pytest.mark.parametrize("paper", ["letter", "a4"])
def test_a_full_form_keeps_to_its_page_and_a_long_remark_follows_it_whole(forms, paper):
    full = figure("nc-test-2", "Figure 8", **FIGURE_5, location="Behind the wall " * 8)[0]
    letterhead = EXAMPLES / "report/letterhead.toml"
    assert len(forms(full | {"remarks": "Soft at the edge. " * 30}, paper=paper, letterhead=letterhead)) == 1
    first, *rest = forms(full | {"remarks": "Soft at the edge. " * 900 + "The end."}, paper=paper)
    assert_in_order(first, "99.4", "FAIL", "See the next page", "Resident engineer")
    assert "".join(rest).count("Soft") == 900 and "The end." in rest[-1]


def test_the_command_prints_forms_and_says_when_no_test_has_one(tmp_path):
    with pytest.raises(sheepsfoot.InputError, match="None of these tests has an agency's form"):
        sheepsfoot.calc(example("moisture")).write(tmp_path / "none.pdf", report="form")
    command("calc", EXAMPLES / "proctor.toml", "--report", "form", "--out", tmp_path / "506.pdf")
    assert "M&T Form 506" in pages((tmp_path / "506.pdf").read_bytes())[0]


@pytest.mark.parametrize(("method", "origin"), [("nc-test-1", "Figure 5"), ("nc-test-2", "Figure 7")])
def test_the_worksheet_too_gives_each_density_after_the_lines_that_make_it(method, origin, tmp_path):
    sheepsfoot.calc(*figure(method, origin)).write(tmp_path / "sheet.pdf", report="worksheets")
    sheet = " ".join(pages((tmp_path / "sheet.pdf").read_bytes()))
    road = ("Wet Wt. Soil", "Wet Density", "% Moisture", "Dry Road Density")
    assert_in_order(sheet, *road, "AASHTO Wet Density", "AASHTO % Moisture", "Dry AASHTO Density")


@pytest.mark.parametrize(
    ("method", "origin"),
    [("nc-test-1a", "Figure 3"), ("nc-test-1", "Figure 5"), ("nc-test-2", "Figure"), ("nc-test-3", "Figure")],
)
def test_a_test_away_from_its_random_site_is_warned_of(method, origin):
    def warnings(**place):
        found = sheepsfoot.calc(*figure(method, origin, **DRAW, **place)).findings
        return [each.message for each in found if each.code == "off-random-site"]

    # Figure 5: 0.24 of 1000 ft beyond 11+00 is 13+40.
    assert not warnings(station="13+40 NBL") and not warnings(station="13+41") and not warnings()
    assert not warnings(station="13+45", retest_of="1") and warnings(station="13+50", retest_of="1")
    for place in ({"station": "13+42"}, {"station": "25+00"}, {"location": "Sta. 25+00, 6 ft L"}):
        [message] = warnings(**place)
        assert "gives station 13+40, but the test is at" in message


@pytest.mark.parametrize(("station", "is_off"), [("4+12", False), ("4+12 m", False), ("0+412", False), ("4+15", True)])
def test_a_metric_random_site_is_checked_in_meters(station, is_off):
    # Figure 6: 0.24 of 300 m is 72 m, and the site is at 4+12.
    draw = {"random_number": "2472", "random_from": "3+40", "random_to": "6+40", "station": station}
    found = sheepsfoot.calc(*figure("nc-test-1", "Figure 6", **draw)).findings
    assert any(each.code == "off-random-site" for each in found) == is_off


def test_form_504_says_that_the_test_is_not_at_its_random_site(forms):
    [page] = forms(long_test(**DRAW, station="25+00"), CERTIFIED)
    assert_in_order(page, "13+40", "The test is at 25+00, and not at this random site.", "Deviation: Random number")
    assert "Correct the" not in page
    assert "not at this" not in forms(long_test(**DRAW), CERTIFIED)[0]


@pytest.mark.parametrize(
    ("change", "found", "advice"),
    [
        ({"max_dry_density": "113.6 pcf"}, "less the curve's", "squeeze"),
        ({"scale_check": "2005 g"}, "2005 g", "service the scale"),
        ({"percent_aggregate": "50 %"}, "50 %", "Use Test 2"),
        ({"layer": "aggregate base course"}, "not used on", "Use Test 2"),
        ({"excess": "1 in"}, "above the mold", "Compact another"),
        ({"date": "2016-01-04"}, "certification ran out", "Record a"),
        ({"soil": "1400 g"}, "Fail", "Rework"),
    ],
)
def test_a_form_says_what_was_found_and_gives_the_firm_no_advice(forms, change, found, advice):
    text = " ".join(forms(long_test(**change), CERTIFIED))
    assert found in text and advice not in text
