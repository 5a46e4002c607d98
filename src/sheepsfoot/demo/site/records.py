"""Eight days of earthwork on the site. No reading in it is real."""

import datetime
from collections import Counter
from typing import Any, NamedTuple

from sheepsfoot.core.places.pins import Pin
from sheepsfoot.demo.readings import Chance, Record, Soil
from sheepsfoot.demo.site import layout
from sheepsfoot.demo.site.layout import BASE, GENERAL, LOTS, PAD, PARKING, SEWER, STORM, STREET, Area, Spot
from sheepsfoot.methods.common.inspected import CONFORMS, DOES_NOT_CONFORM

PROJECT, PROFILE = "Demonstration building site", "commercial"
OVERRIDES = {"layers": {GENERAL: {"cases": [{"when": {"depth_below_grade": "at most 2 ft"}, "required": "98 %"}]}}}
PARTICULARS = {
    "address": "200 Example Avenue, Anytown",
    "permit": "B-0000 (synthetic)",
    "building_official": "City of Anytown, Building Division",
    "design_professional": "Example Structural Engineers",
    "geotechnical_report": "Geotechnical Engineering Report, Example Materials Testing, No. G-100 (synthetic)",
}

_DAYS, _GAUGE, _TECHNICIAN = 8, "Gauge 4", "Technician A"
_CLAY, _SAND = Soil("Brown sandy lean clay", 112.6, 14.8), Soil("Tan clayey sand, imported", 124.3, 9.8, step=1.6)
_STONE = Soil("Crushed limestone", 138.2, 6.2, 2.72, 1.2)
_CURVES = {_CLAY: ("P-1", "D698", "A"), _SAND: ("P-2", "D1557", "A"), _STONE: ("P-3", "D1557", "C")}
_SOILS = {GENERAL: _CLAY, layout.TRENCH: _CLAY, layout.STRUCTURAL: _SAND, layout.SUBGRADE: _SAND, BASE: _STONE}
_UNTESTED = (PAD, 4)
# Of the first test of a lift, and then of each retest: its percent compaction, and its points from optimum.
_MISHAPS = {
    (PAD, 2): ((92.4, -0.8), (97.1, 0.2)),
    (LOTS[1], 1): ((91.8, 3.9), (94.1, 1.9), (97.4, 0.4)),
    (STORM, 2): ((90.6, -3.8), (96.5, -0.3)),
    (SEWER, 3): ((93.2, 0.6), (96.9, 0.1)),
    # It would pass deeper down, and has not been retested yet.
    (LOTS[4], 5): ((96.2, -1.1),),
}


class _Lift(NamedTuple):
    day: int
    area: Area
    number: int
    tests: int
    """As many as the specification asks of its size."""


def _schedule() -> list[_Lift]:
    starts = {PAD: (0, 4), SEWER: (0, 3), STORM: (2, 2), STREET: (5, 3), PARKING: (6, 4)}
    starts |= dict.fromkeys(LOTS, (3, 1)) | {STREET._replace(layer=BASE, inches=6): (7, 3)}
    return [_Lift(day + at, area, at + 1, tests) for area, (day, tests) in starts.items() for at in range(area.lifts)]


class _Builder:
    def __init__(self, last_day: datetime.date) -> None:
        self.records: list[Record] = []
        self._chance, self._last_day = Chance(1), last_day
        self._numbers: Counter[str] = Counter()

    def _date(self, day: int) -> str:
        return str(self._last_day + datetime.timedelta(day + 1 - _DAYS))

    def _next(self, prefix: str) -> str:
        self._numbers[prefix] += 1
        return f"{prefix}{self._numbers[prefix]}"

    def _add(self, method: str, name: str, day: int, **fields: Any) -> str:
        about = {"method": method, "id": name, "date": self._date(day), "units": "us", "technician": _TECHNICIAN}
        self.records.append(about | fields)
        return name

    def _spot(self, lift: _Lift, at: int) -> Spot:
        """Each test of a lift has its own strip of the area, and each lift its own part of that strip."""
        left, top, right, bottom = lift.area.box
        along = (at + 0.15 + 0.7 * ((lift.number * 0.62 + at * 0.3 + left / 170) % 1)) / lift.tests
        across = 0.2 + 0.68 * ((lift.number * 0.38 + at * 0.45 + left / 230) % 1)
        if lift.area.is_line:
            side = (-1) ** (at + (lift.area.layer == BASE)) * lift.area.width / 4
            return left + along * (right - left) + 30 * (lift.area.layer == BASE), top + side
        return left + along * (right - left), top + across * (bottom - top)

    @staticmethod
    def _where(lift: _Lift, spot: Spot) -> Record:
        area = lift.area
        if area.is_level:
            level = {"elevation": f"{area.elevation(lift.number - 0.3):.1f}"}
        else:
            level = {"depth_below_grade": f"{(area.lifts - lift.number) * area.inches / 12:.1f} ft"}
        pin = Pin(layout.SHEET, layout.on_sheet(spot))
        return {"area": area.name, "layer": area.layer, "lift": str(lift.number), "pin": str(pin), **level}

    def _test(self, name: str, lift: _Lift, where: Record, found: tuple[float, float], **more: Any) -> str:
        soil = _SOILS[lift.area.layer]
        readings = self._chance.gauge(soil.maximum * found[0] / 100, soil.optimum + found[1])
        about = {"material": soil.name, "equipment": _GAUGE, "curve": _CURVES[soil][0]}
        return self._add("nuclear-soil", name, lift.day, **where, **about, **readings, **more)

    def _sound(self, lift: _Lift) -> tuple[float, float]:
        is_near_grade = lift.area.layer == GENERAL and lift.area.lifts - lift.number < 2
        percent = self._chance.between(98.6, 100.4) if is_near_grade else self._chance.between(95.7, 99.2)
        return percent, self._chance.between(-1.4, 1.0)

    def _place(self, lift: _Lift) -> None:
        area = lift.area
        placed = {"area": area.name, "layer": area.layer, "lift": str(lift.number)}
        self._add("placement", self._next("PL-"), lift.day, **placed, lift_thickness=f"{area.inches} in")
        for at in range(0 if (area, lift.number) == _UNTESTED else lift.tests):
            x, y = self._spot(lift, at)
            where = self._where(lift, (x, y))
            if (area, lift.number) == (PAD, PAD.lifts):
                # The top lift is tested under the columns, which need no pin.
                del where["pin"]
                where["location"] = ("B-1", "A-3", "C-2", "E-3")[at]
            first, *retests = (_MISHAPS.get((area, lift.number)) if at == 0 else None) or (self._sound(lift),)
            last = name = self._test(self._next(""), lift, where, first)
            action = "Disked, dried" if first[1] > 3 else "Watered" if first[1] < -3 else "Scarified"
            for letter, found in zip("AB", retests, strict=False):
                more = {"retest_of": last, "corrective_action": f"{action} and rolled again"}
                last = self._test(name + letter, lift, self._where(lift, (x + 1.5, y)), found, **more)

    def _inspect(self, lift: _Lift) -> None:
        """The ground before it is covered."""
        (x, y), day = lift.area.middle, lift.day
        where = self._where(lift, (x + 14, y + 4))
        truck = {"proof_load": "25 ton", "proof_passes": "2"}
        firm = {"proof_surface": "firm", "proof_deflection": "0.25 in", **truck}
        if (lift.area, lift.number) == (LOTS[3], 1):
            remarks = "Roots and topsoil left after stripping"
            seen = self._add("observation", self._next("OB-"), day, **where, observed="other defect", remarks=remarks)
            mended = {"corrects": seen, "corrective_action": "Stripped 6 in more, to firm clay"}
            self._add("observation", self._next("OB-"), day, **where, observed="correction", **mended)
        elif lift.area == STREET:
            self._add("proof-roll", self._next("PR-"), day, **where, **firm)
        elif lift.area == PARKING:
            soft = {"proof_surface": "pumping", "proof_deflection": "1.5 in", **truck}
            failed = self._add("proof-roll", self._next("PR-"), day, **where, **soft)
            mended = {"retest_of": failed, "corrective_action": "Undercut 1 ft and replaced"}
            self._add("proof-roll", f"{failed}A", day, **where, **firm, **mended)

    def _special_inspections(self, day: int) -> None:
        """Of the building pad: the stripped ground, the fill, and then the footings, one of which is dug again."""

        def inspect(location: str, seen: str, **more: str) -> str:
            return self._add("inspection", self._next("INS-"), day, area=PAD.name, location=location, seen=seen, **more)

        if day == 0:
            inspect("Whole pad", "Stripped to firm clay, with no roots or old fill", site_preparation=CONFORMS)
        elif day == 1:
            fill = {"fill_materials": CONFORMS, "fill_placement": CONFORMS}
            inspect("Whole pad", "Imported clayey sand, spread in even lifts and rolled", **fill)
        elif day == _DAYS - 2:
            dug = {"footing_bearing": CONFORMS, "excavation": CONFORMS}
            inspect("Footings on lines A and B", "Firm fill at plan depth, probed to less than 1 in", **dug)
            soft = dug | {"footing_bearing": DOES_NOT_CONFORM, "told": "The superintendent"}
            inspect("D-2", "Rainwater has softened the bottom of the footing", **soft)
        elif day == _DAYS - 1:
            mended = {
                "corrects": "INS-4",
                "corrective_action": "Pumped out, undercut 8 in and filled with lean concrete",
            }
            inspect("D-2", "Firm fill below the undercut", footing_bearing=CONFORMS, **mended)

    def build(self) -> None:
        self._add("calibration", "CAL-G4", -90, equipment=_GAUGE, valid_until=self._date(270))
        methods = ["nuclear-soil", "proof-roll"]
        self._add("certification", "CERT-A2", -200, certified_for=methods, valid_until=self._date(900))
        for soil, (name, standard, procedure) in _CURVES.items():
            readings = self._chance.proctor(soil, in_large_mold=soil is _STONE)
            self._add("proctor", name, -4, material=soil.name, standard=standard, procedure=procedure, **readings)
        for day in range(_DAYS):
            self._add("standard-count", self._next("SC-G4-"), day, equipment=_GAUGE, **self._chance.standard_count())
            for lift in _schedule():
                if lift.day == day:
                    self._place(lift)
                    self._inspect(lift)
            self._special_inspections(day)


def site_records(last_day: datetime.date) -> list[Record]:
    """In the order that they were written down. Placements and tests leave their sizes and grades to their areas.

    One failure is open, at the top of Lot 5, and lift 4 of the building pad was covered with no test.
    """
    builder = _Builder(last_day)
    builder.build()
    return builder.records
