"""What a report says besides its tests: whose laboratory it is, and for whom and on what day it was made."""

import datetime
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.core.readings.declare import choice, day, several, text
from sheepsfoot.core.readings.fields import Readings, Scope
from sheepsfoot.core.record import as_written, check_format
from sheepsfoot.files import errors_in
from sheepsfoot.files.documents.records import parse_toml
from sheepsfoot.files.encoding import read_text

_Fields = TypeVar("_Fields", bound=Readings)

COUNTRIES = {
    "US": "United States",
    "CA": "Canada",
    "GB": "United Kingdom",
    "IE": "Ireland",
    "AU": "Australia",
    "NZ": "New Zealand",
    "other": "Another country",
}


def _optional(label: str, help: str = "") -> Any:
    return text(label, optional=True, help=help)


class Firm(Readings):
    name: str | None = _optional("Laboratory")
    address: list[str] = several(_optional("Address", "a line each, with any telephone or accreditation"))
    logo: str | None = _optional("Logo", "a PNG, JPEG or SVG file, relative to this one")
    paper: str | None = choice("Paper", ("letter", "a4"), optional=True)
    footer: str | None = _optional("Footer", "printed at the bottom of every page")
    signatures: list[str] = several(_optional("Signature lines", 'without any: "Tested by" and "Reviewed by"'))
    font: str | None = _optional("Font", "the name of an installed font")
    fonts: str | None = _optional("Fonts", "a folder of further font files")
    templates: str | None = _optional("Templates", "a folder whose .typ files replace the built-in ones")
    country: str | None = choice("Country", tuple(COUNTRIES), optional=True, help="for dates and the names of sieves")
    standards: list[str] = several(_optional("Standards", 'each with its edition, such as "ASTM D698-12(2021)"'))


class Details(Readings):
    client: str | None = _optional("Client")
    project: str | None = _optional("Project", "without it, the tests' own")
    contract: str | None = _optional("Contract", "for an agency's form")
    county: str | None = _optional("County", "for an agency's form")
    number: str | None = _optional("Report number")
    date: datetime.date | None = day("Date issued", optional=True, help="without it, today")
    deviations: str | None = _optional("Deviations from the method")
    weather: str | None = _optional("Weather")
    hours: str | None = _optional("Hours on site")
    contractor: str | None = _optional("Contractor")
    equipment: str | None = _optional("Contractor's equipment")
    notified: str | None = _optional("Notified of a failure", "who, and when")
    narrative: str | None = _optional("Narrative")


class Letterhead(NamedTuple):
    firm: Firm
    path: Path | None

    def file(self, name: str) -> Path | None:
        """The file or folder that a field names."""
        written: str | None = getattr(self.firm, name)
        if written is None or self.path is None:
            return None
        found = self.path.parent / written
        if not (found.is_file() if name == "logo" else found.is_dir()):
            message = f"There is no {'file' if name == 'logo' else 'folder'} {found}. Check the path."
            raise InputError("bad-letterhead", message, place=Place(str(self.path), field=name))
        return found


def read_letterhead(path: Path | None) -> Letterhead:
    return Letterhead(_read(Firm, path), path)


def read_details(path: Path | None) -> Details:
    return _read(Details, path)


def _read(declared: type[_Fields], path: Path | None) -> _Fields:
    with errors_in(path):
        tables = parse_toml(read_text(path, "TOML")) if path else {}
        check_format(tables.pop("format", None))
        return declared.bind({name: as_written(value, (name,)) for name, value in tables.items()}, Scope("us", False))
