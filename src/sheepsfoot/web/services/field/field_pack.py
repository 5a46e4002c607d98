"""What a technician's device takes into the field."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db.models import F, Q, Window
from django.db.models.functions import RowNumber
from django.utils import timezone

from sheepsfoot.core.requirements.own_tests import NAME
from sheepsfoot.forms import filling
from sheepsfoot.forms.places import unasked
from sheepsfoot.methods import method_ids, method_of
from sheepsfoot.methods.ids import OWN_TEST, STANDARD_COUNT
from sheepsfoot.offline.pack import Pack, ReferenceRecord, bare_pack, rule_files
from sheepsfoot.offline.site import own_test_for
from sheepsfoot.web.background.judging import current_judgment
from sheepsfoot.web.models import Equipment, Project, Record, Reliance, Rules, Status, User
from sheepsfoot.web.models.records import field_tests
from sheepsfoot.web.services.areas.known import known_areas, spot_of
from sheepsfoot.web.services.projects import planning
from sheepsfoot.web.services.records import entry, gauge_history, prefill
from sheepsfoot.web.services.records.computing import usable_records
from sheepsfoot.web.services.records.own_tests import own_methods
from sheepsfoot.web.services.records.usual_methods import usual_methods
from sheepsfoot.web.services.review.shown_state import RETESTS
from sheepsfoot.web.services.rights import Right, is_assurance_tester, require
from sheepsfoot.web.services.samples.finding import sample_choices
from sheepsfoot.web.services.sheets.placed import sheets_with_tests

_MOST = 500
"""Of each kind of reference in each book, besides those in use, and of each list."""
_MOST_PLANS = 20
_COUNTS_KEPT = timedelta(days=45)


def key_of(user: User, project: Project) -> str:
    """Its chain's first hash tells a project from one with the same number in another logbook at this address."""
    first = project.events.filter(position=1).values_list("hash", flat=True).first() or ""
    return f"{user.pk}-{project.pk}-{first[:16]}"


def pack_for(user: User, project: Project) -> Pack:
    held = require(user, project, Right.ENTER)
    methods = [each for each in method_ids() if each != OWN_TEST and entry.may_enter(held, each)]
    own = project.rules
    pack = bare_pack(key_of(user, project), project.name, project.units, own.name, own.tables, methods)
    pack["references"], digests = _references(project)
    pack["rules"] = dict(Rules.objects.filter(pk__in=digests).values_list("name", "tables")) | pack["rules"]
    pack["rule_files"] = rule_files(pack["rules"])
    pack["defaults"] = {"technician": str(user)}
    pack["fixed"] = {"purpose": "assurance"} if is_assurance_tester(user, project) else {}
    equipment = Equipment.objects.order_by("name").values(
        "name", "kind", "moisture_offset", "applies_offset", "retired"
    )
    pack["equipment"] = [dict(each) for each in equipment]
    pack["gauges"] = gauge_history.of_every_gauge(project)
    pack["samples"] = sample_choices(user, project)
    pack["last"] = dict(_last(user, project))
    pack["usual"] = usual_methods(user, project)
    pack["sites"] = list(_sites(project))
    pack["failures"] = list(_failures(project))
    pack["sheets"] = sheets_with_tests(project, held)
    pack["areas"], pack["spot"] = known_areas(project), list(spot_of(project))
    pack["unasked"] = list(unasked(pack["spot"]))
    offered = {method.test_name for method in own_methods(project)}
    for method in own_methods(project, with_retired=True):
        pack["own_tests"][method.test_name] = own_test_for(pack, method, is_offered=method.test_name in offered)
    return pack


def _in_use(project: Project) -> Iterator[UUID]:
    """What the project's tests rest on, however old. A count serves one day, so old ones are left behind."""
    links = Reliance.objects.filter(record__project=project).exclude(record__status=Status.VOID)
    used = Q(pk__in=links.values("on__record")) | Q(number__in=links.filter(on=None).values("number"))
    old_counts = Q(method=STANDARD_COUNT, date__lt=timezone.localdate() - _COUNTS_KEPT)
    yield from usable_records(project).filter(used).exclude(old_counts).values_list("pk", flat=True)


def _with_what_they_need(project: Project, keys: set[UUID]) -> set[UUID]:
    """A one-point test needs its curves, and a curve may need the other tests of its sample."""
    more = keys
    while more:
        links = Reliance.objects.filter(record__in=more)
        samples = Record.objects.filter(pk__in=more).exclude(sample="").values("sample")
        needed = usable_records(project).filter(Q(pk__in=links.values("on__record")) | Q(sample__in=samples))
        more = set(needed.values_list("pk", flat=True)) - keys
        keys = keys | more
    return keys


def _references(project: Project) -> tuple[list[ReferenceRecord], set[str]]:
    latest = Window(RowNumber(), partition_by=("project", "method"), order_by=F("position").desc())
    ids = usable_records(project).annotate(rank=latest).filter(rank__lte=_MOST).values_list("pk", flat=True)
    rows = usable_records(project).filter(pk__in=_with_what_they_need(project, {*ids, *_in_use(project)}))
    rows = rows.order_by("-current__created", "-position")
    columns = [f"{revision}__{name}" for revision in ("approved", "current") for name in ("result__record", "rules")]
    found, digests = [], set()
    for pk, number, book, verdict, summary, day, *revisions in rows.values_list(
        "pk", "number", "project", "verdict", "summary", "date", *columns
    ):
        fields, digest = revisions[:2] if revisions[1] else revisions[2:]
        # A curve is shown by its soil, and never by its density, so that none is picked for passing.
        label = summary.get("material") or str(day or number) if verdict in ("valid", "pass", "fail") else ""
        found.append(ReferenceRecord(uuid=str(pk), number=number, fields=fields, label=label, own=book == project.pk))
        digests.add(digest)
    return sorted(found, key=lambda each: not each["own"]), digests


def _starting(method_id: str, fields: dict[str, Any], *, retest: bool = False) -> dict[str, str]:
    names = [*filling.carried_fields(method_of(fields | {"method": method_id}), retest=retest), NAME]
    return filling.only(fields, names)


def _last(user: User, project: Project) -> Iterator[tuple[str, dict[str, str]]]:
    mine = project.records.filter(author=user).exclude(status=Status.VOID)
    latest = Window(RowNumber(), partition_by="method", order_by=F("position").desc())
    ids = mine.annotate(rank=latest).filter(rank=1).values("pk")
    for method_id, fields in mine.filter(pk__in=ids).values_list("method", "current__result__record"):
        method = method_of(fields | {"method": method_id})
        start = filling.starting_fields(method, *prefill.last_fields(user, project, method))
        yield method_id, _starting(method_id, {name: fields[name] for name in filling.identity_of(method)} | start)


def _sites(project: Project) -> Iterator[dict[str, str]]:
    """Of the latest draws, those at which nothing has been tested."""
    plans = list(project.site_plans.order_by("-pk")[:_MOST_PLANS])
    if not plans:
        return
    since = project.records.filter(field_tests(), current__created__gte=plans[-1].created)
    tested = {
        (layer, lift, summary.get("station", ""), summary.get("offset", ""))
        for layer, lift, summary in since.exclude(status=Status.VOID).values_list("layer", "lift", "summary").iterator()
    }
    for plan in plans:
        for site in plan.drawn["sites"]:
            station, offset = planning.place_of(site)
            said = (f"{line['label']} {line['value']} {line['unit']}".strip() for line in site["lines"])
            if (plan.layer, plan.lift, station, offset) not in tested:
                location = "" if station else "; ".join(said)
                known = {"station": station, "offset": offset, "location": location, "layer": plan.layer}
                yield {name: value for name, value in (known | {"lift": plan.lift}).items() if value}


def _failures(project: Project) -> Iterator[dict[str, Any]]:
    """As last judged, which in a large project can be some changes ago."""
    found = current_judgment(project).part(RETESTS) or ()
    records = project.records.filter(pk__in=[key for key, *_ in found]).exclude(status=Status.VOID)
    rows = {str(row[0]): row[1:] for row in records.values_list("pk", "number", "method", "current__result__record")}
    for key, what, why_open, correction in found:
        if key in rows:
            number, method_id, readings = rows[key]
            yield {
                "uuid": key,
                "method": method_id,
                "what": what,
                "why_open": why_open,
                "typed": correction or _starting(method_id, readings, retest=True) | {"retest_of": number},
            }
