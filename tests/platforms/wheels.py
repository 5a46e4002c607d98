"""Ask the package index whether Sheepsfoot installs with no compiler on each kind of computer."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PYTHONS = ("3.11", "3.14")
PLATFORMS = ("win_amd64", "macosx_11_0_arm64", "macosx_11_0_x86_64")
WITHOUT_TYPST = ("win_arm64", "win32")
"""run.py tells their users to install the 64-bit Python. That is out of date once one of these has every wheel."""


def main() -> int:
    sys.path.insert(0, str(ROOT))
    from run import why_not_installed

    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    faults = 0
    for platform in (*PLATFORMS, *WITHOUT_TYPST):
        for python in PYTHONS:
            with tempfile.TemporaryDirectory() as folder:
                target = ["--only-binary", ":all:", "--platform", platform, "--python-version", python]
                command = [sys.executable, "-m", "pip", "download", "--dest", folder, *target, *wanted]
                ran = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
            said = why_not_installed(ran.stdout + ran.stderr, platform.replace("_", "-")) if ran.returncode else ""
            is_right = "package typst" in said if platform in WITHOUT_TYPST else not said
            print(f"{'ok' if is_right else 'FAULT':5} {platform}, Python {python}: {said or 'every wheel is there'}")
            faults += not is_right
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
