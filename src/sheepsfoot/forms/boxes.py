"""One box of a form as HTML, with its label and what was typed in it."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from sheepsfoot.core.errors import FieldPath, InputError
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.readings.fields import Field
from sheepsfoot.core.readings.measured import Sieve, is_numeric
from sheepsfoot.core.readings.worded import Choice, Day, Flag
from sheepsfoot.core.sheet.method import Method
from sheepsfoot.forms.messages import without_names
from sheepsfoot.forms.pads import pad_attributes
from sheepsfoot.forms.typed import PREFIX, Typed, name_of

_ONLY_LISTED = ("layer", "area", "certified_for")
_IN_WORDS = {
    *("material", "curve", "location", "technician", "observed", "certified_for", "calibrated_by"),
    *("engineer", "authority", "area", "laboratory", "roller", "told"),
}
"""Their boxes are wider than a number's."""
_IN_SENTENCES = ("remarks", "corrective_action", "reason", "seen")
_PROMPTS = {"location": "B-3, or words"}
_USUAL_SIEVES = (
    *(f"{size} in" for size in ("3", "2", "1 1/2", "1", "3/4", "1/2", "3/8")),
    *(f"No. {number}" for number in (4, 8, 10, 16, 20, 30, 40, 50, 60, 100, 140, 200)),
)


class FormContext(NamedTuple):
    """What the place where the form is shown knows."""

    units: System
    choices: Mapping[str, Sequence[tuple[str, str]]] = {}
    """For a field such as `curve` or `layer`: each value, and the words that show it."""
    supplied: frozenset[str] = frozenset()
    """Fields that the place fills in itself, and the form leaves out."""
    tucked_away: frozenset[str] = frozenset()
    """Fields that are seldom needed there, though they are part of the method's usual test."""
    instead: Mapping[str, str] = {}
    """For a field that usually opens the form, another that suits the place better."""
    spot: Sequence[str] = ("station", "offset", "lift")
    """The boxes that say where a field test was taken."""
    specified: Mapping[str, str] = {}
    """For a choice such as the standard, what the specification takes it to be when it is left blank."""


def _options(pairs: Iterable[tuple[str, str]], chosen: str | None = None) -> str:
    return "".join(
        f'<option value="{escape(value)}"{" selected" * (value == chosen)}>{escape(words)}</option>'
        for value, words in pairs
    )


class Boxes:
    """Draws the boxes of one form, and remembers which it has drawn."""

    def __init__(self, method: Method, setting: FormContext, typed: Typed, error: InputError | None, grow: str) -> None:
        self.setting, self.typed, self.grow = setting, dict(typed), grow
        self.drawn: list[str] = []
        self._method, self._blamed = method, name_of(error.path) if error else ""
        self._lists_sieves = False

    def is_blamed(self, name: str) -> bool:
        return self._blamed in (name, name.removesuffix(".1"))

    def is_in_use(self, name: str) -> bool:
        is_growing = bool(self.grow) and name.startswith(f"{self.grow}.")
        return bool(self.typed.get(name, "").strip()) or self.is_blamed(name) or is_growing

    def hidden(self, name: str) -> str:
        return f'<input type="hidden" {self._attributes(name)} value="{escape(self.typed.get(name, ""))}">'

    def shared_lists(self) -> str:
        sieves = _options((size, size) for size in _USUAL_SIEVES)
        return f'<datalist id="usual-sieves">{sieves}</datalist>' * self._lists_sieves

    def titled(self, field: Field, label: str) -> str:
        """A label as HTML, with its unit."""
        unit = str(field.units[self.setting.units]) if is_numeric(field) else ""
        return escape(label) + f' <span class="unit">({escape(unit)})</span>' * bool(unit)

    def hint(self, help: str) -> str:
        return f'<small class="help">{escape(without_names(help, self._method))}</small>' if help else ""

    def box(self, field: Field, path: FieldPath, title: str = "", help: str | None = None, look: str = "") -> str:
        """`title` is HTML."""
        name = name_of(path)
        text, hint = self.typed.get(name, ""), self.hint(field.help if help is None else help)
        options = self.setting.choices.get(name_of(tuple(step for step in path if isinstance(step, str))))
        control, kind = self._control(field, path, text, options)
        if options and control.startswith("<input"):
            words = dict(options).get(text, text)
            hint = f'<small class="described">{escape(words) * (words != text)}</small>{hint}'
        looks = " ".join(filter(None, ("field", kind, "double" * (path[0] in _IN_WORDS and kind != "wide"), look)))
        label = f'<label for="{escape(PREFIX + name)}">{title or self.titled(field, field.label)}</label>'
        return f'<div class="{looks}">{label}{control}{hint}</div>'

    def _attributes(self, name: str) -> str:
        self.drawn.append(name)
        blamed = ' aria-invalid="true" autofocus' * self.is_blamed(name)
        return f'id="{escape(PREFIX + name)}" name="{escape(PREFIX + name)}"{blamed}'

    def _control(
        self, field: Field, path: FieldPath, text: str, options: Sequence[tuple[str, str]] | None
    ) -> tuple[str, str]:
        """Its HTML, and the class of its wrapper if it needs one of its own."""
        name = name_of(path)
        attributes = self._attributes(name)
        ticked = " checked" * (text.lower() in ("true", "yes", "y", "1", "x"))
        if isinstance(field, Flag) and (ticked or not text):
            return f'<input type="checkbox" {attributes} value="true"{ticked}>', "tick"
        if isinstance(field, Flag):
            # A stated no is not the same as no answer, and a box cannot tell them apart.
            field = Choice(field.label, ("false", "true"))
        if isinstance(field, Choice) or (options and path[0] in _ONLY_LISTED):
            default = self.setting.specified.get(name) or field.default
            blank = ("", f"{default} (default)" if default else "")
            options = [blank, *(options or ((each, each) for each in getattr(field, "options", ())))]
            options += [] if text in dict(options) else [(text, text)]
            return f"<select {attributes}>{_options(options, text)}</select>", "listed"
        if name in _IN_SENTENCES or "\n" in text:
            return f'<textarea {attributes} rows="2">{escape(text)}</textarea>', "wide"
        if isinstance(field, Day) and (not text or (len(text) == 10 and text[4] == text[7] == "-")):
            return f'<input {attributes} type="date" value="{escape(text)}">', "day"
        own_name = next(step for step in reversed(path) if isinstance(step, str))
        attributes += ' autocomplete="off" enterkeyhint="next"' + pad_attributes(field, own_name, self.setting.units)
        if prompt := field.default or _PROMPTS.get(name):
            attributes += f' placeholder="{escape(str(prompt))}"'
        control = f'<input {attributes} value="{escape(text)}"'
        if options:
            # A list to pick from that also takes a name which is not on it, such as a curve not yet run.
            listed = escape(f"l.{name}")
            return f'{control} list="{listed}"><datalist id="{listed}">{_options(options)}</datalist>', "listed"
        self._lists_sieves |= isinstance(field, Sieve)
        return control + ' list="usual-sieves"' * isinstance(field, Sieve) + ">", ""
