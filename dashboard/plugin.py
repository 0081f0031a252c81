"""What another package needs to add a view type. See docs/plugins.md."""

from dashboard.engine.questions.summaries import Histogram, bin_clause
from dashboard.views.drawing.guides import line, rect, text
from dashboard.views.drawing.marks import Box
from dashboard.views.drawing.states import state_layers
from dashboard.views.geometry.ticks import ticks
from dashboard.views.plot import Plot
from dashboard.views.settings import ColumnName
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
