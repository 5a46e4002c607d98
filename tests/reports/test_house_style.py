"""A firm's dates, sieves and citations, and Sheepsfoot's sentences as a client reads them."""

import datetime
import json
from decimal import Decimal

import pytest

import sheepsfoot
from sheepsfoot.reports.citations import citation, standards_of
from sheepsfoot.reports.client_copy import client_copy
from sheepsfoot.reports.house_style import HouseStyle
from sheepsfoot.reports.plain_words import plain
from tests.reports.client_words import assert_fit_for_a_client
from tests.support import every_example, example

DAY = datetime.date(2027, 1, 2)


@pytest.mark.parametrize(
    ("country", "short", "long", "stamp", "sieves"),
    [
        ("US", "01/02/2027", "January 2, 2027", "01/02/2027 3:05 PM EST", ["No. 4", "3/4 in", "0.063 mm"]),
        ("CA", "2027-01-02", "January 2, 2027", "2027-01-02 15:05 EST", ["4.75 mm", "19.0 mm", "0.063 mm"]),
        ("GB", "02/01/2027", "2 January 2027", "02/01/2027 15:05 EST", ["4.75 mm", "19.0 mm", "0.063 mm"]),
    ],
)
def test_dates_and_sieves_follow_the_country(country, short, long, stamp, sieves):
    style = HouseStyle(country)
    assert (style.date(DAY), style.long_date(DAY), style.restyle("2027-01-02 15:05 EST")) == (short, long, stamp)
    assert [style.sieve(Decimal(size)) for size in ("4.75", "19.0", "0.063")] == sieves
    assert style.restyle("Retained on 4.75 mm, in a 50 mm lift") == f"Retained on {sieves[0]}, in a 50 mm lift"


def test_a_name_that_looks_like_a_date_and_a_persons_prose_stay_as_typed():
    typed = {
        "job": {"project": "2027-01-02"},
        "id": "2027-01-02",
        "narrative": [["Narrative", "Give notice by 2027-01-02. See profile ncdot."]],
        "particulars": [("Sample", "2027-01-02"), ["Location", "S-2027-01-02, 2027-01-02-B, 2027-13-45"]],
    }
    assert client_copy(typed, HouseStyle()) == typed
    table = {"headings": ["Test", "Date"], "rows": [["2027-01-02", "2027-01-02"]]}
    assert client_copy(table, HouseStyle())["rows"] == [["2027-01-02", "01/02/2027"]]


@pytest.mark.parametrize(
    ("window", "printed"),
    [("+0 to +4", "0 to +4"), ("-2 to +0", "-2 to 0"), ("+0.5 to +3", "+0.5 to +3"), ("-1 to +0.5",) * 2],
)
def test_zero_has_no_sign(window, printed):
    assert client_copy({"window": window}, HouseStyle()) == {"window": printed}


def test_a_standard_has_the_firms_edition_or_none():
    stated = [
        citation("ASTM C136", "19"),
        citation("AASHTO T 99", "AASHTO T 99-22"),
        citation("California Test 216", "2006"),
    ]
    style = HouseStyle("US", stated)
    assert style.cite(standards_of("Particle-size analysis (ASTM C136 and C117)")) == "ASTM C136-19; ASTM C117"
    assert (
        style.cite("AASHTO T 99 and T 90, California Test 216") == "AASHTO T 99-22 and T 90, California Test 216, 2006"
    )
    assert style.cite("AASHTO T 99-19") == "AASHTO T 99-19"
    assert standards_of("Acceptance by the engineer", "NCDOT Conventional Density Operator's Manual, revised.") == ""


@pytest.mark.parametrize(
    ("message", "told"),
    [
        (
            "Curve P-1 carries warnings: peak-by-hand and few-points. It was set by hand.",
            "Curve P-1 has a deviation. It was set by hand.",
        ),
        ("Nothing is required of it. Give required, or a layer that has a requirement.", "Nothing is required of it."),
        ("It is too wet. If it includes the bowl, give submerged_bowl.", "It is too wet."),
        (
            "This asks for 90 %, and profile ncdot requires 95 %.",
            "This asks for 90 %, and the specification requires 95 %.",
        ),
        (
            "Wet mass (points 2 wet_mass) is 9.5 g, outside the plausible 1 to 2 kg. Check the reading.",
            "Wet mass is 9.5 g, outside the plausible 1 to 2 kg.",
        ),
        (
            "Test TP_1 lacks lift_thickness. Rework the lift and retest.",
            "Test TP_1 lacks lift thickness. Rework the lift and retest.",
        ),
    ],
)
def test_a_finding_says_what_is_the_matter_and_not_what_to_type(message, told):
    assert plain(message) == told


def test_no_example_prints_a_word_for_developers(tmp_path):
    tests = [sheepsfoot.calc(record, *others) for record, others in every_example()]
    sheepsfoot.Batch(test._sheet for test in tests).write(tmp_path / "out.pdf", report="worksheets")
    text = assert_fit_for_a_client(tmp_path / "out.pdf")
    assert "The peak was set by hand" in text and "2.600 (assumed)" in text
    assert "Section 11" not in text and "Training Guide" not in text


def test_a_test_that_cannot_be_computed_is_named_without_its_file_or_its_cure(tmp_path):
    bad = example("nuclear-soil", id="T-7", wet_densities=["heavy"])
    (tmp_path / "day.json").write_text(json.dumps([example("proctor"), bad]), "utf-8")
    sheepsfoot.calc_all(tmp_path / "day.json").write(tmp_path / "out.pdf", report="worksheets")
    text = assert_fit_for_a_client(tmp_path / "out.pdf")
    assert "Test T-7 has no result, because a reading (wet density" in text


def test_the_checking_worksheet_keeps_the_caveat():
    assert "not checked against its text" in " ".join(str(sheepsfoot.calc(example("dcp"))).split())


def test_the_letterhead_file_states_the_country_and_the_editions(tmp_path):
    (tmp_path / "firm.toml").write_text('country = "GB"\nstandards = ["AASHTO T 99-22"]\n', "utf-8")
    test = sheepsfoot.calc(example("proctor", date="2027-01-02"))
    test.write(tmp_path / "out.pdf", letterhead=tmp_path / "firm.toml")
    text = assert_fit_for_a_client(tmp_path / "out.pdf")
    assert "Method AASHTO T 99-22." in text and "Date 02/01/2027" in text
