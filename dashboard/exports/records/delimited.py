"""Records as CSV that a spreadsheet can open without running any of it."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.exports.records.extract import Extract, Piece
from dashboard.exports.records.spelling import (
    TEXT,
    bytes_of,
    escaped,
    joined,
    like_formulas,
    spelled,
)
from dashboard.sources.storage import is_text

# Semicolons and tabs too: some spreadsheets split there, and a formula could follow.
_NEEDS_QUOTES = r'[",;\t\r\n]|^[\s\x{FEFF}]|\s$|^$'


def csv_pieces(extract: Extract) -> Iterator[Piece]:
    yield Piece(f"{','.join(_fields(pa.array(extract.names)).to_pylist())}\n".encode())
    missing = '""' if len(extract.names) == 1 else ""  # readers skip an empty line
    for columns in extract.simplified():
        lines = joined(*(_fields(each).fill_null(missing) for each in columns), between=",")
        yield Piece(bytes_of(joined(lines, "\n")), len(lines))


def _fields(values: pa.Array) -> pa.Array:
    if not is_text(values.type):
        return spelled(values)
    coded = values.cast(TEXT).dictionary_encode()
    texts = coded.dictionary
    texts = pc.if_else(like_formulas(texts), joined("'", texts), texts)
    quoted = joined('"', escaped(texts, '"', lambda quote: 2 * quote), '"')
    fields = pc.if_else(pc.match_substring_regex(texts, _NEEDS_QUOTES), quoted, texts)
    return fields.take(coded.indices)
