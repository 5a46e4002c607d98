"""NCDOT's M&T Form 504: a density test by balloon or by ring."""

from sheepsfoot.acceptance.results import curve_named
from sheepsfoot.core.numbers.exact import EXACT, all_digits
from sheepsfoot.methods.ids import NC_TEST_1, NC_TEST_1A, NC_TEST_2, NC_TEST_3
from sheepsfoot.reports.agency.filled import Boxes, Filled, joined, net_masses
from sheepsfoot.reports.agency.outcome import outcome
from sheepsfoot.reports.agency.random_site import elsewhere, random_site

TESTS = {
    NC_TEST_1A: "Test 1-A (short test)",
    NC_TEST_1: "Test 1 (long test)",
    NC_TEST_2: "Test 2 (ring test)",
    NC_TEST_3: "Test 3 (ring test)",
}
_LONGEST_PLACE = 40


def boxes(test: Filled) -> Boxes:
    is_ring = test.entry.method in (NC_TEST_2, NC_TEST_3)
    return {
        "test": TESTS.get(test.entry.method, "No test could be run"),
        "station": _in_the_station_box(test),
        "roadway": test.reading("roadway").capitalize(),
        "layer": (test.about("layer") or test.entry.layer or "").capitalize(),
        "offset": test.about("offset"),
        "below_subgrade": test.about("depth_below_grade"),
        "random": random_site(test) | {"elsewhere": elsewhere(test)},
        "balloon": _balloon(test, is_ring),
        "ring": _ring(test) if is_ring else None,
        "road": _road(test, is_ring),
        "mold": _mold(test),
        "compaction": _compaction(test),
        "technician": test.about("technician"),
        "certificate": test.known.certificate,
        "outcome": _outcome(test),
    }


def _in_the_station_box(test: Filled) -> str:
    """A place in words goes in the remarks, unless it is short."""
    return test.station or (test.named_place if len(test.named_place) <= _LONGEST_PLACE else "See the remarks")


def _balloon(test: Filled, is_ring: bool) -> Boxes:
    volume = None if is_ring or test.is_us else test.entry.number("hole_volume")
    return {
        "second": test.reading("hole_second"),
        "first": test.reading("hole_first"),
        "hole": "" if is_ring else test.line("hole_volume"),
        "cubic_meters": "" if volume is None else all_digits(EXACT.scaleb(volume, -6)),
        "mold_empty": test.line("mold_empty"),
        "mold_filled": test.reading("mold_filled"),
        "compacted": test.line("compacted_volume"),
    }


def _ring(test: Filled) -> Boxes:
    return {
        "weights": test.readings("buckets"),
        "total": test.with_unit("soil"),
        "depths": test.readings("depths"),
        "depth": test.with_unit("depth"),
    }


def _moisture(test: Filled, reading: str, water: str, percent: str) -> Boxes:
    wet, dry = net_masses(test.bound(reading))
    return {"wet": wet, "dry": dry, "water": test.line(water), "moisture": test.line(percent)}


def _road(test: Filled, is_ring: bool) -> Boxes:
    wet, volume = test.line("wet_density"), test.line("hole_volume")
    if is_ring:
        volume = f"{test.line('depth')} × {f'0.152 = {volume}' if test.is_us else '0.169474015'}"
    else:
        volume = f"{volume} × 453.6" if test.is_us else _balloon(test, False)["cubic_meters"]
    return {
        "soil": test.either("soil"),
        "volume": volume if wet else "",
        "wet_density": wet,
        **_moisture(test, "moisture", "sample_water", "moisture"),
        "dry_density": test.line("dry_density"),
    }


def _mold(test: Filled) -> Boxes:
    factor, cubic_meters = ("13.33", "0.002124") if test.entry.method == NC_TEST_2 else ("30", "0.000944")
    soil, curve = test.line("mold_soil"), curve_named(test.entry)
    own = _moisture(test, "mold_moisture", "mold_sample_water", "optimum_moisture")
    source = ""
    if _maximum(test) and not soil:
        # Section 9 has the report say which curve stood in for the mold.
        optimum = test.with_unit("corrected_optimum_moisture") or test.with_unit("optimum_moisture")
        source = joined(
            f"From curve {curve}" if curve else "As supplied",
            test.line("corrected_max_dry_density") and "corrected for oversize",
            optimum and f"optimum {optimum}",
        )
    return {
        "factor": factor,
        "with_soil": test.reading("mold_and_soil"),
        "empty": test.reading("mold") if test.reading("mold_and_soil") else "",
        "soil": soil and (f"{soil} × {factor}" if test.is_us else soil),
        "volume": soil and ("453.6" if test.is_us else cubic_meters),
        "wet_density": test.line("mold_wet_density"),
        **(own if soil else dict.fromkeys(own, "")),
        "dry_density": _maximum(test),
        "source": source,
    }


def _maximum(test: Filled) -> str:
    return test.line("corrected_max_dry_density") or test.line("max_dry_density")


def _compaction(test: Filled) -> Boxes:
    is_short = test.entry.method == NC_TEST_1A
    return {
        "over": test.line("compacted_volume" if is_short else "dry_density"),
        "under": test.line("hole_volume") if is_short else _maximum(test),
        "percent": test.line("percent_compaction"),
    }


def _outcome(test: Filled) -> Boxes:
    told, curve = outcome(test), curve_named(test.entry)
    more = [
        ("Not tested", test.line("observed").capitalize()),
        (
            "Place",
            joined(
                test.named_place * (test.named_place != _in_the_station_box(test)),
                test.about("lift") and f"lift {test.about('lift')}",
            ),
        ),
        ("Compared with", f"Curve {curve}" if curve and test.line("curve_density_difference") else ""),
    ]
    word = "Not tested" if test.line("observed") and told["word"] == "Valid" else told["word"]
    return told | {"word": word, "notes": [*told["notes"], *(note for note in more if note[1])]}
