"""A gauge's file, the reminders, and the on-the-job record."""

import io
from datetime import timedelta

import pypdf
import pytest
from django.urls import reverse
from django.utils import timezone

from sheepsfoot.web.models import Record, User
from sheepsfoot.web.services.equipment import custody, gauges, inventory
from sheepsfoot.web.services.firm import firm_records, training, valid_periods
from sheepsfoot.web.services.firm.reminders import reminders, still_due
from sheepsfoot.web.services.review.statuses import status_of
from sheepsfoot.web.services.review.verifying import verify
from tests.reports.agency.paper import CERTIFIED, assert_in_order, pages
from tests.web.test_pages import inputs
from tests.web.world import gauge_test

ENTRIES = {
    **{"maker": "Maker", "serial": "777", "nuclide_1": "Cs-137", "activity_1": "0.30 GBq (8 mCi)"},
    **{"nuclide_2": "Am-241:Be", "activity_2": "1.48 GBq", "un_number": "UN3332", "hazard_class": "7"},
    **{"shipping_name": "Words #of *the* firm", "label": "YELLOW-II", "transport_index": "0.6", "package": "1 case"},
    **{"emergency_phone": "555-555-0100", "emergency_contact": "The safety officer"},
}


def ago(days):
    return timezone.localdate() - timedelta(days)


@pytest.fixture
def gauge(world):
    firm_records.save_letterhead(world.owner, {"name": "A firm", "address": "1 Yard Road"})
    return firm_records.save_equipment(world.owner, None, {"name": "Gauge 7", "kind": "Nuclear gauge"})


def post(world, who, route, *arguments, **data):
    return world.browser(who).post(reverse(route, args=arguments), data)


def page(world, who, route, *arguments):
    return " ".join(world.browser(who).get(reverse(route, args=arguments), follow=True).content.decode().split())


def printed(world, address):
    content = world.browser(world.technician).get(address).content
    return " ".join(" ".join(each.extract_text() for each in pypdf.PdfReader(io.BytesIO(content)).pages).split())


def wipe(world, days_ago, found="<0.005 uCi", **options):
    fields = {"method": "leak-test", "equipment": "gauge No. 7", "date": str(ago(days_ago))}
    fields |= {"removable_activity": found, "valid_until": str(ago(days_ago - 180))}
    return world.enter(fields, world.engineer, world.book, **options)


def due(world, kind, who=None):
    return [(each.subject, each.due) for each in reminders(who or world.engineer) if each.kind == kind]


def take_out(world, gauge, who=None, **changes):
    who = who or world.technician
    return post(world, who, "gauge-out", gauge.pk, **{"holder": who.pk, "site": "Pad <4>", "date": ago(1)} | changes)


def test_a_gauge_is_signed_out_once_and_signed_in(world, gauge):
    wipe(world, 10)
    assert [take_out(world, gauge).status_code for _ in range(2)] == [302, 302]
    refused = take_out(world, gauge, world.engineer, site="Typed words")
    assert b"Technician has had Gauge 7" in refused.content and b"Typed words" in refused.content
    assert "Pad &lt;4&gt;" in page(world, world.engineer, "piece", gauge.pk)
    trip = custody.signed_out(gauge).position
    for day, status in ((ago(2), 400), (ago(-1), 400), (ago(0), 302), (ago(0), 302)):
        assert post(world, world.technician, "gauge-in", gauge.pk, trip=trip, date=day).status_code == status
    [(out, back)] = custody.trips(gauge)
    assert (out.facts["against"], back.facts["date"]) == ("", str(ago(0)))
    take_out(world, gauge, world.engineer, date=ago(0))
    assert post(world, world.technician, "gauge-in", gauge.pk, trip=trip, date=ago(0)).status_code == 400
    assert custody.signed_out(gauge).facts["holder"] == "Engineer"
    assert verify(world.book) == []


def test_an_outsider_is_not_told_where_the_sources_are(world, gauge):
    take_out(world, gauge)
    assert "Pad &lt;4" not in page(world, world.assurance, "piece", gauge.pk)
    assert "out with" not in page(world, world.assurance, "equipment")
    assert reminders(world.assurance) == reminders(world.client) == []


def test_use_on_an_overdue_leak_test_is_logged_as_such(world, gauge):
    wipe(world, 190)
    take_out(world, gauge)
    assert f"Its leak test ran out on {ago(10):%m/%d/%Y}." in printed(world, reverse("gauge-file", args=[gauge.pk]))


def test_a_leaking_gauge_stays_in_even_if_its_test_is_a_draft(world, gauge):
    gauges.describe(world.engineer, gauge, ENTRIES)
    wipe(world, 20)
    wipe(world, 5, "0.02 uCi", submit=False)
    wipe(world, 3, submit=False)
    assert b"found a leak" in take_out(world, gauge).content
    assert "cannot be shipped" in page(world, world.technician, "shipping-paper", gauge.pk)
    assert (custody.signed_out(gauge), due(world, "leak test")) == (None, [("Gauge 7", None)])


def test_the_shipping_paper_has_only_the_firms_entries(world, gauge):
    assert "lacks the UN number" in page(world, world.technician, "shipping-paper", gauge.pk)
    assert post(world, world.engineer, "gauge-particulars", gauge.pk, **ENTRIES).status_code == 302
    take_out(world, gauge)
    paper = printed(world, reverse("shipping-paper", args=[gauge.pk]))
    for words in ("UN3332, Words #of *the* firm, 7", "0.30 GBq", "0.6", "555-555-0100", "1 Yard Road", "Pad <4>"):
        assert words in paper
    assert "RQ" not in paper and "certif" not in paper
    assert "not marked RQ" in page(world, world.technician, "piece", gauge.pk)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("activity_1", "8 mCi"),
        ("nuclide_2", ""),
        ("un_number", "3332"),
        ("emergency_phone", "555-0100"),
        ("transport_index", "1.1"),
    ],
)
def test_an_entry_that_could_not_stand_is_marked_and_nothing_is_lost(world, gauge, name, typed):
    response = post(world, world.engineer, "gauge-particulars", gauge.pk, **ENTRIES | {name: typed})
    assert f'id="id_{name}_error"'.encode() in response.content and b"The safety officer" in response.content
    assert gauges.particulars_of(gauge) == {}


def test_the_inventory_is_due_every_six_months_and_keeps_what_it_saw(world, gauge):
    seen = {"date": "2026-01-31", f"found{gauge.pk}": "seen", f"where{gauge.pk}": "Shed"}
    assert b"Enter its sources first" in post(world, world.engineer, "inventory", **seen).content
    gauges.describe(world.engineer, gauge, ENTRIES)
    for _ in range(2):
        post(world, world.engineer, "inventory", **seen)
    [taken] = inventory.inventories()
    assert [str(day) for _, day in due(world, "inventory")] == ["2026-07-31"]
    gauges.describe(world.engineer, gauge, ENTRIES | {"serial": "888", "inventory_months": 3})
    assert [str(day) for _, day in due(world, "inventory")] == ["2026-04-30"]
    assert "Maker, serial 777" in printed(world, reverse("inventory-sheet", args=[taken.position]))
    inventory.take(world.engineer, ago(1), {gauge.pk: ("seen", "Shed")})
    assert due(world, "inventory") == []
    inventory.take(world.engineer, ago(0), {gauge.pk: ("missing", "Shed")})
    assert due(world, "inventory") == [("Gauge 7", None)]


def test_a_leak_test_is_due_within_thirty_days(world, gauge):
    wipe(world, 150)
    assert due(world, "leak test") == [("Gauge 7", ago(-30))]
    wipe(world, 149)
    assert due(world, "leak test") == []


def test_retired_gauges_and_leavers_drop_off(world, gauge):
    period = {"date": str(ago(400)), "valid_until": str(ago(5))}
    world.enter({"method": "calibration", "equipment": "Gauge 7", **period}, world.engineer, world.book)
    held = {"method": "certification", "technician": "Technician", "certified_for": "all", **period}
    world.enter(held, world.engineer, world.book)
    assert {each.kind for each in reminders(world.engineer)} == {
        "calibration",
        "leak test",
        "inventory",
        "certification",
    }
    assert "lapsed after" in page(world, world.engineer, "project", world.project.pk)
    firm_records.save_equipment(world.owner, gauge, {"retired": True})
    User.objects.filter(pk=world.technician.pk).update(is_active=False)
    assert reminders(world.engineer) == still_due([{"kind": "calibration", "subject": "gauge 7"}]) == []
    for route, arguments in (("project", [world.project.pk]), ("equipment", []), ("people", [])):
        assert "lapsed" not in page(world, world.engineer, route, *arguments)
    assert b"is retired" in take_out(world, gauge, world.engineer).content


def test_only_a_check_of_the_same_part_clears_a_failed_one(world):
    def check(days_ago, **readings):
        world.enter({"method": "equipment-check", "equipment": "Kit 4", "date": str(ago(days_ago)), **readings})

    check(3, rammer_mass="2450 g", rammer_fall="12 in")
    check(2, scale=[{"known": "2000 g", "shown": "2000 g"}])
    assert due(world, "check", world.technician) == [("Kit 4", None)]
    check(1, rammer_mass="2495 g", rammer_fall="12 in")
    assert due(world, "check") == []


def test_a_test_is_in_doubt_while_its_equipment_is_known_to_be_out(world):
    world.curve()
    tests = [world.enter(gauge_test(equipment="Kit 4", date=str(ago(days)))) for days in (5, 3, 1)]
    assert not any("accuracy" in status_of(each).words for each in tests)
    for days, mass in ((4, "2450 g"), (2, "2495 g")):
        check = {"method": "equipment-check", "equipment": "Kit 4", "date": str(ago(days))}
        world.enter(check | {"rammer_mass": mass, "rammer_fall": "12 in"}, project=world.book)
    assert ["accuracy" in status_of(each).words for each in tests] == [False, True, False]
    page = world.browser(world.engineer).get(tests[1].get_absolute_url()).text
    assert f"rammer failed its check of accuracy on {ago(4)}" in page


def test_a_gauge_goes_with_whoever_signed_it_out(world, gauge):
    custody.sign_out(world.engineer, gauge, world.technician, "Road 7", ago(0))
    form = inputs(page(world, world.technician, "new", world.project.pk, "nuclear-soil"))
    assert form["r.equipment"] == "Gauge 7"
    assert "<h2>Gauge 7</h2>" in page(world, world.technician, "today", world.project.pk)
    assert "<h2>Gauge 7</h2>" not in page(world, world.engineer, "today", world.project.pk)
    leaver = {"username": "technician", "name": "Technician"}
    reply = world.browser(world.owner).post(reverse("person", args=[world.technician.pk]), leaver, follow=True)
    assert "Gauge 7 is still signed out to Technician" in reply.text


@pytest.fixture
def pending(world):
    fields = {"method": "certification", "technician": "Technician", "certified_for": "conventional density"}
    period = {"certification_status": "pending", "date": str(ago(200)), "valid_until": str(ago(-900))}
    return world.enter(fields | period, world.engineer, world.book).pk


def practice(world, pending, tests, days_ago=20, **changes):
    for number, test in enumerate(tests):
        entry = {"test": test, "date": ago(days_ago), "report": number, "observer": "Mentor", "certificate": "C-1"}
        response = post(world, world.technician, "training", pending, step="practice", **entry | changes)
    return response


def step(world, pending, name, days_ago, who=None, **entries):
    return post(world, who or world.engineer, "training", pending, step=name, date=ago(days_ago), **entries)


SEVEN = ["Test 1A"] * 3 + ["Test 1"] * 2 + ["M/D curve"] * 2


def test_the_on_the_job_record_turns_a_certification_active(world, pending):
    assert "On-the-job record" in page(world, world.technician, "people")
    assert b"not the trainee" in practice(world, pending, SEVEN[:1], observer="technician").content
    for _ in range(2):
        practice(world, pending, SEVEN[:-1])
    assert "lack 1 × M/D curve" in step(world, pending, "sign_off", 10, confirmed="on").content.decode()
    practice(world, pending, SEVEN)
    step(world, pending, "assessment", 9, trainer="Trainer", rating="satisfactory")
    assert step(world, pending, "sign_off", 10, world.technician, confirmed="on").status_code == 403
    assert step(world, pending, "sign_off", 10, confirmed="on").status_code == 302
    step(world, pending, "assessment", 8, trainer="Trainer", rating="unsatisfactory")
    assert (valid_periods.certifications(), due(world, "training")) == ({}, [("Technician", ago(-2))])
    for _ in range(2):
        step(world, pending, "assessment", 1, trainer="Trainer", rating="satisfactory")
    [active] = Record.objects.filter(method="certification").exclude(pk=pending)
    assert [active.current.fields[name] for name in ("valid_from", "valid_until")] == [str(ago(1)), str(ago(-900))]
    assert [term.due.what_for for term in valid_periods.certifications()["technician"]] == ["conventional density"]
    assert due(world, "training") == verify(world.book) == []
    form = " ".join(printed(world, reverse("training", args=[pending]) + "?print").split())
    assert form.count("Mentor") == 7 and "Page 1 of 1" in form
    assert_in_order(
        form,
        *("M&T Form 520", "Not an official form", "Technician Technician", "SSN", "Division", "Company", "Contact"),
        *("Type of test", "Date performed", "initials", "Observed by", *SEVEN, "As observer", "As final reviewer"),
        *(f"{ago(10):%m/%d/%Y} Date", "Engineer **Supervisor, printed name **Supervisor, signature"),
    )


def test_practice_counts_for_three_months_and_can_be_withdrawn(world, pending):
    practice(world, pending, SEVEN, days_ago=100)
    assert step(world, pending, "sign_off", 0, confirmed="on").status_code == 400
    first = training.trainings()[str(pending)].practices[0]
    post(world, world.technician, "training", pending, withdraw=first.position)
    assert training.trainings()[str(pending)].still_needed(ago(50)) == ["1 × Test 1A"]


def test_an_observers_number_is_held_to_the_one_on_record(world, pending):
    assert practice(world, pending, ["Test 1"], certificate="99999").status_code == 302
    world.enter(CERTIFIED | {"technician": "Mentor"}, world.engineer, world.book)
    refused = practice(world, pending, ["Test 1A"], certificate="99999")
    assert refused.status_code == 400 and "on record for Mentor is 12345, and not 99999" in refused.text
    assert practice(world, pending, ["Test 1A"], certificate="12345").status_code == 302
    assert page(world, world.technician, "training", pending).count("is on record") == 1
    [printed] = pages(training.checklist(training.trainings()[str(pending)]))
    assert_in_order(printed, "Test 1A", "Mentor 12345", "Mentor 99999, but 12345 is on record")
