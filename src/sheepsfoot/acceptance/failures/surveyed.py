"""How far apart two records are by their northings and eastings, or by their pins."""

from decimal import Decimal

from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.core.numbers.exact import EXACT
from sheepsfoot.core.numbers.units import System
from sheepsfoot.core.places.locations import hypotenuse
from sheepsfoot.core.places.pins import Pin, given_by_pin, northing_and_easting, parse_pin, parse_sheet_size


def pin_of(record: LogEntry) -> Pin | None:
    return parse_pin(record.about["pin"]) if "pin" in record.about else None


def is_one_pin(first: LogEntry, second: LogEntry) -> bool:
    """Then they are no distance apart, whatever the sheet's scale."""
    one, other = pin_of(first), pin_of(second)
    return bool(one and other and one.is_on(other.sheet) and one.at == other.at)


def is_typed(record: LogEntry, name: str) -> bool:
    """Whether it gives that field itself, and not through its pin."""
    return name in record.about and name not in given_by_pin(record.about)


def by_northing_and_easting(one: LogEntry, other: LogEntry, units: System) -> Decimal | None:
    first, second = (northing_and_easting(each.about, each.units, units) for each in (one, other))
    return hypotenuse(*map(EXACT.subtract, first, second)) if first and second else None


def by_pins(one: LogEntry, other: LogEntry, units: System) -> Decimal | None:
    """None unless both are on one sheet, and one knows its scale. Where the scale has changed, the greater."""
    first, second = pin_of(one), pin_of(other)
    if not (first and second and first.is_on(second.sheet)):
        return None
    steps = [Decimal(f"{a - b:.8f}") for a, b in zip(first.at, second.at, strict=True)]
    sizes = (parse_sheet_size(each.about.get("sheet_size", ""), each.units, units) for each in (one, other))
    return max((hypotenuse(*map(EXACT.multiply, steps, size)) for size in sizes if size), default=None)
