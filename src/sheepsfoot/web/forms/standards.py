"""The firm's country, and a box for the edition of each standard."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import slugify

from sheepsfoot.files.documents.letterhead import COUNTRIES
from sheepsfoot.reports.checked_standards import standards
from sheepsfoot.reports.citations import citation, designations, editions_of
from sheepsfoot.web.models import Firm


def box_of(designation: str) -> str:
    return slugify(designation)


class StandardsForm(forms.Form):
    country = forms.ChoiceField(choices=list(COUNTRIES.items()))

    def __init__(self, data: Mapping[str, Any] | None, firm: Firm) -> None:
        editions = editions_of(firm.standards.splitlines())
        initial = {box_of(name): edition.lstrip(" ,-") for name, edition in editions.items()}
        super().__init__(data, initial=initial | {"country": firm.country or ("other" if firm.paper == "a4" else "US")})
        for each in standards():
            self.fields[box_of(each.designation)] = forms.CharField(
                label=each.designation,
                max_length=60,
                required=False,
                widget=forms.TextInput({"placeholder": "Edition"}),
            )

    def clean(self) -> None:
        for name, edition in self._editions().items():
            if other := [each for each in designations(edition) if each != name]:
                self.add_error(box_of(name), f"This box is for {name}, not {other[0]}. Give its year, such as 2021.")

    def _editions(self) -> dict[str, str]:
        typed = {each.designation: self.cleaned_data.get(box_of(each.designation), "") for each in standards()}
        return {name: " ".join(edition.split()) for name, edition in typed.items() if edition}

    def citations(self) -> list[str]:
        return [citation(name, edition) for name, edition in self._editions().items()]
