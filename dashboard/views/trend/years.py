"""A trend along columns, in a table that has one for each year."""

import re
from collections.abc import Sequence
from typing import Any

import holoviews as hv
import pandas as pd

from dashboard.model.errors import UserError

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


def year_of(heading: str) -> int:
    if (found := _YEAR.search(heading)) is None:
        raise UserError(f'"{heading}" is not headed by a year. Take it out of "Years".')
    return int(found[0])


def curve_along(totals: pd.DataFrame, headings: Sequence[str], measures: Sequence[str]) -> Any:
    """From one group's row, which has one of the `measures` for each heading."""
    values = totals[list(measures)].astype(float).mean().to_numpy()
    points = pd.DataFrame({"Year": [*map(year_of, headings)], "Mean": values})
    return hv.Curve(points.sort_values("Year"), "Year", "Mean")
