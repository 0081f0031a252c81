"""What a single cell looks like, for the guesses that come before whole columns are read."""

import re
from typing import Literal

from dashboard.model.clock import CLOCK
from dashboard.sources.values.dates import ANY_DATE
from dashboard.sources.values.missing import MARKER
from dashboard.sources.values.numbers import ANY_NUMBER, FLAG

_NUMBER = re.compile(ANY_NUMBER)
_MARKED = re.compile(rf"{CLOCK}|[\d.,]*\d ?(?:DR|CR)|-?[\d.,]*\d(?:{FLAG})")
_MISSING = re.compile(MARKER)
_DATE = re.compile(ANY_DATE, re.IGNORECASE)


def shape_of(cell: str) -> Literal["missing", "number", "date", "boolean", "text"]:
    """The likeliest kind of value, by any spelling that the reader knows."""
    cell = cell.strip()
    if len(cell) > 80:
        return "text"
    if not cell or _MISSING.fullmatch(cell):
        return "missing"
    if cell.lower() in ("true", "false"):
        return "boolean"
    if _DATE.fullmatch(cell):
        return "date"
    return "number" if _NUMBER.fullmatch(cell) or _MARKED.fullmatch(cell) else "text"
