"""serve, demo, verify and recover, each as a process of its own on loopback."""

import datetime
import http.client
import os
import re
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from http.cookiejar import CookieJar
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

COMMAND = [sys.executable, "-m", "sheepsfoot"]
NEW = {"password": "a long password", "again": "a long password"}


def _environment(more):
    return {name: value for name, value in os.environ.items() if not name.startswith("SHEEPSFOOT_")} | more


def run(*arguments, **environment):
    line = [*COMMAND, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, env=_environment(environment), timeout=120, check=False)


@contextmanager
def running(*arguments, until, **environment):
    line = [*COMMAND, *map(str, arguments), "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, env=_environment(environment)) as process:
        try:
            printed = ""
            while until not in printed:
                said = process.stdout.readline()
                assert said, printed
                printed += said
            yield printed, re.findall(r"http://\S+", printed)
        finally:
            process.terminate()


class Browser:
    def __init__(self):
        self._opener = build_opener(HTTPCookieProcessor(CookieJar()), ProxyHandler({}))

    def get(self, address, data=None):
        with self._opener.open(address, data, timeout=60) as response:
            self.address = response.url
            return response.read().decode()

    def submit(self, address, **typed):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get(address))[1]
        return self.get(self.address, urlencode({"csrfmiddlewaretoken": token, **typed}).encode())


def test_a_first_run_a_restart_and_a_lost_password(tmp_path):
    data, browser = tmp_path / "new" / "data", Browser()
    with running("serve", "--data", data, until="/setup/", TZ="America/Denver") as (printed, (address, setup)):
        assert address.startswith("http://127.0.0.1:") and (os.name == "nt" or "America/Denver" in printed)
        assert "ok" in browser.get(f"{address}healthz")
        assert "New project" in browser.submit(setup, firm="Soils Ltd", name="A. Person", username="first", **NEW)
        with closing(http.client.HTTPConnection(urlsplit(address).netloc)) as connection:
            connection.request("GET", "/login/", headers={"Host": "example.test"})
            assert connection.getresponse().status == 400
    assert os.name == "nt" or (data / "secret-key").stat().st_mode & 0o077 == 0

    before = {file.name: file.read_bytes() for file in data.glob("*") if not file.name.endswith(("-wal", "-shm"))}
    refused = run("demo", "--no-browser", "--port", 0, "--data", data)
    assert refused.returncode == 2 and "real logbook" in refused.stderr
    assert all((data / name).read_bytes() == content for name, content in before.items())

    with running("serve", "--data", data, until="Time zone") as (_, [address]):
        assert "New project" in browser.get(address)
        link = re.search(r"/(password/\S+)", run("recover", "--data", data).stdout)[1]
        assert "Your password is set" in Browser().submit(address + link, **NEW)


def test_what_stops_a_start_is_said_in_a_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = run("serve", "--data", tmp_path / "unmade", "--port", taken.getsockname()[1])
    (tmp_path / "file").write_text("", "ascii")
    for result, words in (
        (busy, "is in use"),
        (run("serve", "--data", tmp_path / "file", "--port", 0), "data folder"),
        (run("verify", "--data", tmp_path / "unmade"), "no logbook"),
        (run("verify", "--data", tmp_path / "unmade", SHEEPSFOOT_SMTP_PORT="mail"), "SHEEPSFOOT_SMTP_PORT"),
    ):
        assert result.returncode == 2 and words in result.stderr and result.stderr.count("\n") == 1
    assert not (tmp_path / "unmade").exists()


def test_the_demonstration_is_current_verifies_and_is_never_served_as_real(tmp_path):
    with running("demo", "--no-browser", "--data", tmp_path, until="client ") as (printed, [address]):
        logins = re.findall(r"^  ([a-z]+) +(\w+)$", printed, re.MULTILINE)
        assert len(logins) == 5
        for name, password in logins:
            browser = Browser()
            assert "Demonstration " in browser.submit(address, username=name, password=password)
        assert "3 failures are open" in browser.get(f"{address}projects/2/")
        site = browser.get(f"{address}projects/3/")
        assert "1 failure is open and 7 are closed" in site and "is under the 98 % required" in site
        # The pad is 124 by 80 ft, and one test is owed for each 2,500 ft².
        assert "4 tests owed" in site and "Building A pad, lift 4" in site
        plan = browser.get(f"{address}projects/3/plan/")
        assert "Lift 4: 4 owed" in plan and "Not on a map" not in plan
        days = [str(datetime.date.today() - datetime.timedelta(each)) for each in (0, 1)]
        assert any(day in browser.get(f"{address}projects/2/log/") for day in days)
        whole = run("verify", "--data", tmp_path)
    assert whole.returncode == 0 and whole.stdout.count("intact") == 3
    assert run("verify", "--data", tmp_path, "--head", whole.stdout.split()[-1]).returncode == 0
    assert run("verify", "--data", tmp_path, "--head", "0" * 64).returncode == 1
    assert "passwords are public" in run("serve", "--data", tmp_path, "--port", 0).stderr
    with closing(sqlite3.connect(tmp_path / "logbook.sqlite3")) as database, database:
        database.execute("UPDATE logbook_record SET verdict = 'pass' WHERE number = '19'")
    altered = run("verify", "--data", tmp_path)
    assert altered.returncode == 1 and "The first is test 19 " in altered.stdout


def test_by_default_the_demonstration_uses_a_temporary_folder_and_leaves_nothing(tmp_path):
    real = {name: str(tmp_path / "real") for name in ("SHEEPSFOOT_DATA", "SHEEPSFOOT_FILES")}
    with running("demo", "--no-browser", until="client ", TMPDIR=str(tmp_path), **real):
        assert [each.name.startswith("sheepsfoot-demo-") for each in tmp_path.iterdir()] == [True]
    assert os.name == "nt" or not list(tmp_path.iterdir())


def test_calc_imports_no_django():
    calc = "sheepsfoot.cli.main(['calc', 'examples/proctor.toml'])"
    code = f"import sys, sheepsfoot.cli; sys.exit({calc} or 'django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0
