"""A small synthetic building job for a release's stored logbook, with a row in each table that a road does not use."""

from datetime import date
from uuid import uuid4

from sheepsfoot.acceptance.scope.bounds import Scope
from sheepsfoot.web.models import FailedMail
from sheepsfoot.web.services.areas import area_setup
from sheepsfoot.web.services.billing import visits
from sheepsfoot.web.services.firm import firm_records, firm_tests, signatures
from sheepsfoot.web.services.projects import project_setup
from sheepsfoot.web.services.records import unfinished
from sheepsfoot.web.services.reports import issuing, letters
from sheepsfoot.web.services.samples import changing
from sheepsfoot.web.services.sheets import sheet_setup
from sheepsfoot.web.services.specification import drafts
from tests.support import example
from tests.web.reports.test_previews import signed_paper
from tests.web.test_routes import picture

DAY, SITE = date(2026, 5, 4), "http://localhost"


def build(world):
    engineer, technician = world.engineer, world.technician
    rules = {"layers": {"pad": {"required": "95 %"}}}
    site = project_setup.create_project(engineer, {"name": "Building A", "permit": "B-1", "overrides": rules})
    project_setup.set_role(engineer, site, technician, "technician")
    firm_records.save_house_style(world.owner, "US", ["ASTM D698-12(2021)"])
    signatures.save_signature(engineer, signed_paper())
    firm_tests.save_test(engineer, None, "Probe", {"kind": "field", "results": {"depth": {}}})
    drafts.save_for_firm(engineer, "Pads", drafts.draft_of(site))
    sheet_setup.add_sheet(engineer, site, "C-101", picture())
    area_setup.add_areas(engineer, site, [{"name": "Pad A", "layer": "pad"}])
    sample = changing.save_sample(technician, None, {"name": "S-9", "material": "Brown clay"}, site)

    where = {"date": str(DAY), "area": "Pad A", "layer": "pad", "lift": "1"}
    density = {"method": "field-density", "dry_density": "110.0 pcf", "max_dry_density": "114.0 pcf", **where}
    footing = {"method": "inspection", "date": str(DAY), "area": "Pad A", "footing_bearing": "conforms"}
    curve = example("proctor", sample="S-9")
    world.approve(*(world.enter(each, project=site) for each in (curve, density, footing)))
    begun = {"method": "sand-cone", "units": "us", "typed": {"r.lift": "2"}, "waiting_for": "The oven weights"}
    unfinished.keep(technician, site, key := uuid4(), **begun)
    unfinished.attach(technician, site, key, "hole.png", picture(), "The hole")
    visits.record(technician, site, DAY, "3.5")

    report = issuing.of_day(engineer, site, DAY, SITE)
    issuing.of_sample(engineer, site, sample, SITE)
    words = letters.Words("The owner", "A synthetic opinion.")
    letters.issue(engineer, site, letters.Wanted(Scope(["Pad A"]), words, SITE, though_open=True))
    failed = {"to": "client@example.test", "subject": report.title, "cause": "Synthetic", "tried": report.issued}
    FailedMail.objects.create(project=site, sender=engineer, report=report, **failed)
