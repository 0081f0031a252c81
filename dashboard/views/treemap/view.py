"""The treemap view: a tile for each of a few records, and for each group of many."""

from dashboard.views.plot import Plot


class Treemap(Plot):
    caption = "Treemap"
