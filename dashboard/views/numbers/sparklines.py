"""The small lines under headline numbers."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from dashboard.drawing.guides import Guide, guide, polyline
from dashboard.drawing.marks import Floats
from dashboard.engine.aggregate.groupings import Every
from dashboard.engine.aggregate.question import Totals
from dashboard.view.context import Context
from dashboard.view.spans import is_partial
from dashboard.view.tables import before_gaps
from dashboard.wording.quantities import Quantity

_WIDTH, _HEIGHT = 100, 30


def sparklines(
    viewer: Context, every: Every, totals: Totals, quantities: Sequence[Quantity]
) -> dict[str, Guide]:
    """By measure. Without a partial first or last period, whose sum would look like a fall."""
    column = viewer.columns[every.dimension]
    starts = 1000.0 * totals.keys[0].cast(pa.int64()).to_numpy(zero_copy_only=False)
    groups = np.flatnonzero(totals.present & ~np.isnan(starts))
    groups = groups[starts[groups].argsort()]
    for at in (0, -1):
        if len(groups) > 3 and is_partial(viewer, every, column.value(starts[groups[at]])):
            groups = np.delete(groups, at)
    if len(groups) < 2:
        return {}
    gaps = before_gaps(starts[groups], str(every.step)) + 1
    broken = np.insert(groups, gaps, -1)
    return {
        each.name: _line(starts[broken], np.append(totals[each.name], np.nan)[broken], each, every)
        for each in quantities
        if each.column.type != "datetime"
    }


def _line(times: Floats, values: Floats, quantity: Quantity, every: Every) -> Guide:
    known = np.isfinite(values)
    least, most = (values[known].min(), values[known].max()) if known.any() else (0, 0)
    low, high = (min(least, 0), max(most, 0)) if quantity.adds_up else (least, most)
    x = (times - times[0]) / (times[-1] - times[0]) * _WIDTH
    y = _HEIGHT - 1 - (values - low) / (high - low or 1) * (_HEIGHT - 2)
    points = list(zip(x.tolist(), y.tolist(), strict=True))
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    lines = (polyline("", [*points[start:stop], points[stop - 1]]) for start, stop in runs)
    about = f"{quantity.label} by {every.step}"
    if known.any():
        about += f", between {quantity.text(least)} and {quantity.text(most)}"
    frame = {"viewBox": f"0 0 {_WIDTH} {_HEIGHT}", "preserveAspectRatio": "none"}
    return guide(
        "svg", "spark", guide("title", "", about), *lines, role="img", aria_label=about, **frame
    )
