"""Writing a file whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import BinaryIO, TextIO

from sheepsfoot.core.errors import InputError, Place


def refuse_overwriting(path: Path, inputs: Iterable[Path | None]) -> None:
    if os.path.exists(path) and any(other and os.path.exists(other) and path.samefile(other) for other in inputs):
        message = "This is one of the input files, and an input is never overwritten. Choose another name."
        raise InputError("would-overwrite", message, place=Place(str(path)))


def refuse_existing(path: Path) -> None:
    """For a file that the user goes on to fill in."""
    if os.path.isfile(path) and path.stat().st_size:
        message = "This file exists, and may hold your work. Choose another name."
        raise InputError("would-overwrite", message, place=Place(str(path)))


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"The file cannot be written: {error.strerror}. Check its folder, and close it in other programs."
        raise InputError("unwritable-file", message, place=Place(str(path))) from None


@contextmanager
def as_utf8(file: BinaryIO) -> Iterator[TextIO]:
    text = TextIOWrapper(file, encoding="utf-8", errors="replace", newline="")
    try:
        yield text
    finally:
        text.detach()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode("utf-8", "replace"))


@contextmanager
def as_a_folder(path: Path) -> Iterator[None]:
    """For making a folder to write in, or looking into it."""
    try:
        yield
    except OSError as error:
        message = f"This cannot be used as a folder: {error.strerror}. Name another."
        raise InputError("unwritable-file", message, place=Place(str(path))) from None
