"""Makes HoloViews elements of tables, quickly enough for every frame of a drag."""

from collections.abc import Sequence
from copy import copy
from functools import lru_cache
from typing import Any

import holoviews as hv
import pandas as pd


def element_of(kind: Any, table: pd.DataFrame, keys: Sequence[str], values: Sequence[str]) -> Any:
    """As `kind(table, keys, values)` in a twentieth of the time: it is a copy of an empty one."""
    element = copy(_empty(kind, tuple(keys), tuple(values)))
    element.data = table
    return element


def unlinked(plot: Any) -> Any:
    """For use outside the dashboard, where streams would take such copies for one source."""
    return plot.map(lambda each: each.clone(link=False), hv.Dataset)


@lru_cache(256)
def _empty(kind: Any, keys: tuple[str, ...], values: tuple[str, ...]) -> Any:
    return kind(pd.DataFrame(dict.fromkeys(keys + values, ())), [*keys], [*values])
