import csv
import io
import json
import threading
import time
import zipfile
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

import openpyxl
import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

import sheepsfoot
from sheepsfoot.cli import main
from sheepsfoot.demo.highway import highway
from sheepsfoot.methods import method_ids
from sheepsfoot.web.background import runner, tasks
from sheepsfoot.web.models import Equipment, Record, Revision, Role, Task
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import agency_mark, entry, notes
from sheepsfoot.web.services.review.state import state_of
from sheepsfoot.web.services.rights import Forbidden, Right
from sheepsfoot.web.services.transfer import exporting
from sheepsfoot.web.services.transfer.imports import transactions
from tests.support import example
from tests.web.world import World, gauge_test

HEAD = "method,layer,station,wet_density (pcf),moisture (%),max_dry_density (pcf),optimum_moisture (%)\n"
ROW = "field-density,embankment,12+40,126.5,13.4,113.6,14.0\n"


def uploaded(world, name, content, user=None, project=None, **more):
    browser, content = world.browser(user or world.engineer), content.encode() if isinstance(content, str) else content
    address = reverse("upload", args=[(project or world.project).pk])
    return browser, browser.post(address, {"file": SimpleUploadedFile(name, content), **more}).url


def imported(world, name, content, user=None, project=None, action="import", **choices):
    browser, address = uploaded(world, name, content, user, project)
    return browser.post(address, {"action": action, **choices}, follow=True).context["task"]


def as_json(*tests):
    return json.dumps({"tests": tests})


def exported(world, user=None, **choices):
    browser = world.browser(user or world.engineer)
    task = browser.post(reverse("export", args=[world.project.pk]), choices, follow=True).context["task"]
    assert task.state == Task.DONE, task.message
    return task, browser.get(reverse("task-file", args=[world.project.pk, task.pk])).getvalue()


def table(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_long_work_runs_apart_and_only_its_owner_sees_it(transactional_db, monkeypatch):
    world, go = World(), threading.Event()
    monkeypatch.setattr(tasks, "HEARTBEAT", 0.02)

    def work(progress):
        progress.begin("Counting", 9)
        progress.done = 4
        go.wait(20)
        with progress.file("../a.txt") as out:
            out.write(b"whole")
        return tasks.Done("Finished.")

    def until(**columns):
        ends = time.monotonic() + 20
        while not Task.objects.filter(**columns).exists():
            assert time.monotonic() < ends
            time.sleep(0.01)

    task = tasks.start(world.technician, world.project, Right.ENTER, "Work", work, size=10_000)
    until(done=4)
    browser, file = world.browser(world.technician), reverse("task-file", args=[world.project.pk, task.pk])
    page = browser.get(task.get_absolute_url())
    assert "Counting: 4 of 9" in page.text
    assert page["Refresh"]
    go.set()
    runner.wait_until_idle()
    assert browser.get(file).getvalue() == b"whole"
    assert Task.objects.get().file_name == "a.txt"
    assert world.browser(world.engineer).get(file).status_code == 404
    project_setup.set_role(world.owner, world.project, world.technician, Role.CLIENT)
    assert browser.get(file).status_code == 404


def test_a_silent_task_is_interrupted_and_an_old_one_is_cleared(world):
    old = tasks.hold(world.engineer, world.project, Right.ENTER, "a.csv", io.BytesIO(b"a"))
    Task.objects.update(created=timezone.now() - timedelta(days=8))
    beat = timezone.now() - timedelta(minutes=3)
    silent = Task.objects.create(owner=world.engineer, project=world.project, right="READ", title="Work", beat=beat)
    assert "was interrupted" in world.browser(world.engineer).get(silent.get_absolute_url()).text
    failed = tasks.start(world.engineer, world.project, Right.READ, "Work", lambda _: 1 / 0, size=1)
    assert (failed.state, "division" in failed.message) == (Task.FAILED, False)
    assert not default_storage.exists(old.file.name)


def test_like_rows_are_two_tests_and_importing_again_adds_nothing(world):
    assert imported(world, "log.csv", HEAD + ROW * 2).outcome["tally"] == {"new": 2}
    assert imported(world, "renamed.csv", HEAD + ROW * 2).outcome["tally"] == {"already there": 2}
    assert imported(world, "log.csv", HEAD + ROW * 3).outcome["tally"] == {"already there": 2, "new": 1}
    assert imported(world, "log.csv", HEAD + ROW, world.outsider, world.elsewhere).outcome["tally"] == {"new": 1}
    twice = f"id,{HEAD}" + f"9,{ROW}".replace("12+40", "15+00") * 2
    assert imported(world, "log.csv", twice).outcome["tally"] == {"new": 1, "already there": 1}
    assert not any(each.summary.get("technician") for each in Record.objects.all())


def test_an_interrupted_import_is_finished_by_the_next(world, monkeypatch):
    real, calls = entry.Desk.new_record, []

    def dying(*given, **more):
        calls.append(1)
        return real(*given, **more) if len(calls) != 4 else 1 / 0

    monkeypatch.setattr(transactions, "TURN", 0)
    monkeypatch.setattr(entry.Desk, "new_record", dying)
    assert imported(world, "log.csv", HEAD + ROW * 5).state == Task.FAILED
    assert imported(world, "log.csv", HEAD + ROW * 5).outcome["tally"] == {"already there": 3, "new": 2}


@pytest.mark.parametrize("action", ["check", "import"])
def test_curves_come_first_and_a_bad_row_stops_only_itself(world, action):
    tests = gauge_test(), gauge_test("1265 stone"), gauge_test(id="1"), gauge_test("120.0 pcf", id="1")
    task = imported(world, "a.json", as_json(*tests, example("proctor", id="P-1")), action=action)
    assert task.outcome["tally"] == {"new": 3, "error": 2}
    assert sorted(where[:6] for where, _, _ in task.outcome["errors"]) == ["test 2", "test 4"]
    with task.file.open("rb") as file:
        assert len(table(file.read())) == 2
    stored = [(each.number, each.verdict) for each in world.project.records.order_by("position")]
    assert stored == ([("P-1", "valid"), ("1", "pass"), ("2", "pass")] if action == "import" else [])


@pytest.mark.parametrize("action", ["check", "import"])
def test_a_test_is_never_judged_by_a_namesake_of_its_curve(world, action):
    world.curve()
    other = example("proctor", id="P-1", material="Grey sand")
    assert imported(world, "a.json", as_json(gauge_test(), other), action=action).outcome["tally"] == {"error": 2}
    same = example("proctor", id="P-1", material="Red clay")
    assert imported(world, "a.json", as_json(gauge_test(), same), action=action).outcome["tally"] == {
        "new": 1,
        "already there": 1,
    }


def test_an_upload_cannot_name_a_file_or_learn_a_path(world, tmp_path):
    (lax := tmp_path / "lax.toml").write_text('required = "50 %"')
    world.curve()
    browser, address = uploaded(world, "a.json", as_json(gauge_test("120.0 pcf", profile=str(lax))))
    assert [row.verdict for row in browser.get(address).context["rows"]] == ["fail"]
    browser.post(address, {"action": "import"})
    assert world.project.records.get(method="nuclear-soil").verdict == "fail"
    assert world.browser(world.technician).get(address).status_code == 404


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((f"a.{kind}", b"\x00\xff{[") for kind in ("json", "toml", "csv", "xlsx", "xls", "ods", "ags", "exe")),
        ("a", b"x"),
        ("a.json", as_json(3, {"method": ["x"]}, {"method": "moisture", "extra": "x", "id": ["a"]})),
        ("a.json", as_json(gauge_test(id="a\0"), gauge_test(id="7", layer="\ud800"), gauge_test(curve="\0"))),
    ],
)
def test_a_file_that_cannot_be_read_is_said_to_be_so(world, name, content):
    browser, address = uploaded(world, name, content)
    page = browser.get(address)
    assert {row.kind for row in page.context["rows"]} == {"error"}
    assert "sheepsfoot-" not in page.text
    assert set(imported(world, name, content).outcome["tally"]) == {"error"}


def test_a_mapping_is_corrected_in_the_page_saved_and_used_again(world, tmp_path):
    log = "Essai;Jour;Masse;Eau;Max\n7;03/04/2026;2,026;13,4;1,820\n"
    browser, address = uploaded(world, "log.csv", log)
    theirs = [column.theirs for column, _, _ in browser.get(address).context["columns"]]
    assert theirs == ["Essai", "Jour", "Masse", "Eau", "Max"]
    ours = ["id", "date", "wet_density (Mg/m3)", "moisture (%)", "max_dry_density (Mg/m3)"]
    choices = {"theirs": theirs, "ours": ours, "found": [""] * 5, "method": "field-density", "units": "si"}
    choices |= {"decimal": "comma", "dates": "dmy", "every_row": "layer = embankment\noptimum_moisture = 14 %"}
    wrong = browser.post(address, choices | {"action": "import", "ours": ["idd", *ours[1:]]})
    assert (wrong.status_code, 'value="idd"' in wrong.text, Record.objects.count()) == (400, True, 0)
    assert browser.post(address, choices | {"action": "save", "name": "Essais"}).context["rows"][0].verdict == "pass"
    assert browser.get(address).context["rows"][0].verdict == "pass"
    saved = world.project.mappings.get()
    browser, address = uploaded(world, "log.csv", log, mapping=saved.pk)
    assert browser.get(address).context["rows"][0].verdict == "pass"
    browser.post(address, choices | {"action": "import", "as_drafts": "on"})
    record = Record.objects.get()
    # 2026 / 1.134 / 1820
    assert (record.number, str(record.date), record.status, round(record.percent)) == ("7", "2026-04-03", "draft", 98)
    (tmp_path / "map.toml").write_bytes(browser.get(reverse("mapping", args=[world.project.pk, saved.pk])).content)
    (tmp_path / "log.csv").write_text(log)
    assert (
        sheepsfoot.calc_all(tmp_path / "log.csv", columns=tmp_path / "map.toml", profile="ncdot")["7"].verdict == "pass"
    )


def test_a_test_both_synced_and_imported_is_stored_once(world):
    world.curve()
    first, second = uuid4(), uuid4()
    entry.enter(world.technician, world.project, first, gauge_test("120.0 pcf"), provisional_number="T-1")
    queue = as_json(
        gauge_test("120.0 pcf", extra={"uuid": str(first), "provisional_number": "T-1"}),
        gauge_test(retest_of="T-1", extra={"uuid": str(second), "provisional_number": "T-2"}),
    )
    assert imported(world, "queue.json", queue).outcome["tally"] == {"already there": 1, "new": 1}
    retest, is_new = entry.enter(world.technician, world.project, second, gauge_test())
    assert (is_new, retest.provisional_number, retest.summary["retest_of"]) == (False, "T-2", "1")
    assert imported(world, "queue.json", queue).outcome["tally"] == {"already there": 2}
    corrected = imported(world, "queue.json", queue.replace("120.0", "121.0"))
    assert "other readings" in corrected.outcome["errors"][0][2]
    assert imported(world, "queue.json", queue, world.outsider, world.elsewhere).outcome["tally"] == {"error": 2}


def test_a_queued_test_takes_its_gauges_offset_as_a_synced_one_does(world):
    world.curve()
    Equipment.objects.create(name="G-1", moisture_offset="-1.0")
    extra = {"uuid": str(uuid4()), "provisional_number": "F-AAAAA-1"}
    queue = as_json(gauge_test(id="F-AAAAA-1", equipment="G-1", extra=extra))
    assert [imported(world, "queue.json", queue).outcome["tally"] for _ in "12"] == [{"new": 1}, {"already there": 1}]
    record = Record.objects.get(pk=extra["uuid"])
    assert (record.number, record.summary["moisture"]) == ("1", "12.4")


@pytest.mark.parametrize("kind", exporting.FORMATS)
def test_an_export_reads_back_and_adds_nothing_to_its_own_project(world, kind, tmp_path):
    library = world.curve(world.book)
    world.enter(gauge_test(curve=library.number, remarks="=1+1"))
    world.enter(gauge_test("120.0 pcf", curve=library.number))
    _, content = exported(world, format=kind, references="on")
    (path := tmp_path / f"a.{kind}").write_bytes(content)
    assert sorted(test.verdict for test in sheepsfoot.calc_all(path)) == ["fail", "pass", "valid"]
    assert imported(world, path.name, content).outcome["tally"] == {"already there": 3}
    for tally in ({"already there": 1, "new": 2}, {"already there": 3}):
        assert imported(world, path.name, content, world.outsider, world.elsewhere).outcome["tally"] == tally
    if kind == "xlsx":
        cells = [cell for page in openpyxl.load_workbook(path) for row in page.rows for cell in row]
        assert any(cell.data_type == "f" for cell in cells)
        assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


def test_an_export_uses_the_rules_and_the_curve_that_each_test_was_held_to(world):
    curve = world.curve()
    world.enter(gauge_test())
    points = [point | {"moisture": "30 %"} for point in curve.current.fields["points"]][:1]
    entry.revise(world.technician, curve, curve.version, curve.current.fields | {"points": points})
    project_setup.change_project(world.owner, world.project, {"layers": {"embankment": {"required": "100 %"}}})
    task, content = exported(world, format="csv", method="nuclear-soil", columns="id,PR=percent_compaction,verdict")
    assert (table(content), task.outcome["warnings"]) == ([{"id": "1", "PR": "98.2", "verdict": "pass"}], [])


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
def test_a_result_that_no_longer_comes_out_is_not_passed_off_as_the_signed_one(world, kind):
    world.curve()
    revision = world.enter(gauge_test()).current
    revision.result["results"]["percent_compaction"]["value"] = "98.1"
    Revision.objects.filter(pk=revision.pk).update(result=revision.result)
    task, content = exported(world, format=kind, method="nuclear-soil")
    if kind == "xlsx":
        content = str([list(page.values) for page in openpyxl.load_workbook(io.BytesIO(content))]).encode()
    assert b"percent_compaction 98.1" in content
    assert b"98.2" not in content
    assert "1 (embankment)" in task.outcome["warnings"][0]


def written_as_csv(project):
    return exporting.write(io.BytesIO(), "csv", project, project.records.all(), progress=tasks.Progress(Task()))


def test_every_method_comes_out_again_as_it_was_stored(world):
    examples = [example(method, id=f"E-{at}") for at, method in enumerate(method_ids())]
    imported(world, "job.json", as_json(*highway(40)))
    imported(world, "examples.json", as_json(*examples), project=world.book)
    assert world.book.records.count() > len(examples) - 5
    for project in (world.project, world.book):
        assert written_as_csv(project).changed == []


def test_the_queries_of_an_export_do_not_grow_with_its_rows(world):
    world.curve()
    counts = []
    for more in (1, 1, 8):
        for _ in range(more):
            world.enter(gauge_test())
        with CaptureQueriesContext(connection) as queries:
            written_as_csv(world.project)
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_the_mark_spares_what_changed_after_the_export_and_a_revision_clears_it(world):
    world.curve()
    first, second = world.enter(gauge_test()), world.enter(gauge_test())
    choice = {"format": "csv", "method": "nuclear-soil", "entered": "no"}
    task, _ = exported(world, **choice)
    entry.revise(world.technician, second, second.version, gauge_test(lift="4"))
    world.enter(gauge_test())
    world.browser(world.engineer).post(
        reverse("mark", args=[world.project.pk]), task.outcome["mark"] | {"action": "mark"}
    )
    assert world.project.events.latest("position").facts["revisions"] == [str(first.current_id)]
    assert [row["id"] for row in table(exported(world, **choice)[1])] == ["2", "3"]
    entry.revise(world.technician, first, first.version, gauge_test(lift="4"))
    assert len(table(exported(world, **choice)[1])) == 3
    with pytest.raises(Forbidden):
        agency_mark.mark_entered(world.client, world.project, world.project.records.all(), 99)


def unzipped(world, folder, user=None):
    task, content = exported(world, user, action="everything")
    zipfile.ZipFile(io.BytesIO(content)).extractall(folder)
    return task


def lines(path: Path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_everything_reads_back_to_the_same_verdicts(world, tmp_path, capsys):
    assert set(imported(world, "job.json", as_json(*highway(40))).outcome["tally"]) == {"new"}
    project_setup.change_project(world.owner, world.project, {"layers": {"embankment": {"required": "100 %"}}})
    library = world.curve(world.book)
    strict = world.enter(gauge_test(curve=library.number))
    void = world.enter(gauge_test(curve="none"))
    entry.void(world.engineer, void, void.version, "Entered twice.")
    notes.attach(world.engineer, strict, "..\\..\\a.pdf", b"%PDF-1.7")
    notes.remark(world.engineer, strict, "Soft.")
    world.project.refresh_from_db()
    assert unzipped(world, tmp_path).outcome["warnings"] == []

    profile = str(tmp_path / world.project.rules.name)
    assert main(["calc", str(tmp_path / "records.json"), "--json"]) == 0
    read = {t["record"]["extra"]["logbook_id"]: t["verdict"] for t in json.loads(capsys.readouterr().out)["tests"]}
    assert read == {str(each.pk): each.verdict for each in Record.objects.exclude(pk=void.pk)}
    assert read[str(strict.pk)] == "fail"
    main(["accept", str(tmp_path / "records.json"), "--profile", profile, "--json"])
    assert json.loads(capsys.readouterr().out)["sections"] == state_of(world.project).to_dict()["sections"]

    assert str(void.pk) in {each["record"] for each in lines(tmp_path / "history/revisions.jsonl")}
    assert lines(tmp_path / "history/chain.jsonl")[-1]["hash"] == world.project.head
    assert lines(tmp_path / "history/remarks.jsonl")[0]["text"] == "Soft."
    (attached,) = lines(tmp_path / "history/attachments.jsonl")
    assert ((tmp_path / attached["file"]).read_bytes(), "\\" in attached["file"]) == (b"%PDF-1.7", False)


def test_everything_names_a_test_that_will_not_read_back(world, tmp_path):
    world.enter(gauge_test())
    world.curve()
    unzipped(world, tmp_path)
    assert "1 (embankment), stored as pending and read back as pass" in (tmp_path / "README.txt").read_text()


def test_a_client_exports_no_draft_and_nothing_of_the_firms_book(world, tmp_path):
    library = world.curve(world.book, remarks="Private")
    world.enter(gauge_test(curve=library.number))
    draft = world.enter(gauge_test(curve=library.number, remarks="Private"), submit=False)
    notes.remark(world.technician, draft, "Private")
    unzipped(world, tmp_path, world.client)
    assert not any(b"Private" in path.read_bytes() for path in tmp_path.rglob("*.*"))
    assert [row["verdict"] for row in table(exported(world, world.client, format="csv", references="on")[1])] == [
        "pass"
    ]
