"""Set Sheepsfoot up in .venv, then run `demo`, `test` or any sheepsfoot command. It needs only Python."""

import hashlib
import os
import re
import signal
import sqlite3
import subprocess
import sys
import sysconfig
import venv
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
MODULES = "sheepsfoot axes cryptography django ninja PIL pypdfium2 segno typst tzlocal waitress whitenoise xlrd"
MODULES += " xlsxwriter xstatic"
DOWNLOADS = "https://www.python.org/downloads/"
USAGE = """\
python run.py start      open your own logbook in a browser, as a double click on "Start Sheepsfoot" does
python run.py demo       open the logbook on a synthetic project; it takes --port, --no-browser and more
python run.py test       run the tests; --quick leaves out the slow ones, and other arguments go to pytest
python run.py COMMAND    any sheepsfoot command, such as: python run.py calc examples/proctor.toml"""


def set_up(extra: str = "") -> None:
    """Install once, and again when the dependencies change, the checkout moves or a part goes missing."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{name}" for name in {"base", extra or "base"}]

    def is_done() -> bool:
        return all(stamp.exists() and stamp.read_bytes() == wanted.encode() for stamp in stamps) and is_whole()

    if is_done():
        return
    print("Setting up in .venv. This happens once, and can take a few minutes.", file=sys.stderr, flush=True)
    # An empty database is a file lock that works on every system. A second double click waits here.
    with closing(sqlite3.connect(ROOT / ".venv.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if is_done():
            return
        # pip takes a package for installed even if its files are gone, so the second try starts afresh.
        for is_afresh in (not is_ours(), True):
            if is_afresh:
                make_venv()
            install(extra)
            if is_whole():
                break
        else:
            sys.exit(f"Sheepsfoot was installed, but Python cannot find it in {VENV}. Run this again.")
        for stamp in stamps:
            stamp.write_text(wanted, "ascii")


def holds(code: str) -> bool:
    try:
        return not subprocess.run([PYTHON, "-P", "-c", code], input=b"", capture_output=True).returncode
    except OSError:
        return False


def is_whole() -> bool:
    return holds(f"import importlib.util as u; assert all(map(u.find_spec, {MODULES.split()}))")


def is_ours() -> bool:
    """Not if an earlier Python made it, which may be the one that could not install."""
    this = (sys.version_info[:2], sysconfig.get_platform())
    return holds(f"import pip, sys, sysconfig; assert (sys.version_info[:2], sysconfig.get_platform()) == {this}")


def make_venv() -> None:
    try:
        venv.create(VENV, with_pip=True, clear=True)
    except PermissionError as error:
        sys.exit(f"{error.filename} cannot be replaced. Close any logbook that is running, and run this again.")
    except (OSError, subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv and run this again.")


def install(extra: str) -> None:
    """From wheels alone, so that pip takes an earlier release before one that needs a compiler."""
    options = ["--disable-pip-version-check", "--no-input", "--only-binary", ":all:"]
    command = [str(PYTHON), "-m", "pip", "install", *options, "--editable", f".[{extra}]" if extra else "."]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    ran = subprocess.run(command, cwd=ROOT, env=environment, input=b"", capture_output=True)
    if ran.returncode:
        said = (ran.stdout + ran.stderr).decode("utf-8", "replace")
        print(*(line[:300] for line in said.splitlines()[-12:]), sep="\n", file=sys.stderr)
        sys.exit(f"\n{why_not_installed(said, sysconfig.get_platform())}")
    # The path is written in UTF-8, and Python 3.11 on Windows reads it in another encoding. A relative one is ASCII.
    for file in VENV.glob("Lib/site-packages/*sheepsfoot*.pth"):
        file.write_text(os.path.relpath(ROOT / "src", file.parent), "ascii")


def why_not_installed(said: str, platform: str) -> str:
    """From what pip said."""
    if re.search(r"Retrying \(|Could not fetch URL|ConnectionError|ProxyError|SSLError|timed out", said):
        return "The packages could not be downloaded. Check the internet connection, and run this again."
    if "No space left" in said or "not enough space" in said:
        return "The disk is full. Make room for 500 MB, and run this again."
    if "Long Path" in said:
        return "This folder's path is too long for Windows. Move it to a short one, such as C:\\Sheepsfoot."
    missing = re.search(r"No matching distribution found for ([\w.-]+)|no matching distributions.*\n\s+([\w.-]+)", said)
    if not missing:
        return "The install failed, and the lines above say why. Put that right, and run this again."
    if platform in ("win-arm64", "win32"):
        fix = (
            f'Uninstall this Python, and install the "Windows installer (64-bit)" from {DOWNLOADS}windows/.'
            " It runs on ARM computers with Windows 11 too."
        )
    else:
        fix = f"Install the release of Python before the newest from {DOWNLOADS}, in place of this one."
        fix += " A Mac also needs macOS 11 or later." * platform.startswith("macosx")
    which = "Python {}.{}".format(*sys.version_info) + f" on {platform}"
    return f"The package {missing[1] or missing[2]} has no ready-made build for {which}. {fix} Then run this again."


def own_logbook() -> list[str]:
    """Outside this folder, which an upgrade replaces, unless the logbook is here already."""
    home, here = Path.home() / "sheepsfoot-data", ROOT / "sheepsfoot-data"
    folder = os.environ.get("SHEEPSFOOT_DATA") or (here if here.exists() and not home.exists() else home)
    return ["serve", "--open", "--data", str(folder)]


def python(*arguments: str, cwd: Path = ROOT) -> int:
    with subprocess.Popen([PYTHON, *arguments], cwd=cwd) as child:
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        try:
            return child.wait()
        except KeyboardInterrupt:
            # Ctrl+C reached it too. A server needs a moment to finish its requests and clear up.
            child.wait()
            raise


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python must get this far to be told
        sys.exit(f"Sheepsfoot needs Python 3.11 or later. Get it from {DOWNLOADS}")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(USAGE)
        return 0
    try:
        set_up("test" if arguments[0] == "test" else "")
    except (OSError, sqlite3.Error) as error:
        sys.exit(f"Sheepsfoot cannot set itself up in {ROOT} ({error}). Move that folder to one of your own.")
    if arguments[0] == "start":
        arguments = [*own_logbook(), *arguments[1:]]
    if arguments[0] == "test":
        return python("-m", "pytest", *arguments[1:])
    return python("-m", "sheepsfoot", *arguments, cwd=Path.cwd())


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
