"""One way to read a column's distinct cells, and the test of whether it fits."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.sources.remarks import Remarks


@dataclass(frozen=True)
class Reading:
    """A value for each distinct cell, null where the cell cannot be read in this way."""

    values: pa.Array
    noun: str
    remarks: Remarks = field(default_factory=Remarks)
    unit: str | None = None
    words: tuple[str, str] | None = None
    """The column's own for false and true."""


def matches(cells: pa.Array, pattern: str) -> NDArray[np.bool_]:
    """Which cells the pattern matches whole."""
    found = pc.match_substring_regex(cells, f"^(?:{pattern})$")
    return np.asarray(pc.fill_null(found, False).to_numpy(zero_copy_only=False))


def only(cells: pa.Array, wanted: NDArray[np.bool_]) -> pa.Array:
    """The same cells, null where not wanted."""
    return pc.if_else(wanted, cells, pa.scalar(None, cells.type))
