"""NCDOT's M&T Form 506: the points of a moisture-density curve, and its peak."""

from sheepsfoot.reports.agency.filled import Boxes, Filled, digits, joined, net_masses
from sheepsfoot.reports.agency.outcome import outcome


def boxes(test: Filled) -> Boxes:
    standard, procedure = test.either("standard"), test.either("procedure")
    standard = standard and f"{'ASTM' if standard.startswith('D') else 'AASHTO'} {standard}"
    return {
        "mold": test.written("mold_volume") or (test.reading("mold_factor") and f"1/{test.reading('mold_factor')} m³"),
        "station": test.place,
        "standard": joined(standard, procedure and f"method {procedure}"),
        "sample": joined(test.entry.id and f"Curve {test.entry.id}", test.about("sample"), test.about("material")),
        "technician": joined(
            test.about("technician"), test.known.certificate and f"({test.known.certificate})", by=" "
        ),
        "points": _points(test),
        "optimum": test.with_unit("optimum_moisture"),
        "maximum": test.with_unit("max_dry_density"),
        "corrected": joined(
            test.with_unit("corrected_max_dry_density"), test.with_unit("corrected_optimum_moisture"), by=" at "
        ),
        "chart": test.known.chart,
        "outcome": outcome(test),
    }


def _points(test: Filled) -> list[list[str]]:
    given, rows = test.bound("points") or [None] * len(test.entry.points), []
    for number, (point, lines) in enumerate(zip(given, test.entry.points, strict=True), 1):
        soil, wet, moisture, dry = (
            lines.get(name, ("", ""))[0] for name in ("soil", "wet_density", "moisture", "dry_density")
        )
        masses = net_masses(point and point.moisture)
        label = f"{number} (left out)" if point and point.omit else str(number)
        rows.append([label, soil or digits(point and point.soil), wet, *masses, moisture, dry])
    return rows
