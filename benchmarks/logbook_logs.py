"""A long synthetic log of gauge tests on one curve, and importing it through a server."""

import time
from typing import Any
from uuid import uuid4

from logbook_rig import Reply, Server, ask, post

from sheepsfoot.demo import highway

_HEADINGS = "method,id,date,layer,lift,station,offset,equipment,curve,WD 1 (pcf),WD 2 (pcf),%M 1,%M 2"
CURVE = next(each for each in highway.highway() if each["id"] == "P-1")


def log_of(tests: int) -> bytes:
    """The highway's gauge tests of its first soil, with no retests, along as much road as it takes."""
    rows = [_HEADINGS]
    found = (each for each in highway.highway(tests * 5) if each["method"] == "nuclear-soil")
    for each in found:
        if each["material"] == "Brown sandy lean clay":
            about = [each[name] for name in ("date", "layer", "lift", "station", "offset", "equipment")]
            readings = [text.split()[0] for name in ("wet_densities", "gauge_moistures") for text in each[name][:2]]
            rows.append(",".join(["nuclear-soil", str(len(rows)), *about, "P-1", *readings]))
    assert len(rows) > tests
    return "\n".join(rows[: tests + 1]).encode()


def imported(server: Server, session: str, base: str, log: bytes) -> Reply:
    head = b'--part\r\nContent-Disposition: form-data; name="file"; filename="log.csv"\r\n\r\n'
    body, kind = head + log + b"\r\n--part--\r\n", "multipart/form-data; boundary=part"
    held = ask(server, session, f"{base}transfer/upload/", body, kind)
    return post(server, session, held.location, {"action": "import"})


def with_a_curve(user: Any, name: str) -> int:
    from sheepsfoot.web.services.projects import project_setup
    from sheepsfoot.web.services.records import entry

    project = project_setup.create_project(user, {"name": name, "profile": highway.PROFILE})
    entry.enter(user, project, uuid4(), CURVE, submit=True)
    return project.pk


def finished(server: Server, session: str, task: str) -> str:
    """The task's page, once it has ended."""
    while "<progress" in (page := ask(server, session, task).text):
        time.sleep(0.5)
    assert "notice success" in page, page
    return page
