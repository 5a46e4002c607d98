"""Make this release's folder of stored things, which every later release must open. Run it once, at a release."""

import gzip
import io
import json
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import sheepsfoot
from sheepsfoot.methods import all_methods
from sheepsfoot.reports.typeset import TEMPLATES
from sheepsfoot.web.startup import prepare

HERE = Path(__file__).parent
FOLDER = HERE / sheepsfoot.__version__


def keep_records():
    examples = [(method.id, each) for method in all_methods() for each in method.examples if not each.references]
    records = [{"method": method, **each.fields, "id": f"X{at}"} for at, (method, each) in enumerate(examples, 1)]
    published = {record["id"]: dict(each.published) for record, (_, each) in zip(records, examples, strict=True)}
    for name, content in (("records", records), ("published", published)):
        (FOLDER / f"{name}.json").write_text(json.dumps(content, default=str), "utf-8")
    for kind in ("json", "csv", "xlsx", "ags"):
        sheepsfoot.calc_all(records).write(FOLDER / f"results.{kind}")


def fill_the_other_tables(world):
    """So that a later migration meets a row of every kind."""
    from sheepsfoot.files.tables.mapping import read_mapping
    from sheepsfoot.web.background import judging
    from sheepsfoot.web.services.firm import firm_records, tokens
    from sheepsfoot.web.services.projects import planning
    from sheepsfoot.web.services.reports import days, sharing
    from sheepsfoot.web.services.samples import changing
    from sheepsfoot.web.services.transfer import uploads
    from tests.support import example

    firm_records.save_letterhead(world.owner, {"name": "Synthetic Testing"})
    firm_records.save_equipment(world.engineer, None, {"name": "Gauge 1", "moisture_offset": "-0.8"})
    changing.save_sample(world.technician, None, {"name": "S-1", "material": "Red clay"})
    world.approve(world.curve(world.book), world.enter(example("calibration"), world.engineer, world.book))
    days.write(world.technician, world.project, date(2026, 4, 9), 0, {"narrative": "A synthetic narrative"})
    stretch = {"begin": "10+00", "end": "20+00", "width": "50 ft", "seed": "1"}
    planning.plan_sites(world.technician, world.project, "ncdot", stretch, "embankment", "3")
    uploads.save_mapping(world.technician, world.project, "Theirs", read_mapping(FOLDER / "mapping.toml"))
    sharing.share(world.engineer, world.project.reports.get(), "http://localhost")
    judging.judge_now(world.project.pk)
    # It opens this synthetic logbook, and nothing else.
    (FOLDER / "token.txt").write_text(tokens.create(world.technician, "Stored"), "ascii")


def keep_logbook(data):
    prepare(data)
    from django.db import connection
    from PIL import Image

    from sheepsfoot.web.services.records import entry, notes
    from sheepsfoot.web.services.reports import issuing
    from tests.compatibility import building_site
    from tests.web.world import World, gauge_test

    world = World()
    tests = [world.curve(), world.enter(gauge_test("120.0 pcf")), world.enter(gauge_test(retest_of="1"))]
    world.approve(*tests)
    world.approve(
        entry.revise(
            world.technician, tests[2], tests[2].version, gauge_test("127.0 pcf", retest_of="1"), reason="Misread"
        )
    )
    entry.void(world.engineer, misfiled := world.enter(gauge_test()), misfiled.version, "Entered twice")
    Image.new("RGB", (8, 8)).save(photo := io.BytesIO(), "PNG")
    notes.attach(world.technician, tests[1], "photo.png", photo.getvalue())
    notes.remark(world.engineer, tests[1], "Synthetic remark")
    issuing.of_day(world.engineer, world.project, date(2026, 4, 8), "http://localhost")
    building_site.build(world)
    fill_the_other_tables(world)
    connection.cursor().execute("VACUUM")
    connection.close()
    subprocess.run(
        [sys.executable, "-m", "sheepsfoot", "backup", "--data", data, "--out", FOLDER / "backup.tar"], check=True
    )
    (FOLDER / "logbook.sqlite3.gz").write_bytes(gzip.compress((data / "logbook.sqlite3").read_bytes()))
    shutil.copytree(data / "files", FOLDER / "files")


if __name__ == "__main__":
    sys.path.insert(0, str(HERE.parents[1]))
    if (FOLDER / "backup.tar").exists():
        sys.exit(f"{FOLDER.name} is kept already, and must not change. Raise the version first.")
    FOLDER.mkdir(exist_ok=True)
    for name in ("profile.toml", "mapping.toml", "log.csv", "letterhead.toml", "details.toml", "job.csv", "job.toml"):
        if not (FOLDER / name).exists():
            shutil.copy(HERE / "0.1.0" / name, FOLDER)
    shutil.copytree(TEMPLATES, FOLDER / "templates")
    keep_records()
    with TemporaryDirectory() as data:
        keep_logbook(Path(data))
