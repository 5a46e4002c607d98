"""100,000 synthetic nuclear-soil rows from CSV to CSV, against a bare loop, LibreOffice Calc and 10,000 rows."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from gauge_log import HEADINGS, rows, write_log
from timing import ROOT, begin, calc, measure, python, report

FORMULAS = (
    "ROUND((D{0}+E{0})/2,1)",
    "ROUND((F{0}+G{0})/2,1)",
    'IF(H{0}="",L{0},IF(ROUND(ABS(L{0}-H{0}),1)>1,H{0},L{0}))',
    "ROUND(K{0}/(100+M{0})*100,1)",
    "ROUND(N{0}/I{0}*100,0)",
    'IF(ROUND(ABS(D{0}-E{0}),1)>2,"invalid",IF(O{0}>=J{0},"pass","fail"))',
)


def write_workbook(path: Path, count: int) -> Path:
    """With no stored results, so that LibreOffice has to work them out."""
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS.split(","))
        for at, row in enumerate(rows(count), 1):
            sheet.write_row(at, 0, row)
            for column, formula in enumerate(FORMULAS, len(row)):
                sheet.write_formula(at, column, formula.format(at + 1), None, "")
    return path


begin()
with TemporaryDirectory() as name:
    folder = Path(name)
    long, short = write_log(folder / "long.csv", 100_000), write_log(folder / "short.csv", 10_000)
    ours, tenth, bare = measure(
        *(calc(log, "--method", "nuclear-soil", "--out", folder / "out.csv") for log in (long, short)),
        python(ROOT / "benchmarks/bare_loop.py", long, folder / "bare.csv"),
        runs=5,
    )
    report("100,000 rows / a bare csv and float loop", ours.seconds, bare.seconds, 6)
    report("100,000 rows / 10,000 rows", ours.seconds, tenth.seconds, 11)
    if tenth.megabytes:
        report("Peak memory, 100,000 rows / 10,000 rows", ours.megabytes, tenth.megabytes, 1.5, "MB")
    if soffice := shutil.which("soffice"):
        book, profile = (
            write_workbook(folder / "sheet.xlsx", 100_000),
            f"-env:UserInstallation={(folder / 'user').as_uri()}",
        )
        [office] = measure([soffice, profile, "--headless", "--convert-to", "csv", "--outdir", folder, book], runs=3)
        assert (folder / "sheet.csv").read_text("utf-8").count(",pass") > 60_000
        report("100,000 rows / LibreOffice Calc", ours.seconds, office.seconds, 1)
    else:
        print("LibreOffice is absent, so it was not timed.")
