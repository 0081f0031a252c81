"""Finds the rows that hold a piece of text, whatever its case or accents, or a number."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Mask, plain
from dashboard.model.clauses import Range
from dashboard.model.column import NUMBERS

if TYPE_CHECKING:
    from dashboard.engine.partition import Partition

# Only accents go. The marks of other scripts, such as Hindi's vowel signs, make different words.
_ACCENTS = dict.fromkeys(range(0x300, 0x370))
# Unicode does not take these letters apart, but people type them plain.
_STROKES = {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"}
_PLAIN = {**_ACCENTS, **str.maketrans(_STROKES)}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")
_LONGEST_NUMBER = 40


def fold(text: str) -> str:
    """`text` in lower case and without accents."""
    apart = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", apart.translate(_PLAIN))


@dataclass(frozen=True, eq=False)
class _Accented:
    """The cells of a block that are not ASCII, which Python must fold."""

    where: pa.Array
    texts: pa.Array

    @property
    def nbytes(self) -> int:
        return self.where.nbytes + self.texts.nbytes


def folded(part: Partition, name: str, block: slice) -> pa.Array:
    """A block of a text column. Arrow lowers ASCII faster than it searches, so that is not kept."""
    cells = plain(part.cells[name][block]).cast(pa.large_string())
    cells = cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()

    def accented() -> _Accented:
        where = pc.invert(pc.string_is_ascii(cells)).fill_null(False)
        distinct = cells.filter(where).dictionary_encode()
        texts = pa.DictionaryArray.from_arrays(distinct.indices, fold_all(distinct.dictionary))
        return _Accented(where, texts)

    others = part.by_column.get(("accented", name, block.start), accented)
    lowered = _lowered(cells)
    if not len(others.texts):
        return lowered
    return pc.replace_with_mask(lowered, others.where, others.texts.dictionary_decode())


def where_folded(part: Partition, name: str, test: Callable[[pa.Array], pa.Array]) -> Mask:
    """The rows whose folded text passes an Arrow test. A missing cell does not."""

    def passed(block: slice) -> Mask:
        return test(folded(part, name, block)).fill_null(False).to_numpy(zero_copy_only=False)

    return np.concatenate([np.zeros(0, bool), *in_parallel(passed, part.blocks())])


def fold_all(texts: pa.Array) -> pa.Array:
    accented = pc.invert(pc.string_is_ascii(texts))
    slowly = pa.array(map(fold, texts.filter(accented).to_pylist()), texts.type)
    return pc.replace_with_mask(_lowered(texts), accented, slowly)


def _lowered(texts: pa.Array) -> pa.Array:
    """Of a copy: given a slice that was cast, `ascii_lower` reads the wrong bytes (Arrow 26)."""
    return pc.ascii_lower(pa.concat_arrays([texts]))


def matches(query: str, part: Partition) -> Mask:
    """Spaces around the query do not count, and every row holds an empty one."""
    wanted = fold(query).strip()
    found = np.full(part.size, not wanted)
    if not wanted:
        return found
    number = _number(wanted)
    for name, column in part.columns.items():
        if column.type == "text":
            found |= where_folded(part, name, lambda texts: pc.match_substring(texts, wanted))
        elif column.type == "category":
            if (hits := _holding(_categories(part, name), wanted)).any():
                found |= _present(part, name, hits.take(part.vector(name).values))
        elif column.words:
            spelled = [wanted == fold(column.words[bool(each)]) for each in column.categories]
            found |= _present(
                part, name, np.array([*spelled, False]).take(part.vector(name).values)
            )
        elif column.type in NUMBERS and number is not None:
            found |= _present(part, name, _equal(part, name, number))
    return found


def _categories(part: Partition, name: str) -> pa.Array:
    return part.by_column.get(
        ("folded", name),
        lambda: fold_all(pa.array(part.columns[name].categories, pa.large_string())),
    )


def _holding(texts: pa.Array, wanted: str) -> Mask:
    """By code, with one more entry for the missing cells."""
    return np.append(pc.match_substring(texts, wanted).to_numpy(zero_copy_only=False), False)


def _present(part: Partition, name: str, rows: Mask) -> Mask:
    missing = part.vector(name).missing
    return rows if missing is None else rows & ~missing


def _number(query: str) -> int | float | None:
    written = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", query.replace("−", "-"))
    if len(written) > _LONGEST_NUMBER or not _NUMBER.fullmatch(written):
        return None
    number = int(written) if written.lstrip("+-").isdigit() else float(written)
    return number if math.isfinite(number) else None


def _equal(part: Partition, name: str, number: int | float) -> Mask:
    return part.vector(name).within(Range(number, number))
