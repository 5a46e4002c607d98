"""A synthetic highway job, for the example, the demonstration and the benchmark. No reading in it is real."""

import datetime
from collections import Counter
from decimal import Decimal
from typing import Any, NamedTuple

from sheepsfoot.core.places.stations import offset_text, station_text
from sheepsfoot.demo.readings import Chance, Record, Soil

PROFILE = "ncdot"
PROJECT = "Demonstration highway"

_START = datetime.date(2026, 4, 6)
_SECTION, _LIFTS, _TESTS_A_SECTION = 1000, 10, 26
_SEASON = 12
"""One crew builds this many sections, a week apart. A longer road has more crews, and each has the same mishaps."""
_FAILS_TWICE, _RETEST_TOO_FAR, _ROCKY, _ACCEPTED, _PUMPING, _UNTESTED, _SOFT, _NO_RETEST = 1, 2, 3, 4, 5, 6, 8, 10


class _Layer(NamedTuple):
    name: str
    required: float
    usual: float
    scatter: float
    width: int


_CLAY = Soil("Brown sandy lean clay", 114.2, 14.0)
_BORROW = (_CLAY, Soil("Red micaceous silt", 103.6, 19.2), Soil("Tan silty sand", 119.8, 11.4))
_STONE = Soil("Crushed granite", 137.4, 6.4, 2.72, 1.2)
_EMBANKMENT = _Layer("embankment", 95, 97.8, 1.6, 54)
_SUBGRADE = _Layer("subgrade", 100, 101.8, 1.1, 40)
_BASE = _Layer("aggregate base course", 100, 101.5, 0.9, 28)


class _Spot(NamedTuple):
    layer: _Layer
    day: datetime.date
    station: int
    offset: int
    lift: int


class _Builder:
    def __init__(self, seed: int, sections: int) -> None:
        self.records: list[Record] = []
        self._chance, self._season = Chance(seed), min(sections, _SEASON)
        self._numbers: Counter[str] = Counter()
        self._counted: set[tuple[str, datetime.date]] = set()
        self._curves: dict[Soil, str] = {}
        self._section = self._by_balloon = 0

    def _next(self, sequence: str) -> int:
        self._numbers[sequence] += 1
        return self._numbers[sequence]

    def _has(self, mishap: int) -> bool:
        return self._section % _SEASON == mishap % self._season

    def _add(self, method: str, name: str, day: datetime.date, **fields: Any) -> None:
        self.records.append(
            {"method": method, "id": name, "project": PROJECT, "date": str(day), "units": "us", **fields}
        )

    def _technician(self, letter: str) -> str:
        crew = self._section // _SEASON
        return f"Technician {letter}{crew + 1 if crew else ''}"

    def _gauge(self, letter: str) -> str:
        return f"Gauge {self._section // _SEASON * 3 + 'ACD'.index(letter) + 1}"

    def _muster(self) -> None:
        self._by_balloon = 0
        for letter in "ABCD":
            self._add(
                "certification",
                f"CERT-{self._next('certification')}",
                datetime.date(2025, 3, 10),
                technician=self._technician(letter),
                certified_for=["conventional density" if letter == "B" else "nuclear density"],
                certificate=f"0000{letter}",
                valid_until="2028-12-31",
            )
            self._add(
                "calibration",
                f"CAL-{self._next('calibration')}",
                datetime.date(2026, 1, 20),
                equipment=self._volumeter() if letter == "B" else self._gauge(letter),
                valid_until="2027-01-19",
            )
        for soil in (*_BORROW, _STONE):
            self._curve(soil, _START - datetime.timedelta(4))

    def _volumeter(self) -> str:
        return f"Volumeter {self._section // _SEASON + 1}"

    def _curve(self, soil: Soil, day: datetime.date) -> str:
        name = self._curves[soil] = f"P-{self._next('curve')}"
        self._add(
            "proctor",
            name,
            day,
            material=soil.name,
            standard="T 180" if soil is _STONE else "T 99",
            procedure="D" if soil is _STONE else "A",
            **self._chance.proctor(soil, in_large_mold=soil is _STONE),
        )
        return name

    def _standardize(self, letter: str, day: datetime.date) -> None:
        gauge = self._gauge(letter)
        if (gauge, day) not in self._counted:
            self._counted.add((gauge, day))
            self._add(
                "standard-count",
                f"SC-{self._next('count')}",
                day,
                equipment=gauge,
                technician=self._technician(letter),
                **self._chance.standard_count(),
            )

    @staticmethod
    def _where(spot: _Spot) -> Record:
        # The road climbs 0.1 %, and runs straight to the north-east.
        below = (_LIFTS - spot.lift + 1) * 2 / 3 if spot.layer is _EMBANKMENT else 0
        above = 2 / 3 if spot.layer is _BASE else 0
        return {
            "layer": spot.layer.name,
            "lift": str(spot.lift),
            "station": station_text(Decimal(spot.station), "us"),
            "offset": offset_text(Decimal(spot.offset), "us"),
            "elevation": f"{412 + spot.station / 1000 - below + above:.1f} ft",
            **({"depth_below_grade": f"{below:.1f} ft"} if spot.layer is not _BASE else {}),
            "latitude": f"{35.5 + (0.6 * spot.station - 0.8 * spot.offset) / 364_000:.6f}",
            "longitude": f"{-79.5 + (0.8 * spot.station + 0.6 * spot.offset) / 297_600:.6f}",
        }

    def _moisture(self, soil: Soil, dry: float, shift: float = 0) -> float:
        saturated = (62.4 / dry - 1 / soil.gravity) * 100
        return min(
            self._chance.near(soil.optimum + (shift - 0.2) * soil.step, soil.step * 0.5),
            saturated * self._chance.between(0.86, 0.92),
        )

    def _by_gauge(self, name: str, spot: _Spot, soil: Soil, percent: float, letter: str, **more: Any) -> None:
        self._standardize(letter, spot.day)
        dry = soil.maximum * percent / 100
        shift = (-1.2, 1.2, 0)[spot.station % 3] if percent < spot.layer.required and "retest_of" not in more else 0
        moisture = self._moisture(soil, dry, shift)
        self._add(
            "nuclear-soil",
            name,
            spot.day,
            **self._where(spot),
            material=soil.name,
            technician=self._technician(letter),
            equipment=self._gauge(letter),
            curve=self._curves[soil],
            **self._chance.gauge(dry, moisture),
            **more,
        )

    def _by_volumeter(self, name: str, spot: _Spot, soil: Soil, percent: float, **more: Any) -> None:
        """The first of each fifteen is a long test, with a curve of its own."""
        flat, hole = self._chance.between(0.006, 0.013), self._chance.between(0.0323, 0.0347)
        readings: Record = {"hole_first": f"{flat:.5f} ft3", "hole_second": f"{flat + hole:.5f} ft3"}
        is_long = self._by_balloon % 15 == 0
        self._by_balloon += 1
        if is_long:
            dry, optimum = soil.maximum * percent / 100, self._chance.near(soil.optimum, 0.3)
            moisture, kept = self._moisture(soil, dry), self._curves[soil]
            readings |= {
                "soil": f"{dry * (1 + moisture / 100) * hole * 453.6:.0f} g",
                "moisture": f"{moisture:.1f} %",
                "mold_soil": f"{soil.maximum * (1 + optimum / 100) / 30 * 453.6:.0f} g",
                "mold_moisture": f"{optimum:.1f} %",
                "curve": self._curve(soil, spot.day),
            }
            self._curves[soil] = kept
        else:
            empty = self._chance.between(0.058, 0.059)
            readings |= {"mold_empty": [f"{empty:.5f} ft3"], "mold_filled": f"{empty - hole * percent / 100:.5f} ft3"}
        who = {"material": soil.name, "technician": self._technician("B"), "equipment": self._volumeter()}
        self._add(
            "nc-test-1" if is_long else "nc-test-1a", name, spot.day, **self._where(spot), **who, **readings, **more
        )

    def _test(self, name: str, spot: _Spot, soil: Soil, percent: float, **more: Any) -> None:
        if spot.layer is _SUBGRADE:
            self._by_volumeter(name, spot, soil, percent, **more)
        else:
            self._by_gauge(name, spot, soil, percent, "C" if spot.layer is _BASE else "A", **more)

    def _retest(self, name: str, of: str, spot: _Spot, soil: Soil, percent: float, away: int = 2) -> None:
        action = ("Watered and rolled again", "Disked, dried and rolled again", "Rolled again")[spot.station % 3]
        beside = spot._replace(station=spot.station + away, offset=spot.offset + 1)
        self._test(name, beside, soil, percent, retest_of=of, corrective_action=action)

    def _site(self, spot: _Spot, soil: Soil, mishap: int | None = None) -> None:
        """A test, and whatever follows if it fails."""
        layer = spot.layer
        name, percent = str(self._next(layer.name)), self._chance.near(layer.usual, layer.scatter)
        if mishap is not None:
            percent = layer.required - (0.5 if mishap == _ACCEPTED else self._chance.between(1.5, 3.5))
        elif abs(percent - layer.required) < 0.3:
            # The generator must know the verdict, and the curve's fitted peak is a little off the soil's own.
            percent += 0.6
        self._test(name, spot, soil, percent)
        passing = layer.required + self._chance.between(0.8, 3)
        if mishap == _ACCEPTED:
            self._add(
                "engineer-acceptance",
                f"EA-{self._next('acceptance')}",
                spot.day + datetime.timedelta(1),
                layer=layer.name,
                accepts=name,
                reason="A narrow miss, well below the subgrade, and firm under a loaded truck",
                engineer="Resident Engineer",
                authority="Standard Specifications, Section 105-3",
            )
        elif mishap == _FAILS_TWICE:
            self._retest(f"{name}A", name, spot, soil, layer.required - 0.9)
            self._retest(f"{name}B", f"{name}A", spot, soil, passing, away=3)
        elif percent < layer.required and mishap != _NO_RETEST:
            self._retest(f"{name}A", name, spot, soil, passing, away=22 if mishap == _RETEST_TOO_FAR else 2)
        elif layer is _EMBANKMENT and spot.lift == 9 and self._section % 2 == 0 and spot.station % _SECTION < 500:
            beside = spot._replace(station=spot.station + 3)
            name = f"IA-{self._next('assurance')}"
            self._by_gauge(name, beside, soil, self._chance.near(percent, 1.2), "D", purpose="assurance")

    def _observe(self, spot: _Spot, observed: str, **more: Any) -> str:
        name = f"OB-{self._next('observation')}"
        self._add(
            "observation",
            name,
            spot.day,
            **self._where(spot),
            technician=self._technician("A"),
            observed=observed,
            **more,
        )
        return name

    def _place(self, layer: _Layer, day: datetime.date, lift: int, sites: int) -> list[_Spot]:
        start = (self._section + 1) * _SECTION
        self._add(
            "placement",
            f"PL-{self._next('placement')}",
            day,
            layer=layer.name,
            lift=str(lift),
            lift_thickness="8 in",
            from_station=station_text(Decimal(start), "us"),
            to_station=station_text(Decimal(start + _SECTION), "us"),
            width=f"{layer.width} ft",
        )
        reach = layer.width / 2 - 2
        stations = (
            start + round((site + self._chance.between(0.06, 0.94)) * _SECTION / sites) for site in range(sites)
        )
        return [_Spot(layer, day, station, round(self._chance.between(-reach, reach)), lift) for station in stations]

    def build(self, section: int) -> None:
        self._section = section
        if section % _SEASON == 0:
            self._muster()
        monday, soil = _START + datetime.timedelta(weeks=section % _SEASON), _BORROW[section // 2 % 3]
        at_lift = {2: _ACCEPTED, 4: _FAILS_TWICE, 6: _RETEST_TOO_FAR, _LIFTS: _NO_RETEST}
        for lift in range(1, _LIFTS + 1):
            first, second = self._place(_EMBANKMENT, monday + datetime.timedelta((lift - 1) // 2), lift, 2)
            self._site(first, soil, at_lift[lift] if lift in at_lift and self._has(at_lift[lift]) else None)
            if lift == 1 and self._has(_ROCKY):
                self._observe(second, "too rocky to run", remarks="Shot rock up to 8 in")
                continue
            self._site(second, soil)
            if lift == 3 and self._has(_PUMPING):
                seen = self._observe(second, "pumping", remarks="Under loaded scrapers")
                self._observe(second, "correction", corrects=seen, corrective_action="Undercut 1 ft and replaced")
        spots = self._place(_SUBGRADE, monday + datetime.timedelta(8), 1, 3)
        for spot in [] if self._has(_UNTESTED) else spots:
            self._site(spot, _CLAY)
        if self._has(_SOFT):
            self._observe(spots[1]._replace(station=spots[1].station + 20), "proof roll failed", remarks="Ruts of 2 in")
        elif not (self._has(_UNTESTED) or self._has(_NO_RETEST)):
            for spot in self._place(_BASE, monday + datetime.timedelta(10), 1, 3):
                self._site(spot, _STONE)


def highway(size: int = 300, seed: int = 1) -> list[Record]:
    """The records of a road with about `size` density tests, and never under about 80, for the profile `PROFILE`.

    Among them are three open failures (one retested too far away, one not retested, and a failed proof roll), a failure
    that the engineer accepted, and 1,000 ft of subgrade with no test. They recur in every 12,000 ft.
    """
    sections = max(3, round(size / _TESTS_A_SECTION))
    builder = _Builder(seed, sections)
    for section in range(sections):
        builder.build(section)
    return builder.records
