"""What another package needs to add a view type. See docs/plugins.md."""

from dashboard.engine.summaries import Histogram, bin_clause
from dashboard.views.guides import line, rect, text
from dashboard.views.marks import Box
from dashboard.views.plot import Plot
from dashboard.views.settings import ColumnName
from dashboard.views.states import state_layers
from dashboard.views.ticks import ticks
from dashboard.views.view import Frame

__all__ = [
    "Box",
    "ColumnName",
    "Frame",
    "Histogram",
    "Plot",
    "bin_clause",
    "line",
    "rect",
    "state_layers",
    "text",
    "ticks",
]
