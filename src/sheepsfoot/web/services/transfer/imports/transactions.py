"""Long work on a project's records, in short transactions, so that others can save meanwhile."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from sheepsfoot.web import write_lock
from sheepsfoot.web.models import Project, User
from sheepsfoot.web.services.chain import Change, project_transaction
from sheepsfoot.web.services.rights import Right

TURN = 0.4
"""Seconds for which the project's lock is held at most. It is an eighth of that when another writer waits."""
_Step = TypeVar("_Step")


def in_short_transactions(
    user: User,
    project: Project,
    steps: Iterator[_Step],
    *,
    alone: bool = False,
    around: Callable[[Change], AbstractContextManager[object]] = nullcontext,
) -> Iterator[_Step]:
    """Each turn is one transaction, so an interruption loses no more than that. `around` opens and closes each."""
    with write_lock.listening() as door:
        while True:
            turn, is_finished = [], True
            with project_transaction(user, project, Right.ENTER, alone=alone) as change, around(change):
                began = looked = time.monotonic()
                for step in steps:
                    turn.append(step)
                    if (now := time.monotonic()) - looked >= TURN / 8:
                        looked = now
                        if now - began >= TURN or door.has_knock():
                            is_finished = False
                            break
            yield from turn
            if is_finished:
                return
            door.give_way()
