"""Histograms on the axes of parallel coordinates, and the lines through their means."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import ceil, floor
from typing import Annotated, Any

import numpy as np
import param
from pydantic import Field

from dashboard.engine.summaries import Histogram, Mean, bin_clause, bin_range
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.column import Column
from dashboard.model.scale import Scale, into_slots
from dashboard.views.formats import brief, exact, records
from dashboard.views.gestures import Keys, gesture
from dashboard.views.guides import Guide, guide
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.view import View


class Summarising(View):
    histogram: Any = param.Selector(
        objects=["none", "left", "right", "both"],
        doc="The side of each axis that gets a histogram.",
    )
    bins = param.Integer(20, bounds=(2, 100), doc="The most bars in a histogram.")
    means = param.Boolean(False, doc="Lines through the means of active and selected records.")

    def histogram_guide(self, geometry: Geometry, axis: Axis) -> Guide | None:
        return None

    def mean_guides(self, geometry: Geometry) -> Iterable[Guide]:
        return ()
