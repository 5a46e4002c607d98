"""Both ways to HTTPS, with a browser that trusts nothing but the one authority."""

import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from http.client import HTTPConnection, HTTPSConnection
from ipaddress import ip_address

import pytest
from cryptography.hazmat.primitives.serialization import Encoding

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.serving.authority import Authority
from tests.offline.browsers import needs_chromium, phone_in
from tests.support import ROOT, needs
from tests.web.installed import Logbook
from tests.web.postgres import free_port
from tests.web.world import PASSWORD

needs_certutil = needs(shutil.which("certutil"), "certutil is absent; install it (on Debian: libnss3-tools)")
needs_caddy = needs(shutil.which("caddy"), "Caddy is absent; install it (on Debian: apt install caddy)")
FILL = "startup.prepare(None)\nfrom tests.web.world import World\nWorld()"


@pytest.fixture(scope="module")
def firm(tmp_path_factory):
    """Without the runtime, which these tests would only wait for."""
    folder = tmp_path_factory.mktemp("https")
    logbook = Logbook(folder / "data", SHEEPSFOOT_CACHE=str(folder), SHEEPSFOOT_FETCH_RUNTIME="no")
    logbook.script(FILL)
    return logbook


@contextmanager
def running(arguments, environment, port):
    with subprocess.Popen(arguments, env=environment, cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            for _ in range(600):
                with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield
        finally:
            process.terminate()


def serving(firm, port, *more, **variables):
    arguments = [sys.executable, "-m", "sheepsfoot", "serve", "--port", str(port), *more]
    return running(arguments, firm.environment | variables, port)


def get(port, path, context, host="127.0.0.1"):
    connection = HTTPSConnection(host, port, context=context, timeout=60)
    try:
        connection.request("GET", path)
        return connection.getresponse().read()
    finally:
        connection.close()


def send_a_test_from_a_phone(address, authority, home):
    (store := home / ".pki" / "nssdb").mkdir(parents=True)
    for step in (["-N", "--empty-password"], ["-A", "-n", "site", "-t", "C,,", "-i", authority]):
        subprocess.run(["certutil", "-d", f"sql:{store}", *step], check=True)
    with phone_in(home / "phone", env=os.environ | {"HOME": str(home)}) as phone:
        phone.page.goto(f"{address}/field/")
        phone.press("Sign in")
        phone.page.fill("[name=username]", "technician")
        phone.page.fill("[name=password]", PASSWORD)
        phone.page.press("[name=password]", "Enter")
        phone.sees("Ready for no signal")
        phone.begin("moisture")
        phone.type({"tare": "0", "wet": "300", "dry": "268"})
        phone.press("Save")
        phone.sees("Valid", "#sent")
        assert all(cookie["secure"] for cookie in phone.context.cookies())


@needs_chromium
@needs_certutil
def test_a_laptop_serves_https_under_its_own_authority(firm, tmp_path):
    with serving(firm, port := free_port(), "--https"), socket.create_connection(("127.0.0.1", port)):
        # That silent connection holds nobody up.
        with pytest.raises(ssl.SSLCertVerificationError):
            get(port, "/login/", ssl.create_default_context())
        certificate = get(port, "/authority.crt", ssl._create_unverified_context())
        assert b"password" in get(port, "/login/", ssl.create_default_context(cadata=certificate))
        (tmp_path / "authority.crt").write_bytes(certificate)
        send_a_test_from_a_phone(f"https://127.0.0.1:{port}", tmp_path / "authority.crt", tmp_path)


@needs_chromium
@needs_certutil
@needs_caddy
def test_the_documented_caddyfile_serves_the_field_app(firm, tmp_path):
    inner, outer = free_port(), free_port()
    recipe = re.search(
        r"```caddyfile\n(.*?)```", (ROOT / "docs" / "reference" / "field-app.md").read_text("utf-8"), re.DOTALL
    )[1]
    # A test has no public name, so Caddy's own authority stands in for a public one.
    alone = "{\nadmin off\nlocal_certs\nskip_install_trust\nauto_https disable_redirects\ndefault_bind 127.0.0.1\n}\n"
    recipe = recipe.replace("logbook.example.com", f"localhost:{outer}").replace("8000", str(inner))
    (tmp_path / "Caddyfile").write_text(alone + recipe, "utf-8")
    homes = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
    with (
        serving(firm, inner, SHEEPSFOOT_URL=f"https://localhost:{outer}", SHEEPSFOOT_PROXIES="1"),
        running(["caddy", "run", "--config", tmp_path / "Caddyfile"], os.environ | homes, outer),
    ):
        root = tmp_path / "caddy" / "pki" / "authorities" / "local" / "root.crt"
        for _ in range(300):
            with suppress(OSError):
                get(outer, "/login/", ssl.create_default_context(cafile=root), "localhost")
                break
            time.sleep(0.1)
        send_a_test_from_a_phone(f"https://localhost:{outer}", root, tmp_path)


def shake_hands(authority, name):
    """In memory: no connection is made to the name."""
    to_client, to_server = ssl.MemoryBIO(), ssl.MemoryBIO()
    trusting = ssl.create_default_context(cadata=authority.certificate.public_bytes(Encoding.DER))
    client = trusting.wrap_bio(to_client, to_server, server_hostname=name)
    server = authority.context([name], ip_address("192.168.1.9")).wrap_bio(to_server, to_client, server_side=True)
    for side in (client, server):
        with suppress(ssl.SSLWantReadError):
            side.do_handshake()
    client.do_handshake()


def test_the_authority_lasts_and_cannot_vouch_for_a_public_name(tmp_path):
    authority = Authority(tmp_path)
    assert Authority(tmp_path).fingerprint == authority.fingerprint
    shake_hands(authority, "trailer.local")
    with pytest.raises(ssl.SSLCertVerificationError, match="permitted subtree"):
        shake_hands(authority, "bank.example")
    (tmp_path / "authority.pem").write_bytes(b"")
    with pytest.raises(InputError, match="Delete it"):
        Authority(tmp_path)


@pytest.mark.parametrize("is_secure", [False, True])
def test_five_hundred_connections_kept_alive_hold_nobody_up(firm, is_secure):
    with serving(firm, port := free_port(), *["--https"] * is_secure), ExitStack() as kept:
        connect = partial(HTTPSConnection, context=ssl._create_unverified_context()) if is_secure else HTTPConnection
        for _ in range(501):
            connection = kept.enter_context(closing(connect("127.0.0.1", port, timeout=20)))
            connection.request("GET", "/healthz")
            answer = connection.getresponse()
            assert (b"ok" in answer.read(), answer.will_close) == (True, False)


@pytest.mark.parametrize("is_secure", [False, True])
def test_an_upload_far_too_large_is_heard_out_and_told_why(firm, is_secure):
    connect = partial(HTTPSConnection, context=ssl._create_unverified_context()) if is_secure else HTTPConnection
    with serving(firm, port := free_port(), *["--https"] * is_secure):
        # Without a length it is sent in chunks.
        for headers in ({"Content-Length": str(120 << 20), "Connection": "close"}, {}):
            with closing(connect("127.0.0.1", port, timeout=60)) as connection:
                connection.request("POST", "/projects/2/transfer/upload/", [bytes(1 << 20)] * 120, headers)
                answer = connection.getresponse()
                assert answer.status == 413 and b"at most 25 MB" in answer.read()
