"""Stored files, each named for its hash, and the default storage: a folder, which several servers may share."""

import hashlib
import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

UNFINISHED = ".unfinished"


def flush(path: str | Path) -> None:
    """To the disk itself. Windows, and some network drives, cannot do this for a folder."""
    is_folder = os.path.isdir(path)
    with suppress(*[OSError] * is_folder):
        handle = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


class Folder(FileSystemStorage):
    """A file has its name only once it is whole and on the disk, so no crash leaves a row that names half a file."""

    def _save(self, name: str, content: "File[Any]") -> str:
        draft, final = f"{name}.{secrets.token_hex(4)}{UNFINISHED}", Path(self.path(name))
        try:
            super()._save(draft, content)  # type: ignore[misc]
            flush(self.path(draft))
            os.replace(self.path(draft), final)
        finally:
            with suppress(OSError):
                os.remove(self.path(draft))
        flush(final.parent)
        flush(final.parent.parent)
        return name.replace("\\", "/")


def file_digest(file: IO[bytes]) -> str:
    """It leaves the file at its start."""
    found = hashlib.sha256()
    file.seek(0)
    while chunk := file.read(1 << 20):
        found.update(chunk)
    file.seek(0)
    return found.hexdigest()


def store(content: bytes) -> tuple[str, str]:
    """Its name in the storage, and its hash. A file is named for its content, so none is ever replaced."""
    digest = hashlib.sha256(content).hexdigest()
    name = f"{digest[:2]}/{digest}"
    # A crash may have left part of the file under that name.
    if not (default_storage.exists(name) and default_storage.size(name) == len(content)):
        name = default_storage.save(name, ContentFile(content))
    return name, digest
