"""The reports, read back from the PDF itself."""

import re

import pypdf
import pytest
import typst

import sheepsfoot
from tests.acceptance.jobs import density
from tests.support import EXAMPLES, command, every_example, example, needs

FIRM = {"letterhead": EXAMPLES / "report/letterhead.toml", "details": EXAMPLES / "report/details.toml"}
SIZES = {"letter": (612, 792), "a4": (595, 842)}


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def printed(batch, tmp_path, **choices):
    batch.write(tmp_path / "out.pdf", **choices)
    return pages(tmp_path / "out.pdf")


def test_every_example_prints_its_worksheet_with_every_line(tmp_path):
    tests = [
        sheepsfoot.calc(record | {"id": f"X{at}Y"}, *others) for at, (record, others) in enumerate(every_example())
    ]
    text = " ".join(printed(sheepsfoot.Batch(test._sheet for test in tests), tmp_path, report="worksheets"))
    for at, test in enumerate(tests):
        own = text[text.index(f"X{at}Y") : text.find(f"X{at + 1}Y")].replace(" ", "").replace("−", "-")
        for line in test.to_dict()["lines"]:
            value = re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1", line["value"])
            if "sand-cone" in value:
                value = "Density in place by the sand cone"
            assert value.replace(" ", "").replace("−", "-") in own, (test.method, line["name"])
        assert test.verdict.upper() in own and "Reviewedby" in own


@pytest.mark.parametrize("paper", SIZES)
def test_a_proctor_report_is_one_page_with_all_that_an_engineer_signs(paper, tmp_path):
    [page] = printed(sheepsfoot.calc(example("proctor", remarks="Long remark. " * 12)), tmp_path, paper=paper, **FIRM)
    for words in (
        *("Demonstration Testing Laboratory", "Demonstration County", "Demonstration road", "DR-014", "Page 1 of 1"),
        *("113.6 pcf", "AASHTO T 99", "Moisture-density curve", "Deviations", "Reviewing engineer"),
    ):
        assert words in page
    box = pypdf.PdfReader(tmp_path / "out.pdf").pages[0].mediabox
    assert (round(box.width), round(box.height)) == SIZES[paper]


def test_a_worksheet_follows_the_agencys_form(tmp_path):
    [page, *_] = printed(sheepsfoot.calc(example("ct-216")), tmp_path)
    assert "T.L.-297" in page
    assert page.index("A Sand before") < page.index("D Density of the sand") < page.index("H Wet density in place")


def test_the_daily_report(tmp_path):
    batch = sheepsfoot.calc_all(
        EXAMPLES / "proctor.toml",
        EXAMPLES / "day.csv",
        EXAMPLES / "standard-count.toml",
        {"method": "moisture", "id": "M-4"},
    )
    text = " ".join(printed(batch, tmp_path, **FIRM))
    for words in (
        *("Daily field density report", "Overcast", "sheepsfoot roller", "foreman was told", "Retest 2A:"),
        *("Brown sandy lean clay", "Gauge standardization", "Gauge 7", "93.2 % is under", "Not computed", "Test M-4"),
    ):
        assert words in text


def test_a_days_files_show_what_is_known_against_a_test_and_not_what_they_lack(tmp_path):
    def test(test_id, percent, station, **more):
        about = {"profile": "ncdot", "date": "2026-05-01", "offset": "CL", "corrective_action": "Rolled again"}
        return density(test_id, percent, station=station, **about, **more)

    records = [test(1, 93, "10+00"), test("1A", 97, "10+00", retest_of="1"), test("9A", 97, "30+00", retest_of="9")]
    sound = " ".join(printed(sheepsfoot.calc_all(records), tmp_path))
    assert "Retest 1A: pass" in sound and "doubt" not in sound.lower()
    far = [test(2, 93, "12+00"), test("2A", 97, "14+00", retest_of="2")]
    text = " ".join(printed(sheepsfoot.calc_all(far), tmp_path))
    assert "Retested as 2A, and still open" in text and "2A: pass" not in text and "None recorded" not in text


def test_two_hundred_tests_repeat_the_headings_and_number_the_pages(tmp_path):
    found = printed(sheepsfoot.calc_all(example("nuclear-soil", id=f"N{n}.") for n in range(200)), tmp_path)
    assert len(found) > 3 and all(f"Page {at} of {len(found)}" in page for at, page in enumerate(found, 1))
    assert all("Compaction" in page for page in found[:-1]) and all(f"N{n}." in "".join(found) for n in range(200))


def test_a_very_long_word_wraps_and_leaves_the_text_searchable(tmp_path):
    [page] = printed(sheepsfoot.calc(example("moisture", remarks="w" * 300 + " water")), tmp_path)
    assert "water" in page and "w" * 300 not in page and "w" * 300 in page.replace(" ", "")


def test_text_is_never_markup_and_a_guessed_slip_stays_off_the_report(tmp_path):
    hostile = '#panic("x") *b* _i_ $x$ @ref <l> \\ ] #read("/etc/passwd")'
    [page, *rest] = printed(sheepsfoot.calc(example("field-density", id=hostile, wet_density="1225 pcf")), tmp_path)
    assert hostile in page and "INVALID" in page and "slip" not in "".join([page, *rest])


@needs(
    any("CJK" in name or "YaHei" in name or "PingFang" in name for name in typst.Fonts().families()),
    "no Chinese font is installed (on Debian: apt install fonts-noto-cjk fonts-noto-core)",
)
def test_names_in_other_scripts(tmp_path):
    name = "Łódź Ελλάδα Москва 東京建設 서울"
    [page, *_] = printed(sheepsfoot.calc(example("moisture", project=name, location="شركة البناء निर्माण")), tmp_path)
    assert all(word in page for word in name.split())


def test_a_letter_that_no_font_has_is_an_error_and_not_an_empty_box(tmp_path):
    with pytest.raises(sheepsfoot.InputError, match="No font"):
        printed(sheepsfoot.calc(example("moisture", project="\U000323b0\U0003fff0")), tmp_path)


def test_a_firm_replaces_a_template_without_python(tmp_path):
    assert command("letterhead", tmp_path, "--templates").status == 0
    assert command("letterhead", tmp_path).status == 2
    firm = {"letterhead": tmp_path / "letterhead.toml", "details": tmp_path / "details.toml"}
    (tmp_path / "proctor.typ").write_text('Our own layout: #json("data.json").tests.first().headline.first().last()')
    assert printed(sheepsfoot.calc(example("proctor")), tmp_path, **firm) == ["Our own layout: 113.6 pcf"]
    (tmp_path / "proctor.typ").write_text("\n#misspelt")
    with pytest.raises(sheepsfoot.InputError, match=r"misspelt \(proctor.typ, line 2\)"):
        printed(sheepsfoot.calc(example("proctor")), tmp_path, **firm)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('logo = "none.png"', "no file"),
        ('nam = "A"', 'Did you mean "name"'),
        ('font = "Nonesuch"', "No font is called"),
        ('logo = "l.toml"', "Check the logo"),
    ],
)
def test_a_mistake_in_a_letterhead_is_named(content, words, tmp_path):
    (tmp_path / "l.toml").write_text(content)
    ran = command("calc", EXAMPLES / "proctor.toml", "--out", tmp_path / "o.pdf", "--letterhead", tmp_path / "l.toml")
    assert ran.status == 2 and words in ran.err and "l.toml" in ran.err


@pytest.mark.parametrize("link", [{"remarks": "Retest of 2"}, {"retest_of": "2", "remarks": "Rolled again"}])
def test_a_daily_report_says_once_which_test_a_retest_repeats(link, tmp_path):
    test = {"method": "field-density", "max_dry_density": "100 pcf", "required": "95 %"}
    failure, retest = {"id": "2", "dry_density": "91 pcf"}, {"id": "3", "dry_density": "97 pcf"}
    [page] = printed(sheepsfoot.calc_all([test | failure, test | retest | link]), tmp_path, report="daily")
    assert page.count("Retest of 2") == 1
