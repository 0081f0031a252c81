"""A made-up table with something to find in it."""

import numpy as np
import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources import Table, table_from_arrow

MOST_RECORDS, MOST_MEASURES = 2_000_000, 20
_GROUPS = ["alder", "birch", "cedar", "elm", "fir"]
_REGIONS = ["north", "east", "south", "west"]


def random_table_bytes(records: int, measures: int) -> int:
    """About the memory that it would take. A size out of bounds is refused."""
    if not (1 <= records <= MOST_RECORDS and 2 <= measures <= MOST_MEASURES):
        raise UserError(f"Choose 1 to {MOST_RECORDS:,} records and 2 to {MOST_MEASURES} measures.")
    return records * (8 * measures + 16)


def random_table(records: int, measures: int, seed: int | None = None) -> Table:
    """Each group is a cluster in the measures. The last measure lacks 3% of its values."""
    random = np.random.default_rng(seed)
    group = random.choice(len(_GROUPS), records, p=[0.35, 0.25, 0.2, 0.15, 0.05])
    region = (group + random.geometric(0.6, records)) % len(_REGIONS)
    trend = random.normal(size=records)
    columns = {}
    for number in range(1, measures + 1):
        centres = random.uniform(20, 80, len(_GROUPS))
        values = centres[group] + random.uniform(-5, 5) * trend + random.normal(0, 3, records)
        missing = random.random(records) < 0.03 if number == measures else None
        columns[f"measure_{number}"] = pa.array(values.round(2), mask=missing)
    for name, codes, words in ("group", group, _GROUPS), ("region", region, _REGIONS):
        columns[name] = pa.DictionaryArray.from_arrays(codes.astype(np.int32), words)
    columns["date"] = pa.array(np.datetime64("2024-01-01") + random.integers(0, 366, records))
    return table_from_arrow(pa.table(columns))
