"""Calling a function in a short-lived process, which shares no interpreter lock and gives its memory back."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

import django
from django.conf import settings
from django.db import connection

_SHARED = ("SECRET_KEY", "TIME_ZONE", "DATA", "MEDIA_ROOT", "STORAGES", "PUBLIC_URL")
_NICENESS = 10
_MEANWHILE_EVERY = 10.0


def call(work: Callable[[], object], meanwhile: Callable[[], object] = lambda: None, *, yielding: bool = False) -> bool:
    """Whether `work`, which must pickle, ran to its end. A `yielding` process must not hold a lock for long."""
    shared = {name: getattr(settings, name) for name in _SHARED} | {"DATABASES": {"default": connection.settings_dict}}
    told = pickle.dumps((shared, pickle.dumps(work)))
    # Not multiprocessing, which would import the server's main module again.
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) * yielding
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, creationflags=flags) as child:
        assert child.stdin
        with suppress(OSError):
            if yielding and sys.platform != "win32":
                os.setpriority(os.PRIO_PROCESS, child.pid, _NICENESS)
        child.stdin.write(told)
        child.stdin.flush()
        while True:
            try:
                return child.wait(_MEANWHILE_EVERY) == 0
            except subprocess.TimeoutExpired:
                meanwhile()


def _end_with_the_server() -> None:
    """The pipe closes however the server ends."""
    os.read(0, 1)
    os._exit(1)


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    shared, work = pickle.load(sys.stdin.buffer)
    os.environ["DJANGO_SETTINGS_MODULE"] = "sheepsfoot.web.settings"
    for name, value in shared.items():
        setattr(settings, name, value)
    django.setup()
    ready = pickle.loads(work)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    ready()


if __name__ == "__main__":
    _main()
