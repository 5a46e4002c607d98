"""Programs keep working, and what was stored still opens. Each folder here was made by a release: never edit one."""

import gzip
import json
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from pypdf import PdfReader

import sheepsfoot
from tests.compatibility import surface
from tests.support import example, printed, values
from tests.web.installed import Logbook, on_both
from tests.web.postgres import Postgres

RELEASES = sorted(path for path in Path(__file__).parent.iterdir() if path.name[0].isdigit())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_the_public_surface_only_grows_and_only_on_purpose(db):
    current, promised = surface.current(), surface.promised()
    assert promised - current == set(), "These were promised, and are gone."
    assert current - promised == set(), "If these are meant for good, run: python tests/compatibility/surface.py"


@each_release
@pytest.mark.parametrize("name", ["records.json", "results.json", "results.csv", "results.xlsx", "results.ags"])
def test_stored_records_open_whole_and_give_the_published_values(release, name):
    published = json.loads((release / "published.json").read_text("utf-8"))
    batch = sheepsfoot.calc_all(release / name)
    assert not batch.errors and {test.id for test in batch} == set(published)
    for test in batch:
        assert {line: printed(test, line) for line in published[test.id]} == published[test.id]
        assert test.verdict in ("valid", "pass", "fail")


@each_release
def test_a_stored_profile_mapping_and_letterhead_still_serve(release, tmp_path):
    log = {"columns": release / "mapping.toml", "profile": release / "profile.toml"}
    batch = sheepsfoot.calc_all(release / "log.csv", **log)
    # 1900 and 1800 kg/m³ are 95 and 90 % of 2000, and the profile requires 95.
    assert [(test.verdict, values(test, "percent_compaction")) for test in batch] == [
        ("pass", "95.0"),
        ("fail", "90.0"),
    ]
    assert [each["id"] for each in sheepsfoot.accept(release / "log.csv", **log).to_dict()["open_failures"]] == ["2"]
    batch.write(tmp_path / "day.pdf", letterhead=release / "letterhead.toml", details=release / "details.toml")
    assert (tmp_path / "day.pdf").read_bytes().startswith(b"%PDF")


@each_release
def test_a_firms_own_copies_of_the_templates_still_print(release, tmp_path):
    """All of them, or only the one that holds the letterhead, beside this release's others."""
    job = sheepsfoot.accept(release / "job.csv", profile=release / "job.toml")
    tests = sheepsfoot.calc_all(release / "job.csv", example("proctor"), profile=release / "job.toml")
    for name, kept in (("all", "*.typ"), ("one", "page.typ")):
        (folder := tmp_path / name).mkdir()
        for file in (release / "templates").glob(kept):
            # It shows that the firm's copy was the one used.
            (folder / file.name).write_text(file.read_text("utf-8").replace("Computed by", "Worked by"), "utf-8")
        (letterhead := folder / "letterhead.toml").write_text('templates = "."')
        for written, reports in ((tests, ("daily", "worksheets", "proctor")), (job, ("state", "logbook"))):
            for report in reports:
                written.write(out := folder / f"{report}.pdf", report=report, letterhead=letterhead)
                assert "Worked by" in PdfReader(out).pages[0].extract_text()


def contents(logbook, tables):
    """The columns that hold what was signed, and the number of rows in every table that the release had."""
    signed = {"event": "hash", "revision": "reason", "report": "digest", "attachment": "digest", "user": "password"}
    found = {name: sorted(logbook.sql(f"SELECT {column} FROM logbook_{name}")) for name, column in signed.items()}
    return found | {name: logbook.sql(f"SELECT count(*) FROM {name}") for name in tables}


def tables_of(stored):
    """But for those that are worked out again, or that a backup leaves out."""
    names = stored.sql("SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE 'logbook%'")
    return [name for (name,) in names if not name.startswith(("logbook_judgment", "logbook_receipt"))]


def stored_logbook(release, folder):
    shutil.copytree(release / "files", folder / "files")
    (folder / "logbook.sqlite3").write_bytes(gzip.decompress((release / "logbook.sqlite3.gz").read_bytes()))
    return Logbook(folder)


def opens_whole(logbook, release, stored):
    before = contents(stored, tables := tables_of(stored))
    logbook.script("startup.prepare(None)")
    logbook.must("verify")
    assert all(before.values()) and contents(logbook, tables) == before
    ran = logbook.python("-m", "tests.compatibility.carrying_on", (release / "token.txt").read_text("ascii"))
    assert ran.status == 0, ran.err
    logbook.must("verify")


@each_release
def test_a_stored_logbook_opens_whole_and_work_goes_on_in_it(release, tmp_path):
    logbook = stored_logbook(release, tmp_path)
    opens_whole(logbook, release, logbook)


@each_release
@on_both
def test_so_does_its_backup(release, tmp_path, database):
    with ExitStack() as stack:
        url = None
        if database == "postgresql":
            stack.callback((server := Postgres()).remove)
            url = server.new_database()
        (restored := Logbook(tmp_path / "restored", url)).must("restore", release / "backup.tar")
        opens_whole(restored, release, stored_logbook(release, tmp_path / "stored"))


def test_the_models_have_their_migrations(db):
    from django.core.management import call_command

    call_command("makemigrations", "--check", "--dry-run")
