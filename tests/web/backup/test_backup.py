"""Backups, restores and upgrades, through the real commands."""

import gzip
import io
import json
import os
import shutil
import tarfile
import tracemalloc
from pathlib import Path

import pytest
from django.db.migrations.loader import MigrationLoader

import sheepsfoot
from sheepsfoot.web.backup import container, restore
from tests.web.installed import Browser, needs_postgres, on_both

HEADING, RECORDS, USERS = "sheepsfoot-backup.json", "tables/logbook_record.jsonl.gz", "tables/logbook_user.jsonl.gz"


def contents(backup):
    with tarfile.open(backup) as tar:
        found = {each.name: tar.extractfile(each).read() for each in tar if each.name != "checksum"}
    return {name: gzip.decompress(each) if name.endswith(".gz") else each for name, each in found.items()}


def forged(backup, out, change):
    """With a checksum that is right, as anyone can make one."""
    found = contents(backup)
    change(found)
    with out.open("wb") as file:
        writer = container.Writer(file)
        for name, each in found.items():
            writer.add(name, io.BytesIO(gzip.compress(each) if name.endswith(".gz") else each))
        writer.finish()
    return out


def every_row(logbook):
    """Read without any of the backup's code."""
    names = [name for (name,) in logbook.sql("SELECT name FROM sqlite_master WHERE type = 'table'")]
    rows = {name: sorted(logbook.sql(f"SELECT * FROM {name}"), key=repr) for name in names}
    del rows["django_migrations"]
    return rows | {"sqlite_sequence": [row for row in rows["sqlite_sequence"] if row[1]]}


def every_file(logbook):
    files = logbook.folder / "files"
    return {each.relative_to(files): each.read_bytes() for each in files.rglob("*") if each.is_file()}


def is_empty(logbook):
    if logbook.url:
        return not logbook.sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'") and not every_file(logbook)
    return {each.name for each in logbook.folder.glob("*")} <= {"upgrade.lock"}


def test_a_restore_gives_back_every_row_file_and_sequence(original, install):
    copy = install()
    copy.must("restore", original.backup)
    assert every_row(copy) == every_row(original.logbook)
    assert every_file(copy) == every_file(original.logbook) and len(every_file(copy)) == 3
    assert copy.must("verify").out == original.logbook.must("verify").out
    assert os.name == "nt" or original.backup.stat().st_mode & 0o077 == 0


@needs_postgres
def test_a_logbook_moves_to_postgresql_and_back_unchanged(original, install, tmp_path):
    there, back = install("postgresql", filled=True), install()
    assert there.must("verify").out == original.logbook.must("verify").out
    there.must("backup", "--out", tmp_path / "there.tar")
    back.must("restore", tmp_path / "there.tar")
    assert every_row(back) == every_row(original.logbook)
    assert every_file(back) == every_file(original.logbook)
    assert there.sql("SELECT nextval('logbook_membership_id_seq')") == [(original.facts["last_membership"] + 1,)]


@needs_postgres
def test_only_the_database_moves_when_the_folder_is_the_same(original, install, postgres_server):
    logbook = install(filled=True)
    logbook.environment["DATABASE_URL"] = postgres_server.new_database()
    logbook.must("restore", original.backup)
    logbook.must("verify")
    assert every_file(logbook) == every_file(original.logbook)


@on_both
def test_a_restore_overwrites_nothing(original, install, database):
    logbook = install(database, filled=True)
    logbook.sql("UPDATE logbook_firm SET name = 'Since the backup'")
    ran = logbook.run("restore", original.backup)
    assert ran.status == 2 and "overwrites nothing" in ran.err
    assert logbook.sql("SELECT name FROM logbook_firm") == [("Since the backup",)]


def test_a_restore_leaves_a_different_file_alone(original, install):
    logbook = install()
    in_the_way = logbook.folder / "files" / next(iter(every_file(original.logbook)))
    in_the_way.parent.mkdir(parents=True)
    in_the_way.write_bytes(b"another")
    ran = logbook.run("restore", original.backup)
    assert ran.status == 2 and "a different file" in ran.err
    assert in_the_way.read_bytes() == b"another" and not list(logbook.folder.glob("logbook*"))


def test_a_backup_overwrites_nothing_and_needs_a_logbook(original, install, tmp_path):
    (tmp_path / "taken").write_bytes(b"kept")
    assert original.logbook.run("backup", "--out", tmp_path / "taken").status == 2
    assert "No backup was made" in original.logbook.run("backup", "--out", tmp_path / "absent" / "b.tar").err
    assert "no logbook here" in install().run("backup", "--out", tmp_path / "b.tar").err
    assert {each.name: each.read_bytes() for each in tmp_path.iterdir()} == {"taken": b"kept"}


def test_a_lost_file_is_told_and_the_rest_is_backed_up(install, tmp_path):
    logbook = install(filled=True)
    [(name,)] = logbook.sql("SELECT file FROM logbook_attachment")
    (logbook.folder / "files" / name).unlink()
    ran = logbook.run("backup", "--out", tmp_path)
    assert ran.status == 1 and name in ran.err and "2 files" in ran.out
    ran = install().run("restore", *tmp_path.glob("sheepsfoot-*.tar"))
    assert ran.status == 1 and name in ran.err


def test_a_backup_of_only_the_records_uses_the_files_that_are_there(original, install, tmp_path):
    original.logbook.must("backup", "--no-files", "--out", tmp_path / "b.tar")
    assert not any(name.startswith("files/") for name in contents(tmp_path / "b.tar"))
    logbook = install(SHEEPSFOOT_FILES=str(original.logbook.folder / "files"))
    logbook.must("restore", tmp_path / "b.tar")
    logbook.must("verify")


def test_any_storage_serves_and_is_backed_up(install, tmp_path):
    (bucket := tmp_path / "bucket").mkdir()
    options = json.dumps({"where": str(bucket)})
    logbook = install(filled=True, SHEEPSFOOT_STORAGE="tests.web.bucket.Bucket", SHEEPSFOOT_STORAGE_OPTIONS=options)
    server = logbook.start()
    added = server.attach(b"%PDF-1.4 another").json
    assert server.api("GET", f"/tests/{logbook.facts['test']}/attachments/{added['id']}").body == b"%PDF-1.4 another"
    assert len(list(bucket.iterdir())) == 4 and not every_file(logbook)
    logbook.must("backup", "--out", tmp_path / "b.tar")
    (copy := install()).must("restore", tmp_path / "b.tar")
    copy.must("verify")


def test_damage_anywhere_is_found_before_anything_is_written(original, install, tmp_path):
    whole = original.backup.read_bytes()
    with tarfile.open(original.backup) as tar:
        spots = [spot for each in tar for spot in (each.offset + 1, each.offset_data, each.offset_data + each.size - 1)]
    flipped = (whole[:spot] + bytes([whole[spot] ^ 1]) + whole[spot + 1 :] for spot in spots)
    for damaged in (*flipped, *(whole[:spot] for spot in spots), b"", b"not a backup" * 99, gzip.compress(whole)):
        with pytest.raises((container.Damaged, sheepsfoot.InputError)):
            restore.examine(io.BytesIO(damaged))
    (tmp_path / "cut.tar").write_bytes(whole[: spots[-4]])
    ran = (logbook := install()).run("restore", tmp_path / "cut.tar")
    assert ran.status == 2 and "damaged" in ran.err and not logbook.folder.exists()


@pytest.mark.parametrize(
    "name", ["files/../key", "/files/a", "files//a", "files/..\\a", "files/c:a", "files/a\n", "files/.. "]
)
def test_a_name_that_leads_outside_is_refused(original, tmp_path, name):
    backup = forged(original.backup, tmp_path / "b.tar", lambda found: found.update({name: b"x"}))
    with backup.open("rb") as file, pytest.raises(container.Damaged, match="leads outside"):
        restore.examine(file)


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.FIFOTYPE, tarfile.GNUTYPE_SPARSE])
def test_only_plain_files_are_taken(kind):
    entry = tarfile.TarInfo("files/a")
    entry.type, entry.linkname = kind, "b"
    with pytest.raises(container.Damaged, match="holds a link"):
        list(container.entries(io.BytesIO(entry.tobuf(tarfile.GNU_FORMAT) + bytes(1024))))


def _headed(**changes):
    return lambda found: found.update({HEADING: json.dumps(json.loads(found[HEADING]) | changes).encode()})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (_headed(format=2, migrations="of another shape"), "later release"),
        (_headed(migrations=[["logbook", "0001_initial"]]), "no release had"),
        (_headed(migrations=[]), "no release had"),
        (_headed(migrations=7), "does not begin"),
        (lambda found: found.pop(HEADING), "does not begin"),
    ],
)
def test_a_heading_that_cannot_be_followed_is_refused(original, tmp_path, change, words):
    backup = forged(original.backup, tmp_path / "b.tar", change)
    with backup.open("rb") as file, pytest.raises((container.Damaged, sheepsfoot.InputError), match=words):
        restore.examine(file)


@pytest.mark.parametrize(
    ("database", "change"),
    [
        ("sqlite", lambda found: found.pop(RECORDS)),
        ("sqlite", lambda found: found.update({RECORDS: found[RECORDS].replace(b'"method"', b'"method) --"', 1)})),
        ("sqlite", lambda found: found.update({USERS: found[USERS].splitlines(True)[0]})),
        pytest.param(
            "postgresql", lambda found: found.update({USERS: found[USERS].splitlines(True)[0]}), marks=needs_postgres
        ),
    ],
    ids=["no-table", "other-column", "no-users", "no-users-postgresql"],
)
def test_rows_that_do_not_fit_leave_no_logbook(original, install, tmp_path, database, change):
    logbook = install(database)
    ran = logbook.run("restore", forged(original.backup, tmp_path / "b.tar", change))
    assert ran.status == 2 and "damaged" in ran.err and "Traceback" not in ran.err
    assert is_empty(logbook)


def test_memory_does_not_grow_with_the_files(tmp_path):
    def peak(count):
        tracemalloc.start()
        with (tmp_path / "b.tar").open("w+b") as file:
            writer = container.Writer(file)
            for number in range(count):
                writer.add(f"files/{number}", io.BytesIO(b"x"))
            writer.finish()
            assert sum(1 for _ in container.entries(file)) == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(1500) < peak(50) + 100_000


@pytest.fixture(scope="module")
def later_release(tmp_path_factory):
    """The variables that run this release with one migration more, which adds a column and changes rows."""
    folder = tmp_path_factory.mktemp("later")
    shutil.copytree(Path(sheepsfoot.__file__).parent, folder / "sheepsfoot")
    (folder / "sheepsfoot" / "web" / "migrations" / "9999_later.py").write_text(
        "from django.db import migrations, models\n"
        "class Migration(migrations.Migration):\n"
        f"    dependencies = {MigrationLoader(None).graph.leaf_nodes('logbook')}\n"
        "    operations = [\n"
        "        migrations.AddField('firm', 'motto', models.TextField(null=True)),\n"
        "        migrations.RunSQL(\"UPDATE logbook_firm SET motto = 'later'\"),\n"
        "    ]\n",
        "ascii",
    )
    return {"PYTHONPATH": str(folder)}


@on_both
def test_an_upgrade_backs_up_once_and_the_older_release_then_refuses(
    original, install, later_release, tmp_path, database
):
    logbook = install(database, filled=True)
    assert logbook.run("backup", "--out", tmp_path / "unmigrated.tar", **later_release).status == 0
    servers = [logbook.start(**later_release) for _ in range(2)]
    assert [server.api("GET", "").status for server in servers] == [200, 200]
    assert logbook.sql("SELECT motto FROM logbook_firm") == [("later",)]
    [before] = (logbook.folder / "backups").iterdir()
    assert contents(before) | {HEADING: b""} == contents(original.backup) | {HEADING: b""}

    for command in (["serve", "--port", "0"], ["verify"]):
        ran = logbook.run(*command)
        assert ran.status == 2 and "upgraded by a later release" in ran.err
    assert logbook.run("backup", "--out", tmp_path / "later.tar", **later_release).status == 0
    ran = (fresh := install(database)).run("restore", tmp_path / "later.tar")
    assert ran.status == 2 and "from a later release" in ran.err and is_empty(fresh)

    assert fresh.run("restore", before, **later_release).status == 0
    assert fresh.sql("SELECT motto FROM logbook_firm") == [("later",)]
    assert fresh.run("verify", **later_release).status == 0


def test_without_its_backup_there_is_no_upgrade(install, later_release):
    logbook = install(filled=True)
    (logbook.folder / "backups").write_bytes(b"not a folder")
    assert logbook.run("serve", "--port", "0", **later_release).status == 2
    assert not logbook.sql("SELECT 1 FROM django_migrations WHERE name = '9999_later'")


def _from_a_later_axes(found):
    """With a table more, and a column more."""
    heading = json.loads(found[HEADING])
    heading["migrations"].append(["axes", "9999_later"])
    tables = {name: each for name, each in found.items() if name.startswith("tables/")}
    tables["tables/axes_later.jsonl.gz"] = b'{"columns": ["id"], "last_id": 1}\n[1]\n'
    tables["tables/axes_accessattempt.jsonl.gz"] = b'{"columns": ["id", "later"], "last_id": 1}\n[1, 2]\n'
    files = {name: each for name, each in found.items() if name.startswith("files/")}
    found.clear()
    found.update({HEADING: json.dumps(heading).encode(), **dict(sorted(tables.items())), **files})


@on_both
def test_a_backup_made_beside_a_later_version_of_another_package_restores(original, install, tmp_path, database):
    (copy := install(database)).must("restore", forged(original.backup, tmp_path / "later.tar", _from_a_later_axes))
    assert "ALTERED" not in copy.must("verify").out
    copy.must("backup", "--out", tmp_path / "again.tar")
    again, before = (
        {name: each for name, each in contents(backup).items() if name.startswith(("tables/logbook_", "files/"))}
        for backup in (tmp_path / "again.tar", original.backup)
    )
    assert again == before and RECORDS in again
    Browser().sign_in(copy.start().port)


def test_a_logbook_opens_after_another_package_goes_back_a_version(install, tmp_path):
    logbook = install(filled=True)
    logbook.sql("INSERT INTO django_migrations (app, name, applied) VALUES ('axes', '9999_later', '2026-01-01')")
    assert logbook.start().api("GET", "").status == 200
    logbook.must("backup", "--out", tmp_path / "b.tar")
    assert b"9999_later" not in contents(tmp_path / "b.tar")[HEADING]
