"""What a map shades: the areas of a site and the stretches of a road, by the tests that they owe."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sheepsfoot.acceptance.frequency.gaps import ANYWHERE
from sheepsfoot.acceptance.keys import lift_key
from sheepsfoot.acceptance.wording import lift_name
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.stations import parse_station, station_system
from sheepsfoot.core.readings.worded import normalize_name

SHADES = {
    "owes": ("Tests are owed", 'fill="url(#owed)" stroke="#a3211a" stroke-width="2.5"'),
    "failing": ("None is owed, but a failure is open", 'fill="none" stroke="#a3211a" stroke-width="4"'),
    "tested": ("No test is owed", 'fill="#12662c" fill-opacity="0.1" stroke="#12662c" stroke-width="1.5"'),
    "unknown": ("Tests may be owed", 'fill="url(#untested)" stroke="#7a4b00" stroke-width="1.5"'),
    "empty": ("No lift is recorded", 'fill="none" stroke="#4a535d" stroke-width="1.5" stroke-dasharray="6 4"'),
    "outline": ("Area of the site", 'fill="none" stroke="#4a535d" stroke-width="1.5"'),
}
PATTERNS = (
    '<defs><pattern id="owed" width="9" height="9" patternUnits="userSpaceOnUse">'
    '<path d="M-1 1l2 -2M0 9l9 -9M8 10l2 -2" stroke="#a3211a" stroke-opacity="0.4" stroke-width="1.2"/></pattern>'
    '<pattern id="untested" width="6" height="6" patternUnits="userSpaceOnUse">'
    '<rect width="6" height="6" fill="#f5c451" fill-opacity="0.3"/><circle cx="3" cy="3" r="0.9" fill="#7a4b00"/>'
    "</pattern></defs>"
)
"""Hatching and stipple, which tell the shades apart in gray."""


class Lift(NamedTuple):
    layer: str
    name: str
    """As `lift_key` gives it. Blank for work that names none, and for tests that no one lift owes."""
    owed: int = 0
    bottom: float | None = None
    top: float | None = None
    """Elevations, in feet or meters."""


class Region(NamedTuple):
    """An area of the site, with the lifts that are recorded as placed in it."""

    name: str
    layer: str = ""
    lifts: Sequence[Lift] = ()
    is_known: bool = True
    """False while what it owes is being judged again, cannot be worked out, or is shared with other work."""
    finished_grade: float | None = None
    original_ground: float | None = None
    ground: str = ""
    """The key of the sheet that has its outline."""
    outline: Sequence[complex] = ()
    is_line: bool = False
    failing: Sequence[Lift] = ()
    """Those with an open failure."""
    is_shaded: bool = True

    @property
    def owed(self) -> int:
        return sum(each.owed for each in self.lifts)

    @property
    def shade(self) -> str:
        if not self.is_shaded:
            return "outline"
        if self.owed or not self.is_known:
            return "owes" if self.owed else "unknown"
        return "failing" if self.failing else "tested" if self.lifts else "empty"

    @property
    def caption(self) -> str:
        return f"{self.name}: {self.owed:,} owed" if self.owed else self.name

    @property
    def owed_in_words(self) -> str:
        """Lifts in a row that owe alike are told together."""
        runs: list[list[Lift]] = []
        for each in (each for each in self.lifts if each.owed):
            last = runs[-1][-1] if runs else None
            follows = last and last.name.isdecimal() and each.name == str(int(last.name[:9]) + 1)
            if last and follows and (last.layer, last.owed) == (each.layer, each.owed):
                runs[-1].append(each)
            else:
                runs.append([each])
        told: list[str] = []
        for first, *rest in runs:
            lifts = f"each of lifts {first.name} to {rest[-1].name}" if rest else first.name and lift_name(first.name)
            told.append(f"{first.owed:,} on {lifts}" if lifts else f"{first.owed:,}{' more' * bool(told)}")
        return ", ".join(told)

    def outline_alone(self) -> "Region":
        return self._replace(lifts=(), failing=(), is_shaded=False)

    def without(self, layers: Collection[str | None]) -> "Region":
        lifts, failing = ([each for each in some if each.layer not in layers] for some in (self.lifts, self.failing))
        return self._replace(lifts=lifts, failing=failing)

    def on_lift(self, layer: str | None, lift: str | None) -> "Region":
        """None is every layer, or every lift. What is owed on no lift in particular is owed on each."""

        def kept(lifts: Sequence[Lift]) -> list[Lift]:
            of_layer = (each for each in lifts if layer is None or each.layer in ("", layer))
            return [each for each in of_layer if lift is None or each.name in ("", lift)]

        return self._replace(lifts=kept(self.lifts), failing=kept(self.failing))


class Stretch(NamedTuple):
    """Stations between which a test is owed."""

    alignment: str
    layer: str
    lift: str
    start: float
    end: float
    owed: int
    words: str
    units: System = "us"

    def is_along(self, alignment: str | None) -> bool:
        return normalize_name(self.alignment) == alignment

    def is_on(self, layer: str | None, lift: str | None) -> bool:
        is_of_layer = layer is None or normalize_name(layer) == normalize_name(self.layer)
        return is_of_layer and (lift is None or self.lift in ("", lift))


def stretches_of(untested: Iterable[Mapping[str, Any]]) -> Iterator[Stretch]:
    """From the `untested` of a judged job."""
    for gap in untested:
        if gap["owed"] and gap["from_station"]:
            lifts = (lift_key(part) for part in gap["place"].split(", ") if part.lower().startswith("lift "))
            units = station_system(gap["from_station"])
            start, end = (float(parse_station(gap[name], units)) for name in ("from_station", "to_station"))
            place = gap["place"] if gap["place"] != ANYWHERE else ""
            words = ", ".join(filter(None, (gap["layer"], place, f"{gap['from_station']} to {gap['to_station']}")))
            yield Stretch(gap["alignment"] or "", gap["layer"], next(lifts, ""), start, end, gap["owed"], words, units)


def swatch(look: str) -> str:
    return f'<rect x="-10" y="-8" width="20" height="16" {look}/>'


def key_of_shades(shades: Iterable[str]) -> Sequence[tuple[str, str]]:
    shown = set(shades)
    return [(swatch(look), words) for shade, (words, look) in SHADES.items() if shade in shown]
