"""Real browsers, and small servers on loopback for them to talk to."""

import shutil
import threading
from contextlib import contextmanager, suppress
from functools import partial
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect, sync_playwright

from sheepsfoot.offline import runtime
from tests.support import needs

CHROMIUM = shutil.which("chromium")
needs_chromium = needs(CHROMIUM, "Chromium is absent; install it (on Debian: apt install chromium)")
needs_runtime = needs(runtime.is_present(), "Pyodide is absent; run: sheepsfoot field-runtime")


def gauge_readings(wet):
    """Against the example curve, 113.6 pcf: 126.5 at 13.4 % is 98.2 % compaction, and 120.0 is 93.1 %."""
    return {"wet_densities.1": wet, "wet_densities.2": wet, "gauge_moistures.1": "13.4", "gauge_moistures.2": "13.4"}


class _Server(ThreadingHTTPServer):
    request_queue_size = 64


@contextmanager
def serving(handler):
    with _Server(("127.0.0.1", 0), handler) as server:
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class _Files(SimpleHTTPRequestHandler):
    def guess_type(self, path):
        """As the plainest of hosts."""
        return super().guess_type(path) if path.endswith((".html", ".js", ".css", ".svg")) else "application/x-unknown"

    def log_message(self, *_):
        pass


def static_host(folder):
    return serving(partial(_Files, directory=folder))


class _Signal(BaseHTTPRequestHandler):
    """The air between a phone and its server: it can be cut, and can lose the end of a reply."""

    def relay(self):
        signal = self.server
        if signal.is_cut:
            return
        connection = HTTPConnection("127.0.0.1", signal.onward, timeout=60)
        connection.request(
            self.command, self.path, self.rfile.read(int(self.headers["Content-Length"] or 0)), self.headers
        )
        reply = connection.getresponse()
        body = reply.read()
        connection.close()
        signal.carried.append((self.command, self.path, reply.status))
        if self.command == "POST" and signal.loses and self.path.endswith(signal.loses[0]):
            signal.loses.pop(0)
            body = body[: len(body) // 2]
        with suppress(ConnectionError):
            self.send_response_only(reply.status)
            for name, value in reply.getheaders():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    do_GET = do_POST = relay


@contextmanager
def signal_to(port):
    with serving(_Signal) as signal:
        signal.onward, signal.is_cut, signal.loses, signal.carried = port, False, [], []
        yield signal


class Phone:
    """Chromium with a profile on disk, so that it can be switched off and on."""

    def __init__(self, playwright, folder, options):
        self._launch = partial(
            playwright.chromium.launch_persistent_context,
            folder,
            executable_path=CHROMIUM,
            args=["--disable-background-networking"],
            viewport={"width": 390, "height": 844},
            **options,
        )
        self.context, self.faults = None, []
        self.restart()

    def restart(self):
        if self.context:
            self.context.close()
        self.context = self._launch()
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("console", lambda line: "Security Policy" in line.text and self.faults.append(line.text))
        self.page.on("dialog", lambda dialog: dialog.accept())

    def sees(self, words, within="body"):
        expect(self.page.locator(within)).to_contain_text(
            words, timeout=180_000 if words == "Calculator ready" else 25_000
        )

    def press(self, words, within="body"):
        self.page.locator(within).locator("a, button").get_by_text(words, exact=True).first.click()

    def box(self, name):
        return self.page.locator(f'[name="r.{name}"]')

    def type(self, typed):
        for name, text in typed.items():
            self.box(name).evaluate(
                "box => { for (let at = box; (at = at.parentElement.closest('details')); ) at.open = true }"
            )
            is_list = self.box(name).evaluate("box => box.matches('select')")
            (self.box(name).select_option if is_list else self.box(name).fill)(text)

    def begin(self, method):
        self.press("New test")
        self.page.locator(f'a[href^="#/new/{method}?"]').first.click()

    def saved_file(self, words, folder):
        with self.page.expect_download() as download:
            self.press(words)
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path


@contextmanager
def phone_in(folder, **options):
    with sync_playwright() as playwright:
        phone = Phone(playwright, folder, options)
        try:
            yield phone
        finally:
            phone.context.close()
        assert not phone.faults, phone.faults
