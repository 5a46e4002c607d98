"""A file that cannot be read gets one clear message, quickly, and never a traceback."""

import io
import json
import random
import zipfile

import pytest

import sheepsfoot
from sheepsfoot.files import limits
from sheepsfoot.files.workbooks import zipped_xml
from tests.support import EXAMPLES, command, example, libreoffice, needs_libreoffice

KINDS = ("toml", "json", "csv", "ags", "xlsx", "xls", "ods")
AGS3 = """"**PROJ"
"*PROJ_ID"
"Synthetic"

"**CMPG"
"*HOLE_ID","*SAMP_TOP","*CMPG_MAXD",
"*CMPG_MCOP","*CMPG_PDEN","*CMPG_REM"
"<UNITS>","m","Mg/m3","%","",""
"A","1.50","1.90","12","#2.65","Firm cl"
"<CONT>","","","","","ay by an 8"" pipe, 425µm"

"**CMPT"
"*HOLE_ID","*SAMP_TOP","*CMPT_MC","*CMPT_DDEN"
"<UNITS>","m","%","Mg/m3"
"A","1.5","10","1.81"
"A","1.5","12","1.90"
"A","1.5","14","1.81"
"""


def refused(path, *options):
    ran = command("calc", path, *options)
    assert ran.status == 2 and ran.err.count("\n") == 1 and path.name in ran.err, ran.err
    return ran.err


def test_ags3_continuations_quotes_and_windows_1252(tmp_path):
    (tmp_path / "a.ags").write_bytes(AGS3.replace("\n", "\r\n").encode("cp1252"))
    test = sheepsfoot.calc(tmp_path / "a.ags")
    assert test.to_dict()["record"]["remarks"] == 'Firm clay by an 8" pipe, 425µm'
    assert (str(test["max_dry_density"]), str(test.reported["max_dry_density"])) == ("1900 kg/m3", "1900 kg/m3")
    assert "reported-differs" not in {finding.code for finding in test.findings}


def test_a_laboratory_result_that_really_differs_is_a_finding(tmp_path):
    for reported, differs in (("1.915", False), ("1.916", True)):
        (tmp_path / "a.ags").write_text(AGS3.replace('"1.90","12"', f'"{reported}","12"'), "utf-8")
        assert bool(sheepsfoot.calc_all(tmp_path / "a.ags").audit()) == differs


def test_an_ags_file_cut_inside_a_number_names_the_line(tmp_path):
    (tmp_path / "a.ags").write_text(AGS3.rstrip()[:-2], "utf-8")
    assert "line 17: The file is cut off" in refused(tmp_path / "a.ags")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("content", [b"", b" \n", bytes(range(256)) * 8, b"PK\x03\x04cut", b"\xd0\xcf\x11\xe0cut"])
def test_an_empty_or_binary_file(tmp_path, kind, content):
    (path := tmp_path / f"x.{kind}").write_bytes(content)
    refused(path)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("x.toml", 'method = "moisture"\nwet = "300', "line 2"),
        ("x.toml", 'method = "moisture"\nwet = 300 g\n', "needs quotes"),
        ("x.json", '[{"method": "moisture", "wet": "3', "not valid JSON"),
        ("x.json", '{"method": "moisture", "wet": "3 g", "wet": "4 g"}', "given twice"),
        ("x.json", "[" * 100_000, "nest"),
        ("x.toml", "a = " + "[" * 100_000, "nesting"),
        ("x.json", '{"method": "moisture", "wet": NaN, "dry": "1 g"}', "not a number"),
        ("x.json", '{"method": "moisture", "units": "si", "wet": 1e999999999, "dry": "1 g"}', "too large"),
        ("x.json", '{"tests": [{"method": "moisture"}], "extra": {"a": "1", "a": "2"}}', "given twice"),
        (
            "x.toml",
            "id = 1\nmethod = “moisture”\n",
            "line 2: This is not valid TOML: Invalid value. The line has curly",
        ),
        ("x.toml", 'method =\u00a0"moisture"\n', "non-breaking space"),
        ("x.json", "{“method”: “moisture”}", "curly quotes"),
        ("x.json", '{"format": 2, "method": "moisture"}', "Upgrade"),
        ("x.csv", "method,wet (g),dry (g)\nmoisture,300", "ends in the middle"),
        ("x.csv", 'method,wet (g),dry (g)\nmoisture,300,"26', "never closed"),
        ("x.csv", "method,wet (g),dry (g)\nmoisture,1,300,268\n", "beyond the last heading"),
        ("x.csv", "method,wet (g),dry (g)\n", "no tests"),
        ("x.docx", "words", "extension"),
    ],
    ids=range(18),
)
def test_a_malformed_file(tmp_path, name, content, cause):
    (path := tmp_path / name).write_text(content, "utf-8")
    assert cause in refused(path)


def test_a_missing_file_and_a_folder(tmp_path):
    assert "no such file" in refused(tmp_path / "none.csv")
    assert "folder" in refused(tmp_path)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    batch = sheepsfoot.calc_all(example("proctor", id="P"), example("nuclear-soil", id="1"))
    for kind in ("json", "csv", "ags", "xlsx"):
        batch.write(folder / f"s.{kind}")
    (folder / "s.toml").write_bytes((EXAMPLES / "proctor.toml").read_bytes())
    (folder / "day.csv").write_bytes((EXAMPLES / "day.csv").read_bytes())
    (folder / "three.ags").write_text(AGS3, "utf-8")
    return folder


def repacked(path, change):
    out = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name)))
    return out.getvalue()


def in_first_sheet(samples, old, new):
    return repacked(samples / "s.xlsx", lambda name, xml: xml.replace(old, new, 1) if "sheet1.xml" in name else xml)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * (40 << 20), "unpacks to"),
        (b"<sheetData>", b"<sheetData>" + b"<a>" * 100, "nests over"),
        (b'<c r="A3"', b'<c r="XFD3"', "columns"),
        (b"<t>P</t>", b"<t>" + b"x" * 40_000 + b"</t>", "characters"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "damaged"),
    ],
    ids=range(5),
)
def test_a_workbook_past_a_limit(samples, tmp_path, old, new, cause):
    (path := tmp_path / "x.xlsx").write_bytes(in_first_sheet(samples, old, new))
    ran = command("calc", path)
    assert ran.status == 2 and cause in ran.err


def test_an_ods_cell_repeated_past_the_limits(tmp_path):
    for repeat, cause in (
        ('<t:table-row t:number-rows-repeated="999999999"><t:table-cell>', "rows"),
        ('<t:table-row><t:table-cell t:number-columns-repeated="999999999">', "columns"),
    ):
        with zipfile.ZipFile(path := tmp_path / "x.ods", "w") as book:
            book.writestr(
                "content.xml", f'<t:table t:name="A">{repeat}<t:p>1</t:p></t:table-cell></t:table-row></t:table>'
            )
        assert cause in refused(path)


def test_a_text_table_past_a_limit(tmp_path):
    path, header = tmp_path / "x.csv", "method,wet (g),dry (g)\n"
    for content, cause in (
        (header + "1\n" * (limits.ROWS + 1), "2,000,000 rows"),
        (header + "x" * (3 * limits.LINE), "line is over"),
        (header + "moisture," + "1," * limits.COLUMNS + "\n", "2,000 columns"),
    ):
        path.write_text(content, "utf-8")
        assert cause in refused(path)


def test_a_file_past_the_size_limit(tmp_path):
    with (path := tmp_path / "x.toml").open("wb") as file:
        file.truncate(limits.FILE_SIZE["TOML"] + 1)
    assert "over 32 MB" in refused(path)


SPLINTERS = [b'"', b",", b"\n", b";", b"-", b"9" * 30, b"e99", b"<", b"[", b"{", b"/", b"\xff", b"0", b" ", b"#", b"1"]


def mutated(content, chance):
    data = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at, span = chance.randrange(len(data) + 1), chance.choice((0, 1, 1, 3, 20))
        copied = data[(start := chance.randrange(len(data) + 1)) : start + 30]
        data[at : at + span] = chance.choice([*SPLINTERS, b"", b"", copied])
    return bytes(data[: chance.randrange(len(data) + 1)] if chance.random() < 0.1 else data)


def fuzz(sample, folder, rounds):
    chance, outcomes = random.Random(sample.name), set()
    for turn in range(rounds):
        content = mutated(sample.read_bytes(), chance)
        if sample.suffix in (".xlsx", ".ods") and turn % 5:
            part = (
                chance.choice(("sheet1.xml", "sheet2.xml", "styles.xml", "workbook.xml"))
                if sample.suffix == ".xlsx"
                else "content.xml"
            )
            content = repacked(sample, lambda name, xml: mutated(xml, chance) if part in name else xml)  # noqa: B023
        (path := folder / f"fuzz{sample.suffix}").write_bytes(content)
        batch = sheepsfoot.calc_all(path)
        assert str(batch) and all(error.place.file and error.message.endswith((".", "?")) for error in batch.errors)
        assert len(batch) or batch.errors or batch.notices
        outcomes.add(bool(batch.errors))
    assert True in outcomes


@pytest.mark.parametrize("name", ["s.toml", "s.json", "s.csv", "day.csv", "s.ags", "three.ags", "s.xlsx"])
def test_fuzzed_files_give_errors_and_never_crash(samples, name, tmp_path):
    fuzz(samples / name, tmp_path, 80)


def test_a_workbook_is_closed_even_if_a_part_is_half_read(samples):
    with zipped_xml.opened(samples / "s.xlsx") as archive:
        file, half_read = archive.fp, zipped_xml.chunks(archive, "xl/workbook.xml")
        next(half_read)
    assert file.closed


@needs_libreoffice
@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_fuzzed_workbooks_give_errors_and_never_crash(samples, kind, tmp_path):
    fuzz(libreoffice([samples / "s.xlsx"], kind, tmp_path / "saved")[0], tmp_path, 60)


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ y = 1, {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", '"a b" '])
def test_a_toml_key_of_thousands_of_parts_is_refused_before_it_is_parsed(tmp_path, form, part):
    (path := tmp_path / "long.toml").write_text('method = "moisture"\n' + form.format(".".join([part] * 5000)), "utf-8")
    for arguments in ([path], [EXAMPLES / "proctor.toml", "--profile", path]):
        assert "parts joined by dots" in command("calc", *arguments).err


def test_a_wildcard_passes_over_excels_lock_file(tmp_path):
    (tmp_path / "log.toml").write_bytes((EXAMPLES / "proctor.toml").read_bytes())
    (tmp_path / "~$log.xlsx").write_bytes(b"\x05owner")
    assert command("calc", tmp_path / "*").status == 0


def test_text_that_a_format_cannot_hold_is_not_garbled_or_cut_in_silence(tmp_path):
    record = example("proctor", material="Gravel to 1½ in", remarks="firm " * 8000)
    (path := tmp_path / "curve.json").write_text(json.dumps(record), "utf-8")
    for name in ("out.ags", "out.xlsx"):
        assert command("calc", path, "--out", tmp_path / name).status == 0
    assert "Gravel to 1 1/2 in" in (tmp_path / "out.ags").read_text("ascii")
    with zipfile.ZipFile(tmp_path / "out.xlsx") as book:
        assert any(b"Cut short" in book.read(name) for name in book.namelist())
