"""Gives axes of numbers one scale, or lines up their means and standard deviations."""

import math
from dataclasses import replace
from typing import Literal

from dashboard.chart.queries import Aggregate, Mean, Std
from dashboard.chart.viewer import Viewer
from dashboard.model.column import NUMBERS
from dashboard.model.scale import Scale

Sharing = Literal["own", "shared", "standard"]


def aligned(viewer: Viewer, names: list[str], how: Sharing) -> dict[str, Scale]:
    """Ticks stay in each dimension's own values."""
    scales = {name: viewer.scale(name) for name in names}
    columns = (viewer.columns[name] for name in scales)
    numeric = [
        scales[each.name] for each in columns if each.type in NUMBERS and each.low is not None
    ]
    if how == "own" or not numeric:
        return scales
    changed = _shared(viewer, numeric) if how == "shared" else _standard(viewer, numeric)
    return scales | {each.dimension: each for each in changed}


def alignment_note(how: Sharing) -> str:
    return "Means and standard deviations line up." * (how == "standard")


def _shared(viewer: Viewer, scales: list[Scale]) -> list[Scale]:
    first, *others = {each.kind for each in scales}
    is_mixed = bool(others) or first == "rank"
    least = (
        viewer.columns[each.dimension].low or 0
        for each in scales
        if is_mixed and each.kind == "log"
    )
    low, high = (
        min(*least, *(each.low for each in scales), math.inf),
        max(each.high for each in scales),
    )
    common = Scale("", "linear" if is_mixed else first, low, high)
    return [replace(common, dimension=each.dimension) for each in scales]


def _standard(viewer: Viewer, scales: list[Scale]) -> list[Scale]:
    """All reach as many deviations from their means as the furthest does."""
    moments = {}
    for each in scales:
        name = each.dimension
        totals = viewer.engine.ask(Aggregate(measures={"mean": Mean(name), "std": Std(name)}))
        if 0 < totals["std"][0] < math.inf:
            moments[each] = float(totals["mean"][0]), float(totals["std"][0])
    below = max(((mean - each.low) / std for each, (mean, std) in moments.items()), default=0)
    above = max(((each.high - mean) / std for each, (mean, std) in moments.items()), default=0)
    return [
        Scale(
            each.dimension,
            "linear",
            min(mean - below * std, each.low),
            max(mean + above * std, each.high),
        )
        for each, (mean, std) in moments.items()
    ]
