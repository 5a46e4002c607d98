"""A retest's distance by pins, and by northing and easting. The limit is 5 ft."""

import pytest

from tests.acceptance.test_failures import judged
from tests.acceptance.test_retests import shot


def pin(east, south, sheet="C-101", size="1000 ft by 500 ft"):
    """So many feet from a point of the sheet."""
    return {"pin": f"{sheet}: {0.2 + east / 1000:.5f}, {0.4 + south / 500:.5f}"} | (
        {"sheet_size": size} if size else {}
    )


def survey(north, east):
    return {"northing": str(north), "easting": str(east)}


def gave(**fields):
    return fields | {"pin_gave": "; ".join(fields.values())}


def outcome(failed, retest):
    state = judged(shot(1, 90, lift="2", **failed), shot(2, 96, lift="2", retest_of="1", **retest), profile="waqtc")
    if state["closed_failures"]:
        return " ".join(["closed", *(gap["code"] for gap in state["closed_failures"][0]["closed_by"]["gaps"])])
    return "; ".join(reason["message"] for reason in state["open_failures"][0]["not_closed_by"][0]["reasons"])


STATION, GPS = {"station": "12+40", "offset": "CL"}, {"latitude": "35.5", "longitude": "-78.5"}


@pytest.mark.parametrize(
    ("failed", "retest", "expected"),
    [
        (pin(0, 0), pin(3, 4), "closed"),
        (pin(0, 0), pin(3, 4.2), "it is 5.2 ft away by its pin"),
        (pin(0, 0) | {"location": "Lot 4"}, pin(12, 16) | {"location": "Lot 4"}, "it is 20.0 ft away by its pin"),
        (pin(0, 0) | {"location": "Lot 4"}, pin(1, 0) | {"location": "Lot 5"}, "its location is"),
        (pin(0, 0) | {"location": "North wall"}, pin(1, 0) | {"location": "By the ramp"}, "closed"),
        # The scale was set, or corrected, between the two.
        (pin(0, 0, size=""), pin(3, 4), "closed"),
        (pin(0, 0, size="2000 ft by 1000 ft"), pin(3, 4), "it is 10.0 ft away"),
        (pin(0, 0, size="304.8 m by 152.4 m"), pin(6, 8, size=""), "it is 10.0 ft away"),
        (pin(0, 0, size=""), pin(1, 0, size=""), "the pins give no distance, since sheet C-101 had no scale"),
        (pin(0, 0), pin(0, 0, "C-102"), "the pins give no distance, since they are on different sheets"),
        (pin(0, 0, size="") | {"location": "B-3"}, pin(0, 0, size="") | {"location": "B-3"}, "closed"),
        (pin(0, 0), {}, "closed place-inherited"),
        ({}, pin(0, 0), "the failure records no pin"),
        ({"location": "B-3"}, pin(0, 0) | {"location": "B-3"}, "closed distance-not-measured"),
        ({"pin": "10491"}, {"pin": "10491"}, "closed place-not-recorded"),
        (survey("5,000", 2000), survey("N 5003", "2004 ft"), "closed"),
        (survey(5000, 2000), survey(5030, 2040), "it is 50.0 ft away by its northing and easting"),
        (survey("1000 m", "1000 m"), survey("1003 m", "1000 m"), "it is 9.8 ft away"),
        (survey(5000, 2000), survey("banana", 2000), "the northings and eastings cannot be compared"),
        (survey(5000, 2000) | STATION, survey(5020, 2000) | STATION, "it is 20.0 ft away"),
        # A survey or a station outranks a tap, and a tap outranks a phone's GPS, but not beyond 30 ft of error.
        (survey(5000, 2000) | pin(0, 0), survey(5001, 2000) | pin(9, 0), "closed"),
        (survey(5000, 2000) | pin(0, 0), survey(5000, 2000) | pin(90, 0), "it is 90.0 ft away by its pin"),
        (STATION | pin(0, 0), STATION | pin(9, 0), "closed"),
        (STATION | pin(0, 0), STATION | pin(90, 0), "it is 90.0 ft away by its pin"),
        (pin(0, 0) | GPS, pin(1, 0) | GPS | {"latitude": "35.50005"}, "closed"),
        (pin(0, 0) | GPS, pin(1, 0) | GPS | {"latitude": "35.501"}, "it is 364.0 ft away by its coordinates"),
        # What a pin gave joins it to another sheet, or to a test that has no pin.
        (pin(0, 0) | gave(**survey(5000, 2000)), pin(0, 0, "C-102") | gave(**survey(5002, 2000)), "closed"),
        (survey(5000, 2000), pin(0, 0) | gave(**survey(5010, 2000)), "it is 10.0 ft away"),
        (STATION, pin(0, 0) | gave(station="12+43.0", offset="CL"), "closed"),
        (STATION, pin(0, 0) | gave(station="12+50.0", offset="CL"), "it is 10.0 ft away"),
        (pin(0, 0), pin(3, 0) | gave(station="12+43.0", offset="CL"), "closed"),
    ],
)
def test_the_distance_of_a_retest(failed, retest, expected):
    found = outcome(failed, retest)
    assert found == expected if expected.startswith("closed") else found.startswith(expected)
