"""A synthetic log of nuclear-soil tests, of any length."""

import csv
import random
from collections.abc import Iterator
from pathlib import Path

HEADINGS = "id,date,station,WD 1 (pcf),WD 2 (pcf),%M 1,%M 2,oven_moisture (%),MDD (pcf),required (%)"


def rows(count: int) -> Iterator[list[str]]:
    """About a quarter fail, one in fourteen is invalid, and a third have an oven moisture."""
    chance = random.Random(1)
    for number in range(count):
        maximum, moisture = chance.uniform(100, 122), chance.uniform(8, 14)
        wet = maximum * chance.uniform(0.92, 1.02) * (1 + moisture / 100)
        readings = (wet, wet + chance.uniform(-2.2, 2.2), moisture, moisture + chance.uniform(-0.5, 0.5))
        oven = "" if number % 3 else f"{moisture + chance.uniform(-1.5, 1.5):.1f}"
        about = [
            f"T{number}",
            f"2026-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}",
            f"{number // 100}+{number % 100:02}",
        ]
        yield [*about, *(f"{each:.1f}" for each in readings), oven, f"{maximum:.1f}", "95"]


def write_log(path: Path, count: int) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(HEADINGS + "\r\n")
        csv.writer(file).writerows(rows(count))
    return path
