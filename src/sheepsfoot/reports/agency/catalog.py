"""Which form a record prints on."""

from collections.abc import Callable
from typing import NamedTuple

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.methods.common.observed import UNTESTABLE
from sheepsfoot.methods.ids import CT_216, CT_231, PROCTOR
from sheepsfoot.reports.agency import mt_504, mt_506, tl_297, tl_2148
from sheepsfoot.reports.agency.filled import Boxes, Filled, Heading


class Form(NamedTuple):
    name: str
    key: str
    """By which the template knows it."""
    boxes: Callable[[Filled], Boxes]

    def page(self, test: Filled) -> Boxes:
        told = {"form": self.key, "id": test.entry.id, "date": test.date, "is_us": test.is_us}
        return told | self.boxes(test)


_MT_504 = Form("M&T 504", "mt-504", mt_504.boxes)
_MT_506 = Form("M&T 506", "mt-506", mt_506.boxes)
CALIFORNIAS = {CT_216: Form("T.L.-297", "tl-297", tl_297.boxes), CT_231: Form("TL 2148", "tl-2148", tl_2148.boxes)}


def form_for(record: LogEntry, *, under_ncdot: bool) -> Form | None:
    """Any job has curves, and ground too rocky to test. Only NCDOT has forms for them."""
    if record.method in mt_504.TESTS or (under_ncdot and record.word("observed") in UNTESTABLE):
        return _MT_504
    return _MT_506 if under_ncdot and record.method == PROCTOR else CALIFORNIAS.get(record.method)


def form_body(heading: Heading, pages: list[Boxes]) -> Boxes:
    return {"stamp": heading._asdict(), "tests": pages}
