"""The statuses of the tests in some files, which may be one day's and not the whole job's."""

import copy
from collections import Counter
from collections.abc import Sequence

from sheepsfoot.acceptance.job import Job
from sheepsfoot.acceptance.log_entries import log_entry
from sheepsfoot.acceptance.state import judge
from sheepsfoot.core.errors import InputError
from sheepsfoot.core.requirements.profile import Profile
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.result import to_dict
from sheepsfoot.reports.job.printed_status import Status

AS_OF = "Judged from the records given for this report. Other records of the job may change it."


def without_required_records(profile: Profile) -> Profile:
    """A day's files seldom hold the calibrations and certifications. A lapse that they do show still counts."""
    rules = profile.acceptance.get("qualification")
    if not isinstance(rules, dict):
        return profile
    relaxed = copy.copy(profile)
    kept = {name: rule for name, rule in rules.items() if name != "required"}
    relaxed.acceptance = {**profile.acceptance, "qualification": kept}
    return relaxed


def job_of(sheets: Sequence[Worksheet]) -> Job:
    """Under the profile that most of the field tests were held to. Its records are in the order of the sheets."""
    tests = [sheet for sheet in sheets if sheet.method.field_test] or sheets
    [(name, _)] = Counter(sheet.profile.name for sheet in tests).most_common(1)
    profile = next(sheet.profile for sheet in tests if sheet.profile.name == name)
    entries = [log_entry(to_dict(sheet, working=False), str(at)) for at, sheet in enumerate(sheets)]
    return Job(entries, without_required_records(profile))


def statuses_of(sheets: Sequence[Worksheet]) -> dict[Worksheet, Status]:
    """A record alone is no job, and gets none."""
    if len(sheets) < 2:
        return {}
    tests = [sheet for sheet in sheets if sheet.method.field_test] or sheets
    try:
        state = judge(job := job_of(sheets))
    except InputError as error:
        # A mistake in the profile's acceptance rules does not keep the tests from being printed.
        why = f"The job could not be judged. {error.message}"
        unknown = {"status": "unknown", "why": why, "is_failure": False}
        return {
            sheet: unknown | {"label": f"{sheet.verdict.capitalize()}, unchecked", "cleared_by": None, "unsigned": None}
            for sheet in tests
        }
    # A retest of another day's failure is not in doubt merely because that failure is in another file.
    against = Counter(record.key for each in state.obstacles for record in each.records)
    orphans = {each.record.key for each in state.failures.problems if each.code == "names-nothing"}
    return {
        sheet: state.statuses[entry.key].to_dict()
        for entry, sheet in zip(job.records, sheets, strict=True)
        if not (entry.key in orphans and against[entry.key] == 1)
    }
