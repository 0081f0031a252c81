"""Moves each record a little off its position, the same way in every view and partition."""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.model.scale import Scale

_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, which scatters neighbours


def jittered(
    positions: NDArray[np.float64], offset: int, rows: NDArray[Any], scale: Scale
) -> NDArray[np.float64]:
    """What lies on the axis stays on it, and what lies beyond is not moved."""
    bits = rows.astype(np.uint64) + np.uint64(offset + (zlib.crc32(scale.dimension.encode()) << 31))
    for _ in range(3):
        bits *= _ODD
        bits ^= bits >> np.uint64(29)
    moved = np.clip(positions + (bits / 2.0**63 - 1) * scale.jitter, 0, 1)
    return np.where((positions >= 0) & (positions <= 1), moved, positions)
