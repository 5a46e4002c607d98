"""The forms of a new project, and of a project's settings."""

import re
from typing import Any

from django import forms
from django.core.validators import validate_email

from sheepsfoot.core.errors import quoted
from sheepsfoot.forms.places import LEVELED_BY, LOCATED_BY
from sheepsfoot.web.forms.common import optional
from sheepsfoot.web.models import Role
from sheepsfoot.web.services.projects.project_setup import PARTICULARS
from sheepsfoot.web.services.specification.drafts import starting_points


class _About(forms.Form):
    name = forms.CharField(max_length=200)
    number = optional(50, label="Project number")
    client = optional(200)
    units = forms.ChoiceField(choices=[("us", "US: pcf and feet"), ("si", "SI: kg/m³ and meters")])
    located_by = forms.ChoiceField(
        label="Tests are located by", choices=[(name, way.words) for name, way in LOCATED_BY.items()], required=False
    )
    leveled_by = forms.ChoiceField(
        label="Their level is given by", choices=[(name, way.words) for name, way in LEVELED_BY.items()], required=False
    )

    def clean(self) -> dict[str, Any]:
        """A form from an earlier release says nothing of places, and so changes nothing."""
        said = self.cleaned_data
        return {name: value for name, value in said.items() if value or name not in ("located_by", "leveled_by")}


class NewProject(_About):
    profile = forms.ChoiceField(
        label="Specification to start from",
        choices=starting_points,
        required=False,
        help_text="With none, percent compaction is judged in tenths, so 94.6 fails 95. You can change it all later.",
    )
    required = optional(
        100,
        label="Required compaction",
        help_text="If the specification has none: such as 95 %. Layers with their own figures can be added later.",
    )
    moisture_window = optional(100, help_text="If the contract has one: such as -2 to +2, or optimum or above.")
    role = forms.ChoiceField(
        label="Your role in it",
        choices=[(Role.ENGINEER, "Engineer, who signs"), (Role.ADMINISTRATOR, "Administrator")],
    )


class ProjectSettings(_About):
    address = optional(300, label="Site address")
    permit = optional(100, label="Permit number")
    building_official = optional(300, help_text="The office that inspection reports go to.")
    design_professional = optional(300, help_text="The architect or engineer in responsible charge.")
    geotechnical_report = optional(500, help_text="As a letter would cite it: its title, author, number and date.")
    distribution = optional(
        5000, label="Distribution list", widget=forms.Textarea({"rows": 3}), help_text="Email addresses, one per line."
    )

    def clean(self) -> dict[str, Any]:
        """A form that has no box for one of these does not erase it."""
        return {name: value for name, value in super().clean().items() if name in self.data or name not in PARTICULARS}

    def clean_distribution(self) -> str:
        addresses = dict.fromkeys(filter(None, re.split(r"[\s,;]+", self.cleaned_data["distribution"])))
        for address in addresses:
            try:
                validate_email(address)
            except forms.ValidationError:
                raise forms.ValidationError(
                    f"{quoted(address)} is not an email address. Give only addresses."
                ) from None
        return "\n".join(addresses)
