"""What the forms of California Tests 216 and 231 share: the impact specimens, their plot and the rock correction."""

from decimal import Decimal

from sheepsfoot.core.sheet.chart import Axis, Chart, Point, Series
from sheepsfoot.methods.common.agencies.impact import curve_through
from sheepsfoot.methods.common.agencies.impact_rock import COEFFICIENTS, MARKS
from sheepsfoot.reports.agency.filled import Boxes, Filled, dated
from sheepsfoot.reports.charts.scales import scales

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 280, 170, 40, 270, 8, 142
_INK = 'stroke="#1b1f24"'


def impact_boxes(test: Filled, adjusted: str) -> Boxes:
    """`adjusted` is the maximum with its rock, where the test was judged on that."""
    day = test.bound("impact_date")
    was_run = bool(test.entry.points)
    water = test.column("water_added")
    return {
        "by": test.reading("impact_by") or test.about("technician") * was_run,
        "date": dated(day) if day else test.date * was_run,
        "specimen": test.reading("specimen"),
        "water": [f"+{each}" if Decimal(each) > 0 else each.replace("-", "−") for each in water],
        "tamper": test.column("tamper"),
        "densities": test.column("specimen_wet_density"),
        "chart": _plot(test, adjusted),
    }


def rock_boxes(test: Filled) -> Boxes:
    """By the letters of lines M to V."""
    least, bands = 0, []
    for most, coefficient in COEFFICIENTS.items():
        bands.append((f"{least + 1} to {most}" if least else f"{most} or less", coefficient))
        least = most
    lettered = {letter: test.either(name) for name, letter in MARKS.items()}
    return lettered | {"coefficient": test.line("oversize_coefficient"), "bands": bands}


def _plot(test: Filled, adjusted: str) -> str:
    """Specimens are dots. The adjusted density is a dot in a circle, with its name beside it (CT 231, 2C.3)."""
    columns = (map(float, test.column(name)) for name in ("water_added", "specimen_wet_density"))
    points: list[Point] = sorted(zip(*columns, strict=True))
    marked: list[Point] = []
    if adjusted and points:
        at = test.line("optimum_water_added") or max(points, key=lambda point: point[1])[0]
        marked = [(float(at), float(adjusted))]
    parts = _drawing(points, marked) if points else _graph_paper()
    middle = (_TOP + _BOTTOM) / 2
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" height="{_HEIGHT}" '
        f'font-family="Libertinus Serif" font-size="9" text-anchor="middle" fill="#1b1f24">{"".join(parts)}'
        f'<path d="M{_LEFT} {_TOP}H{_RIGHT}V{_BOTTOM}H{_LEFT}Z" fill="none" {_INK} stroke-width="0.6"/>'
        f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_HEIGHT - 4}">Water adjustment (g)</text>'
        f'<text x="{-middle}" y="10" transform="rotate(-90)">Wet density (g/cm³)</text></svg>'
    )


def _rule(path: str) -> str:
    return f'<path d="{path}" stroke="#b8bec6" stroke-width="0.4"/>'


def _graph_paper() -> list[str]:
    upright = (_rule(f"M{x} {_TOP}V{_BOTTOM}") for x in range(_LEFT, _RIGHT, 10))
    return [*upright, *(_rule(f"M{_LEFT} {y}H{_RIGHT}") for y in range(_BOTTOM, _TOP, -10))]


def _drawing(points: list[Point], marked: list[Point]) -> list[str]:
    # Room around the points, which also gives a lone specimen a sensible scale.
    room = [(x + dx, y + dy) for x, y in (*points, *marked) for dx, dy in ((-15, -0.015), (15, 0.02))]
    chart = Chart("", Axis("", ""), Axis("", ""), [Series("", "points", room)])
    across, up = scales(chart, (_LEFT, _RIGHT), (_BOTTOM, _TOP))
    parts = []
    for tick in across.ticks:
        label = f"{tick:+.0f}".replace("-", "−") if round(tick) else "0"
        parts += [_rule(f"M{across(tick):.1f} {_TOP}V{_BOTTOM}")]
        parts += [f'<text x="{across(tick):.1f}" y="{_BOTTOM + 11}">{label}</text>']
    places = 2 if up.ticks[1] - up.ticks[0] > 0.009 else 3
    for tick in up.ticks:
        parts += [_rule(f"M{_LEFT} {up(tick):.1f}H{_RIGHT}")]
        parts += [f'<text x="{_LEFT - 3}" y="{up(tick) + 3:.1f}" text-anchor="end">{tick:.{places}f}</text>']
    if curve := "L".join(f"{across(x):.1f} {up(y):.1f}" for x, y in curve_through(list(dict(points).items()))):
        parts.append(f'<path d="M{curve}" fill="none" {_INK}/>')
    parts += [f'<circle cx="{across(x):.1f}" cy="{up(y):.1f}" r="2.2"/>' for x, y in (*points, *marked)]
    for x, y in ((across(x), up(y)) for x, y in marked):
        side, anchor = (9, "start") if x < _RIGHT - 80 else (-9, "end")
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5.5" fill="none" {_INK}/>')
        parts.append(f'<text x="{x + side:.1f}" y="{y + 3:.1f}" text-anchor="{anchor}">Adjusted Density</text>')
    return parts
