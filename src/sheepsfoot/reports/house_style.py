"""How a firm writes dates, names sieves and cites standards.

`typeset` puts a report's data into the house style, so a report may give its dates as 2027-01-02 and its sieves in mm.
"""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from sheepsfoot.core.readings.measured import us_sieve
from sheepsfoot.files.documents.letterhead import Firm
from sheepsfoot.reports.citations import with_editions

_DAY_FIRST = ("GB", "IE", "AU", "NZ")
# Not `strftime`, whose names follow the machine's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
# Beside a letter or a dash it is part of a name, such as S-2027-01-02.
_DATE = re.compile(r"(?<![\w/#.-])(\d{4}-\d\d-\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::\d\d)?)?(?![\w/-]|\.\w)")
_SIEVE = re.compile(
    r"(?i:(?<=passing )|(?<=passes )|(?<=retained on )|(?<=finer than ))(\d[\d.]*) mm\b(?! \()"
    r"|(?<![\w.(])(\d[\d.]*) mm(?= sieve)"
)


class HouseStyle(NamedTuple):
    country: str = "US"
    standards: Sequence[str] = ()
    """As the firm cites them, such as "ASTM D698-12(2021)"."""

    def date(self, day: datetime.date) -> str:
        """For a table or a box: 01/02/2027."""
        if self.country == "US":
            return f"{day.month:02}/{day.day:02}/{day.year}"
        return f"{day.day:02}/{day.month:02}/{day.year}" if self.country in _DAY_FIRST else day.isoformat()

    def long_date(self, day: datetime.date) -> str:
        """For a letter: January 2, 2027."""
        month = _MONTHS[day.month - 1]
        return f"{month} {day.day}, {day.year}" if self.country in ("US", "CA") else f"{day.day} {month} {day.year}"

    def time(self, at: datetime.time) -> str:
        if self.country != "US":
            return f"{at.hour:02}:{at.minute:02}"
        return f"{at.hour % 12 or 12}:{at.minute:02} {'AM' if at.hour < 12 else 'PM'}"

    def sieve(self, millimeters: Decimal) -> str:
        """ "No. 4" or "3/4 in" in the United States, and "4.75 mm" elsewhere."""
        return (self.country == "US" and us_sieve(millimeters)) or f"{millimeters:f} mm"

    def cite(self, words: str) -> str:
        """With the firm's edition of each standard that the words name. One that it has not stated has none."""
        return with_editions(words, self.standards)

    def restyle(self, words: str) -> str:
        """With their dates and sieves as the firm writes them."""
        return _SIEVE.sub(self._sieve_in, _DATE.sub(self._date_in, words))

    def _date_in(self, found: re.Match[str]) -> str:
        try:
            day = self.date(datetime.date.fromisoformat(found[1]))
        except ValueError:
            return found[0]
        return f"{day} {self.time(datetime.time(int(found[2]), int(found[3])))}" if found[2] else day

    def _sieve_in(self, found: re.Match[str]) -> str:
        size = found[1] or found[2]
        return self.sieve(Decimal(size)) if re.fullmatch(r"\d+(\.\d+)?", size) else found[0]


def style_of(firm: Firm, paper: str | None) -> HouseStyle:
    """A firm that has not stated its country is taken to be American if it prints on Letter."""
    return HouseStyle(firm.country or ("other" if paper == "a4" else "US"), tuple(firm.standards))
