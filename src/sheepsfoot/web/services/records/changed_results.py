"""Whether a record comes out differently, now that something that it depends on has changed."""

import json
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any
from uuid import UUID

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.sheet.findings import POSSIBLE_SLIP
from sheepsfoot.engine.result import to_dict
from sheepsfoot.web.models import Project, Record, Revision
from sheepsfoot.web.services.records.computing import Computed, Computer
from sheepsfoot.web.services.records.dependents import may_be_depended_on
from sheepsfoot.web.services.records.recomputing import Recomputer, agrees

NOT_COMPUTED = "could not compute again"
"""The action and the subject of the event that says so of a revision."""


def faults_in(project: Project) -> dict[str, str]:
    """By revision, why it could not be computed again."""
    told = project.events.filter(subject=NOT_COMPUTED).order_by().values_list("facts", flat=True)
    return {facts["revision"]: facts["reason"] for facts in told}


def as_now_approved(revision_ids: Iterable[UUID | str]) -> set[UUID]:
    """For printing what tests rest on. A test is not revised for its curve's new description, but a report shows it."""
    found = set()
    for named in Revision.objects.filter(pk__in=list(revision_ids)).select_related("record__approved"):
        later = named.record.approved
        is_same = later and later.count > named.count and later.result["results"] == named.result["results"]
        found.add(later.pk if later and is_same else named.pk)
    return found


def _outcome(result: Mapping[str, Any]) -> str:
    """All that was worked out, without the working."""
    lines = [(each["name"], each["value"], each["unit"]) for each in result["lines"]]
    cells = [cell["value"] for rows in result["tables"].values() for row in rows for cell in row.values()]
    findings = [each for each in result["findings"] if each["code"] != POSSIBLE_SLIP.code]
    return json.dumps([result["verdict"], lines, cells, findings, result["requirement"], result["references"]])


def _substance(revision: Revision) -> tuple[object, ...]:
    """What a record may read of it, or through it. Its description and its remarks are not among that."""
    return _outcome(revision.result), revision.references, revision.result["record"].get("sample")


class Comparer:
    def __init__(self) -> None:
        self.computer, self._recomputer = Computer(), Recomputer()
        self._faults = cache(faults_in)
        self._substance = lru_cache(256)(self._read_substance)

    def changed(self, record: Record) -> Computed | None:
        """As it now comes out, unless its stored revision can stand. Raises InputError."""
        before = record.current
        # The requirement in force when the test was entered still holds.
        computed = self.computer.compute(record.project, before.fields, record.pk, rules=before.rules_id)
        if str(before.pk) in self._faults(record.project):
            return computed
        return None if computed.references == before.references or self._can_stand(record, computed) else computed

    def _can_stand(self, record: Record, computed: Computed) -> bool:
        before = record.current
        if [each["record"] for each in before.references] != [each["record"] for each in computed.references]:
            return False
        if not agrees(computed.sheet, before.result):
            return False
        has_its_basis = all(
            was == now
            or self._substance(was["record"], was["revision"]) == self._substance(now["record"], now["revision"])
            for was, now in zip(before.references, computed.references, strict=True)
        )
        if not has_its_basis and may_be_depended_on(record):
            # A test on a one-point also reads the curve beneath it, in the revision that the one-point names.
            return False
        outcome = _outcome(to_dict(computed.sheet, working=False))
        if has_its_basis and outcome == _outcome(before.result):
            return True
        # An earlier release may have worded it otherwise, so it is compared with what this one makes of the old curve.
        old = next(self._recomputer.sheets([before], [before.fields]))
        return not isinstance(old, InputError) and outcome == _outcome(to_dict(old, working=False))

    def _read_substance(self, record_id: str, revision_id: str) -> tuple[object, ...]:
        supposed = self.computer.supposed(record_id)
        if supposed and str(supposed.current_id) == revision_id:
            return _substance(supposed.current)
        return _substance(Revision.objects.defer("pages").get(pk=revision_id))
