"""A trend along columns, in a table that has one for each year."""

import re
from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from dashboard.charts.elements.targets import Targets
from dashboard.drawing.guides import line
from dashboard.model.clauses import Point
from dashboard.model.errors import UserError
from dashboard.view.view import Focus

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


class YearTargets(Targets):
    """A pointer means the nearest year. That is a column, so it has no records to pick."""

    def __init__(self, panel: Targets, headings: Sequence[str]) -> None:
        super().__init__(panel.view, panel.content, panel.plane, panel.names)
        self._headings = headings

    def focus(self, pointer: Point | None, record: int | None) -> Focus:
        plane, content = self.plane, self.content
        if pointer is None or not plane.box.holds(*pointer):
            return Focus()
        places = plane.across([*map(year_of, self._headings)])
        at = int(np.abs(places - pointer[0]).argmin())
        x, groups = float(places[at]), content.layers[0].table.index
        tip = self._tip(groups, range(len(content.by)), [content.quantities[at]])
        rule = line("rule", x, plane.box.top, x, plane.box.bottom)
        return Focus((rule,), self._headings[at], tuple(tip))
