"""What another package needs to add a view type. See docs/building/plugins.md."""

from dashboard.chart.chart import Chart
from dashboard.chart.drawing.guides import line, rect, text
from dashboard.chart.drawing.marks import Box
from dashboard.chart.drawing.states import state_layers
from dashboard.chart.geometry.ticks import ticks
from dashboard.chart.plot import Plot
from dashboard.chart.settings import ColumnName, MeasureName
from dashboard.chart.view import Frame
from dashboard.engine.aggregate.bins import bin_clause
from dashboard.engine.aggregate.distinct import CountDistinct, Quantile
from dashboard.engine.aggregate.groupings import Every
from dashboard.engine.aggregate.measures import Count, Max, Mean, Min, Share, Std, Sum, WeightedMean
from dashboard.engine.aggregate.question import Aggregate, Histogram

__all__ = [
    "Aggregate",
    "Box",
    "Chart",
    "ColumnName",
    "Count",
    "CountDistinct",
    "Every",
    "Frame",
    "Histogram",
    "Max",
    "Mean",
    "MeasureName",
    "Min",
    "Plot",
    "Quantile",
    "Share",
    "Std",
    "Sum",
    "WeightedMean",
    "bin_clause",
    "line",
    "rect",
    "state_layers",
    "text",
    "ticks",
]
