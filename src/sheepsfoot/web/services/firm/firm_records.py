"""The firm's letterhead and equipment."""

from collections.abc import Mapping, Sequence
from typing import Any

from sheepsfoot.core.readings.fields import Scope
from sheepsfoot.methods import find_method
from sheepsfoot.methods.ids import NUCLEAR_SOIL
from sheepsfoot.web.models import Equipment, Firm, Sample, User
from sheepsfoot.web.services.chain import Change, apply_changes, project_transaction
from sheepsfoot.web.services.projects.project_setup import firms_book
from sheepsfoot.web.services.records.pictures import as_png
from sheepsfoot.web.services.rights import Refused, Right
from sheepsfoot.web.storage import store

LETTERHEAD = ("name", "address", "footer", "paper")
EQUIPMENT = ("kind", "moisture_offset", "applies_offset", "retired")
_LOGO_PIXELS, _LOGO_SIDE = 25_000_000, 1200


def save_letterhead(user: User, details: Mapping[str, Any], logo: bytes | None = None) -> None:
    """With `logo` None it stays as it is, and empty it is removed."""
    png = logo and as_png(logo, "logo", _LOGO_PIXELS, _LOGO_SIDE)
    with project_transaction(user, firms_book(), Right.STAFF) as change:
        firm = Firm.objects.first() or Firm(pk=1)
        changed = apply_changes(firm, LETTERHEAD, details)
        if png is not None:
            firm.logo, changed["logo"] = store(png) if png else ("", "")
        firm.save()
        if changed:
            change.log("changed the letterhead's", changed=changed)


def save_house_style(user: User, country: str, standards: Sequence[str]) -> None:
    """`standards` are as reports will cite them."""
    with project_transaction(user, firms_book(), Right.STAFF) as change:
        firm = Firm.objects.first() or Firm(pk=1)
        changed = apply_changes(firm, ("country", "standards"), {"country": country, "standards": "\n".join(standards)})
        firm.save()
        if changed:
            change.log("changed the firm's", changed=changed)


def current_or_new(known: Equipment | None, details: Mapping[str, Any]) -> Equipment:
    """Tests find it by its name, so that never changes."""
    if known:
        return Equipment.objects.get(pk=known.pk)
    if Equipment.objects.filter(name__iexact=details["name"]).exists():
        raise Refused(f"{details['name']} is listed already. Open it from the list, or give another name.")
    return Equipment(name=details["name"])


def save_with_event(change: Change, thing: Equipment | Sample, changed: Mapping[str, Any]) -> None:
    is_new, kind = thing.pk is None, thing._meta.model_name
    thing.save()
    if is_new or changed:
        change.log("added" if is_new else "changed", f"{kind} {thing.pk}", name=thing.name, changed=changed)


def save_equipment(user: User, equipment: Equipment | None, details: Mapping[str, Any]) -> Equipment:
    """Raises InputError for an offset that a test would not take. Tests already saved keep the one that they had."""
    if offset := details.get("moisture_offset"):
        field = find_method(NUCLEAR_SOIL).readings.declared["moisture_offset"]
        field.bind(offset, ("moisture_offset",), Scope("us", True))
    with project_transaction(user, firms_book(), Right.MANAGE) as change:
        equipment = current_or_new(equipment, details)
        save_with_event(change, equipment, apply_changes(equipment, EQUIPMENT, details))
        return equipment
