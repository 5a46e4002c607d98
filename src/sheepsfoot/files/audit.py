"""The rows of a log whose own results differ from the recomputed ones, the changed verdicts first."""

from collections.abc import Iterator
from typing import Any

from sheepsfoot.core.record import VERDICT
from sheepsfoot.core.worksheet import Worksheet
from sheepsfoot.files.spool import Spool


class Audit:
    def __init__(self) -> None:
        # A pass that should not have been one matters most.
        self._wrong_passes, self._other_verdicts, self._numbers = (Spool[dict[str, Any]]() for _ in range(3))
        self.verdicts = self.differing = 0

    def add(self, sheet: Worksheet) -> None:
        if not sheet.differences:
            return
        first = sheet.differences[0]
        changed = first.name == VERDICT
        self.differing += 1
        self.verdicts += changed
        spool = self._numbers
        if changed:
            spool = self._wrong_passes if first.reported == "pass" else self._other_verdicts
        spool.append(
            {
                "id": sheet.about.id and str(sheet.about.id),
                "source": sheet.record.place.to_dict(),
                "verdict_changed": changed,
                "differences": [each._asdict() for each in sheet.differences],
            }
        )

    def rows(self) -> Iterator[dict[str, Any]]:
        """Can be read once."""
        for spool in (self._wrong_passes, self._other_verdicts, self._numbers):
            yield from spool.drain()
