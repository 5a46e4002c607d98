"""Short ways to compute a record and look at what came out."""

import contextlib
import io
import json
import math
import os
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import pytest

import sheepsfoot
from sheepsfoot.cli import main
from sheepsfoot.core.sheet.findings import GENERAL_RULES
from sheepsfoot.methods import all_methods

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
LAB_DATA = Path(os.environ.get("SHEEPSFOOT_LAB_DATA", ROOT.parent / "shared" / "data"))

needs_lab_data = pytest.mark.skipif(
    not (LAB_DATA / "curves.csv").is_file(),
    reason="the real laboratory files are absent; docs/reference/proctor-curve.md says how to add them",
)


def needs(present, what):
    """Skip without it, except in CI, where nothing may be skipped."""
    return pytest.mark.skipif(not present and not os.environ.get("SHEEPSFOOT_SKIP_NOTHING"), reason=what)


SOFFICE = shutil.which("soffice") or shutil.which("soffice", path=r"C:\Program Files\LibreOffice\program")
needs_libreoffice = needs(SOFFICE, "LibreOffice is absent; install it (on Debian: apt install libreoffice-calc)")


def libreoffice(files, kind, folder):
    """Open the files in LibreOffice and save them into the folder as `kind`."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    arguments = [SOFFICE, profile, "--headless", "--convert-to", kind, "--outdir", folder, *files]
    subprocess.run(arguments, check=True, capture_output=True, timeout=300)
    return [folder / f"{Path(file).stem}.{kind}" for file in files]


def every_example():
    """Each method's examples, as (record, the records that it refers to)."""
    return [
        ({"method": method.id, **each.fields}, list(each.references))
        for method in all_methods()
        for each in method.examples
    ]


def digest(batch):
    """What must survive a change of file format."""
    assert not batch.errors, [str(error) for error in batch.errors]
    return [(test.id, test.verdict, {name: str(value) for name, value in test.results.items()}) for test in batch]


def example(method, **changes):
    """The method's own example record, with these fields changed. None removes a field."""
    record = sheepsfoot.describe(method)["example"] | changes
    return {name: value for name, value in record.items() if value is not None}


def calc(record, *references, **options):
    """Compute a record, and hold its findings to the rules that its method declares."""
    result = sheepsfoot.calc(record, *references, **options)
    declared = {rule["code"] for rule in sheepsfoot.describe(result.method)["rules"]}
    assert codes(result) <= declared | {rule.code for rule in GENERAL_RULES}
    return result


def run(method, *references, **changes):
    return calc(example(method, **changes), *(references or sheepsfoot.describe(method)["example_references"]))


def refusal(method, *references, **changes):
    """The error that the changed example raises."""
    with pytest.raises(sheepsfoot.InputError) as caught:
        run(method, *references, **changes)
    return caught.value


def values(result, *names):
    """Lines by name, digit for digit, with None for one that is absent. One name gives one value."""
    lines = {line["name"]: line["value"] for line in result.to_dict()["lines"]}
    return lines.get(names[0]) if len(names) == 1 else tuple(lines.get(name) for name in names)


def column(result, table, name):
    return [row.get(name, {}).get("value") for row in result.to_dict()["tables"][table]]


def printed(result, key):
    if " " not in key:
        return values(result, key)
    table, row, name = key.split()
    return result.to_dict()["tables"][table][int(row) - 1][name]["value"]


def codes(result, severity=None):
    return {finding.code for finding in result.findings if severity in (None, finding.severity)}


def message(result, code):
    return " ".join(finding.message for finding in result.findings if finding.code == code)


def rounded(value, places, ties="up"):
    """The oracle's rounding, on fractions, with nothing in common with the engine's."""
    scaled = abs(Fraction(value)) * 10**places
    whole = round(scaled) if ties == "even" else math.floor(scaled + Fraction(1, 2))
    return Fraction(-whole if value < 0 else whole, 10**places)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stopped:
            status = stopped.code
    return Ran(status, out.getvalue(), err.getvalue())
