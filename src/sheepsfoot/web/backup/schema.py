"""Which migrations a database has had, and the tables that those made."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

OURS = "logbook"
Step = tuple[str, str]
"""A migration's application and name."""
Tables = dict[str, type[Model]]
_LEFT_OUT = {"django_session", "logbook_receipt"}
"""Whoever holds a session's key is signed in. A receipt serves only the browser of such a session."""


def applied() -> set[Step]:
    return set(MigrationRecorder(connection).applied_migrations())


def unknown(steps: Collection[Step]) -> set[Step]:
    """Those that only a later release can have made, of Sheepsfoot or of a package that it uses."""
    loader = MigrationLoader(None)
    known = {*loader.disk_migrations, *(step for each in loader.disk_migrations.values() for step in each.replaces)}
    return set(steps) - known


def of_a_later_release(steps: Collection[Step]) -> list[str]:
    return sorted(".".join(step) for step in unknown(steps) if step[0] == OURS)


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def is_possible(steps: Collection[Step]) -> bool:
    """Whether each came after all that it depends on."""
    graph = MigrationLoader(None).graph
    return all(parent.key in steps for step in steps if step in graph.nodes for parent in graph.node_map[step].parents)


def migrate_to(steps: Collection[Step]) -> None:
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.migrate(None, [(each, False) for each, _ in plan if (each.app_label, each.name) in steps])


def tables() -> Tables:
    """By name, as this database has them now, which may not be as the code has them."""
    loader = MigrationLoader(connection)
    state = loader.graph.make_state([step for step in loader.applied_migrations if step in loader.graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    found = {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}
    return {name: found[name] for name in sorted(found.keys() - _LEFT_OUT)}


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query within sees the database as of one moment, and no writer waits for it."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # `atomic` would take SQLite's write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.connection.rollback()
