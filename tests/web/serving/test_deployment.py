"""Several servers behind a proxy, the deployment check, and the page that documents them."""

import re
import secrets

import pytest

from tests.support import ROOT
from tests.web.installed import Browser, Logbook, ask, multipart, needs_postgres, on_both

PUBLIC = {"SHEEPSFOOT_URL": "https://logbook.example.test", "SHEEPSFOOT_PROXIES": "1"}


def test_the_deployment_check_is_clean_once_https_is_set(install):
    logbook = install(filled=True)
    ran = logbook.run("check", SHEEPSFOOT_SECRET_KEY="short")
    assert ran.status == 1 and "Set SHEEPSFOOT_URL" in ran.out and "SHEEPSFOOT_SECRET_KEY is weak" in ran.out
    assert logbook.run("check", **PUBLIC).status == 0
    django = ["-m", "django", "check", "--deploy", "--fail-level", "WARNING", "--settings", "sheepsfoot.web.settings"]
    assert logbook.python(*django, **PUBLIC).status == 0
    ran = logbook.run("check", **PUBLIC, SHEEPSFOOT_FILES=str(logbook.folder / "not-shared"))
    assert ran.status == 1 and "not in this storage" in ran.out


@needs_postgres
def test_the_check_tells_of_a_database_that_does_not_reach_the_disk(install):
    ran = install("postgresql", filled=True).run("check", **PUBLIC)
    assert (ran.status, ran.out) == (
        1,
        "PostgreSQL's fsync is off, so a power outage could lose saved tests. Turn it on.\n",
    )


@pytest.mark.parametrize(
    "variables",
    [
        {"SHEEPSFOOT_STORAGE": "no.such.Storage"},
        {"SHEEPSFOOT_STORAGE_OPTIONS": "{secret"},
        {"SHEEPSFOOT_STORAGE_OPTIONS": '{"bucket": "secret"}'},
    ],
)
def test_a_mistake_in_the_storage_is_told_at_the_start(tmp_path, variables):
    ran = Logbook(tmp_path / "data").run("serve", "--port", "0", **variables)
    assert ran.status == 2 and "SHEEPSFOOT_STORAGE" in ran.err and "secret" not in ran.err


@on_both
def test_servers_that_start_together_on_nothing_agree(install, database):
    logbook = install(database)
    servers = [logbook.start() for _ in range(2)]
    assert [ask(server.port, "GET", "/healthz").status for server in servers] == [200, 200]
    first, second = (re.search(r"code=(\w+)", "".join(server.log))[1] for server in servers)
    assert first == second and not (logbook.folder / "backups").exists()


@needs_postgres
def test_any_server_behind_the_proxy_can_take_the_next_request(install, tmp_path):
    shared = {"SHEEPSFOOT_FILES": str(tmp_path / "share"), "SHEEPSFOOT_SECRET_KEY": secrets.token_urlsafe(50)}
    logbook = install("postgresql", filled=True, **shared)
    one, other = (logbook.start(SHEEPSFOOT_DATA=str(tmp_path / name), **PUBLIC) for name in ("one", "other"))
    forwarded = {"Host": "logbook.example.test", "Origin": PUBLIC["SHEEPSFOOT_URL"], "X-Forwarded-Proto": "https"}
    browser = Browser(**forwarded)
    answer = browser.sign_in(one.port)
    assert all("Secure" in each for each in answer.headers.get_all("Set-Cookie"))
    assert answer.headers["Strict-Transport-Security"].startswith("max-age=31536000")

    project = f"/projects/{logbook.facts['project']}"
    log = b"method,wet,dry\n"
    held = browser.ask(other.port, "POST", f"{project}/transfer/upload/", *multipart("log.csv", log))
    assert browser.ask(one.port, "GET", held.headers["Location"]).status == 200
    assert ask(one.port, "GET", "/login/").headers["Location"] == "https://logbook.example.test/login/"
    assert ask(one.port, "GET", "/healthz").status == 200


def test_the_page_lists_every_environment_variable():
    code = "".join(each.read_text("utf-8") for each in (ROOT / "src").rglob("*.py"))
    page = (ROOT / "docs" / "reference" / "deployment.md").read_text("utf-8")
    assert set(re.findall(r'"(SHEEPSFOOT_[A-Z_]+|DATABASE_URL)"', code)) <= set(re.findall(r"\| `(\w+)` \|", page))
