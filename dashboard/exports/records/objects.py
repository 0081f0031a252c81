"""Records as a JSON array, with one object on each line."""

import json
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.exports.records.extract import Extract, Piece
from dashboard.exports.records.spelling import bytes_of, escaped, joined, spelled
from dashboard.sources.storage import is_text

_SPECIAL = '\\"' + "".join(map(chr, range(32)))


def json_pieces(extract: Extract) -> Iterator[Piece]:
    keys = [f"{json.dumps(name, ensure_ascii=False)}: " for name in extract.names]
    yield Piece(b"[")
    for number, columns in enumerate(extract.simplified()):
        members = (joined(key, _values(each)) for key, each in zip(keys, columns, strict=True))
        lines = joined(",\n{", joined(*members, between=", "), "}")
        data = bytes_of(lines)
        yield Piece(data if number else data.removeprefix(b","), len(lines))
    yield Piece(b"\n]\n")


def _values(values: pa.Array) -> pa.Array:
    texts = spelled(values)
    if is_text(values.type) or pa.types.is_temporal(values.type):
        texts = joined('"', escaped(texts, _SPECIAL, lambda each: json.dumps(each)[1:-1]), '"')
    elif pa.types.is_floating(values.type) and (infinite := pc.is_inf(values)).true_count:
        words = joined('"', pc.replace_substring(texts, "inf", "Infinity"), '"')
        texts = pc.if_else(infinite, words, texts)
    return texts.fill_null("null")
