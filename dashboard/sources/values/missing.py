"""The words that stand for a missing value, which depend on what else the column holds."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.values.dates import ANY_DATE
from dashboard.sources.values.reading import Reading, matches

# Among numbers, dates or booleans.
MARKER = (
    r"(?i:n/?a|n\.a\.|#n/?a|<na>|-?nan|nat|null|\(null\)|none|nil|missing|\\n"
    r"|#(?:div/0!|value!|ref!|num!|name\?|null!))|-{1,3}|[–—?]|\.\.?"
    r"|:(?: [a-z]{1,3})?|\*{3,7}"  # withheld, or too wide for its field
)
# Among words, only what programs write: "None" may be an answer, and "Nan" a name.
_AMONG_WORDS = ("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "NULL", "null", "\\N")
_BELOW_A_LIMIT = r"T|(?i:tr|trace|n\.?d\.?|bdl|lo[dq]|not detected|tntc)"
_PLACE = re.compile(r"country|region|continent|iso", re.IGNORECASE)


def spellings_of(markers: Sequence[str]) -> list[str]:
    """Programs write -999 as -999.0 among decimals, and back. Three zeros may be thousands."""
    whole = [found[1] for each in markers if (found := re.fullmatch(r"(-?\d+)([.,]00?)?", each))]
    return [*markers, *(each + end for each in whole for end in ("", ".0", ".00", ",0", ",00"))]


def are_values(strays: pa.Array, reading: Reading) -> bool:
    """Whether one is a bound, an amount or a code, and so more than a word for no value."""
    if reading.noun == "date":  # one that no calendar has, such as 0000-00-00, says no more
        strays = strays.filter(~matches(strays, f"(?i){ANY_DATE}"))
    code = "|[A-Z]{1,2}" if pa.types.is_integer(reading.values.type) else ""
    return bool(matches(strays, rf"(?s).*[\d<>≤≥].*|{_BELOW_A_LIMIT}{code}").any())


def markers_among_words(name: str, cells: pa.ChunkedArray) -> tuple[list[str], bool]:
    """The markers in a column of text, and whether it has an `NA` that is a code instead."""
    is_marker = pc.is_in(cells, pa.array(_AMONG_WORDS))
    found = pc.unique(cells.filter(is_marker)).to_pylist()
    if "NA" not in found:
        return found, False
    others = pc.unique(cells.filter(pc.invert(is_marker))).drop_null()
    two_letters = matches(others, "[A-Z]{2}").sum() > len(others) / 2
    regions = matches(others, "EU|EMEA|APAC|LATAM").any()
    if two_letters or regions or (_PLACE.search(name) and matches(others, "[A-Z]+").all()):
        return [marker for marker in found if marker != "NA"], True
    return found, False
