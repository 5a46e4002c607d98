"""Void records, as a report accounts for the numbers that they leave out."""

from collections.abc import Sequence
from uuid import UUID

from sheepsfoot.acceptance.sections import Listing
from sheepsfoot.acceptance.wording import sentences
from sheepsfoot.web.models import Project, Record, Status


def reasons(project: Project, records: Sequence[Record]) -> dict[UUID, str]:
    """By primary key, why each was voided."""
    events = project.events.filter(action=Status.VOID).order_by("position") if records else ()
    facts = {each.subject: each.facts for each in events}
    found = ((each.pk, facts.get(str(each.pk), {})) for each in records)
    # The reason for a move may name another client's job.
    return {key: "It belongs to another project" if "moved_to" in of else of.get("reason", "") for key, of in found}


def listing(project: Project, records: Sequence[Record]) -> Listing:
    why = reasons(project, records)
    rows = [(str(each), str(each.date or ""), sentences(why[each.pk])) for each in records]
    return Listing("Void records, which count toward nothing", ("Record", "Date", "Reason"), rows)
