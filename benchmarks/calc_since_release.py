"""`calc` of 5,000 synthetic tests to JSON and to XLSX, against release 0.1.0. It needs Linux and a git clone."""

from pathlib import Path
from tempfile import TemporaryDirectory

from earlier_release import released_source, sheepsfoot_in
from gauge_log import write_log
from timing import ROOT, begin, measure, python, report

begin()
with TemporaryDirectory() as name:
    folder = Path(name)
    job, sources = folder / "highway", (ROOT / "src", released_source(folder))
    measure(python(ROOT / "examples/make_highway.py", "--size", "5000", "--folder", job), runs=1)
    inputs: dict[str, list[str | Path]] = {
        "A gauge log": [write_log(folder / "log.csv", 5000), "--method", "nuclear-soil"],
        "The highway": [*sorted(job.iterdir()), "--profile", "ncdot"],
    }
    for what, arguments in inputs.items():
        for suffix in ("json", "xlsx"):
            commands = (sheepsfoot_in(each, "calc", *arguments, "--out", folder / f"out.{suffix}") for each in sources)
            now, then = measure(*commands, runs=3)
            report(f"{what} to {suffix.upper()} / 0.1.0", now.seconds, then.seconds, 0.66)
