"""Whatever a user writes is printed whole, between the letterhead and the footer, and over nothing else."""

import re

import pypdfium2
import pytest

import sheepsfoot
from tests.support import example

FOOTER = "FOOTER"
WORDS = 1430
"""Of seven characters each with its space, which is over 10,000."""


def long_text(mark, count=WORDS):
    """No two words are alike, so a lost one shows."""
    return " ".join(f"{mark}{at:04}" for at in range(count))


def _words_of(page):
    """Each with its left, bottom, right and top."""
    text = page.get_textpage()
    letters = "".join(chr(pypdfium2.raw.FPDFText_GetUnicode(text, at)) for at in range(text.count_chars()))
    for word in re.finditer(r"\w+", letters):
        first, last = text.get_charbox(word.start()), text.get_charbox(word.end() - 1)
        yield word[0], (first[0], min(first[1], last[1]), last[2], max(first[3], last[3]))


def assert_printed_whole(pdf, *texts):
    """The firm's footer must be `FOOTER`."""
    wanted, seen = {word for text in texts for word in text.split()}, set()
    with pypdfium2.PdfDocument(pdf) as document:
        for number, page in enumerate(document, 1):
            words = sorted(_words_of(page), key=lambda each: each[1][1])
            footer = max(box[3] for word, box in words if word == FOOTER)
            for at, (word, (left, bottom, right, top)) in enumerate(words):
                if word.lower() in wanted:
                    assert footer < bottom and top < page.get_height(), f"{word} is off page {number}"
                    assert left > 0 and right < page.get_width(), f"{word} is off page {number}"
                    seen.add(word.lower())
                for other, box in words[at + 1 : at + 40]:
                    meets = box[1] < top - 1 and box[0] < right - 1 and left < box[2] - 1
                    assert not (meets and wanted & {word, other}), f"{word} is over {other} on page {number}"
    assert not wanted - seen, f"{len(wanted - seen)} words are lost, from {min(wanted - seen)}"


def _printed(tmp_path, report, records, details=()):
    (tmp_path / "firm.toml").write_text(f'name = "Synthetic Soils"\nfooter = "{FOOTER}"', "utf-8")
    lines = (f'{name} = "{text}"' for name, text in {"number": "1", **dict(details)}.items())
    (tmp_path / "day.toml").write_text("\n".join(lines), "utf-8")
    chosen = {"letterhead": tmp_path / "firm.toml", "details": tmp_path / "day.toml"}
    sheepsfoot.calc_all(records).write(tmp_path / "out.pdf", report=report, **chosen)
    return (tmp_path / "out.pdf").read_bytes()


def _marked(names, count=WORDS):
    return {name: long_text(f"{chr(97 + at)}x", count) for at, name in enumerate(names)}


OF_A_TEST = ("remarks", "corrective_action", "location", "material", "technician", "equipment", "lift", "elevation")
OF_A_DAY = ("deviations", "weather", "hours", "contractor", "equipment", "notified", "narrative")


@pytest.mark.parametrize("count", [90, 330, WORDS])
@pytest.mark.parametrize("report", ["daily", "worksheets", "proctor"])
def test_each_text_of_a_test(report, count, tmp_path):
    texts = _marked(OF_A_TEST, count)
    method = "proctor" if report == "proctor" else "nuclear-soil"
    records = [example(method, id=name, **{name: text}) for name, text in texts.items()]
    assert_printed_whole(_printed(tmp_path, report, records), *texts.values())


@pytest.mark.parametrize("report", ["daily", "worksheets", "proctor"])
def test_each_text_of_the_report(report, tmp_path):
    texts = _marked(("client", "project", *(OF_A_DAY if report == "daily" else OF_A_DAY[:1])))
    record = example("proctor" if report == "proctor" else "nuclear-soil")
    assert_printed_whole(_printed(tmp_path, report, [record], texts), *texts.values())


def test_the_texts_of_what_a_days_tests_rest_on(tmp_path):
    material, seen, gauge = _marked("abc").values()
    records = [
        example("proctor", id="P-1", material=material),
        example("observation", remarks=seen),
        example("standard-count", equipment=gauge),
        {"method": "field-density", "dry_density": "110 pcf", "curve": "P-1", "required": "95 %"},
    ]
    assert_printed_whole(_printed(tmp_path, "daily", records), material, seen, gauge)
