"""What a user of Windows does, with only the standard library: commands, windows left running, and a browser."""

import ctypes
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes.wintypes import HANDLE
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

ROOT = Path(__file__).resolve().parents[2]
WORK = Path(tempfile.mkdtemp(prefix="Peña Blvd "))
RUN = [sys.executable, ROOT / "run.py"]
PYTHON = ROOT / ".venv" / "Scripts" / "python.exe"
SHEEPSFOOT = [PYTHON, "-m", "sheepsfoot"]
_NOT_A_USERS = ("SHEEPSFOOT", "DATABASE", "TZ")
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_A_USERS)}
ENVIRONMENT |= {"SHEEPSFOOT_FETCH_RUNTIME": "no", "USERPROFILE": str(WORK)}
PATIENCE = 600


class Window:
    """A program, with all that it starts."""

    def __init__(self, command: list | str, **variables: str) -> None:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(command, cwd=WORK, env=ENVIRONMENT | variables, **pipes)
        ctypes.windll.kernel32.CreateJobObjectW.restype = HANDLE
        self._job = HANDLE(ctypes.windll.kernel32.CreateJobObjectW(None, None))
        assert ctypes.windll.kernel32.AssignProcessToJobObject(self._job, HANDLE(self.process._handle))
        self.said = ""
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        while piece := self.process.stdout.read1():
            self.said += piece.decode("cp1252", "replace").replace("\r", "")

    def wait_for(self, pattern: str) -> str:
        until(lambda: re.search(pattern, self.said) or not self._reader.is_alive())
        found = re.search(pattern, self.said)
        assert found, f"It did not say {pattern!r}:\n{self.said}"
        return found[found.lastindex or 0]

    def status(self) -> int:
        self.process.stdin.close()
        self._reader.join(PATIENCE)
        return self.process.wait(10)

    def close(self) -> None:
        ctypes.windll.kernel32.TerminateJobObject(self._job, 1)
        self._reader.join(PATIENCE)


@contextmanager
def window(command: list | str, **variables: str) -> Iterator[Window]:
    opened = Window(command, **variables)
    try:
        yield opened
    except Exception as error:
        error.add_note(f"The window said:\n{opened.said[-3000:]}")
        raise
    finally:
        opened.close()
    assert "Traceback" not in opened.said, opened.said[-3000:]


def run(*command: object, status: int = 0) -> str:
    with window(list(map(str, command))) as opened:
        assert opened.status() == status, f"It ended with {opened.process.returncode}."
    return opened.said


def sheepsfoot(*arguments: object, status: int = 0) -> str:
    return run(*SHEEPSFOOT, *arguments, status=status)


def until(holds: Callable[[], object], seconds: int = PATIENCE) -> None:
    ends = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < ends, "It never happened."
        time.sleep(0.5)


class Browser:
    def __init__(self, address: str) -> None:
        self.address, self._cookies = address, CookieJar()
        self._opener = build_opener(HTTPCookieProcessor(self._cookies), ProxyHandler({}))

    def fetch(self, path: str, body: bytes | None = None, kind: str = "application/x-www-form-urlencoded") -> bytes:
        token = next((each.value for each in self._cookies if each.name == "csrftoken"), "")
        request = Request(urljoin(self.address, path), body, {"X-CSRFToken": token, "Content-Type": kind})
        with self._opener.open(request, timeout=PATIENCE) as answer:
            self.address, self.kind = answer.url, answer.headers.get_content_type()
            return answer.read()

    def open(self, path: str = "") -> str:
        return self.fetch(path).decode()

    def send(self, path: str = "", **typed: str) -> str:
        return self.fetch(path, urlencode(typed).encode()).decode()

    def upload(self, path: str, name: str, content: bytes) -> str:
        head = f'--edge\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'.encode()
        return self.fetch(path, head + content + b"\r\n--edge--\r\n", "multipart/form-data; boundary=edge").decode()

    def when_finished(self) -> str:
        """The page of the task that was just started."""
        until(lambda: "<progress" not in self.open())
        page = self.open()
        assert 'class="notice success"' in page, re.findall(r'class="notice.*', page)
        return page

    def download(self, page: str) -> bytes:
        return self.fetch(re.search(r'href="([^"]+)">Download', page)[1])
