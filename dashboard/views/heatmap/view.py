"""The heatmap: records or groups as rows, and numeric columns coloured over their own ranges."""

from dashboard.views.plot import Plot


class Heatmap(Plot):
    caption = "Heatmap"
