"""What a judgment has to say, in a form that the screen, a PDF, a workbook and a web page can all show."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sheepsfoot.acceptance.obstacles import Obstacle
from sheepsfoot.core.sheet.chart import Chart


class Listing(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: frozenset[int] = frozenset()
    """The columns that align right."""
    keys: Sequence[str] = ()
    """The key of the record that each row is about, where there is one."""


class Section(NamedTuple):
    name: str
    """Stable, as the section's key in the JSON."""
    title: str
    summary: str
    """One sentence."""
    data: Mapping[str, Any]
    """Its top-level keys in the JSON. Numbers that were rounded are strings, and counts are integers."""
    listings: Sequence[Listing] = ()
    charts: Sequence[Chart] = ()
    for_screen: bool = False
    """Advice, which stays off issued reports."""
    blocking: Sequence[Obstacle] = ()

    @property
    def is_for_staff(self) -> bool:
        """Review flags question the firm's own readings. They stay in its workbook, and reach no client."""
        return self.for_screen or self.name == "review"

    @property
    def obstacles(self) -> int:
        """How many things here stand in the way of accepting the job."""
        return sum(each.how_many for each in self.blocking)
