"""Maps for a report. One too crowded to number every test is followed by its parts, at a larger scale."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sheepsfoot.acceptance.wording import counted, sentences
from sheepsfoot.core.errors import listed_up_to
from sheepsfoot.methods.ids import INSPECTION, OBSERVATION
from sheepsfoot.reports.maps.grounds import Box, Ground, box_around, lay_out
from sheepsfoot.reports.maps.marks import Mark, Placed
from sheepsfoot.reports.maps.numbering import SIZE, backing, glyph, rectangle, text, width_of
from sheepsfoot.reports.maps.owing import PATTERNS, Region, Stretch
from sheepsfoot.reports.maps.plan import MIDDLE, WIDTH, Plan, View, draw, view_of

MOST_PARTS = 60
"""In one report, shared among its maps."""
_MOST_NAMED = 12
_SURELY_CROWDED = 400
_NOUNS = {INSPECTION: "inspection", OBSERVATION: "observation"}
Figure = dict[str, str | float]


class _Part(NamedTuple):
    own: Sequence[Placed]
    view: View
    unnumbered: int


def _height(ground: Ground) -> int:
    return 230 if ground.kind == "stations" else 500


def _part(plan: Plan, own: Sequence[Placed], view: View | None = None) -> _Part:
    view = view or view_of(plan.ground, [at for _, at in own], _height(plan.ground))
    if len(own) > _SURELY_CROWDED:
        return _Part(own, view, len(own))
    return _Part(own, view, _unnumbered(own, draw(plan, view, first=_keys(own), dry_run=True)[1]))


def _keys(placed: Sequence[Placed]) -> set[str]:
    return {mark.test.key for mark, _ in placed}


def _unnumbered(own: Sequence[Placed], done: set[str]) -> int:
    return sum(mark.test.key not in done for mark, _ in own if mark.test.id)


def _halves(placed: Sequence[Placed], view: View, is_road: bool) -> list[Sequence[Placed]]:
    """Across their longer side on the page. None where they lie at one spot."""
    box = box_around(view(at) for _, at in placed)
    way = 1 if is_road or box.width / view.frame.width >= box.height / view.frame.height else -1j
    along = sorted((at * way).real for _, at in placed)
    if along[0] == along[-1]:
        return []
    middle = (along[0] + along[-1]) / 2
    return [[each for each in placed if ((each[1] * way).real >= middle) == side] for side in (False, True)]


def _parts(plan: Plan, whole: _Part, most: int) -> list[_Part]:
    """The most crowded is halved, for as long as that helps."""
    parts, settled = [whole], list[_Part]()
    while parts and len(parts) + len(settled) < most:
        worst = parts.pop(max(range(len(parts)), key=lambda at: parts[at].unnumbered))
        split = _halves(worst.own, worst.view, plan.ground.kind == "stations") if worst.unnumbered else []
        smaller = [_part(plan, each) for each in split]
        if any(each.view.window.width < worst.view.window.width * 0.999 for each in smaller):
            parts += smaller
        else:
            settled.append(worst)
    return sorted([*parts, *settled], key=lambda each: each.view.window.left)


def _key(entries: Sequence[tuple[str, str]], top: float) -> tuple[str, float]:
    """With the height of the whole figure."""
    at, parts = complex(0, top + 14), []
    for drawn, words in entries:
        if at.real + 24 + width_of(words) > WIDTH:
            at = complex(0, at.imag + 18)
        parts += [glyph(drawn, at + 10, 0.8), text(at + 22 + 4j, words)]
        at += width_of(words) * 0.8 + 40
    return "".join(parts), at.imag + 10


def _figure(plan: Plan, inside: str, title: str, note: str) -> Figure:
    key, height = _key(plan.key, _height(plan.ground))
    size = f'viewBox="0 0 {WIDTH} {height}" font-family="Libertinus Serif" font-size="{SIZE + 1}"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{PATTERNS}{inside}{key}</svg>'
    return {"title": title, "note": sentences(note, _why_stippled(plan)), "chart": svg, "shape": height / WIDTH}


def _part_frames(parts: Sequence[_Part], view: View) -> Iterator[str]:
    for number, part in enumerate(parts, 1):
        box = box_around(view(at) for _, at in part.own)
        box = Box(box.left - 2, box.top - 2, box.right + 2, box.bottom + 2)
        yield rectangle(box, 'fill="none" stroke="#174f91" stroke-dasharray="2 2"')
        tag = Box(box.left, box.top - 14, box.left + width_of(f"[{number}]"), box.top)
        yield backing(tag) + text(tag.middle + 4j, f"[{number}]", f'{MIDDLE} font-weight="bold" fill="#174f91"')


def _around_the_tests(plan: Plan) -> list[complex]:
    """They are shown closely, but with the whole of each area that they are in, or a reader cannot place them."""
    points, paper = [at for _, at in plan.placed], plan.ground.paper
    boxes = (box_around(each.outline) for each in plan.regions if not each.is_line)
    shown = [box for box in boxes if any(map(box.holds, points))]
    if paper and not shown and not plan.ground.length:
        # With no scale and no area, only the sheet itself tells where they are.
        shown = [paper]
    return [*points, *(at for box in shown for at in (complex(box.left, box.top), complex(box.right, box.bottom)))]


def _why_stippled(plan: Plan) -> str:
    if not (names := list(dict.fromkeys(each.name for each in plan.regions if each.shade == "unknown"))):
        return ""
    why = "the record of what was placed does not show how many that area alone requires"
    return f"Tests may be owed in {listed_up_to(names, _MOST_NAMED)}: {why}"


def _named(marks: Sequence[Mark]) -> str:
    names: dict[str, list[str]] = {}
    for mark in marks:
        names.setdefault(_NOUNS.get(mark.test.method, "test"), []).append(mark.test.id or "one with no number")
    return "; ".join(f"{noun}{'s' * (len(some) > 1)} {listed_up_to(some, _MOST_NAMED)}" for noun, some in names.items())


def _figures(plan: Plan, title: str, most: int, of_a_day: bool) -> Iterator[Figure]:
    points = _around_the_tests(plan) if of_a_day else plan.points
    whole = _part(plan, plan.placed, view_of(plan.ground, points, _height(plan.ground), 0.5))
    parts = _parts(plan, whole, most)
    if len(parts) > 1:
        inside = draw(plan, whole.view, failures_only=True)[0] + "".join(_part_frames(parts, whole.view))
        yield _figure(
            plan.within(whole.view.window),
            inside,
            title,
            f"The tests are numbered on the {len(parts)} parts that follow.",
        )
    for number, part in enumerate(parts, 1):
        inside, done = draw(plan, part.view, first=_keys(part.own))
        left = _unnumbered(part.own, done)
        note = f"There is no room to number {counted(left, 'test')}. Failures are numbered first." if left else ""
        shown = plan.within(part.view.window)
        yield _figure(shown, inside, title + f", part {number} of {len(parts)}" * (len(parts) > 1), note)


def _by_layer(placed: Sequence[Placed]) -> dict[str | None, list[Placed]]:
    """Together, unless numbering starts again for each layer."""
    layers: dict[str | None, list[Placed]] = {}
    for mark, at in placed:
        layers.setdefault(mark.layer, []).append((mark, at))
    apart = len({(mark.layer, mark.test.id) for mark, _ in placed}) > len({mark.test.id for mark, _ in placed})
    return layers if apart else {None: list(placed)}


def figures_of(
    marks: Sequence[Mark],
    grounds: Sequence[Ground],
    regions: Sequence[Region] = (),
    stretches: Sequence[Stretch] = (),
    *,
    of_a_day: bool = False,
) -> list[Figure]:
    """A template's `maps`. A ground is left out if earlier ones show all that it would."""
    layouts, unplaced = lay_out(marks, grounds)
    plans = []
    for ground, placed, own in layouts:
        outlined = [each for each in regions if each.ground == ground.key]
        owed = [each for each in stretches if each.is_along(ground.alignment)]
        if own or owed or (not of_a_day and any(each.owed for each in outlined)):
            groups = _by_layer(placed)
            for layer, group in groups.items():
                # What a layer with no test owes shows on the map of every other.
                others = groups.keys() - {layer}
                shown = [each.without(others) for each in outlined]
                shown = [each for each in shown if each.lifts or each.layer not in others]
                plan = Plan(ground, group, shown, [each for each in owed if each.layer not in others])
                of_layer = "" if layer is None else f", {layer or 'no layer'}"
                plans.append((plan, f"Test locations: {ground.title}{of_layer}"))
    total = sum(len(plan.placed) for plan, _ in plans) or 1
    figures = [
        figure
        for plan, title in plans
        for figure in _figures(plan, title, max(2, MOST_PARTS * len(plan.placed) // total), of_a_day)
    ]
    if figures and unplaced:
        figures[0]["note"] = sentences(str(figures[0]["note"]), f"Not on a map: {_named(unplaced)}")
    return figures
