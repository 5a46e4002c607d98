"""Every route, as everyone. A new route needs a rule from access.py and a row in WHO_MAY."""

import io
import re
from datetime import date
from html.parser import HTMLParser
from pathlib import Path
from uuid import uuid4

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from PIL import Image

import sheepsfoot.web
from sheepsfoot.forms import STATIC
from sheepsfoot.web.background import tasks
from sheepsfoot.web.models import Event, Project, SavedMapping, Task, User
from sheepsfoot.web.services.areas import area_setup
from sheepsfoot.web.services.equipment import inventory
from sheepsfoot.web.services.field import field_pack
from sheepsfoot.web.services.firm import firm_records, firm_tests, signatures, tokens
from sheepsfoot.web.services.records import notes
from sheepsfoot.web.services.reports import issuing, sharing
from sheepsfoot.web.services.rights import Right
from sheepsfoot.web.services.samples import changing
from sheepsfoot.web.services.sheets import sheet_setup
from sheepsfoot.web.services.transfer.imports import history
from tests.support import example
from tests.web.reports.test_previews import signed_paper
from tests.web.transfer.test_transfer import HEAD, ROW, imported
from tests.web.world import gauge_test

# The owner administers the firm. The outsider is an engineer of another project, and the newcomer is on none.
OWNER = {"owner"}
ENGINEER = {"engineer"}
ADMINISTRATORS = OWNER | {"administrator"}
MANAGERS = ADMINISTRATORS | ENGINEER
ISSUERS = MANAGERS | {"technician"}
WORKERS = ISSUERS | {"assurance"}
MEMBERS = WORKERS | {"client"}
STAFF = WORKERS | {"outsider"}
FIRM_MANAGERS = OWNER | ENGINEER | {"outsider"}
USERS = MEMBERS | {"outsider", "newcomer"}
ANYONE = USERS | {"logged out"}
NO_ONE = set()


def rows(names, **who_by_verb):
    return dict.fromkeys(names.split(), who_by_verb)


WHO_MAY = {
    **rows("health shared shared-file api:openapi-json", GET=ANYONE),
    **rows("login forgotten new-password check", GET=ANYONE, POST=ANYONE),
    **rows("logout", POST=ANYONE),
    **rows("setup api:api-root api:unknown", GET=NO_ONE, POST=NO_ONE),
    **rows("home projects", GET=USERS),
    **rows("account tokens", GET=USERS, POST=USERS),
    # The firm
    **rows("curves samples equipment own-tests people", GET=STAFF),
    **rows("outside-curve new-sample", GET=STAFF, POST=STAFF),
    **rows("sample edit-sample", GET=STAFF - {"assurance"}, POST=STAFF - {"assurance"}),
    **rows("piece", GET=STAFF, POST=FIRM_MANAGERS),
    **rows("gauge-out gauge-in", POST=STAFF - {"assurance"}),
    **rows("shipping-paper gauge-file inventory-sheet", GET=STAFF - {"assurance"}),
    **rows("inventory", GET=STAFF - {"assurance"}, POST=FIRM_MANAGERS),
    **rows("gauge-particulars", GET=FIRM_MANAGERS, POST=FIRM_MANAGERS),
    **rows("training", GET=FIRM_MANAGERS | {"technician"}, POST=FIRM_MANAGERS | {"technician"}),
    **rows("new-piece new-project new-own-test edit-own-test", GET=FIRM_MANAGERS, POST=FIRM_MANAGERS),
    **rows("person new-person letterhead standards", GET=OWNER, POST=OWNER),
    **rows("logo", GET=OWNER),
    **rows("signature", GET=USERS, POST=USERS),
    **rows("mail", GET=STAFF - {"assurance"}, POST=STAFF - {"assurance"}),
    **rows("checklists", GET=FIRM_MANAGERS | {"technician"}),
    **rows("examine certifications", GET=FIRM_MANAGERS, POST=FIRM_MANAGERS),
    **rows("practice exam-paper", GET=USERS),
    **rows("problem exam", GET=USERS, POST=USERS),
    # A project
    **rows("project section find log record attachment thumbnail plan drawing-file days day day-report", GET=MEMBERS),
    **rows("reports report report-file transfer task task-file", GET=MEMBERS),
    **rows("project-samples", GET=MEMBERS),
    **rows("project-sample", GET=MEMBERS, POST=WORKERS),
    **rows("project-new-sample project-edit-sample", GET=WORKERS, POST=WORKERS),
    **rows("export", POST=MEMBERS),
    **rows("today choose mapping past-import", GET=WORKERS),
    **rows("new edit sites import", GET=WORKERS, POST=WORKERS),
    **rows("act upload undo-import", POST=WORKERS),
    **rows("issue amend send share write-day mark", POST=ISSUERS),
    **rows("preview", GET=ISSUERS),
    **rows("agency-forms", GET=ISSUERS, POST=MANAGERS),
    **rows("history project-billing", GET=MANAGERS),
    **rows("billing", GET=STAFF),
    **rows("visit", POST=ISSUERS),
    **rows("close-project", POST=MANAGERS),
    **rows("return", POST=ENGINEER),
    **rows("settings drawing sheet", GET=MANAGERS, POST=MANAGERS),
    **rows("sheet-tile sheets-with-tests", GET=MEMBERS),
    **rows("areas", GET=MEMBERS, POST=MANAGERS),
    **rows("area new-area", GET=MANAGERS, POST=MANAGERS),
    **rows("place-lift", POST=WORKERS),
    **rows("pin-next", GET=WORKERS),
    **rows("pin", GET=WORKERS, POST=WORKERS),
    **rows("specification", GET=MEMBERS, POST=MANAGERS),
    **rows("members", GET=MANAGERS, POST=ADMINISTRATORS),
    **rows("review sign-all", GET=ENGINEER),
    **rows("proctor letter", GET=ENGINEER, POST=ENGINEER),
    **rows("sign close-out", POST=ENGINEER),
    # The offline app
    **rows("field-app field-file", GET=ANYONE),
    **rows("field-session", GET=USERS),
    **rows("field field-pack", GET=WORKERS),
    **rows("field-receive field-photo field-work entry-photo", POST=WORKERS),
    # The API
    **rows("api:projects api:methods api:method", GET=USERS),
    **rows("api:samples", GET=USERS),
    **rows("api:library", GET=STAFF),
    **rows("api:sample", GET=STAFF - {"assurance"}),
    **rows("api:curves api:project-samples", GET=MEMBERS),
    **rows("api:compute", POST=USERS),
    **rows("api:project api:state api:tests api:attachment api:reports api:report-file", GET=MEMBERS),
    **rows("api:test", GET=MEMBERS, PUT=WORKERS),
    **rows("api:revise api:submit api:void api:attach api:compute-in-project", POST=WORKERS),
    **rows("api:approve api:return", POST=ENGINEER),
}
PRIVATE = ("Road 7", "The county", "Red clay")
DRAFTED = "Words of a draft"


def every_route(patterns=None, namespace="", converters=()):
    """Its name in WHO_MAY, its name in Django, its view and its arguments."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        arguments = (*converters, *each.pattern.converters)
        if isinstance(each, URLResolver):
            yield from every_route(each.url_patterns, each.namespace or namespace, arguments)
        elif namespace:
            yield f"api:{each.name}", f"{namespace}:{each.name}", each.callback, arguments
        else:
            yield each.name, each.name, each.callback, arguments


def picture():
    Image.new("RGB", (40, 30), "white").save(png := io.BytesIO(), "PNG")
    return png.getvalue()


class Walk:
    """A logbook with one of everything, and a way to ask for any route of it and leave no trace."""

    def __init__(self, world):
        self.world, project = world, world.project
        User.objects.create_user("newcomer")
        self.users = {user.username: user for user in User.objects.all()}
        curve = world.curve()
        world.approve(curve, world.enter(gauge_test()))
        self.draft = world.enter(gauge_test(remarks=DRAFTED, location=DRAFTED), submit=False)
        # Where only its author may change a test, each is given their own.
        self.records = {name: world.enter(gauge_test(), self.users[name]) for name in sorted(WORKERS)}
        self.files = {name: notes.attach(world.owner, each, "a.png", picture()) for name, each in self.records.items()}
        self.uploads, self.finished = {}, {}
        for name in MEMBERS:
            user, log = self.users[name], b"method,id\nplacement,1\n"
            self.uploads[name] = tasks.hold(user, project, Right.READ, "log.csv", io.BytesIO(log))
            self.finished[name] = tasks.hold(user, project, Right.READ, "log.csv", io.BytesIO(log))
            Task.objects.filter(pk=self.finished[name].pk).update(stored_state=Task.DONE)
        imported(world, "log.csv", HEAD + ROW.replace("12+40", "30+00"))
        sheet = sheet_setup.add_sheet(world.owner, project, "C-101", picture())
        firm_records.save_letterhead(world.owner, {"name": "A firm"}, picture())
        for user in self.users.values():
            signatures.save_signature(user, signed_paper())
        report = issuing.of_day(world.engineer, project, date(2026, 4, 8), "http://testserver")
        self.clients = {name: world.browser(user) for name, user in self.users.items()} | {"logged out": Client()}
        self.tokens = {name: tokens.create(user, "walk") for name, user in self.users.items()}
        self.sample = changing.save_sample(world.owner, None, {"name": "S-2", "material": "Red clay"}, project)
        world.owner.refresh_from_db()
        gauge = firm_records.save_equipment(world.owner, None, {"name": "Gauge 1", "kind": "Nuclear gauge"})
        pending = {"technician": "Technician", "certification_status": "pending"}
        self.arguments = {
            "project": project.pk,
            "curve_id": curve.pk,
            "report_id": report.pk,
            "code": report.code,
            "secret": sharing.share(world.engineer, report, "")[1].split("/")[-2],
            "mapping_id": SavedMapping.objects.create(project=project, name="Ours", text="").pk,
            "import_id": history.openings(project).get().position,
            "sample_id": changing.save_sample(world.owner, None, {"name": "S-1"}).pk,
            "equipment_id": gauge.pk,
            "position": inventory.take(world.owner, date(2026, 4, 8), {gauge.pk: (inventory.MISSING, "")}).position,
            "pending_id": world.enter(example("certification", **pending), world.engineer, world.book).pk,
            "test_id": firm_tests.save_test(world.owner, None, "Probe", {"kind": "field", "results": {"a": {}}}).pk,
            "area_id": area_setup.add_areas(world.owner, project, [{"name": "Pad A"}])[0][0].pk,
            "user_id": world.technician.pk,
            "uidb64": "MA",
            "token": default_token_generator.make_token(world.owner),
            "method_id": "nuclear-soil",
            "name": "failures",
            "course": "waqtc",
            "date": "2026-04-08",
            "rest": "nothing",
            **{"sheet_id": sheet.pk, "count": 1, "level": 0, "column": 0, "row": 0},
        }

    def address(self, route, who, **changes):
        key, name, _, wanted = route
        owner = who if who in WORKERS else "technician"
        task = (self.uploads if key == "import" else self.finished)[who if who in MEMBERS else "technician"]
        own = {"record_id": self.records[owner].pk, "attachment_id": self.files[owner].pk, "task_id": task.pk}
        own |= {"sample_id": self.sample.pk} if key.startswith("project-") else {}
        known = self.arguments | own | ({"name": "index.html"} if key == "field-file" else {}) | changes
        query = f"?date={known['date']}" if key == "preview" else ""
        return reverse(name, kwargs={each: known[each] for each in wanted}) + query

    def ask(self, route, who, verb, client=None, **changes):
        address, client = self.address(route, who, **changes), client or self.clients[who]
        cookies, sent = client.cookies.output(header="", sep=";"), {}
        if route[0].startswith("api:"):
            sent = {"headers": {"Authorization": f"Bearer {self.tokens[who]}"} if who in self.tokens else {}}
            if verb != "GET":
                sent |= _body(route[0])
        elif route[0].startswith("field-") and who in self.users:
            project = Project.objects.get(pk=changes.get("project", self.world.project.pk))
            sent = {"headers": {"X-Sheepsfoot-Pack": field_pack.key_of(self.users[who], project)}}
        with transaction.atomic():
            before = Event.objects.count()
            response = getattr(client, verb.lower())(address, **sent)
            response.logged = Event.objects.count() - before
            response.words = response.getvalue().decode(errors="replace")
            transaction.set_rollback(True)
        client.cookies.load(cookies)
        return response


def _body(key):
    """Well formed, so that it is the caller's right that decides."""
    if key == "api:attach":
        return {"data": {"file": io.BytesIO(picture())}}
    bodies = {
        "api:test": {"record": gauge_test()},
        "api:compute": {"record": gauge_test()},
        "api:compute-in-project": {"record": gauge_test(), "id": str(uuid4())},
        "api:revise": {"record": gauge_test(), "version": 1},
        "api:return": {"version": 1, "reason": "Why"},
        "api:void": {"version": 1, "reason": "Why"},
    }
    return {"data": bodies.get(key, {"version": 1}), "content_type": "application/json"}


def outcome(response):
    if response.status_code == 401 or response.get("Location", "").startswith("/login/?next="):
        return "must sign in"
    refusals = {403: "forbidden", 404: "not found", 405: "wrong method"}
    return refusals.get(response.status_code, "let in" if response.status_code < 500 else "crashed")


def expected(route, who, verb):
    key, _, _, arguments = route
    allowed = WHO_MAY[key].get(verb)
    if allowed is None:
        return {"wrong method", "must sign in"} if who == "logged out" else {"wrong method"}
    if who in allowed:
        return {"let in"}
    if not allowed:
        return {"not found"}
    if who == "logged out":
        return {"must sign in"}
    if "sample_id" in arguments and "project" not in arguments and (who == "assurance" or key == "api:sample"):
        return {"not found"}
    # Someone with no role yet is told so, and how to get one.
    return {"forbidden" if who in (MEMBERS if "project" in arguments else STAFF | {"newcomer"}) else "not found"}


class Page(HTMLParser):
    """What in a page would break the content security policy, be refused for lack of a CSRF token, or act twice."""

    def __init__(self, html):
        super().__init__()
        self.faults, self._lacks = [], set()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        is_inline_script = tag == "script" and "src" not in named and "json" not in (named.get("type") or "")
        if tag == "style" or is_inline_script or any(name == "style" or name.startswith("on") for name in named):
            self.faults.append(f"inline style or script in <{tag}>")
        for name in ("src", "srcset", "action", "formaction", "data", *("href", "xlink:href") * (tag != "a")):
            if re.match(r"\s*(//|\w+:)", named.get(name) or ""):
                self.faults.append(f"loads {named[name]}")
        if tag == "form":
            self._lacks = (
                {"csrfmiddlewaretoken", "form_key"} if (named.get("method") or "").lower() == "post" else set()
            )
        else:
            self._lacks -= {named.get("name")}

    def handle_endtag(self, tag):
        if tag == "form" and self._lacks:
            self.faults.append(f"a form has no {' or '.join(sorted(self._lacks))}")


def faults_in(route, who, verb, response):
    key, found = route[0], outcome(response)
    if found not in expected(route, who, verb):
        yield f"{found} ({response.status_code}), and should be {' or '.join(expected(route, who, verb))}"
    elif found == "let in" and verb == "GET" and response.status_code >= 400:
        yield f"answers {response.status_code}"
    if response.logged and (verb == "GET" or found != "let in"):
        yield "changed the logbook"
    # Whoever holds a report's code or link may see that report.
    if who not in MEMBERS and key not in ("check", "shared", "shared-file"):
        yield from (f"shows {words}" for words in PRIVATE if words in response.words)
    if who not in WORKERS and DRAFTED in response.words:
        yield "shows a draft"
    policy = response.get("Content-Security-Policy", "")
    if "default-src 'self'" not in policy or re.search(r"'unsafe-|https?:|\*", policy):
        yield f"has the policy {policy!r}"
    if response.get("Content-Type", "").startswith("text/html"):
        # A preview's pages are pictures within it, where its policy allows them.
        allowed = ("loads data:image/png;base64,",) * ("img-src 'self' data:" in policy)
        yield from (each for each in Page(response.words).faults if not each.startswith(allowed))


@pytest.fixture
def walk(world):
    return Walk(world)


def test_every_route_has_a_rule_and_a_row():
    routes = list(every_route())
    assert [key for key, _, view, _ in routes if not hasattr(view, "rule")] == []
    assert {key for key, *_ in routes} == set(WHO_MAY)


def test_every_route_lets_in_those_whom_the_table_names_and_no_others(walk):
    faults = [
        f"{verb} {route[0]} as {who}: {fault}"
        for route in every_route()
        for who in sorted(ANYONE)
        for verb in sorted({"GET", "POST", *WHO_MAY[route[0]]})
        for fault in faults_in(route, who, verb, walk.ask(route, who, verb))
    ]
    assert not faults, "\n".join(faults)


def test_nothing_of_one_project_is_reached_through_another_or_through_the_firms_book(walk):
    things = {"record_id", "report_id", "task_id", "mapping_id", "import_id", "sample_id", "curve_id"}
    faults = [
        (verb, route[0], response.status_code)
        for route in every_route()
        if "project" in route[3] and things & set(route[3])
        for project in (walk.world.elsewhere, walk.world.book)
        for verb in WHO_MAY[route[0]].keys() - {"PUT"}
        if (response := walk.ask(route, "outsider", verb, project=project.pk)).status_code != 404
    ]
    assert faults == []


def test_a_client_reaches_no_draft_and_nothing_of_the_firms_book(walk):
    for route in every_route():
        for verb in WHO_MAY[route[0]] if "project" in route[3] else ():
            assert walk.ask(route, "client", verb, project=walk.world.book.pk).status_code == 404, route[0]
            if "record_id" in route[3] and verb == "GET":
                assert walk.ask(route, "client", verb, record_id=walk.draft.pk).status_code in (403, 404), route[0]


def test_a_user_who_is_no_longer_active_is_as_one_logged_out(walk):
    User.objects.filter(username="engineer").update(is_active=False)
    for route in every_route():
        for verb, allowed in WHO_MAY[route[0]].items():
            if allowed not in (ANYONE, NO_ONE):
                assert outcome(walk.ask(route, "engineer", verb)) == "must sign in", route[0]


def test_a_login_alone_changes_nothing_without_the_csrf_token(walk):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(walk.world.engineer, "django.contrib.auth.backends.ModelBackend")
    for route in every_route():
        for verb, allowed in WHO_MAY[route[0]].items():
            if verb != "GET" and allowed:
                response = getattr(strict, verb.lower())(walk.address(route, "engineer"))
                wants_a_token = route[0].startswith("api:")
                assert response.status_code == (401 if wants_a_token else 403), route[0]
                assert wants_a_token or b"came from another site" in response.content, route[0]


@pytest.mark.parametrize("name", ["sheepsfoot.css", "icon.svg", "form.js"])
def test_the_shared_files_are_served_beside_the_logbooks_own(client, name):
    response = client.get(f"/static/{name}")
    assert response.status_code == 200
    assert response.getvalue()


def test_no_style_sheet_or_script_names_another_host():
    for file in (*(Path(sheepsfoot.web.__file__).parent / "static").rglob("*"), *STATIC.rglob("*")):
        if file.suffix in (".css", ".js", ".mjs", ".html"):
            assert not re.findall(r"""["'(`]\s*(?:https?:)?//(?!www\.w3\.org/)\w""", file.read_text("utf-8")), file
