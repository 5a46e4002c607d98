"""The sheets of an XLSX workbook. Number formats are read too, since 0.159 shown as 15.9 % is a percentage."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from sheepsfoot.core.errors import InputError
from sheepsfoot.files import limits
from sheepsfoot.files.cells import Merged, Row, Sheet, Shown, built_in_format, epoch_of, number_cell, shown_as
from sheepsfoot.files.zipped_xml import Attributes, CellText, chunks, damaged, elements, opened, parse

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MOST_PARTS = 100_000


class _Book(NamedTuple):
    path: Path
    strings: Sequence[str]
    styles: Sequence[Shown]
    epoch: datetime


def xlsx_sheets(path: Path) -> list[Sheet]:
    with opened(path) as archive:
        main = _related(archive, "")["officeDocument"]
        parts = _related(archive, main)
        listed = list(islice(elements(archive, main, "sheet", "workbookPr"), limits.SHEETS + 2))
        from_1904 = any(found.get("date1904") in ("1", "true") for _, found in listed)
        strings = _strings(archive, parts["sharedStrings"]) if "sharedStrings" in parts else []
        book = _Book(path, strings, _styles(archive, parts["styles"]) if "styles" in parts else [], epoch_of(from_1904))
        return [
            Sheet(found["name"], partial(_rows, book, parts[found["id"]]), found.get("state", "visible") != "visible")
            for tag, found in listed
            if tag == "sheet"
        ]


def _related(archive: ZipFile, member: str) -> dict[str, str]:
    """The parts that a member points to, by id and by kind."""
    folder, name = posixpath.split(member)
    parts = {}
    relations = elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    for _, found in islice(relations, _MOST_PARTS):
        target = posixpath.normpath(posixpath.join(folder, found["Target"])).lstrip("/")
        parts[found["Id"]] = parts[posixpath.basename(found["Type"])] = target
    return parts


def _styles(archive: ZipFile, member: str) -> list[Shown]:
    codes: dict[int, str] = {}
    styles: list[Shown] = []
    section = ""
    for tag, found in islice(elements(archive, member, "numFmt", "xf", "cellXfs", "cellStyleXfs", "dxfs"), _MOST_PARTS):
        if tag == "numFmt" and not section:
            codes[int(found["numFmtId"])] = found["formatCode"]
        elif tag == "xf" and section == "cellXfs":
            number = int(found.get("numFmtId", 0))
            styles.append(shown_as(codes.get(number) or built_in_format(number)))
        elif tag not in ("numFmt", "xf"):
            section = tag
    return styles


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _strings(archive: ZipFile, member: str) -> list[str]:
    if archive.getinfo(member).file_size > limits.SHARED_TEXT:
        raise limits.too_much(f"The workbook holds over {limits.SHARED_TEXT // limits.MB} MB of text")
    strings: list[str] = []
    text, phonetic = CellText(), False

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal phonetic
        phonetic = phonetic or tag == "rPh"
        text.wanted = tag == "t" and not phonetic

    def end(tag: str) -> None:
        nonlocal phonetic
        phonetic, text.wanted = phonetic and tag != "rPh", False
        if tag == "si":
            strings.append(_unescaped(text.take()))

    for _ in parse(archive, member, start, end, text.add):
        pass
    return strings


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged()
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters))) - 1


def _merged(archive: ZipFile, member: str) -> Merged:
    """They are listed after the cells, so they take a quick pass of their own."""
    merged, tail, count = Merged(), b"", 0
    for chunk in chunks(archive, member):
        tail = tail[-60:] + chunk
        for match in _MERGE.finditer(tail) if b"mergeCell" in tail else ():
            merged.add(int(match[2]), int(match[3]), _column(match[1].decode()))
            count += 1
        if count > limits.ROWS:
            raise limits.too_much(f"The sheet has over {limits.ROWS:,} merged cells")
    return merged


class _SheetReader:
    def __init__(self, book: _Book) -> None:
        self.rows: list[Row] = []
        self.text = CellText()
        self._book = book
        self._number = self._count = self._at = 0
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._formula = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._formula = attributes, ""
            self._at = _column(attributes["r"].rstrip("0123456789")) if "r" in attributes else self._at + 1
        elif tag in ("v", "t", "f"):
            self.text.wanted = True
        elif tag == "row":
            self._number, self._cells, self._at = int(attributes.get("r", self._number + 1)), [], -1
            self._count += 1
            if self._count > limits.ROWS:
                raise limits.too_many_rows()

    def end(self, tag: str) -> None:
        self.text.wanted = False
        if tag == "c":
            if cell := self._value(self.text.take()):
                if self._at >= limits.COLUMNS:
                    raise limits.too_many_columns()
                self._cells += [""] * (self._at + 1 - len(self._cells))
                self._cells[self._at] = cell
        elif tag == "f":
            self._formula = self.text.take() or "…"
        elif tag == "row" and "".join(self._cells).strip():
            self.rows.append((self._number, self._cells))

    def _value(self, stored: str) -> str:
        kind, book = self._cell.get("t", "n"), self._book
        if not stored:
            # A formula that was never calculated must not pass for an empty cell.
            return f"={self._formula}" if self._formula and kind == "n" else ""
        if kind == "n":
            style = int(self._cell.get("s", 0))
            shown = book.styles[style] if style < len(book.styles) else Shown()
            return number_cell(float(stored), shown, book.epoch, self._formula)
        if kind == "s":
            return book.strings[abs(int(stored))]
        return ("true" if stored == "1" else "false") if kind == "b" else _unescaped(stored)


def _rows(book: _Book, member: str) -> Iterator[Row | InputError]:
    with opened(book.path) as archive:
        merged, reader = _merged(archive, member), _SheetReader(book)
        for _ in parse(archive, member, reader.start, reader.end, reader.text.add):
            yield from ((number, merged.fill(number, cells)) for number, cells in reader.rows)
            reader.rows.clear()
