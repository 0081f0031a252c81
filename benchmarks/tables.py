"""Seeded synthetic tables for benchmarks. Plain columns are float32[axes, rows] from 0 to 1."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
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


def trips(rows: int) -> pa.Table:
    """Return a trip log of 15 columns: ids, addresses, times, 100,000 drivers and gaps."""
    random = np.random.default_rng(0)

    def text(prefix: str, numbers: NDArray[np.int64]) -> pa.Array:
        return pc.binary_join_element_wise(prefix, pa.array(numbers).cast(pa.string()), "")

    def gappy(values: NDArray[np.float64]) -> pa.Array:
        return pa.array(values, mask=random.random(rows) < 0.05)

    def choice(words: str) -> pa.Array:
        return pa.array(words.split()).take(random.integers(0, len(words.split()), rows))

    start = np.datetime64("2024-01-01", "s") + random.integers(0, 365 * 86_400, rows)
    distance = random.lognormal(1, 0.8, rows)
    seconds = (distance * random.uniform(90, 240, rows)).astype(np.int64)
    fare = 3 + 2.1 * distance + random.normal(0, 1, rows) ** 2
    return pa.table(
        {
            "trip": text("T-", 10**9 + random.permutation(rows)),
            "url": text("https://trips.example.org/Receipts/", random.integers(0, 10**15, rows)),
            "start": start,
            "end": start + seconds,
            "driver": text("Driver ", random.integers(0, 100_000, rows)),
            "city": choice("Lyon Köln Oslo Porto Kraków Leeds Gent Graz"),
            "payment": choice("card cash app voucher"),
            "passengers": random.integers(1, 7, rows),
            "distance": distance,
            "fare": fare,
            "tip": gappy(fare * random.beta(2, 12, rows)),
            "rating": gappy(random.uniform(1, 5, rows)),
            "latitude": random.normal(50, 3, rows),
            "longitude": random.normal(8, 5, rows),
            "shared": random.random(rows) < 0.2,
        }
    )


def wide(columns: int, rows: int) -> pa.Table:
    """Return normal columns, of which the first five go together."""
    values = np.random.default_rng(0).standard_normal((columns, rows))
    values[1:5] += values[0]
    return pa.table({f"m{index}": each for index, each in enumerate(values)})


def sales(rows: int, seed: int = 0) -> pa.Table:
    """Return three years of orders by 100,000 customers. `discount` is uniform from 0 to 1."""
    random = np.random.default_rng(seed)

    def category(word: str, count: int) -> pa.Array:
        codes = random.integers(0, count, rows, np.int8)
        return pa.DictionaryArray.from_arrays(codes, [f"{word} {n + 1}" for n in range(count)])

    amounts = random.lognormal(4, 1, rows)
    return pa.table(
        {
            "day": np.datetime64("2022-01-01", "s") + random.integers(0, 1095 * 86_400, rows),
            "region": category("Region", 6),
            "kind": category("Kind", 8),
            "customer": random.integers(0, 100_000, rows),
            "discount": random.random(rows),
            "units": random.integers(1, 20, rows),
            "sales": amounts,
            "profit": amounts * random.normal(0.1, 0.2, rows),
        }
    )
