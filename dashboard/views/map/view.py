"""The symbol map."""

from dashboard.views.plot import Plot


class SymbolMap(Plot):
    caption = "Map"
