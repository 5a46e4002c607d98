"""Cutting a sheet into tiles in a process of its own, so that no file can stall the server or take its memory."""

import os
import sys
import tempfile
import threading
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sheepsfoot.core.errors import InputError
from sheepsfoot.web.background import child_process
from sheepsfoot.web.sheets.tiles import write_tiles

_MOST_SECONDS, _MOST_MEMORY = 180, 1 << 30
_TOO_MUCH = (
    "This sheet is too large or too intricate to draw, or is damaged. "
    "Print the one page to a new PDF, or save it as a PNG at 200 dpi."
)
_one_at_a_time = threading.Lock()


class Cut(NamedTuple):
    size: tuple[int, int]
    tiles: bytes
    names: dict[str, list[int]]
    """The index of the tiles."""


def cut(content: bytes, page: int) -> Cut:
    """Raises InputError."""
    with _one_at_a_time, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, tiles = Path(folder, "source"), Path(folder, "tiles")
        source.write_bytes(content)
        try:
            size, names = child_process.result_of(partial(_cut, source, page, tiles))
        except ChildProcessError:
            raise InputError("bad-drawing", _TOO_MUCH) from None
        return Cut(size, tiles.read_bytes(), names)


def _cut(source: Path, number: int, tiles: Path) -> tuple[tuple[int, int], dict[str, list[int]]]:
    # Only the child loads the PDF library.
    from sheepsfoot.web.sheets.pages import open_page

    watch = threading.Timer(_MOST_SECONDS, os._exit, [1])
    watch.daemon = True
    watch.start()
    if sys.platform == "linux":
        import resource

        if not 0 <= resource.getrlimit(resource.RLIMIT_DATA)[1] < _MOST_MEMORY:
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        page = open_page(source, number)
        with tiles.open("wb") as out:
            return page.size, write_tiles(page, out)
    except MemoryError:
        raise InputError("bad-drawing", _TOO_MUCH) from None
