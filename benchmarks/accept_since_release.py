"""`accept` on a synthetic highway of 10,000 density tests, against release 0.1.0. It needs Linux and a git clone."""

import sys
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory

from earlier_release import released_source, sheepsfoot_in
from timing import ROOT, begin, measure, python, report

begin()
with TemporaryDirectory() as name:
    job, sources = Path(name) / "highway", (ROOT / "src", released_source(Path(name)))
    measure(python(ROOT / "examples/make_highway.py", "--size", "10000", "--folder", job), runs=1)
    arguments: list[str | Path] = ["accept", *sorted(job.iterdir()), "--profile", "ncdot", "--out", f"{job}.json"]
    runs = int(sys.argv[1]) if sys.argv[1:] else 3
    now, then = measure(
        *(sheepsfoot_in(each, *arguments) for each in sources), runs=runs, best=attrgetter("cpu_seconds")
    )
    report("CPU time / that of 0.1.0", now.cpu_seconds, then.cpu_seconds, 0.5)
    report("Peak memory / that of 0.1.0", now.megabytes, then.megabytes, 1, "MB")
