"""Reading a printed form as an inspector does: box by box, in its order."""

import io
import re

import pypdf

from sheepsfoot.methods import find_method


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def assert_in_order(page, *boxes):
    """Whatever the spacing. A figure is not found inside a longer one."""
    at = 0
    for box in boxes:
        pattern = r"\s*".join(map(re.escape, box.replace(" ", "")))
        found = re.compile(rf"(?<![\d.]){pattern}(?!\.?\d)" if re.fullmatch(r"[\d.]+", box) else pattern).search(
            page, at
        )
        assert found, f"{box!r} is not in: {page[at:]}"
        at = found.end()


def figure(method, origin, **changes):
    """The readings of the example that comes from there, and the records that it names."""
    [example] = [each for each in find_method(method).examples if origin in each.origin][:1]
    return [{"method": method, **example.fields, **changes}, *example.references]


CERTIFIED = {
    "method": "certification",
    "technician": "Technician A",
    "certified_for": ["conventional density"],
    "certificate": "12345",
    "valid_from": "2002-01-01",
    "valid_until": "2015-12-31",
}
CURVE = {
    "method": "proctor",
    "id": "1",
    "units": "us",
    "profile": "ncdot",
    "standard": "T 99",
    "mold_volume": "1/30 ft3",
    "points": [
        {"soil": f"{soil} g", "moisture": {"wet": "300 g", "dry": f"{dry} g"}}
        for soil, dry in ((1827, 274), (1888, 269), (1950, 264), (1963, 259))
    ],
}
"""Figure 1 of NCDOT's manual."""
FIGURE_5 = {"date": "2014-10-17", "station": "13+40 NBL", "offset": "6' Rt C/L", "depth_below_grade": "0"}
FIGURE_5 |= {"technician": "Technician A", "roadway": "Rdwy"}
