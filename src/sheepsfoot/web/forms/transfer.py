"""The forms of the import and export pages."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict

from sheepsfoot.core.errors import InputError
from sheepsfoot.files import Hints
from sheepsfoot.files.mapping import ColumnMap, named_columns, parse_mapping
from sheepsfoot.methods import all_methods
from sheepsfoot.web.forms.common import day
from sheepsfoot.web.models import Project, SavedMapping, Status
from sheepsfoot.web.services.exporting import FORMATS
from sheepsfoot.web.services.requirements import profile_of
from sheepsfoot.web.services.toml_text import toml_text


def _choice(label: str, blank: str, choices: Mapping[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", blank), *choices.items()])


def _method(blank: str) -> forms.ChoiceField:
    return _choice("Method", blank, {method.id: method.id for method in all_methods()})


class UploadForm(forms.Form):
    file = forms.FileField(help_text="CSV, TSV, XLSX, XLS, ODS, AGS, TOML or JSON, or the field app's queue file.")

    def __init__(self, project: Project, *given: Any) -> None:
        super().__init__(*given)
        self.auto_id = "upload_%s"
        if project.mappings.exists():
            self.fields["mapping"] = forms.ModelChoiceField(
                project.mappings.order_by("name"), required=False, label="Saved mapping", empty_label="None"
            )


class ChoiceOfRecords(forms.Form):
    def __init__(self, project: Project, given: QueryDict | None = None) -> None:
        super().__init__(given)
        self.fields |= {
            "from": day(label="From", required=False),
            "to": day(label="To", required=False),
            "status": _choice("Status", "Any but void", dict(Status.choices)),
            "layer": _choice("Layer", "Any", {name: name for name in profile_of(project.rules_id).layers}),
            "method": _method("Any"),
            "entered": _choice("In the agency's database", "Either way", {"no": "Not yet entered", "yes": "Entered"}),
        }

    def asked(self) -> dict[str, str]:
        names = ("from", "to", "status", "layer", "method", "entered")
        return {name: str(self.cleaned_data[name]) for name in names if self.cleaned_data[name]}


class ExportForm(ChoiceOfRecords):
    def __init__(self, project: Project, given: QueryDict | None = None, *, is_staff: bool) -> None:
        super().__init__(project, given)
        self.fields["format"] = forms.ChoiceField(choices=list(FORMATS.items()))
        self.fields["columns"] = forms.CharField(
            required=False, max_length=5000, help_text="For XLSX and CSV, such as: id, station, DD=dry_density"
        )
        if is_staff and project.mappings.exists():
            self.fields["mapping"] = forms.ModelChoiceField(
                project.mappings.order_by("name"), required=False, label="Or a saved mapping's", empty_label="None"
            )
        self.fields["references"] = forms.BooleanField(
            required=False, label="Add the curves and other records that these rest on"
        )

    def clean_columns(self) -> Hints | None:
        try:
            return named_columns(self.cleaned_data["columns"]) if self.cleaned_data["columns"] else None
        except InputError as error:
            raise forms.ValidationError(error.message) from None

    def chosen_columns(self) -> Hints | None:
        saved: SavedMapping | None = self.cleaned_data.get("mapping")
        return self.cleaned_data["columns"] or (parse_mapping(saved.text).hints if saved else None)


class ReadingForm(forms.Form):
    """The table of columns is posted beside it. Only a meaning that the user has set is part of the mapping."""

    units = _choice("Units", "The project's", {"us": "US", "si": "SI"})
    decimal = _choice("Decimal mark", "As the cells show", {"point": "Point: 1,827.5", "comma": "Comma: 1.827,5"})
    dates = _choice("Date order", "As the cells show", {"mdy": "Month first", "dmy": "Day first"})
    every_row = forms.CharField(
        label="What the log leaves unsaid",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="A line for each, such as: layer = embankment",
    )
    verdicts = forms.CharField(
        label="The log's words for verdicts",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="A line for each, such as: pass = A",
    )

    def __init__(self, given: QueryDict) -> None:
        super().__init__(given)
        self.fields = {"method": _method("As the file says"), **self.fields}
        rows = zip(given.getlist("theirs"), given.getlist("ours"), given.getlist("found"), strict=False)
        self.columns = {
            theirs.replace("\r\n", "\n"): ours.strip() for theirs, ours, found in rows if ours.strip() != found
        }

    @classmethod
    def of(cls, mapping: ColumnMap) -> "ReadingForm":
        hints, given = mapping.hints, QueryDict(mutable=True)
        settings = {"method": hints.method, "units": mapping.units, "decimal": hints.decimal, "dates": hints.dates}
        given.update({name: value or "" for name, value in settings.items()})
        for name, pairs in (("every_row", hints.every_row), ("verdicts", hints.words)):
            given[name] = "\n".join(f"{left} = {right}" for left, right in pairs.items())
        form = cls(given)
        form.columns = dict(hints.columns)
        return form

    def _pairs(self, name: str) -> dict[str, str]:
        lines = [line.partition("=") for line in self.cleaned_data[name].splitlines() if line.strip()]
        if not all(left.strip() and right.strip() for left, _, right in lines):
            raise forms.ValidationError("Write each line as a name, an equals sign and a value.")
        return {left.strip(): right.strip().strip('"') for left, _, right in lines}

    def clean_every_row(self) -> dict[str, str]:
        return self._pairs("every_row")

    def clean_verdicts(self) -> dict[str, str]:
        return self._pairs("verdicts")

    def mapping(self) -> ColumnMap | None:
        if not self.is_valid():
            return None
        said = {name: value for name, value in self.cleaned_data.items() if value}
        try:
            return parse_mapping(toml_text(said | {"columns": self.columns}))
        except InputError as error:
            self.add_error(None, str(error))
            return None
