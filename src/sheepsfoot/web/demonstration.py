"""Fills an empty logbook with the synthetic highway and building site, through the same services as any user."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any
from uuid import uuid4

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from sheepsfoot.demo import highway
from sheepsfoot.demo.site import drawing, layout
from sheepsfoot.demo.site import records as site
from sheepsfoot.methods import find_method
from sheepsfoot.methods.ids import LEAK_TEST
from sheepsfoot.web.models import Project, Record, Role, User
from sheepsfoot.web.services.areas import area_setup
from sheepsfoot.web.services.billing import visits
from sheepsfoot.web.services.chain import lock, project_transaction
from sheepsfoot.web.services.equipment import custody, gauges, inventory
from sheepsfoot.web.services.firm import accounts, firm_records
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import entry, prefill
from sheepsfoot.web.services.reports import days
from sheepsfoot.web.services.review import approval
from sheepsfoot.web.services.rights import Right, rights
from sheepsfoot.web.services.samples import changing
from sheepsfoot.web.services.sheets import sheet_setup

_TESTS = 120
_DAYS_UNREVIEWED = 3
_PEOPLE = (
    ("administrator", "Office Manager", Role.ADMINISTRATOR),
    ("engineer", "Resident Engineer", Role.ENGINEER),
    ("technician", "Technician A", Role.TECHNICIAN),
    ("technician-b", "Technician B", Role.TECHNICIAN),
    ("technician-c", "Technician C", Role.TECHNICIAN),
    ("assurance", "Technician D", Role.ASSURANCE),
    ("client", "County Inspector", Role.CLIENT),
)
_OF_THE_FIRM = ("calibration", "certification", "standard-count")
_WEATHER = ("Clear, light wind", "Overcast", "Partly cloudy and dry", "Fog until 9:00, then clear")
_SIEVES = {"1 in": 0, "3/8 in": 412.5, "No. 4": 480, "No. 10": 455, "No. 40": 597.5, "No. 200": 340}
_GAUGE: dict[str, Any] = {
    **{"maker": "Example Instruments", "model": "100", "license": "00-00000 (synthetic)", "storage": "Gauge room"},
    **{"nuclide_1": "Cs-137", "activity_1": "0.30 GBq (8 mCi)"},
    **{"nuclide_2": "Am-241:Be", "activity_2": "1.48 GBq (40 mCi)"},
    **{"un_number": "UN3332", "shipping_name": "Radioactive material, Type A package, special form"},
    **{"hazard_class": "7", "reportable": True, "label": "YELLOW-II", "transport_index": "0.5"},
    **{"package": "1 Type A case", "emergency_phone": "555-555-0100", "emergency_contact": "Nobody: a demonstration"},
}
_BLOWS = {"33": "27.9 %", "24": "29.2 %", "17": "30.6 %"}
_SAMPLE_TESTS: dict[str, dict[str, Any]] = {
    "particle-size": {
        **{"dry_mass": "2500.0 g", "washed_mass": "2298.0 g", "pan": "11.0 g"},
        "sieves": [{"size": size, "retained": f"{mass:.1f} g"} for size, mass in _SIEVES.items()],
    },
    "liquid-limit": {"points": [{"blows": blows, "moisture": moisture} for blows, moisture in _BLOWS.items()]},
    "plastic-limit": {"trials": ["18.9 %", "19.3 %"]},
    "reported-curve": {
        **{"laboratory": "Supplier's laboratory", "technician": "Supplier's laboratory", "standard": "T 180"},
        **{"max_dry_density": "129.6 pcf", "optimum_moisture": "8.4 %"},
    },
}
_FILL_PASSING = {"1.5 in": 100, "3/4 in": 86, "3/8 in": 71, "No. 4": 58, "No. 10": 49, "No. 40": 35, "No. 200": 21}
_FILL_POINTS = {"4.6": "122.4", "6.3": "126.5", "8.1": "128.7", "10.0": "127.1", "11.8": "123.0"}
_FILL_TESTS: dict[str, dict[str, Any]] = {
    "particle-size": {"sieves": [{"size": size, "passing": f"{part} %"} for size, part in _FILL_PASSING.items()]},
    **{method: _SAMPLE_TESTS[method] for method in ("liquid-limit", "plastic-limit")},
    "proctor": {
        **{"standard": "D1557", "procedure": "C", "specific_gravity": "2.70"},
        **{"percent_oversize": "14 %", "oversize_gravity": "2.660", "oversize_moisture": "1.2 %"},
        "points": [{"moisture": f"{w} %", "dry_density": f"{dry} pcf"} for w, dry in _FILL_POINTS.items()],
    },
}


@transaction.atomic
def fill() -> None:
    """All or nothing, so that one cut short is never mistaken for a real logbook."""
    lock(project_setup.firms_book().pk, alone=True)
    if not accounts.is_set_up():
        _Firm().fill()


def _up_to(today: datetime.date) -> list[dict[str, Any]]:
    """The highway's records as they would be written down, the last of them today."""
    records = sorted(highway.highway(_TESTS), key=lambda record: record["date"])
    shift = today - datetime.date.fromisoformat(records[-1]["date"])
    for record in records:
        del record["project"]
        for name in record.keys() & {"date", "valid_until"}:
            record[name] = str(datetime.date.fromisoformat(record[name]) + shift)
        if record["method"] == "calibration" and record["equipment"] == "Gauge 2":
            record["valid_until"] = str(today + datetime.timedelta(18))
    return records


class _Firm:
    def __init__(self) -> None:
        self._today, self._book = timezone.localdate(), project_setup.firms_book()
        password = make_password(accounts.DEMONSTRATION_PASSWORD)
        self._named = {
            name: User.objects.create(
                username=username,
                name=name,
                password=password,
                is_administrator=role == Role.ADMINISTRATOR,
                licence="PE 000000 (synthetic)" * (role == Role.ENGINEER),
            )
            for username, name, role in _PEOPLE
        }
        self._owner, self._engineer, self._technician, *_ = self._named.values()

    def fill(self) -> None:
        with project_transaction(self._owner, self._book, None) as change:
            change.log(accounts.DEMONSTRATION)
        letterhead = {"name": "Example Materials Testing", "address": "1 Example Road\nAnytown"}
        firm_records.save_letterhead(
            self._owner, letterhead | {"footer": "A demonstration. Every reading is synthetic."}
        )
        firm_records.save_house_style(self._owner, "US", ["ASTM D698-12(2021)", "ASTM D1557-12(2021)"])
        about = {"name": highway.PROJECT, "number": "DEMO-1", "client": "Example County"}
        self._work(self._project(about | {"profile": highway.PROFILE}), _up_to(self._today))
        self._sample()
        self._work(building_site := self._building_site(), site.site_records(self._today))
        self._import_fill(building_site)
        self._gauge_files()

    def _project(self, settings: dict[str, Any]) -> Project:
        project = project_setup.create_project(self._owner, settings, Role.ADMINISTRATOR)
        for _, name, role in _PEOPLE[1:]:
            project_setup.set_role(self._owner, project, self._named[name], role)
        return project

    def _building_site(self) -> Project:
        about = {"name": site.PROJECT, "number": "DEMO-2", "client": "Example Homes"} | site.PARTICULARS
        places = {"located_by": "areas", "leveled_by": "lift and elevation"}
        project = self._project(about | places | {"profile": site.PROFILE, "overrides": site.OVERRIDES})
        sheet = sheet_setup.add_sheet(self._engineer, project, layout.SHEET, drawing.grading_plan(), label="Rev. 0")
        sheet_setup.set_scale(self._engineer, sheet, [(0, 0.5), (1, 0.5)], f"{layout.WIDTH} ft")
        monuments = [layout.on_sheet(each) for each in layout.MONUMENTS.values()]
        sheet_setup.set_tie(self._engineer, sheet, monuments, list(layout.MONUMENTS))
        for name, ends in layout.GRID.items():
            sheet_setup.mark_grid_line(self._engineer, sheet, name, [layout.on_sheet(end) for end in ends])
        area_setup.add_areas(self._engineer, project, [area.details() | {"sheet": sheet} for area in layout.AREAS])
        return project

    def _work(self, project: Project, records: list[dict[str, Any]]) -> None:
        for name in sorted({record["equipment"] for record in records if "equipment" in record}):
            kind = "Nuclear gauge" if name.startswith("Gauge") else "Rubber balloon"
            firm_records.save_equipment(self._owner, None, {"name": name, "kind": kind})
        by_day: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for record in records:
            by_day[record["date"]].append(record)
        for at, (day, of_the_day) in enumerate(by_day.items()):
            entered = [self._enter(project, fields) for fields in of_the_day]
            self._narrate(project, datetime.date.fromisoformat(day), entered)
            for person, count in Counter(each.author for each in entered if each.is_field_test).items():
                if Right.ISSUE in rights(person, project):
                    visits.record(person, project, datetime.date.fromisoformat(day), str(min(1.5 + count / 2, 8)), 24)
            if at < len(by_day) - _DAYS_UNREVIEWED:
                self._approve(entered)

    def _enter(self, project: Project, fields: dict[str, Any]) -> Record:
        method = find_method(fields["method"])
        by = self._named.get(fields.get("technician", ""), self._technician)
        by = self._engineer if method.id in entry.NEEDS_A_RIGHT else by
        project = self._book if method.id in _OF_THE_FIRM else project
        fields, _ = prefill.with_gauge_defaults(project, method, fields)
        return entry.enter(by, project, uuid4(), fields, submit=True, quietly=True)[0]

    def _approve(self, records: Iterable[Record]) -> None:
        approval.approve(self._engineer, {record.pk: record.version for record in records})

    def _gauge_files(self) -> None:
        wiped, pieces = self._today - datetime.timedelta(100), list(gauges.all_gauges())
        for piece in pieces:
            gauges.describe(self._engineer, piece, _GAUGE | {"serial": f"0000{piece.pk}"})
            wipe = {
                "equipment": piece.name,
                "date": str(wiped),
                "removable_activity": "<0.005 µCi",
                "valid_months": "6",
            }
            self._approve([self._enter(self._book, {"method": LEAK_TEST, **wipe})])
        inventory.take(self._engineer, wiped, {piece.pk: (inventory.SEEN, _GAUGE["storage"]) for piece in pieces})
        custody.sign_out(self._technician, pieces[0], self._technician, highway.PROJECT, self._today)

    def _sample(self) -> None:
        taken, material = self._today - datetime.timedelta(12), "Gray clayey sand with gravel"
        details = {"name": "S-7", "source": "North pit, east face", "material": material}
        sample = changing.save_sample(self._technician, None, details | {"sampled": taken, "received": taken})
        about = {"sample": sample.name, "material": material, "date": str(taken + datetime.timedelta(2))}
        tests = [self._enter(self._book, {"method": each, **about, **own}) for each, own in _SAMPLE_TESTS.items()]
        self._approve(tests)
        changing.decide(self._engineer, sample, "approved", "Select fill behind structures")

    def _import_fill(self, project: Project) -> None:
        """A client's sample that is part way through the laboratory."""
        taken, material = self._today - datetime.timedelta(2), "Brown clayey gravel with sand"
        details = {"name": "S-8", "source": "Stockpile at the south gate", "material": material, "sampled": taken}
        order = {"due": self._today + datetime.timedelta(2), "ordered": [*_FILL_TESTS, "moisture"]}
        sample = changing.save_sample(self._technician, None, details | order | {"received": taken}, project)
        about = {"sample": sample.name, "material": material, "date": str(self._today - datetime.timedelta(1))}
        self._approve([self._enter(project, {"method": each, **about, **own}) for each, own in _FILL_TESTS.items()])

    def _narrate(self, project: Project, day: datetime.date, records: list[Record]) -> None:
        placed = [
            f"{each.summary.get('area', '')} {each.layer} lift {each.lift}".lstrip()
            for each in records
            if each.method == "placement"
        ]
        if not placed:
            return
        failed = ", ".join(str(each) for each in records if each.is_field_test and each.verdict == "fail")
        outcome = f"These tests failed: {failed}." if failed else "No test failed."
        texts = {
            "weather": _WEATHER[day.toordinal() % len(_WEATHER)],
            "hours": "7:00 to 16:30",
            "contractor": "Example Grading",
            "equipment": "Three scrapers, a dozer, a sheepsfoot roller and a water truck",
            "notified": "The grading foreman, at the time of the test" if failed else "",
            "narrative": f"The contractor placed and rolled {', '.join(placed)}. {outcome}",
        }
        days.write(self._technician, project, day, 0, texts)
