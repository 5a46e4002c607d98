import pytest
from django.db import connections

from tests.offline.browsers import phone_in, signal_to
from tests.web.world import PASSWORD, World


@pytest.fixture
def installed(live_server, tmp_path, monkeypatch):
    """A logbook with one curve, the signal to it, and its technician's phone with the app ready."""
    # Playwright keeps an event loop in this thread.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    world = World()
    world.curve()
    with signal_to(live_server.thread.port) as signal, phone_in(tmp_path / "phone") as phone:
        phone.page.goto(f"{signal.address}/projects/{world.project.pk}/field/")
        phone.page.fill("[name=username]", "technician")
        phone.page.fill("[name=password]", PASSWORD)
        phone.page.press("[name=password]", "Enter")
        phone.press("Open the field app")
        for words in ("Road 7", "Ready for no signal", "Calculator ready", "Connected"):
            phone.sees(words)
        yield world, signal, phone
        connections.close_all()
