"""How much of a file is read. Each limit lies well above real use, and is checked before the work is done."""

from pathlib import Path

from sheepsfoot.core.errors import InputError

MB = 1 << 20
FILE_SIZE = {"table": 1024 * MB, "workbook": 200 * MB, "JSON": 512 * MB, "AGS": 256 * MB, "TOML": 32 * MB}
UNPACKED = 1024 * MB
PACKING = 250
"""How many times its own size a workbook may unpack to. Real ones reach about 50."""
SHARED_TEXT = 128 * MB
SHEETS = 500
ROWS = 2_000_000
COLUMNS = 2_000
CELL = 32_767
CSV_CELL = 131_072
RUNAWAY_CELL = 16 * MB
"""How far the end of a quoted cell is looked for."""
LINE = 1 * MB
XML_DEPTH = 64
REPORT_ROWS = 200_000
"""A sheet of several tables is held whole. One long table is not."""
CURVE_ROWS = 200_000
"""The rows of curves are held until all are read, since those of one curve need not be neighbors."""


def too_much(what: str, fix: str = "Split it into smaller files.") -> InputError:
    return InputError("too-large", f"{what}, which is more than Sheepsfoot reads. {fix}")


def check_size(path: Path, kind: str) -> None:
    if path.stat().st_size > FILE_SIZE[kind]:
        raise too_much(f"The file is over {FILE_SIZE[kind] // MB} MB")


def too_many_rows() -> InputError:
    return too_much(f"The table has over {ROWS:,} rows")


def too_many_columns() -> InputError:
    return too_much(f"A row has over {COLUMNS:,} columns", "Clear the cells to the right of the table.")
