"""Where SQLite and PostgreSQL would differ. These run on whichever the tests are using."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.db import connection, models, transaction

from sheepsfoot import InputError
from sheepsfoot.web.fields import ExactJSON
from sheepsfoot.web.models import Equipment, Event, Role
from sheepsfoot.web.services.chain import project_transaction
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import entry
from sheepsfoot.web.services.review import verifying
from tests.web.records.test_records import denser
from tests.web.world import World, gauge_test


def test_no_model_has_a_column_that_would_be_jsonb():
    fields = [field for model in apps.get_app_config("logbook").get_models() for field in model._meta.fields]
    assert {type(field) for field in fields if isinstance(field, models.JSONField)} == {ExactJSON}


def test_json_comes_back_as_it_was_written(world):
    facts = {"zz": {"long name": 1, "b": 2, "a": 3}, "large": 1e22, "zero": -0.0, "a": "\0 \ud800 é"}
    with project_transaction(world.owner, world.project, None) as change:
        found = Event.objects.filter(pk=change.log("tried", **facts).pk)
    assert json.dumps(found.get().facts) == json.dumps(facts)
    assert not verifying.verify(world.project)


def test_json_can_still_be_searched(world):
    with project_transaction(world.owner, world.project, None) as change:
        event = change.log("tried", layers={"subgrade": 1, "base": 2}, count=7, word="clay")
    for lookup in (
        {"facts__word": "clay"},
        {"facts__word__in": ["clay", "sand"]},
        {"facts__word__icontains": "LA"},
        {"facts__count__gt": 6},
        {"facts__layers__base": 2},
        {"facts__has_key": "word"},
        {"facts__word__isnull": False},
        {"facts": event.facts},
    ):
        assert list(Event.objects.filter(**lookup).distinct()) == [event], lookup
    assert list(Event.objects.values_list("facts__layers", flat=True).get(pk=event.pk)) == ["subgrade", "base"]


@pytest.mark.parametrize("name", ["x" * 101, "a\0b"])
def test_text_that_postgresql_would_refuse_is_refused_on_both(db, name):
    with pytest.raises(InputError, match="The name"):
        Equipment.objects.create(name=name)


def at_once(*jobs):
    def run(job):
        try:
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


@pytest.fixture
def library(transactional_db):
    """A curve in the library, with a second revision that waits for its approval."""
    world = World()
    curve = world.curve(world.book)
    world.approve(curve)
    curve = entry.revise(world.technician, curve, curve.version, denser(curve), reason="A slip")
    project_setup.set_role(world.owner, world.elsewhere, world.engineer, Role.ENGINEER)
    return world, curve


def test_a_test_saved_while_its_curve_is_replaced_gets_the_new_curve(library):
    (world, curve), saving = library, threading.Event()

    def save_slowly():
        with transaction.atomic():
            test = world.enter(gauge_test(curve=curve.number))
            saving.set()
            time.sleep(0.5)
        return test

    test, _ = at_once(save_slowly, lambda: saving.wait(30) and world.approve(curve))
    test.refresh_from_db()
    assert [each["revision"] for each in test.current.references] == [str(curve.current_id)]


def test_approving_a_curve_does_not_deadlock_with_work_in_two_projects(library):
    (world, curve), working = library, threading.Event()
    world.enter(gauge_test(curve=curve.number))
    theirs = world.enter(gauge_test(curve=curve.number), world.engineer, world.elsewhere)

    def work_in_both():
        with project_transaction(world.engineer, world.project, None):
            working.set()
            time.sleep(0.5)
            with project_transaction(world.engineer, world.elsewhere, None) as change:
                change.log("tried")

    at_once(work_in_both, lambda: working.wait(30) and world.approve(theirs, curve))
    assert not verifying.verify(world.project) and not verifying.verify(world.elsewhere)
