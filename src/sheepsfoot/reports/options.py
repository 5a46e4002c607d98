"""What a user may choose about a PDF."""

from typing import Literal

Report = Literal["worksheets", "proctor", "daily", "audit", "form"]
Paper = Literal["letter", "a4"]
