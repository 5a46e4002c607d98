"""The soil at a glance: its class, limits, grading and curves, from the tests of its sample.

Tests are found by what their methods give, so a new way to sieve or to find a limit needs nothing here.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

from sheepsfoot.core.errors import InputError
from sheepsfoot.core.numbers.exact import EXACT
from sheepsfoot.core.requirements.profile import SOIL_KEYS
from sheepsfoot.core.requirements.soil_limits import SieveLimit
from sheepsfoot.core.sheet.chart import Chart, Series
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.methods import find_method
from sheepsfoot.methods.common.compaction.curve import CURVE
from sheepsfoot.methods.common.index.grading import PARTICLE_SIZE_TEST, SHARED_GRADING, Grading
from sheepsfoot.methods.common.index.index_charts import grading_chart
from sheepsfoot.methods.common.index.plasticity import LIQUID_LIMIT_TEST, PLASTIC_LIMIT_TEST
from sheepsfoot.methods.ids import CLASSIFICATION, VISUAL_CLASSIFICATION
from sheepsfoot.reports.worksheet.pages import without_field_names
from sheepsfoot.web.models import Record, Revision, Sample, Status
from sheepsfoot.web.services.projects.requirements import profile_of
from sheepsfoot.web.services.records.recomputing import Recomputer
from sheepsfoot.web.services.samples.finding import book_of

_SYMBOL, _NAME, _GROUP, _INDEX = "uscs_symbol", "uscs_name", "aashto_group", "group_index"
_FIGURES = {
    "liquid_limit": "Liquid limit",
    "plastic_limit": "Plastic limit",
    "plasticity_index": "Plasticity index",
    "gravel": "Gravel",
    "sand": "Sand",
    "fines": "Fines",
}


class Source(NamedTuple):
    """A test, at the revision that a report would print."""

    record: Record
    revision: Revision

    def value(self, name: str) -> str:
        return str(self.revision.result["results"].get(name, {}).get("value", ""))

    def gives(self, kind: str) -> bool:
        return kind in find_method(self.record.method).reference_kinds

    @property
    def page(self) -> dict[str, Any]:
        return dict(self.revision.pages["screen"])

    @property
    def is_approved(self) -> bool:
        return self.revision.pk == self.record.approved_id


class Sieve(NamedTuple):
    name: str
    passing: str
    limit: str
    is_met: bool | None
    """None where the sieves that were used cannot settle it."""
    size: Decimal
    """In mm."""


class Soil(NamedTuple):
    uscs: str = ""
    aashto: str = ""
    is_by_eye: bool = False
    figures: Sequence[tuple[str, str]] = ()
    """Its limits and fractions, each with its label."""
    sources: Sequence[Source] = ()
    """The tests that the class and the figures come from."""
    notes: Sequence[str] = ()
    layer: str = ""
    misses: Sequence[str] = ()
    """How it falls outside the limits of `layer`."""
    meets: Sequence[str] = ()
    is_undecided: bool = False
    """Whether its tests disagree, or a limit waits for a test."""
    band: Sequence[Sieve] = ()
    sieved: Source | None = None
    grading: Chart | None = None
    curves: Sequence[Source] = ()


def soil_of(sample: Sample, tests: Iterable[Record]) -> Soil:
    """Drafts and invalid tests say nothing. Where a test was repeated, the latest is used, and a note says so."""
    usable = _usable(tests)
    curves = [each for each in usable if each.gives(CURVE) and each.value("max_dry_density")]
    by_eye = [each for each in usable if each.record.method == VISUAL_CLASSIFICATION and each.value(_SYMBOL)]
    chosen = _Choice([each for each in usable if each.record.method != VISUAL_CLASSIFICATION])
    soil = _classified(sample, chosen) if chosen.readings else Soil(is_undecided=_is_limited(sample))
    entered = [each for each in usable if each.record.method == CLASSIFICATION and each.value(_SYMBOL)]
    if not soil.uscs and (told := entered or by_eye):
        last = told[-1]
        sources = list(dict.fromkeys((*soil.sources, last)))
        soil = soil._replace(uscs=_uscs(last.value(_SYMBOL), last.value(_NAME)), is_by_eye=not entered, sources=sources)
    elif entered and (last := entered[-1]).value(_SYMBOL) != soil.uscs.partition(",")[0]:
        differs = f"Classification {last.record} gives {last.value(_SYMBOL)}, which these tests do not. Check both."
        soil = soil._replace(notes=[*soil.notes, differs])
    return soil._replace(curves=curves)


def _is_limited(sample: Sample) -> bool:
    """Whether its layer limits the grading or the plasticity."""
    profile = profile_of(book_of(sample).rules_id)
    if not profile.layers:
        return profile.sets_any(*SOIL_KEYS)
    try:
        return bool(sample.layer and profile.layers[profile.layer_name(sample.layer)].limits_the_soil)
    except InputError:
        return True


def _usable(tests: Iterable[Record]) -> list[Source]:
    """The earliest first."""
    found = []
    for record in tests:
        revision = record.current if record.status in (Status.SUBMITTED, Status.APPROVED) else record.approved
        if revision and not record.is_field_test and revision.result["verdict"] != "invalid":
            found.append(Source(record, revision))
    return sorted(found, key=lambda each: (str(each.record.date or each.revision.created.date()), each.record.position))


class _Choice:
    """The readings of a classification, and the test that each is taken from."""

    def __init__(self, usable: list[Source]) -> None:
        self._usable = usable
        self.readings: dict[str, object] = {}
        self.sources: list[Source] = []
        self.notes: list[str] = []
        # A washing alone gives the fines, and is no repeat of a sieving.
        sieved = [each for each in usable if each.gives(PARTICLE_SIZE_TEST)]
        self.sieved = self._latest([each for each in sieved if each.value("sand")] or sieved, "gradings")
        if self.sieved:
            self.readings["particle_size_test"] = self.sieved.record.number
        else:
            self._fractions()
        liquid = self._take("liquid_limit", LIQUID_LIMIT_TEST)
        if liquid and (dried := liquid.value("oven_dried_liquid_limit")):
            self.readings["oven_dried_liquid_limit"] = dried
        if not self._take("plastic_limit", PLASTIC_LIMIT_TEST):
            self._take("plasticity_index", PLASTIC_LIMIT_TEST)

    def _latest(self, found: list[Source], what: str) -> Source | None:
        if len(found) > 1:
            self.notes.append(f"It has {len(found)} {what}. The latest, {found[-1].record}, is used.")
        if found and found[-1] not in self.sources:
            self.sources.append(found[-1])
        return found[-1] if found else None

    def _take(self, name: str, kind: str) -> Source | None:
        """From a test that measures it, before one that only repeats it."""
        giving = [each for each in self._usable if each.value(name)]
        measuring = [each for each in giving if each.gives(kind)]
        if source := self._latest(measuring or giving[-1:], f"tests of its {_FIGURES[name].lower()}"):
            self.readings[name] = source.value(name)
        return source

    def _fractions(self) -> None:
        """From a washing, or a classification that was given them."""
        if source := self._latest([each for each in self._usable if each.value("fines")][-1:], ""):
            names = ("gravel", "fines", "passing_no_10", "passing_no_40")
            self.readings |= {name: f"{source.value(name)} %" for name in names if source.value(name)}
            self.readings |= {name: source.value(name) for name in ("cu", "cc") if source.value(name)}


def _classified(sample: Sample, chosen: _Choice) -> Soil:
    """By the method itself, so that it is what an entered classification would give."""
    judged = next((each for each in chosen.sources if each.record.layer), None)
    rules, layer = book_of(sample).rules_id, sample.layer
    if judged and layer in ("", judged.record.layer):
        # The limits that its own tests were held to, so that the two pages agree.
        rules, layer = judged.revision.rules_id, judged.record.layer
    profile = profile_of(rules)
    fields = {"method": CLASSIFICATION, "units": book_of(sample).units, "layer": layer, "profile": profile.name}
    fields_given = {name: value for name, value in fields.items() if value} | chosen.readings
    try:
        sheet = Recomputer().beside(fields_given, rules, [chosen.sieved.revision] if chosen.sieved else [])
    except InputError as error:
        figures = {_FIGURES[name]: str(value) for name, value in chosen.readings.items() if name in _FIGURES}
        fault = f"Its tests do not agree, so it has no class. {without_field_names(error.message)}"
        notes = [*chosen.notes, fault]
        return Soil(
            figures=list(figures.items()), sources=chosen.sources, notes=notes, is_undecided=True, sieved=chosen.sieved
        )
    words = {name: line.text for name, line in sheet.lines.items()}
    concerns = (each.message for each in sheet.findings if each.severity != "note" or each.code == "pending")
    band = _band(sheet)
    return Soil(
        uscs=_uscs(words.get(_SYMBOL, ""), words.get(_NAME, "")),
        aashto=f"{words[_GROUP]} ({words[_INDEX]})" if _INDEX in words else "",
        figures=[(label, str(sheet.lines[name])) for name, label in _FIGURES.items() if name in sheet.lines],
        sources=chosen.sources,
        notes=[*chosen.notes, *map(without_field_names, concerns)],
        layer=layer,
        misses=[each.message for each in sheet.checks if not each.met],
        meets=[each.message for each in sheet.checks if each.met],
        is_undecided=sheet.verdict in ("pending", "invalid") and profile.sets_any(*SOIL_KEYS),
        band=band,
        sieved=chosen.sieved,
        grading=_grading_chart(sheet),
    )


def _uscs(symbol: str, name: str) -> str:
    return ", ".join(filter(None, (symbol, name)))


def _band(sheet: Worksheet) -> list[Sieve]:
    met = {each.name: each.met for each in sheet.checks}
    rows = (row.lines for row in sheet.tables["grading_limits"].rows) if "grading_limits" in sheet.tables else ()
    sizes = {each.name: each.size.value for each in _grading_limits(sheet)}
    return [
        Sieve(name, str(row.get("passing", "")), str(row["limit"]), met.get(f"passing {name}"), sizes[name])
        for row in rows
        if (name := str(row["sieve"]))
    ]


def _grading_limits(sheet: Worksheet) -> Sequence[SieveLimit]:
    return sheet.layer.under(sheet.cases or ()).grading if sheet.layer else ()


def _grading_chart(sheet: Worksheet) -> Chart | None:
    grading = sheet.reference_values.get(SHARED_GRADING)
    if not (isinstance(grading, Grading) and sheet.references):
        return None
    with localcontext(EXACT):
        chart = grading_chart(grading, {}, None)
    limits = sorted(_grading_limits(sheet), key=lambda each: each.size.value)
    sizes = [(float(each.size.value), each.allowed.span) for each in limits]
    least = [(size, float(span.least or 0)) for size, span in sizes]
    most = [(size, float(100 if span.most is None else span.most)) for size, span in sizes]
    # A bar at each sieve shows even a band of one sieve, which the two edges cannot.
    bars = [Series("", "limit", ends) for ends in zip(least, most, strict=True)]
    edges = [Series("Specified band", "limit", least), Series("", "limit", most)]
    return chart._replace(series=[*chart.series, *edges, *bars])
