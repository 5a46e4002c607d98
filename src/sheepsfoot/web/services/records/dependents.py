"""Which records depend on a record, or wait for it."""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from uuid import UUID

from django.db.models import Q, QuerySet

from sheepsfoot.methods import all_methods, describes_soil, find_method
from sheepsfoot.web.models import Record, Reliance, Status
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.computing import soil_tests

_MOST_QUERIES = 10


def may_be_depended_on(record: Record) -> bool:
    return record.lends or describes_soil(find_method(record.method))


def dependents_of(reference_record: Record) -> QuerySet[Record]:
    """Those that name it, those that would find it by their sample, and those whose cases may ask about its soil."""
    queries = [_naming(reference_record)] if reference_record.lends else []
    if describes_soil(find_method(reference_record.method)):
        queries += _asking_of_soil(reference_record)
    if not queries:
        return Record.objects.none()
    return Record.objects.filter(reduce(or_, queries)).exclude(pk=reference_record.pk).exclude(status=Status.VOID)


def _naming(reference_record: Record) -> Q:
    by_number = Reliance.objects.filter(number=reference_record.number)
    if reference_record.project.is_firm:
        by_number = by_number.filter(Q(on=None) | Q(on__record=reference_record))
    else:
        by_number = by_number.filter(record__project=reference_record.project_id)
    query = Q(pk__in=by_number.values("record"))
    if reference_record.sample:
        seekers = [method.id for method in all_methods() if method.readings.looks_to_sample]
        of_sample = reference_record.project.records.filter(sample_key=reference_record.sample_key, method__in=seekers)
        query |= Q(pk__in=of_sample.values("pk"))
    return query


def _asking_of_soil(soil_test: Record) -> list[Q]:
    """Those that drew on it, and under cases, the tests of its sample and all that rest on a curve of it."""
    queries = [Q(pk__in=Reliance.objects.filter(on__record=soil_test).values("record"))]
    if not soil_test.sample:
        return queries
    reach = Record.objects.all() if soil_test.project.is_firm else soil_test.project.records.all()
    keys = set(Record.objects.filter(sample_key=soil_test.sample_key).values_list("pk", flat=True))
    # A one-point test stands between a field test and the curve that has the sample.
    resting = Reliance.objects.filter(on__record__in=keys)
    beyond = Reliance.objects.filter(on__record__in=resting.filter(record__lends=True).values("record"))
    near = reach.filter(Q(pk__in=keys) | Q(pk__in=resting.values("record")) | Q(pk__in=beyond.values("record")))
    digests = near.order_by().values_list("current__rules", flat=True).distinct()
    if with_cases := [digest for digest in digests if profile_of(digest).has_cases]:
        queries.append(Q(pk__in=near.filter(current__rules__in=with_cases).values("pk")))
    return queries


def behind(reference_record: Record) -> QuerySet[Record]:
    """Its dependents, less those that were computed on the revision of it that is in force."""
    found = dependents_of(reference_record)
    if reference_record.status == Status.VOID:
        return found
    return found.exclude(pk__in=Reliance.objects.filter(on=reference_record.in_force.pk).values("record"))


def reached_by(changed: Iterable[Record]) -> QuerySet[Record]:
    """Those that a change to these may reach, however many records stand between."""
    queries = [Q(pk__in=behind(each).values("pk")) for each in changed if may_be_depended_on(each)]
    if not queries:
        return Record.objects.none()
    live = Record.objects.exclude(status=Status.VOID)
    # A month's standard counts may be approved together, and one statement could not hold them all.
    if len(queries) > _MOST_QUERIES:
        queries = [Q(pk__in={key for each in queries for key in live.filter(each).values_list("pk", flat=True)})]
    reached, seen = reduce(or_, queries), set[UUID]()
    level = live.filter(reached)
    while between := set(level.filter(Q(lends=True) | soil_tests()).values_list("pk", flat=True)) - seen:
        seen |= between
        level = live.filter(pk__in=Reliance.objects.filter(on__record__in=between).values("record"))
    return live.filter(reached | Q(pk__in=Reliance.objects.filter(on__record__in=seen).values("record")))
