"""The form of a final letter, and the words that it starts with."""

from typing import Any

from django import forms

from sheepsfoot.acceptance.scope.bounds import Scope
from sheepsfoot.web.forms.common import day, optional
from sheepsfoot.web.models import Project
from sheepsfoot.web.services.reports import issuing, letter_scope
from sheepsfoot.web.services.reports.letters import Words

SERVICES = (
    "Our services were limited to the observations and tests that the enclosed tables list. Each test shows the "
    "conditions at its own place and time. We did not direct the contractor's work, and did not survey its lines or "
    "grades. Test locations and elevations are approximate."
)
CONFORMS = (
    "Based on our observations and test results, it is our opinion that the earthwork within the scope of this letter "
    "was done in general conformance with the project's requirements.\n\n"
    "This opinion follows the standard of care of our profession, and is not a warranty of the contractor's work."
)
CONFORMS_IN_PART = CONFORMS.replace(
    "the earthwork within the scope of this letter", "the part of the fill that we tested"
)
DOES_NOT_CONFORM = (
    "Because of the open matters that this letter lists, we cannot give an opinion that the earthwork within its scope "
    "conforms to the project's requirements. We recommend that they be resolved before the work is covered or built on."
)
_MOST_ADDRESS_LINES = 7


def _text(longest: int, rows: int, **more: Any) -> forms.CharField:
    return forms.CharField(max_length=longest, widget=forms.Textarea({"rows": rows}), **more)


def starting_words(project: Project) -> dict[str, str]:
    contractors = project.days.exclude(contractor="").order_by("-date").values_list("contractor", flat=True)
    return {
        "to": project.client,
        "references": project.geotechnical_report,
        "contractor": contractors.first() or "",
        "services": SERVICES,
        "copies": "\n".join(filter(None, (project.building_official, project.design_professional))),
    }


class LetterForm(forms.Form):
    places = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    first = day(label="From", required=False)
    last = day(label="Through", required=False)
    to = _text(400, 3, label="Addressed to", help_text="Their name and address, as on an envelope.")
    references = _text(
        3000, 2, required=False, help_text="One to a line, such as the soils report and the grading plan."
    )
    contractor = optional(200, label="Earthwork contractor")
    services = _text(10_000, 4, label="Scope of services", required=False)
    opinion = _text(20_000, 7, label="Your opinion", help_text="These are starting words. Make them your own.")
    copies = _text(1000, 2, label="Copies to", required=False, help_text="One to a line.")
    reason = optional(issuing.LONGEST_REASON, label="Reason for amending it", help_text="What has changed is added.")
    though_open = forms.BooleanField(label="Issue it, saying that the work is not shown to conform", required=False)

    def __init__(self, project: Project, data: Any, initial: dict[str, Any], *, is_a_check: bool = False) -> None:
        super().__init__(data, initial=initial, label_suffix="", use_required_attribute=False)
        self.fields["to"].required = self.fields["opinion"].required = not is_a_check
        names = dict.fromkeys([*letter_scope.places_of(project), *initial.get("places", ())])
        self.fields["places"].choices = [(name, name) for name in names]  # type: ignore[attr-defined]

    def clean_to(self) -> str:
        lines = [line for line in self.cleaned_data["to"].splitlines() if line.strip()]
        if len(lines) > _MOST_ADDRESS_LINES:
            raise forms.ValidationError(f"An address takes up to {_MOST_ADDRESS_LINES} lines. Shorten it.")
        return "\n".join(lines)

    def clean(self) -> dict[str, Any]:
        said = self.cleaned_data
        if said.get("first") and said.get("last") and said["first"] > said["last"]:
            self.add_error("last", "The last day is before the first. Correct one of them.")
        return {name: each.replace("\r\n", "\n") if isinstance(each, str) else each for name, each in said.items()}

    @property
    def scope(self) -> Scope | None:
        """None while it has a mistake."""
        if self.errors.keys() & {"places", "first", "last"}:
            return None
        said = self.cleaned_data if self.is_bound else self.initial
        return Scope(tuple(dict.fromkeys(said.get("places", ()))), said.get("first"), said.get("last"))

    @property
    def words(self) -> Words:
        return Words(**{name: self.cleaned_data[name] for name in Words._fields})

    def offer_opinion(self, *, conforms: bool, is_partial: bool = False) -> bool:
        """The starting words follow what the scope shows, until they are edited. Returns whether they were swapped."""
        fitting = (CONFORMS_IN_PART if is_partial else CONFORMS) if conforms else DOES_NOT_CONFORM
        written = (self.cleaned_data if self.is_bound else self.initial).get("opinion", None if self.is_bound else "")
        if written == fitting or written not in ("", CONFORMS, CONFORMS_IN_PART, DOES_NOT_CONFORM):
            return False
        if self.is_bound:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["opinion"] = self.cleaned_data["opinion"] = fitting
        else:
            self.initial["opinion"] = fitting
        return True
