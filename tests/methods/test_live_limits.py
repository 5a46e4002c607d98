"""Rules whose ends vary must still reach a workbook as checks."""

from decimal import Decimal

import pytest

from sheepsfoot.core.record import Record, as_written
from sheepsfoot.engine.compute import compute
from sheepsfoot.engine.options import Options
from tests.support import example


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("standard-count", {"density_standard_count": "2500"}),
        ("nuclear-asphalt", {"wet_densities": ["143.0 pcf", "140.0 pcf"]}),
        ("nuclear-asphalt", {"count_time": "30 s"}),
        ("max-gravity", {"vacuum_time": "5 min"}),
        ("coarse-gravity", {"max_size": "19 mm"}),
        ("bulk-gravity", {"drying": ["4850 g", "4833.6 g"]}),
        ("ct-216", {"points": [{"water_added": "0 g", "tamper": "9.9"}]}),
        ("ct-231", {"calibration_density_count": 2650, "density_deviation_limit": 40, "density_standard_count": 2600}),
    ],
)
def test_a_broken_rule_is_a_bound_that_is_not_met(method, changes):
    sheet = compute(Record(as_written(example(method, **changes))), Options())
    assert sheet.verdict == "invalid"
    assert [bound.kind for bound in sheet.bounds if not bound.met].count("invalid") == 1


@pytest.mark.parametrize(
    ("record", "subject", "ends"),
    [
        (example("oversize", oversize_sieve="No. 4"), "oversize limit", (None, "40")),
        (example("oversize", standard="D698", procedure="A"), "oversize limit", (None, "25")),
        (example("rubber-balloon", max_size="1 in"), "hole size", ("0.075", None)),
        (example("moisture", standard="D2216", procedure="B", max_size="3/8 in"), "sample mass", ("500", None)),
        (example("mold-volume"), "mold tolerance", ("0.000929", "0.000957")),
    ],
)
def test_a_figure_from_a_table_is_kept_as_a_bound(record, subject, ends):
    (bound,) = (bound for bound in compute(Record(record), Options()).bounds if bound.subject == subject)
    assert [end and end.value for end in (bound.least, bound.most)] == [end and Decimal(end) for end in ends]
