"""Compute every test in the files. One test prints as a worksheet, and many as a table."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, cast, get_args

from sheepsfoot.cli import BAD_INPUT, NOT_ACCEPTED
from sheepsfoot.cli.inputs import Inputs, add_input_arguments, inputs_of, refuse_without_out
from sheepsfoot.cli.progress_bar import ProgressBar
from sheepsfoot.cli.screen import Screen
from sheepsfoot.cli.terminal import print_aside
from sheepsfoot.core.errors import InputError, Notice
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.batch import Outcome, Run
from sheepsfoot.files.output import refuse_existing, refuse_overwriting, write_text
from sheepsfoot.files.results.audit import Audit
from sheepsfoot.reports.options import Paper, Report
from sheepsfoot.reports.worksheet.summary import Tally
from sheepsfoot.reports.writers import Export, Writer, writing

if TYPE_CHECKING:
    from sheepsfoot.files.results.flat import Sections
    from sheepsfoot.files.results.results_csv import CsvWriter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if all was computed, 2 if any input could not be, 1 as --strict says."
    add_input_arguments(parser)
    add = parser.add_argument
    add("--save-columns", metavar="FILE", type=Path, help="save how the log's headings were read, to edit and reuse")
    add("--json", action="store_true", help="print the results as JSON")
    add("--sheets", action="store_true", help="print every worksheet in place of the table")
    add("--strict", action="store_true", help="exit with 1 if a test failed, is invalid or is pending")
    add = parser.add_argument_group("writing a file").add_argument
    add("--out", metavar="FILE", type=Path, help="write .pdf, .xlsx, .csv, .ags, .json, or the charts as .svg")
    add("--out-columns", metavar="LIST", help='for CSV and XLSX: "id,station,DD=dry_density", or a mapping file')
    add("--report", choices=get_args(Report), help="which PDF (default: the one that suits the tests)")
    add("--paper", choices=get_args(Paper), type=str.lower, help="default: letter for US forms, a4 for SI")
    add("--letterhead", metavar="FILE", type=Path, help="the laboratory's name, logo and templates")
    add("--details", metavar="FILE", type=Path, help="the client, project, report number and the day's narrative")


def run(given: argparse.Namespace) -> int:
    call = _Call(given)
    try:
        call.compute(inputs_of(given))
    except InputError as error:
        call.hand_on(error)
    except _NothingComputed:
        pass
    finally:
        call.bar.clear()
    call.printer.finish()
    if call.tally.errors:
        return BAD_INPUT
    return NOT_ACCEPTED if given.strict and set(call.tally.verdicts) - {"pass", "valid"} else 0


class _NothingComputed(Exception):
    """Leaves an earlier output file as it was."""


class _Call:
    def __init__(self, given: argparse.Namespace) -> None:
        self._given = given
        self.tally, self.bar, self._audit = Tally(), ProgressBar(), Audit()
        self.printer: Writer = Screen(self.tally, self._audit, every_sheet=given.sheets, table=not given.out)
        if given.json:
            from sheepsfoot.files.results.results_json import JsonWriter

            self.printer = JsonWriter(sys.stdout)

    def compute(self, inputs: Inputs) -> None:
        given = self._given
        export = Export(given.out_columns, given.report, given.paper, given.letterhead, given.details)
        refuse_without_out(given.out, export)
        if given.save_columns:
            _save_columns(given.save_columns, inputs)
        batch = Run(inputs.readers, inputs.options, links_retests=True)
        if not given.out:
            for outcome in batch:
                self.hand_on(outcome)
            return
        refuse_overwriting(given.out, [*inputs.files, *export.files()])
        with writing(given.out, export) as file:
            suffix = "" if given.json or given.sheets else given.out.suffix.lower()
            if suffix == ".csv":
                self._in_bulk(inputs, batch, cast("CsvWriter", file))
            elif suffix in (".json", ".xlsx") and not given.out_columns:
                self._whole_in_bulk(inputs, batch, file)
            else:
                for outcome in batch:
                    self.hand_on(outcome, file)
            if not self.tally.verdicts:
                if self.tally.errors:
                    raise _NothingComputed
                raise InputError("no-tests", "The input holds no tests, so nothing was written. Check it.")

    def _in_bulk(self, inputs: Inputs, batch: Run, file: "CsvWriter") -> None:
        from sheepsfoot.files.results.bulk import in_bulk
        from sheepsfoot.files.results.results_csv import Block

        def flatten(outcome: Worksheet | InputError) -> "Sections":
            # Tests that are computed together reach the screen as a count, so the audit meets them here.
            if isinstance(outcome, Worksheet):
                self._audit.add_alike(outcome)
            return file.flatten(outcome)

        for outcome in (each for reader in inputs.readers for each in in_bulk(reader, batch, flatten)):
            if not isinstance(outcome, Block):
                self.hand_on(outcome, file)
                continue
            file.add_block(outcome)
            for group in outcome.groups:
                self.tally.count(group.verdict, len(group.positions), group.compared)
            self.bar.update(self.tally.verdicts.total())

    def _whole_in_bulk(self, inputs: Inputs, batch: Run, file: Writer) -> None:
        from sheepsfoot.files.results.bulk_whole import Rendered, WholeWriter, in_bulk
        from sheepsfoot.files.results.results_json import JsonWriter

        def noted(sheet: Worksheet) -> None:
            self._audit.add_alike(sheet)
            if isinstance(file, JsonWriter):
                file.audit.add_alike(sheet)

        writer = cast(WholeWriter, file)
        for outcome in (each for reader in inputs.readers for each in in_bulk(reader, batch, writer, noted)):
            if isinstance(outcome, Rendered):
                writer.add_rendered(outcome.content)
                self.tally.count(outcome.verdict, 1, outcome.is_compared)
                self.bar.update(self.tally.verdicts.total())
            else:
                self.hand_on(outcome, file)

    def hand_on(self, outcome: Outcome, file: Writer | None = None) -> None:
        if isinstance(outcome, Worksheet):
            self.tally.add(outcome)
        else:
            self.tally.errors += isinstance(outcome, InputError)
            self.bar.clear()
            print_aside(outcome)
        self.printer.add(outcome)
        if file is not None:
            file.add(outcome)
        # Results that are printed as they come would run into the bar.
        if not (sys.stdout.isatty() and (self._given.json or self._given.sheets)):
            self.bar.update(self.tally.verdicts.total())


def _save_columns(path: Path, inputs: Inputs) -> None:
    from sheepsfoot.files.tables.mapping import mapping_text, tables_in

    refuse_existing(path)
    if not (tables := tables_in(inputs.readers)):
        raise InputError("no-header", "The input holds no table, so it has no columns to save. Name a log.")
    write_text(path, mapping_text(tables, inputs.hints, inputs.options.defaults.get("units")))
    print_aside(Notice(f"Wrote {path}. Correct it where needed, then use it with --columns."))
