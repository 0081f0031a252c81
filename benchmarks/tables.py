"""Seeded synthetic columns for benchmarks, as float32[axes, rows] from 0 to 1."""

import numpy as np
from numpy.typing import NDArray

AXES = 10


def clustered(rows: int) -> NDArray[np.float32]:
    """Return six Gaussian clusters, their records in random order."""
    random = np.random.default_rng(0)
    centers = random.uniform(0, 1, (AXES, 6)).astype(np.float32)
    cluster = random.integers(0, 6, rows)
    columns = random.standard_normal((AXES, rows), np.float32)
    for axis in range(AXES):
        values = centers[axis, cluster] + 0.07 * columns[axis]
        columns[axis] = (values - values.min()) / np.ptp(values)
    return columns


def uniform(rows: int) -> NDArray[np.float32]:
    """Return independent uniform columns: every pair of pixel rows occurs, the worst case."""
    return np.random.default_rng(0).random((AXES, rows), np.float32)
