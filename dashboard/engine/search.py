"""Finds the rows that hold a piece of text."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.vector import Mask, plain

if TYPE_CHECKING:
    from dashboard.engine.partition import Partition


def matches(query: str, part: Partition) -> Mask:
    found = np.zeros(part.size, dtype=bool)
    for name, column in part.columns.items():
        if column.type in ("text", "category"):
            cells = plain(part.cells[name]).cast(pa.string())
            found |= pc.match_substring(cells, query, ignore_case=True).fill_null(False).to_numpy()
    return found
