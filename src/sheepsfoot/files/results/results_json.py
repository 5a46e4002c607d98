"""Results as JSON text."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import TextIO

from sheepsfoot.core.errors import InputError, Notice
from sheepsfoot.core.numbers.many import MARK, Cohort
from sheepsfoot.core.record import FORMAT, Record
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.result import to_dict
from sheepsfoot.files.results.audit import Audit

_OPTIONS = ("method", "units", "profile")
_NOT_ASCII = re.compile("[^ -~]+")


def _escape(found: re.Match[str]) -> str:
    return json.dumps(found[0])[1:-1]


def _escaped(texts: Sequence[str]) -> Iterable[str]:
    joined = "".join(texts)
    return texts if json.dumps(joined)[1:-1] == joined else [json.dumps(each)[1:-1] for each in texts]


class JsonWriter:
    """One test to a line, written as it comes."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._separator = "\n"
        self._remarks: dict[str, list[dict[str, object]]] = {"errors": [], "notices": []}
        self.audit = Audit()
        out.write(f'{{"format": {FORMAT}, "tests": [')

    def add(self, outcome: Worksheet | InputError | Notice) -> None:
        if isinstance(outcome, Worksheet):
            self.add_rendered(self.render(outcome))
            self.audit.add(outcome)
        else:
            self._remarks["errors" if isinstance(outcome, InputError) else "notices"].append(outcome.to_dict())

    def render(self, sheet: Worksheet) -> str:
        return json.dumps(to_dict(sheet))

    def render_each(self, sheet: Worksheet, cohort: Cohort, records: Callable[[], Sequence[Record]]) -> list[str]:
        shared = {name: part for name, part in to_dict(sheet).items() if name not in ("id", "record", "source")}
        pieces = re.split(f"({MARK})", json.dumps(shared, ensure_ascii=False)[1:-1])
        columns = [
            _escaped(cohort.spell_out(piece)) if at % 2 else repeat(_NOT_ASCII.sub(_escape, piece))
            for at, piece in enumerate(pieces)
        ]
        ids = cohort.spell_out(sheet.about.id or "")
        # The command's options may have given these.
        given = {key: sheet.record.fields[key] for key in _OPTIONS if key in sheet.record.fields}
        lines = []
        for name, middle, record in zip(
            repeat(ids) if isinstance(ids, str) else ids,
            map("".join, zip(*columns, strict=False)),
            records(),
            strict=False,
        ):
            own = json.dumps({"record": {**record.fields, **given}, "source": record.place.to_dict()})
            lines.append(f'{{"id": {json.dumps(name or None)}, {middle}, {own[1:]}')
        return lines

    def add_rendered(self, rendered: str) -> None:
        self._out.write(self._separator + rendered)
        self._separator = ",\n"

    def finish(self) -> None:
        self._out.write('\n], "audit": [')
        for at, row in enumerate(self.audit.rows()):
            self._out.write(("," if at else "") + json.dumps(row))
        self._out.write(f"], {json.dumps(self._remarks)[1:]}\n")
