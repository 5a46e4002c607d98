"""A method's form as HTML, made from its declaration: the usual test in sight, and the rest in two folds."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.places.pins import parse_pin
from sheepsfoot.core.readings.fields import Field
from sheepsfoot.core.readings.nested import Group, Several
from sheepsfoot.core.readings.worded import Choice, Fixed, Text
from sheepsfoot.core.record import About
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.forms import grids
from sheepsfoot.forms.areas import is_of_the_ground
from sheepsfoot.forms.boxes import Boxes, FormContext
from sheepsfoot.forms.labels import boxes_of, field_at, lowered
from sheepsfoot.forms.lines import Line, Names, lines_of, setup_of, usual_fields
from sheepsfoot.forms.places import unasked
from sheepsfoot.forms.typed import PREFIX, Typed, as_stored, fields_from, name_of, typed_from, typed_in
from sheepsfoot.methods import group_of
from sheepsfoot.methods.ids import INSPECTION, PLACEMENT

__all__ = [
    "PREFIX",
    "FormContext",
    "Typed",
    "as_stored",
    "fields_from",
    "form_html",
    "name_of",
    "typed_from",
    "typed_in",
]

_OF_THE_DAY = ("curve", "layer", "equipment", "date")
"""What a field test seldom changes from the last. These follow the readings."""
_OF_THE_SPOT = (
    *("station", "to_station", "offset", "location", "lift", "lift_thickness", "elevation", "depth_below_grade"),
    *("finished_grade", "northing", "easting", "latitude", "longitude", "pin", "retest_of", "corrective_action"),
)
_OF_THE_WORK = (*_OF_THE_SPOT, "alignment", "area", "lot", "layer", "contract_item", "sample", "material", "purpose")
_BY_THE_PHONE = ("latitude", "longitude")
"""Nobody types these, so they stay folded away when they are filled."""
_AT_FIRST_SIGHT = {"lab": ("date", "sample", "material"), "field": ("date", "equipment", "material"), "job": ("date",)}
"""By group: what opens the form of a method that does not say."""


def form_html(
    method: Method, setting: FormContext, typed: Typed, error: InputError | None = None, grow: str = ""
) -> str:
    """`grow` names a list that gets one more row than it had."""
    return f'<div class="boxes">{"".join(_Form(method, Boxes(method, setting, typed, error, grow)).parts())}</div>'


def _section(title: str, look: str, inside: str, attributes: str = "") -> str:
    legend = f'<legend class="unseen">{title}</legend>'
    return f'<fieldset class="{look}"{attributes}>{legend}<div class="fields">{inside}</div></fieldset>'


def _fold(summary: str, **by_home: str) -> str:
    """A box that is filled in later moves to its home, the section of that class."""
    inside = "".join(f'<div class="fields" data-home="{home}">{html}</div>' for home, html in by_home.items())
    return f'<details class="more"><summary>{summary}</summary>{inside}</details>' * any(by_home.values())


def _across(cells: Sequence[str]) -> str:
    return f'<div class="fields line columns-{min(len(cells), grids.WIDEST)}">{"".join(cells)}</div>'


class _Form:
    def __init__(self, method: Method, boxes: Boxes) -> None:
        self._method, self._boxes, self._setting = method, boxes, boxes.setting
        self._declared = method.readings.declared
        self._known = About.declared | self._declared
        self._unasked = unasked(self._setting.spot) if is_of_the_ground(method) else ()
        self._first = [name for name in method.shown_first if name not in self._unasked]
        self._tucked_away = {*self._setting.tucked_away, *self._unasked}
        # A pin is set by tapping a sheet. Other text in its field gets a box.
        pin = boxes.typed.get("pin", "")
        fixed = (name for name, field in self._declared.items() if isinstance(field, Fixed))
        self._unseen = (*fixed, "sheet_size", "pin_gave", *["pin"] * (not pin or bool(parse_pin(pin))))
        self._done = {*self._unseen, *self._setting.supplied}
        self._on_lines: set[Names] = set()

    def parts(self) -> Iterator[str]:
        boxes = self._boxes
        yield from map(boxes.hidden, self._unseen)
        *sections, folds = self._of_a_field_test() if self._method.field_test else self._of_any_other()
        yield from sections
        # What the form has no box for, such as an imported column, is not lost by editing.
        drawn = set(boxes.drawn)
        for name, text in boxes.typed.items():
            if name not in drawn and name.partition(".")[0] not in self._setting.supplied and text.strip():
                yield boxes.box(self._known.get(name) or Text(name.removeprefix("extra.").replace(".", " ")), (name,))
        yield f'<div class="folds">{folds}</div>{boxes.shared_lists()}'

    def _of_a_field_test(self) -> Iterator[str]:
        method = self._method
        own = (name for name in self._first if name in _OF_THE_WORK and name not in _OF_THE_DAY)
        of_a_retest = ("retest_of", "corrective_action") * self._boxes.is_in_use("retest_of")
        spot, more_of_spot = self._split([*self._setting.spot, *own, *of_a_retest], _OF_THE_SPOT)
        yield _section("Where", "spot", spot, " data-spot")
        setup = [*_OF_THE_DAY, *(name for name in setup_of(method) if name not in self._tucked_away)]
        on_lines = {word.partition(".")[0] for line in method.layout.lines for word in line.split()}
        options = [
            name
            for name, field in self._declared.items()
            if ((isinstance(field, Choice) and method.measures_compaction) or name in (*method.carried, "probe_depth"))
            and not (name in on_lines or name in self._first or field.required or name.endswith("_applied"))
        ]
        readings, more_readings = self._readings([*setup, *options], self._first)
        yield _section("Readings", "readings", readings)
        carried, more_options = self._split(setup, options)
        filled, more_about = self._split((), About.declared)
        yield _section("Layer and equipment", "carried", carried + filled)
        yield _fold("More readings", carried=more_options, readings=more_readings) + _fold(
            "More about it", spot=more_of_spot, carried=more_about
        )

    def _of_any_other(self) -> Iterator[str]:
        method, group = self._method, "lab" if self._method.own_test else group_of(self._method.id)
        first = [self._setting.instead.get(name, name) for name in self._first or _AT_FIRST_SIGHT[group]]
        if method.id == INSPECTION and self._boxes.is_in_use("corrects"):
            first = ["corrects", "corrective_action", *first]
        has_spot = is_of_the_ground(method) and method.id != PLACEMENT
        if has_spot and self._unasked:
            first += self._setting.spot
        others = [name for name in About.declared if method.layout.has_place or name not in _OF_THE_WORK]
        if group == "job":
            # A record of the job has no readings to set apart.
            others = [*self._declared, *others]
        usual = usual_fields(method) - self._tucked_away if not method.layout.lines else set()
        near = [*first, *(name for name in others if name in usual or self._known[name].required)]
        about, more_about = self._split([name for name in near if name in others], others)
        yield _section("What and when", "about", about, " data-spot" * has_spot)
        readings, more_readings = self._readings((), [*first, *self._setting.choices.keys() & {"curve"}])
        if readings or more_readings:
            yield _section("Readings", "readings", readings)
        yield _fold("More readings", readings=more_readings) + _fold("More about it", about=more_about)

    def _readings(self, apart: Sequence[str], wanted: Sequence[str]) -> tuple[str, str]:
        tucked_away = {name for name in self._tucked_away & self._declared.keys() if not self._declared[name].required}
        lines = lines_of(self._method, {*apart, *self._done, *tucked_away}, wanted)
        self._on_lines = {names for line in lines for names in line}
        in_sight = "".join(map(self._line, lines))
        in_use, folded = self._split((), [name for name in self._declared if name not in apart])
        return in_sight + in_use, folded

    def _split(self, near: Iterable[str], far: Iterable[str]) -> tuple[str, str]:
        """What is in sight, which is the `near` and whatever is in use, and what is folded away."""
        in_sight, folded, boxes = [self._rest_of(name) for name in near], list[str](), self._boxes
        for name in far:
            start = len(boxes.drawn)
            html = self._rest_of(name)
            is_in_use = boxes.is_blamed if name in _BY_THE_PHONE else boxes.is_in_use
            (in_sight if any(map(is_in_use, boxes.drawn[start:])) else folded).append(html)
        return "".join(in_sight), "".join(folded)

    def _rest_of(self, name: str) -> str:
        """The boxes of a field that no line has."""
        if name in self._done or name not in self._known:
            return ""
        self._done.add(name)
        rest = [box.names for box in boxes_of(self._known[name], name) if box.names not in self._on_lines]
        return self._field(self._known[name], (name,), rest) if rest else ""

    def _line(self, line: Line) -> str:
        fields = {names[0]: self._declared[names[0]] for names in line}
        is_of_lists = all(isinstance(field, Several) for field in fields.values())
        if is_of_lists and len(fields) > 1:
            return self._side_by_side(line)
        wanted = {name: [names for names in line if names[0] == name] for name in fields}
        cells = [self._field(field, (name,), wanted[name]) for name, field in fields.items()]
        if is_of_lists:
            # A table holds its other columns itself.
            self._done |= fields.keys()
        return "".join(cells) if is_of_lists or len(line[0]) > 1 else _across(cells)

    def _side_by_side(self, line: Line) -> str:
        lists = [(names, field) for names in line if isinstance(field := field_at(self._declared, names), Several)]
        return grids.side_by_side_html(self._boxes, lists)

    def _field(self, field: Field, path: Names, wanted: Line) -> str:
        boxes = self._boxes
        if isinstance(field, Several):
            if isinstance(field.each, Group):
                return grids.table_html(boxes, field, path, wanted)
            return grids.strip_html(boxes, field, path)
        if not isinstance(field, Group):
            return boxes.box(field, path, look="curve" * (path == ("curve",) and bool(self._method.field_test)))
        if field.given and wanted == [path]:
            return boxes.box(field.given, path, boxes.titled(field.given, field.label), field.help)
        return self._group(field, path, wanted)

    def _group(self, group: Group, path: Names, wanted: Line) -> str:
        boxes, parts = self._boxes, {(*path, name): part for name, part in group.parts.declared.items()}
        within = {names: mine for names in parts if (mine := [each for each in wanted if each[: len(names)] == names])}
        if len(within) > 1 and all(isinstance(parts[names], Several) for names in within):
            inside = self._side_by_side(list(within))
        elif group.given:
            cells = [boxes.box(parts[names], names, help="") for names in within]
            if path in wanted:
                title = boxes.titled(group.given, f"or {lowered(group.given.label).partition(' ')[0]}")
                cells.append(boxes.box(group.given, path, title, ""))
            hints = grids.hints_html(boxes, [(parts[names].label, parts[names].help) for names in within], group.help)
            inside = _across(cells) + hints
        else:
            cells = [self._field(parts[names], names, mine) for names, mine in within.items()]
            inside = f'<div class="fields">{"".join(cells)}</div>'
        title = f"{group.label}, by weighing" if group.given and path not in wanted else group.label
        return f'<fieldset class="group"><legend>{escape(title)}</legend>{inside}</fieldset>'
