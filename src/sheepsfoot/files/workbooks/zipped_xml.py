"""The zipped XML of an XLSX or ODS workbook, read as a stream so that memory stays bounded."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.parsers import expat

from sheepsfoot.core.errors import InputError
from sheepsfoot.files import limits
from sheepsfoot.files.progress import PROGRESS

Attributes = dict[str, str]
_CHUNK = 1 << 16
_ENCRYPTED = 0x1
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def damaged() -> InputError:
    message = (
        "The workbook is damaged or cut short. Open it in a spreadsheet and save it again, or get a complete copy."
    )
    return InputError("bad-workbook", message)


def locked() -> InputError:
    return InputError("bad-workbook", "The workbook is locked with a password. Open it, and save a copy without one.")


def _part_key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()


class _Archive(zipfile.ZipFile):
    """Finds a part as a spreadsheet does, whatever the case of its name or the lean of its slashes."""

    @cached_property
    def _parts(self) -> dict[str, zipfile.ZipInfo]:
        return {_part_key(member.filename): member for member in self.infolist()}

    def getinfo(self, name: str) -> zipfile.ZipInfo:
        return self.NameToInfo.get(name) or self._parts[_part_key(name)]


def has_part(archive: zipfile.ZipFile, member: str) -> bool:
    try:
        archive.getinfo(member)
    except KeyError:
        return False
    return True


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        # An error keeps its half-read part alive, and a ZipFile would leave the file open for that part.
        with path.open("rb") as file, _Archive(file) as archive:
            if any(member.flag_bits & _ENCRYPTED for member in archive.infolist()):
                raise locked()
            # zipfile stops at the size that a member declares, so a false size gains nothing.
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > min(limits.UNPACKED, max(16 * limits.MB, limits.PACKING * path.stat().st_size)):
                raise limits.too_much(f"The workbook unpacks to {unpacked // limits.MB:,} MB", "Save the log as CSV.")
            if any(member.compress_type not in (0, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
                raise damaged()
            yield archive
    except (InputError, PermissionError):
        raise
    except (*_ZIP_FAULTS, expat.ExpatError, LookupError, ValueError, OverflowError):
        raise damaged() from None


def chunks(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    size = archive.getinfo(member).file_size
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK):
            PROGRESS.reached(file.tell(), size)
            yield chunk


def _refuse_doctype(*declared: Any) -> None:
    # No workbook has one, and its entities could swell without bound.
    raise damaged()


def parse(
    archive: zipfile.ZipFile,
    member: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> Iterator[None]:
    """Call the handlers with tags that have lost their prefix, and pause after each chunk."""
    depth = 0

    def opening(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.XML_DEPTH:
            raise limits.too_much(f"The workbook nests over {limits.XML_DEPTH} deep", "Save it again.")
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def closing(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2] if ":" in tag else tag)

    parser = expat.ParserCreate(intern=None)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opening, closing, text
    parser.StartDoctypeDeclHandler = _refuse_doctype
    fed = 0
    for chunk in chunks(archive, member):
        parser.Parse(chunk)
        fed += len(chunk)
        if fed - parser.CurrentByteIndex > limits.LINE:
            raise damaged()
        yield
    parser.Parse(b"", True)
    yield


def elements(archive: zipfile.ZipFile, member: str, *tags: str) -> Iterator[tuple[str, Attributes]]:
    """The opening of each of these tags, with attribute names that have lost their prefix."""
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, attributes: Attributes) -> None:
        if tag in tags:
            found.append((tag, unprefixed(attributes)))

    for _ in parse(archive, member, start):
        yield from found
        found.clear()


def unprefixed(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


class CellText:
    """The text of the cell being read."""

    def __init__(self) -> None:
        self.wanted = False
        self._text = ""

    def add(self, text: str) -> None:
        # Enough is kept for any reader to tell that it is too long.
        if self.wanted and len(self._text) <= limits.CSV_CELL:
            self._text += text

    def take(self) -> str:
        text, self._text, self.wanted = self._text, "", False
        return text
