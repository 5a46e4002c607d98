"""Start the project logbook. The first run prints a link that sets up its administrator."""

import argparse
import socket

from sheepsfoot.cli import logbook_options
from sheepsfoot.core.errors import InputError
from sheepsfoot.web import startup
from sheepsfoot.web.serving import desktop, https, server


def add_arguments(parser: argparse.ArgumentParser) -> None:
    logbook_options.add_data(parser)
    logbook_options.add_address(parser)
    parser.add_argument("--https", action="store_true", help="with its own certificates, for phones on a site network")
    parser.add_argument("--open", action="store_true", help="open it in a browser, and start it only if it is not open")


def run(given: argparse.Namespace) -> int:
    if not given.open:
        with server.listen(given.host, given.port) as listener:
            startup.prepare(given.data)
            _serve(given, listener)
        return 0
    startup.prepare(given.data)
    from django.conf import settings

    with desktop.running_at(settings.DATA) as address:
        if address:
            print(f"The logbook is running already, at {address}/")
            desktop.show(_first_page(address)).join()
        else:
            with desktop.listen(given.host, given.port) as listener:
                _serve(given, listener)
    return 0


def _first_page(address: str) -> str:
    from sheepsfoot.web.services.firm import accounts

    return f"{address}/" if accounts.is_set_up() else f"{address}/setup/?code={accounts.setup_code()}"


def _serve(given: argparse.Namespace, listener: socket.socket) -> None:
    from django.conf import settings

    from sheepsfoot.web.background import rechecks
    from sheepsfoot.web.services.firm import accounts

    if accounts.is_demonstration():
        message = "This is a demonstration, whose passwords are public. Open it with `sheepsfoot demo`."
        raise InputError("demonstration", f"{message} Keep real work in another --data folder.")
    address = server.admit(given.host, listener)
    relay = https.Relay(listener) if given.https else None
    if relay:
        address = address.replace("http:", "https:", 1)
    print(f"The logbook is at {address}/ (Ctrl+C stops it)")
    print(f"Data folder: {settings.DATA}\nTime zone: {settings.TIME_ZONE}")
    if relay:
        where = f"https://{relay.names[-1]}:{listener.getsockname()[1]}{https.CERTIFICATE}"
        print(f"\nOn each phone, install the certificate from {where}")
        print(f"This machine's address serves in place of its name. SHA-256:\n{relay.authority.fingerprint}")
    if not accounts.is_set_up():
        print(f"\nTo set up the administrator, open:\n{_first_page(address)}")
    if given.open:
        print("\nLeave this window open while you work. Closing it stops the logbook, and loses nothing that is saved.")
        desktop.announce(settings.DATA, address)
        desktop.show(_first_page(address))
    print(flush=True)
    rechecks.watch()
    if relay:
        relay.serve()
    else:
        server.serve(listener)
