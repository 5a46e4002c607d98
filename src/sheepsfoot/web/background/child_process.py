"""Calling a function in a short-lived process, which shares no interpreter lock and gives its memory back."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from subprocess import PIPE
from typing import TypeVar

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.background import patience

BRIEF = 5 * 60.0
"""The seconds that `result_of` waits."""
LOOK_EVERY = 5.0
_Result = TypeVar("_Result")
_SHARED = ("SECRET_KEY", "TIME_ZONE", "DATA", "MEDIA_ROOT", "STORAGES", "PUBLIC_URL")
_NICENESS = 10


def _command(role: str) -> list[str]:
    # Not multiprocessing, which would import the server's main module again.
    return [sys.executable, "-P", "-m", __name__, role]


def _environment() -> dict[str, str]:
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}


def result_of(work: Callable[[], _Result]) -> _Result:
    """For brief work that needs no Django, which is slow to load. It, and what it returns or raises, must pickle.

    Raises ChildProcessError if the process dies or is stuck.
    """
    with subprocess.Popen(_command("result"), stdin=PIPE, stdout=PIPE, env=_environment()) as child:
        answer = _attend(child, pickle.dumps(work), patience.Patience(BRIEF))
    if child.returncode:
        raise ChildProcessError(
            f"The work's process ended with status {child.returncode}, possibly out of memory. Run it again."
            " The server's log has any cause."
        )
    result: _Result | Exception = pickle.loads(answer)
    if isinstance(result, Exception):
        raise result
    return result


def call(work: Callable[[], object], *, yielding: bool = False, progress: Callable[[], object] = tuple) -> bool:
    """Whether `work`, which must pickle, ran to its end. A `yielding` process must not hold a lock for long.

    Raises Stuck, having ended the process, if `progress` gives the same answer for too long.
    """
    from django.conf import settings
    from django.db import connection

    shared = {name: getattr(settings, name) for name in _SHARED} | {"DATABASES": {"default": connection.settings_dict}}
    told = pickle.dumps((shared, pickle.dumps(work)))
    flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) * yielding
    with subprocess.Popen(_command("call"), stdin=PIPE, env=_environment(), creationflags=flags) as child:
        with suppress(OSError):
            if yielding and sys.platform != "win32":
                os.setpriority(os.PRIO_PROCESS, child.pid, _NICENESS)
        _attend(child, told, patience.Patience(patience.LONGEST_STEP, progress))
    return child.returncode == 0


def _attend(child: "subprocess.Popen[bytes]", told: bytes, waiting: patience.Patience) -> bytes:
    """What it wrote, once it has ended. Not `communicate`, which closes the pipe that the child watches."""
    answer, stdin = [], child.stdin
    assert stdin

    def exchange() -> None:
        with suppress(OSError):
            stdin.write(told)
            stdin.flush()
        answer.append(child.stdout.read() if child.stdout else b"")
        child.wait()

    # Even the write can wait for good, on a child that never reads.
    thread = threading.Thread(target=exchange, daemon=True)
    thread.start()
    try:
        thread.join(LOOK_EVERY)
        while thread.is_alive():
            waiting.waited(LOOK_EVERY)
            thread.join(LOOK_EVERY)
    finally:
        child.kill()
        thread.join()
        with suppress(OSError):
            stdin.close()
    return answer[0]


def _end_with_the_server() -> None:
    """The pipe closes however the server ends.

    On Windows, loading a compiled module waits for any read of standard input, so a duplicate is read instead.
    """
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def watch() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _give_result() -> None:
    work = pickle.load(sys.stdin.buffer)
    _end_with_the_server()
    try:
        result = work()
    except (InputError, OSError) as error:
        result = error
    pickle.dump(result, sys.stdout.buffer)


def _call_with_django() -> None:
    import django
    from django.conf import settings
    from django.db import connections

    shared, work = pickle.load(sys.stdin.buffer)
    os.environ["DJANGO_SETTINGS_MODULE"] = "sheepsfoot.web.settings"
    for name, value in shared.items():
        setattr(settings, name, value)
    django.setup()
    ready = pickle.loads(work)
    _end_with_the_server()
    try:
        ready()
    finally:
        connections.close_all()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    {"result": _give_result, "call": _call_with_django}[sys.argv[1]]()
