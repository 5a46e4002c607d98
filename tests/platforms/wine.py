"""Run windows.py under Wine, with Windows' own Python and wheels, in a copy of this checkout at C:\\Users\\José.

It needs micromamba, and Debian's wine, wine64 and binutils-mingw-w64-x86-64. Its downloads are kept for the next run.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LINKER = "x86_64-w64-mingw32-ld"
PROGRAMS = {"wine": "wine wine64", LINKER: "binutils-mingw-w64-x86-64", "git": "git", "micromamba": ""}
# pip judges a package's markers by the system that it runs on, so what only Windows needs is named here.
ALSO = ["editables", "tzdata"]
FORWARDER = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"


def windows_python(cache: Path, version: str) -> Path:
    folder = cache / f"python-{version}"
    if not (whole := folder / "downloaded").exists():
        shutil.rmtree(folder, ignore_errors=True)
        source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
        subprocess.run(["micromamba", "create", "-qy", "--prefix", folder, *source, f"python={version}"], check=True)
        # Wine 8 cannot answer this module, and Python does without it.
        (folder / "DLLs" / "_wmi.pyd").unlink(missing_ok=True)
        whole.touch()
    return folder


def wheels(cache: Path, version: str) -> Path:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wanted = [*project["project"]["dependencies"], *project["build-system"]["requires"], *ALSO]
    folder = cache / f"wheels-{version}"
    if not (listed := folder / "wanted.txt").exists() or listed.read_text("utf-8") != "\n".join(wanted):
        shutil.rmtree(folder, ignore_errors=True)
        target = ["--platform", "win_amd64", "--python-version", version, "--only-binary", ":all:"]
        subprocess.run([sys.executable, "-m", "pip", "download", "-qq", "--dest", folder, *target, *wanted], check=True)
        listed.write_text("\n".join(wanted), "utf-8")
    return folder


def make_windows(drive: Path, environment: dict[str, str]) -> None:
    subprocess.run(["wineboot", "--init"], env=environment, check=True, capture_output=True)
    # Packages written in Rust need this one function, which Wine 8 has under an older name.
    if not (library := drive / "windows" / "system32" / "bcryptprimitives.dll").exists():
        (exports := drive / "forwarder.def").write_text(FORWARDER, "ascii")
        subprocess.run([LINKER, "--shared", "--entry=0", "-o", library, exports], check=True)


def copy_checkout(to: Path) -> None:
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, encoding="utf-8").split("\0"):
        if (ROOT / name).is_file():
            (to / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, to / name)


def on_windows(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", help="run only the checks whose names hold one of these words")
    parser.add_argument("--python", default="3.11", metavar="VERSION")
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache" / "sheepsfoot-wine", metavar="DIR")
    given, began = parser.parse_args(), time.monotonic()
    for program, packages in PROGRAMS.items():
        if not shutil.which(program):
            sys.exit(f"{program} is absent. " + (f"On Debian: apt install {packages}" if packages else "Install it."))
    cache = given.cache.resolve()
    python, downloaded = windows_python(cache, given.python), wheels(cache, given.python)
    with tempfile.TemporaryDirectory(prefix="sheepsfoot-wine-") as prefix:
        drive = Path(prefix, "drive_c")
        environment = {name: os.environ[name] for name in ("PATH", "HOME")} | {
            "LANG": "C.UTF-8",
            "TZ": "America/Denver",
            "USER": "José",
            "WINEPREFIX": prefix,
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe=",
            "WINEPATH": f"{on_windows(python)};{on_windows(python / 'Library' / 'bin')}",
            "PIP_COMPILE": "0",
            "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": f"file:///Z:{downloaded.as_uri().removeprefix('file://')}",
        }
        try:
            make_windows(drive, environment)
            copy_checkout(checkout := drive / "users" / "José" / "Soils (new)" / "Sheepsfoot")
            command = ["wine", python / "python.exe", "-u", "tests/platforms/windows.py", *given.checks]
            # Python under Wine cannot use a file or a terminal of Linux as a stream, but can use a pipe.
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            with subprocess.Popen(command, cwd=checkout, env=environment, **pipes) as checks:
                for line in checks.stdout:
                    print(line.decode("utf-8", "replace").rstrip(), flush=True)
                    if line.startswith(b"Faults:"):
                        break
        finally:
            # These end the processes of this run's own Windows, and no others.
            subprocess.run(["wineserver", "--kill"], env=environment)
            subprocess.run(["wineserver", "--wait"], env=environment)
    print(f"It took {time.monotonic() - began:.0f} s.")
    return checks.returncode


if __name__ == "__main__":
    sys.exit(main())
