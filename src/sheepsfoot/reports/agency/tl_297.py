"""The form of California Test 216: relative compaction by sand volume."""

from sheepsfoot.reports.agency.filled import Boxes, Filled, joined, net_masses
from sheepsfoot.reports.agency.impact_test import impact_boxes, rock_boxes
from sheepsfoot.reports.agency.outcome import outcome

_SAND = {
    "A": "sand_initial",
    "B": "sand_residue",
    "C": "sand_used",
    "D": "sand_density",
    "E": "hole_and_cone_volume",
    "F": "cone_volume",
    "G": "hole_volume",
    "H": "wet_density",
}


def boxes(test: Filled) -> Boxes:
    adjusted, has_hole = test.line("corrected_max_wet_density"), bool(test.line("wet_density"))
    return {
        "location": joined(test.place, test.level, by=". "),
        "material": joined(test.about("material"), test.about("layer") or test.entry.layer or ""),
        "source": test.reading("material_from"),
        "sand_by": test.about("technician") * has_hole,
        "sand_date": test.date * has_hole,
        "sand": {letter: test.either(name) for letter, name in _SAND.items()},
        "metric_hole": test.line("metric_hole_volume"),
        "impact": impact_boxes(test, adjusted),
        "rock": rock_boxes(test) | {"L": test.line("soil") or test.reading("rock_sample")},
        "rock_sample": test.reading("rock_sample") * has_hole,
        "compaction": _compaction(test, adjusted),
        "moisture": _moisture(test),
        "outcome": outcome(test),
    }


def _compaction(test: Filled, adjusted: str) -> Boxes:
    percent, computed = test.line("percent_compaction"), test.line("computed_compaction")
    is_early = any(code == "early-failure" for code, _ in test.entry.findings) or bool(test.line("compaction_at_most"))
    status = test.known.status
    # A pass that something stands against is in neither box.
    passed = test.entry.verdict == "pass" and not (status and status["status"] == "open")
    return {
        "letter": "V" if adjusted else "K",
        "over": test.line("wet_density") if computed else "",
        "under": (adjusted or test.line("max_wet_density")) if computed else "",
        "computed": computed,
        "percent": (percent or test.line("compaction_at_most")) + " or less" * is_early,
        "failed": percent + " or less" * is_early if test.entry.verdict == "fail" else "",
        "passed": percent if passed else "",
    }


def _moisture(test: Filled) -> Boxes:
    a, b = net_masses(test.bound("moisture"))
    e, f = net_masses(test.bound("optimum_moisture"))
    return {
        **{"a": a, "b": b, "c": test.line("sample_water"), "d": test.line("moisture")},
        **{"e": e, "f": f, "g": test.line("specimen_water"), "h": test.line("optimum_moisture")},
        "correction": test.line("pay_moisture_adjustment").replace("-", "−"),
        "excess": test.line("excess_moisture"),
    }
