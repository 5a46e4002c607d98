"""Open the logbook on a synthetic highway and building site, with a login for each role. It never touches real data."""

import argparse
import os
import tempfile
from contextlib import ExitStack
from pathlib import Path

from sheepsfoot.cli import logbook_options
from sheepsfoot.core.errors import InputError
from sheepsfoot.web import startup
from sheepsfoot.web.serving import desktop, server

_OF_A_REAL_LOGBOOK = ("URL", "SECRET_KEY", "SMTP_HOST", "FILES", "STORAGE", "STORAGE_OPTIONS")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    logbook_options.add_data(parser, "a temporary one, removed at the end")
    logbook_options.add_address(parser)
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(given: argparse.Namespace) -> int:
    for name in _OF_A_REAL_LOGBOOK:
        os.environ.pop(f"SHEEPSFOOT_{name}", None)
    with ExitStack() as stack:
        listener = stack.enter_context(server.listen(given.host, given.port))
        folder = given.data or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="sheepsfoot-demo-", ignore_cleanup_errors=True))
        )
        startup.configure(folder)
        from django.db import connections

        from sheepsfoot.web import demonstration
        from sheepsfoot.web.background import rechecks
        from sheepsfoot.web.models import Role
        from sheepsfoot.web.services.firm import accounts

        stack.callback(connections.close_all)
        with startup.startup_errors():
            if startup.has_tables() and accounts.is_set_up() and not accounts.is_demonstration():
                where = "DATABASE_URL" if os.environ.get("DATABASE_URL") else f"--data {folder}"
                message = f"{where} holds a real logbook, which the demonstration will not touch. Run this without it."
                raise InputError("real-logbook", message)
        startup.prepare(folder)
        if not accounts.is_demonstration():
            print("Entering a synthetic highway and building site.", flush=True)
            demonstration.fill()
        address = f"{server.admit(given.host, listener)}/"
        print(f"\nThe demonstration is at {address} (Ctrl+C stops it)\n\n  {'Username':<15}Password")
        print(*(f"  {role:<15}{accounts.DEMONSTRATION_PASSWORD}" for role in Role.values), "", sep="\n", flush=True)
        if not given.no_browser:
            desktop.show(address)
        rechecks.watch()
        server.serve(listener)
    return 0
