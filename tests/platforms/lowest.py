"""Run the tests with each dependency at the lowest version that pyproject.toml allows.

python tests/platforms/lowest.py            every test
python tests/platforms/lowest.py --quick    a few tests of each dependency's use
python tests/platforms/lowest.py ARGUMENTS  whatever pytest is given

Use the lowest Python that Sheepsfoot allows, since old releases have no wheels for a new one.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
QUICK = [
    "tests/files/test_bad_files.py::test_text_that_a_format_cannot_hold_is_not_garbled_or_cut_in_silence",
    "tests/web/backup/test_backup.py::test_a_restore_gives_back_every_row_file_and_sequence",
    "tests/web/firm/test_accounts.py",
    "tests/web/serving/test_https.py::test_an_upload_far_too_large_is_heard_out_and_told_why",
    "tests/web/sheets/test_files.py",
    "tests/web/test_json_api.py",
]


def pins() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["postgres"]]
    return [re.sub(r">=([\d.]+)[^;]*", r"==\1", each, count=1) for each in wanted]


def main(arguments: list[str]) -> int:
    if unbounded := [each for each in pins() if "==" not in each.partition(";")[0]]:
        sys.exit(f"Give these a lowest version in pyproject.toml: {', '.join(unbounded)}")
    with tempfile.TemporaryDirectory(prefix="sheepsfoot-lowest-") as folder:
        venv.create(folder, with_pip=True)
        python = Path(folder, "Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        install = ["install", "--quiet", "--only-binary", ":all:", "--editable", ".[test]", *pins()]
        print("Installing", ", ".join(pins()), flush=True)
        if status := subprocess.call([python, "-m", "pip", *install], cwd=ROOT):
            return status
        # An old release may use what its own dependencies have since deprecated, which no user sees.
        pytest = [python, "-m", "pytest", "-W", "ignore::DeprecationWarning"]
        return subprocess.call([*pytest, *(QUICK if arguments == ["--quick"] else arguments)], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
