"""Sheepsfoot from its install to a restore, on Windows. It exits with 1 on any fault. wine.py runs it from Linux."""

import csv
import ctypes
import hashlib
import io
import json
import re
import shutil
import socket
import ssl
import subprocess
import sys
import time
import traceback
import zipfile
from contextlib import ExitStack, closing
from functools import partial
from http.client import HTTPConnection, HTTPSConnection

from windows_user import ENVIRONMENT, PYTHON, ROOT, RUN, SHEEPSFOOT, WORK, Browser, run, sheepsfoot, until, window

EXAMPLES = ROOT / "examples"
DAY = [EXAMPLES / "proctor.toml", EXAMPLES / "day.csv"]
DOUBLE_CLICK = f'cmd /s /c ""{ROOT / "Start Sheepsfoot.cmd"}""'
PASSWORD = "a synthetic password"


def check_a_double_click_with_no_python():
    with window(DOUBLE_CLICK, PATH=r"C:\Windows\System32") as opened:
        opened.wait_for("python.org")
        opened.wait_for("Press any key")
        assert opened.status() == 1


def check_two_double_clicks():
    (browser := WORK / "browser.cmd").write_text('@echo %*>>"%~dp0opened.txt"\n', "ascii")
    (opened := WORK / "opened.txt").touch()
    with window(DOUBLE_CLICK, BROWSER=str(browser)) as first:
        address = first.wait_for(r"The logbook is at (\S+)")
        until(lambda: opened.read_text("ascii").strip(), 60)
        user = Browser(opened.read_text("ascii").strip())
        assert "Set up the logbook" in user.open()
        typed = {"firm": "Peña Soils", "name": "Engineer", "username": "first", "password": PASSWORD, "again": PASSWORD}
        assert "New project" in user.send(**typed)
        with window(DOUBLE_CLICK, BROWSER=str(browser)) as second:
            assert second.status() == 0 and "running already" in second.said
        assert opened.read_text("ascii").split()[1:] == [address]
    assert (WORK / "sheepsfoot-data" / "logbook.sqlite3").exists()
    # Closing the window left the lock free, and lost nothing.
    with window(DOUBLE_CLICK, BROWSER=str(browser)) as again:
        user = Browser(again.wait_for(r"The logbook is at (\S+)"))
        user.open()
        assert "New project" in user.send(username="first", password=PASSWORD)


def check_a_broken_install_is_mended():
    run(*RUN, "--version")
    [file] = ROOT.glob(".venv/Lib/site-packages/*sheepsfoot*.pth")
    file.write_text(str(ROOT / "moved"), "utf-8")
    assert "Setting up" in run(*RUN, "--version")
    assert "Setting up" not in run(*RUN, "--version")


def check_the_main_job():
    """126.5 pcf at 13.4 % is 111.6 pcf dry, and 120.2 pcf at 12.3 % is 107.0 pcf."""
    said = sheepsfoot("calc", *DAY)
    assert re.search(r"111\.6 +13\.4 .* pass\n.*107\.0 +12\.3 .* FAIL", said), said
    for kind, start in (("pdf", b"%PDF"), ("xlsx", b"PK"), ("ags", b'"GROUP"'), ("csv", b""), ("json", b"{")):
        sheepsfoot("calc", *DAY, "--out", out := WORK / f"día.{kind}")
        assert out.read_bytes().startswith(start) and (kind == "xlsx" or b"\r\r\n" not in out.read_bytes()[:2000])
    for kind in ("xlsx", "csv", "json"):
        tests = json.loads(sheepsfoot("calc", WORK / f"día.{kind}", "--json"))["tests"]
        verdicts = {each["id"]: each["verdict"] for each in tests}
        assert [verdicts[name] for name in ("1", "2", "2A")] == ["pass", "fail", "pass"]
    said = sheepsfoot("accept", EXAMPLES / "highway" / "*", "--profile", "ncdot", "--out", WORK / "job.pdf")
    assert "open failures (3)" in said, said
    assert (WORK / "job.pdf").read_bytes().startswith(b"%PDF")
    sheepsfoot("selftest")


def check_a_workbook_that_is_open_in_excel():
    (folder := WORK / "open").mkdir()
    sheepsfoot("calc", *DAY, "--out", book := folder / "log.xlsx")
    (folder / "~$log.xlsx").write_bytes(b"\x04User".ljust(165))
    with book.open("rb"):
        assert "111.6" in sheepsfoot("calc", folder / "*.xlsx")
        assert "close it in other programs" in sheepsfoot("calc", *DAY, "--out", book, status=2)
    assert len(list(folder.iterdir())) == 2


def check_a_closed_pipe():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*SHEEPSFOOT, "calc", *DAY, "--json"], env=ENVIRONMENT, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def check_the_limits_of_files():
    (WORK / "key.toml").write_text(".".join("a" * 20_000) + " = 1\n", "ascii")
    assert "parts joined by dots" in sheepsfoot("calc", "key.toml", status=2)
    with (WORK / "long.csv").open("w", encoding="utf-8", newline="") as file:
        remarks = (("A", "x" * 40_000), ("B", "x" * 140_000), ("C", "1½ in rock"))
        rows = [["moisture", name, "550.0", "500.0", remark] for name, remark in remarks]
        csv.writer(file).writerows([["method", "id", "wet (g)", "dry (g)", "remarks"], *rows])
    assert "row 3: The cell in column E" in sheepsfoot("calc", "long.csv", "--out", "long.xlsx", status=2)
    with zipfile.ZipFile(WORK / "long.xlsx") as book:
        written = b"".join(map(book.read, book.namelist())).decode()
    assert re.search(r"x \[Cut short", written) and "1½ in rock" in written
    sheepsfoot("calc", "long.csv", "--out", "long.ags", status=2)
    assert b"1 1/2 in rock" in (WORK / "long.ags").read_bytes()


def check_the_demo_an_import_a_close_out_a_backup_and_a_restore():
    with window([*RUN, "demo", "--no-browser", "--port", "0", "--data", "demo"]) as demo:
        user = Browser(demo.wait_for(r"The demonstration is at (\S+)"))
        user.open()
        assert "Demonstration" in user.send(username="engineer", password="demonstration")
        assert "3 failures are open" in user.open("/projects/2/")
        plan = user.open("/projects/3/plan/")
        assert "Lift 4: 4 owed" in plan
        # Windows' registry can say otherwise, and a browser then runs no script.
        user.fetch(re.search(r'src="(/static/[^"]+\.js)"', plan)[1])
        assert user.kind == "text/javascript"
        import_a_log(user)
        for kind, start in (("xlsx", b"PK"), ("ags", b'"GROUP"')):
            user.send("/projects/3/transfer/export/", format=kind)
            assert user.download(user.when_finished()).startswith(start)
        package = close_out(user)
        sheepsfoot("backup", "--data", "demo", "--out", "copia de José.tar")
        chains = sheepsfoot("verify", "--data", "demo")
    assert "Restored" in sheepsfoot("restore", "copia de José.tar", "--data", "restored")
    assert chains.count("intact") == 3 and sheepsfoot("verify", "--data", "restored") == chains
    assert any(file.read_bytes() == package for file in WORK.glob("restored/files/*/*"))


def import_a_log(user):
    """Long enough to be given a process of its own."""
    headings = "method,layer,location,max_dry_density (pcf),dry_density (pcf),moisture (%)\r\n"
    rows = "".join(f"field-density,embankment,Peña Blvd {n},113.6,111.6,13.4\r\n" for n in range(200))
    user.upload("/projects/2/transfer/upload/", "año.csv", (headings + rows).encode("cp1252"))
    user.send(action="import")
    assert "Added 200 tests" in user.when_finished()
    assert "Peña Blvd 199" in (log := user.open("/projects/2/log/?q=Blvd+199")) and "98.2" in log


def close_out(user):
    user.send("/projects/3/reports/close-out/", statement="A synthetic statement for Peña Blvd.")
    package = user.download(user.when_finished())
    with zipfile.ZipFile(io.BytesIO(package)) as parts:
        listed = [line.split("  ") for line in parts.read("SHA256SUMS").decode().splitlines()]
        assert {name.rpartition(".")[2] for _, name in listed} >= {"pdf", "xlsx", "ags"}
        assert all(hashlib.sha256(parts.read(name)).hexdigest() == digest for digest, name in listed)
    return package


def under_load(connect, *options):
    with window([*SHEEPSFOOT, "serve", "--port", "0", "--data", "load", *options]) as server, ExitStack() as kept:
        connect = partial(connect, "127.0.0.1", int(server.wait_for(r"The logbook is at \S+:(\d+)/")), timeout=60)
        connections = [kept.enter_context(closing(connect())) for _ in range(500)]
        # A connection that was dropped would fail when it is asked again.
        for each in connections + connections[-50::10]:
            each.request("GET", "/healthz")
            assert b'"ok"' in each.getresponse().read()
        with closing(connect()) as another:
            another.request("POST", "/login/", [bytes(1 << 20)] * 120, {"Content-Length": str(120 << 20)})
            assert b"at most 25 MB" in another.getresponse().read()


def check_500_connections_and_a_huge_upload():
    under_load(HTTPConnection)


def check_the_same_under_https():
    under_load(partial(HTTPSConnection, context=ssl._create_unverified_context()), "--https")


def check_a_busy_port_and_the_time_zone():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in sheepsfoot("serve", "--data", "load", "--port", taken.getsockname()[1], status=2)
    code = "from sheepsfoot.web import startup; startup.configure(None); from django.utils import timezone as t"
    offset = run(PYTHON, "-c", f"{code}; print(t.localtime().utcoffset().total_seconds())")
    local, universal = (ctypes.c_ushort * 8)(), (ctypes.c_ushort * 8)()
    ctypes.windll.kernel32.GetLocalTime(local)
    ctypes.windll.kernel32.GetSystemTime(universal)
    # The fifth is the hour.
    assert float(offset) / 3600 % 24 == (local[4] - universal[4]) % 24, (offset, local[4], universal[4])


def check_a_child_process_ends_when_stuck_and_with_its_server():
    """Windows lets nobody delete the file until the process that has it open has ended."""
    hold = "file = open('held', 'w'); import time; time.sleep(3600)"
    code = "import functools, sheepsfoot.web.background.child_process as c; c.BRIEF = {}\n"
    code += f"try: c.result_of(functools.partial(exec, {hold!r}, dict()))\nexcept ChildProcessError as e: print(e)"
    code += "; input()"

    def is_freed():
        try:
            (WORK / "held").unlink()
        except PermissionError:
            return False
        return True

    with window([PYTHON, "-uc", code.format(15)]) as parent:
        parent.wait_for("was stopped")
        until(is_freed, 30)
    with window([PYTHON, "-uc", code.format(3600)]) as parent:
        until((WORK / "held").exists)
        assert not is_freed()
        parent.process.kill()
        until(is_freed, 30)


def main(words):
    sys.stdout.reconfigure(encoding="utf-8")
    print(f"Python {sys.version.split()[0]} on {sys.platform}, in {ROOT}")
    checks = {name.removeprefix("check_"): each for name, each in globals().items() if name.startswith("check_")}
    if words:
        checks = {name: each for name, each in checks.items() if any(word in name for word in words)}
        run(*RUN, "--version")
    faults = 0
    for name, check in checks.items():
        began, outcome = time.monotonic(), "ok"
        try:
            check()
        except Exception:
            traceback.print_exc(file=sys.stdout)
            faults, outcome = faults + 1, "FAULT"
        print(f"{outcome:5} {time.monotonic() - began:4.0f} s  {name.replace('_', ' ')}")
    shutil.rmtree(WORK, ignore_errors=True)
    print(f"Faults: {faults} in {len(checks)} checks")
    return 1 if faults or not checks else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
