"""run.py and the Mac's double click. windows.py tries Windows' own."""

import os
import shutil
import socket
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import run
from tests.support import ROOT
from tests.web.serving.test_faults import until
from tests.web.serving.test_serving import COMMAND, NEW, Browser

MAC = "Start Sheepsfoot.command"
with_a_shell = pytest.mark.skipif(os.name == "nt", reason="Windows has no sh")


def test_every_dependency_is_looked_for_before_a_start():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    given_by = packages_distributions()
    looked_for = {name.lower() for module in run.MODULES.split() for name in given_by.get(module, ())}
    assert {each.partition(">")[0].lower() for each in wanted} <= looked_for


@pytest.mark.slow
def test_a_missing_wheel_is_named_and_only_a_lost_connection_is_blamed(tmp_path):
    def said(*source):
        own = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        command = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check", "download", *source]
        ran = subprocess.run(
            [*command, "--retries", "1", "--only-binary", ":all:", "typst>=0.15"],
            cwd=tmp_path,
            env=own | {"PIP_CONFIG_FILE": os.devnull},
            capture_output=True,
            encoding="utf-8",
        )
        return ran.stdout + ran.stderr

    (tmp_path / "typst-0.15.0.tar.gz").touch()
    advice = run.why_not_installed(said("--no-index", "--find-links", "."), "win-arm64")
    assert "package typst" in advice and "Windows installer (64-bit)" in advice and "connection" not in advice
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        unreached = said("--index-url", f"http://127.0.0.1:{deaf.getsockname()[1]}/")
    assert "internet connection" in run.why_not_installed(unreached, "win-arm64")


def test_the_logbook_is_kept_outside_the_program_unless_it_is_there_already(tmp_path, monkeypatch):
    monkeypatch.delenv("SHEEPSFOOT_DATA", raising=False)
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    assert run.own_logbook()[-1] == str(tmp_path / "home" / "sheepsfoot-data")
    (tmp_path / "sheepsfoot-data").mkdir()
    assert run.own_logbook()[-1] == str(tmp_path / "sheepsfoot-data")


@with_a_shell
@pytest.mark.parametrize(("status", "waits"), [(0, False), (2, True)])
def test_the_macs_window_waits_only_after_an_error(tmp_path, status, waits):
    (folder := tmp_path / "José's (new)").mkdir()
    shutil.copy(ROOT / MAC, folder)
    (folder / "run.py").write_text(f"import sys; print(sys.argv[1:]); sys.exit({status})", "ascii")
    path = {"PATH": f"{Path(sys.executable).parent}:{os.defpath}"}
    ran = subprocess.run([folder / MAC], input="\n", capture_output=True, encoding="utf-8", env=path)
    assert ("['start']" in ran.stdout, "Press Return" in ran.stdout, bool(ran.returncode)) == (True, waits, waits)


@pytest.mark.skipif(sys.platform != "linux", reason="a Mac's Python is found wherever the path leads")
def test_a_mac_with_no_python_is_told_where_to_get_it(tmp_path):
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    ran = subprocess.run([ROOT / MAC], input="\n", capture_output=True, encoding="utf-8", env={"PATH": str(tmp_path)})
    assert ran.returncode == 1 and "python.org" in ran.stdout and "Press Return" in ran.stdout


@with_a_shell
@pytest.mark.slow
def test_it_opens_beside_another_program_and_a_second_start_only_opens_it(tmp_path):
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" >> "$0.txt"\n', "ascii")
    browser.chmod(0o700)
    (opened := tmp_path / "browser.txt").touch()
    (data := tmp_path / "data").mkdir()
    (data / "open-at").write_text("http://127.0.0.1:1", "ascii")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SHEEPSFOOT_")}
    environment["BROWSER"] = str(browser)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*COMMAND, "serve", "--open", "--data", data, "--port", str(taken.getsockname()[1])]
        both = [subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) for _ in range(2)]
        try:
            until(lambda: len(opened.read_text("ascii").split()) == 2 and any(each.poll() == 0 for each in both))
            [link] = set(opened.read_text("ascii").split())
            assert "New project" in Browser().submit(link, firm="Soils", name="Engineer", username="first", **NEW)
            subprocess.run(command, env=environment, check=True, timeout=120, stdout=subprocess.DEVNULL)
            assert opened.read_text("ascii").split()[2:] == [link.partition("setup/")[0]]
        finally:
            for each in both:
                each.terminate()
                each.wait()
