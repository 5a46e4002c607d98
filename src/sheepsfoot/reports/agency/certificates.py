"""The number of the certification under which a technician ran a test."""

from sheepsfoot.acceptance.job import UNSUBMITTED, Job
from sheepsfoot.acceptance.log_entries import LogEntry
from sheepsfoot.acceptance.qualification.register import Register
from sheepsfoot.acceptance.qualification.valid_periods import valid_period
from sheepsfoot.core.readings.worded import normalize_name
from sheepsfoot.methods.ids import CERTIFICATION, NC_TEST_1


class Certificates:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._held: dict[str, list[tuple[str, Register]]] = {}
        valid = (each for each in job.of_method(CERTIFICATION) if each.verdict == "valid")
        for each in sorted(valid, key=lambda each: valid_period(each).start, reverse=True):
            if (number := str(each.readings.get("certificate") or "").strip()) and each.review not in UNSUBMITTED:
                # A register of this one alone says whether it is the one that covers a test.
                alone = Register(Job([each], job.profile, present_names=job.present_names))
                self._held.setdefault(normalize_name(job.technician_of(each)), []).append((number, alone))

    def of(self, test: LogEntry) -> str:
        """Blank unless one was in force for that test on its day."""
        # NCDOT has one certification for its density tests and the curves that go with them.
        as_run = [test] if test.is_field_test else [test, test._replace(method=NC_TEST_1)]
        for number, alone in self._held.get(normalize_name(self._job.technician_of(test)), ()):
            if any(alone.qualify(each).answers["certification"].reply == "yes" for each in as_run):
                return number
        return ""
