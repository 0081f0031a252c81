"""Reads times of day and durations as seconds."""

import re

import numpy as np
import pyarrow as pa

from dashboard.model.clock import CLOCK, DURATION, seconds_of
from dashboard.sources.remarks import Remarks
from dashboard.sources.values.reading import Reading, matches

_NAMES_A_TIME = re.compile(
    r"(?i)time|dur|lap|pace|start|end|hour|clock|depart|arriv|zeit|heure|hora"
)
_NO_TIMES = r"[\d.]+ ?m|(?:1\d|20)\d0s"  # metres, millions and decades


def read_clocks(name: str, cells: pa.Array) -> Reading | None:
    """`3:16` may be a verse and `30s` an age, so these need a heading that names a time."""
    fits = matches(cells, f"{CLOCK}|{DURATION}")
    if matches(cells, _NO_TIMES)[fits].all():
        return None
    is_bare = (
        matches(cells, r"[1-9]\d*:\d\d")[fits].all() or matches(cells, r"\d+[sdh]")[fits].all()
    )
    if is_bare and not _NAMES_A_TIME.search(name):
        return None
    seconds = np.array(
        [seconds_of(each) if fit else 0 for each, fit in zip(cells.to_pylist(), fits, strict=True)]
    )
    values = pa.array(seconds if (seconds % 1).any() else seconds.astype(np.int64), mask=~fits)
    note = "times, held as seconds. Two parts are hours and minutes, unless they have a fraction."
    return Reading(values, "time", Remarks([note]))
