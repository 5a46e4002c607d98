"""Release 0.1.0, taken from the git history, so that it can be timed beside today's source."""

import compileall
import subprocess
from pathlib import Path
from shutil import unpack_archive

from timing import ROOT, Command, python

RELEASE = "2d991f7"


def released_source(folder: Path) -> Path:
    archive, release = folder / "release.zip", folder / "release"
    subprocess.run(["git", "archive", "--output", archive, RELEASE, "src"], cwd=ROOT, check=True)
    unpack_archive(archive, release)
    compileall.compile_dir(release, quiet=1)
    return release / "src"


def sheepsfoot_in(source: Path, *arguments: str | Path) -> Command:
    return ["env", f"PYTHONPATH={source}", *python("-m", "sheepsfoot", *arguments)]
