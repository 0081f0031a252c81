"""A partition's rows in the order of one column. Missing values come last, and ties keep theirs."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.partition import Partition
from dashboard.engine.search import fold, fold_all, folded, where_folded
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Rows, Vector, plain

_SHORT, _LEADING = 50_000, 10_000  # rows, which are soon sorted
_PROBES = 1024


def order_of(part: Partition, name: str, descending: bool) -> Rows:
    def sort() -> Rows:
        if part.columns[name].type == "text":
            blocks = in_parallel(lambda block: folded(part, name, block), part.blocks())
            return _sorted(pa.chunked_array(blocks, pa.large_string()), descending)
        vector = part.vector(name)
        if vector.values.itemsize <= 4:
            return _narrow_order(part, vector, descending)
        return _sorted(pa.array(vector.values, mask=vector.missing), descending)

    return part.by_column.get(("order", name, descending), sort)


def start_of_order(part: Partition, name: str, descending: bool) -> Rows:
    """Text is slow to sort, so for its first pages only some thousand rows are.

    That is exactly the rows up to some value, which a few probes choose.
    """
    is_sorted = part.by_column.peek(("order", name, descending)) is not None
    if is_sorted or part.columns[name].type != "text" or part.size <= _SHORT:
        return order_of(part, name, descending)

    def sort() -> Rows:
        cells = part.cells[name]
        probes = (cells[row].as_py() for row in range(0, part.size, part.size // _PROBES))
        values = sorted((fold(each) for each in probes if each is not None), reverse=descending)
        leading = max(_PROBES * _LEADING // part.size, 4)
        if len(values) <= leading:
            return order_of(part, name, descending)
        is_within = pc.greater_equal if descending else pc.less_equal
        within = where_folded(part, name, lambda texts: is_within(texts, values[leading]))
        rows = np.flatnonzero(within).astype(np.int32)
        texts = fold_all(plain(cells.filter(within)).cast(pa.large_string()).combine_chunks())
        return rows[_sorted(texts, descending)]

    return part.by_column.get(("start of order", name, descending), sort)


def _sorted(values: pa.Array | pa.ChunkedArray, descending: bool) -> Rows:
    """Arrow's sort is stable, and puts nulls at the end in either direction."""
    order = pc.array_sort_indices(values, order="descending" if descending else "ascending")
    return order.to_numpy().astype(np.int32)


def _narrow_order(part: Partition, vector: Vector, descending: bool) -> Rows:
    """Sorts words of a flag for missing, the value's 32 bits and the row's 31, in place."""
    words = np.empty(part.size, np.uint64)
    for block in part.blocks():
        values = vector.values[block]
        if values.dtype.kind == "f":
            bits = (values + 0).view(np.int32)  # the sum makes -0.0 equal to 0.0
            values = np.where(bits < 0, bits ^ 0x7FFFFFFF, bits)
        keys = values.astype(np.int64) - np.iinfo(values.dtype).min
        keys = 0xFFFFFFFF - keys if descending else keys
        if vector.missing is not None:
            keys[vector.missing[block]] = 1 << 32
        words[block] = keys << 31 | np.arange(block.start, block.start + len(keys))
    words.sort()
    # The rows move up into the first half, and the second is given back.
    for block in part.blocks():
        words.view(np.int32)[: part.size][block] = words[block] & np.uint64(0x7FFFFFFF)
    words.resize(part.size // 2 + 1, refcheck=False)
    return words.view(np.int32)[: part.size]
