"""Telling work that is stuck from work that is slow."""

from collections.abc import Callable

LONGEST_STEP = 15 * 60.0
"""Seconds. Judging 50,000 tests, the longest step of any work, takes about half a minute."""


class Stuck(ChildProcessError):
    """Its words are for the user."""

    def __init__(self, seconds: float) -> None:
        super().__init__(
            f"The work made no progress for {seconds / 60:.0f} minutes, and was stopped. Run it again."
            " If it stops again, tell your administrator."
        )


class Patience:
    """It adds up the waits that it is told of. The clock would count the hours that a laptop slept."""

    def __init__(self, seconds: float, progress: Callable[[], object] = tuple) -> None:
        self._seconds, self._progress = seconds, progress
        self._seen: object = None
        self._idle = 0.0

    def waited(self, seconds: float) -> None:
        """Raises Stuck once `progress` has given the same answer for too long."""
        now = self._progress()
        self._idle = self._idle + seconds if now == self._seen else 0.0
        self._seen = now
        if self._idle >= self._seconds:
            raise Stuck(self._seconds)
