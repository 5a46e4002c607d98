"""What a Proctor report says of its soil, from the other tests of its sample."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods.ids import VISUAL_CLASSIFICATION

CLASS = "USCS class"
OF_A_CURVE = {"liquid_limit": "Liquid limit", "plasticity_index": "Plasticity index", "fines": "Fines"}


def from_sheets(curve: Worksheet, sheets: Iterable[Worksheet]) -> list[tuple[str, str]]:
    """A figure on which two tests disagree is left out."""
    found: dict[str, set[str]] = {}
    for sheet in sheets:
        if not _is_same_sample(curve, sheet) or sheet.is_invalid or sheet.method.field_test:
            continue
        results, is_by_eye = sheet.results, sheet.method.id == VISUAL_CLASSIFICATION
        if named := ", ".join(str(results[name]) for name in ("uscs_symbol", "uscs_name") if name in results):
            found.setdefault(CLASS + ", by eye" * is_by_eye, set()).add(named)
        for name, label in OF_A_CURVE.items():
            if name in results and not is_by_eye:
                found.setdefault(label, set()).add(str(results[name]))
    labels = (CLASS if CLASS in found else f"{CLASS}, by eye", *OF_A_CURVE.values())
    return [(label, min(found[label])) for label in labels if len(found.get(label, ())) == 1]


def _is_same_sample(one: Worksheet, other: Worksheet) -> bool:
    first, second = ((each.about.project, (each.about.sample or "").casefold()) for each in (one, other))
    return bool(one.about.sample) and first == second


def with_soil(page: Mapping[str, Any], soil: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """What the curve's own record says stands."""
    said = {label for label, _ in page["particulars"]}
    return {**page, "particulars": [*page["particulars"], *(pair for pair in soil if pair[0] not in said)]}
