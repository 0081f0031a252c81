"""The baseline for linked views: HoloViews' `link_selections`, rendered to Bokeh models."""

from itertools import pairwise

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.document import Document
from bokeh.models import ColumnDataSource
from holoviews.operation import histogram
from holoviews.operation.datashader import rasterize
from holoviews.streams import SelectionXY

from benchmarks.five_views import SIZES, Scene


class LinkedPlots:
    """Two rasterised scatters and a histogram, of the size of the dashboard's scatter."""

    def __init__(self, scene: Scene) -> None:
        names = scene.axes[:3]
        self._x, self._y = map(scene.values, names[:2])
        data = hv.Dataset(scene.table.arrow.select(names).to_pandas())
        width, height = SIZES["points"]
        scatters = [
            rasterize(hv.Points(data, list(pair)), width=width, height=height)
            for pair in pairwise(names)
        ]
        bars = histogram(data, dimension=names[0], num_bins=50, normed=False)
        self._linker = hv.link_selections.instance()
        layout = self._linker(hv.Layout([*scatters, bars]))
        self._plot = hv.renderer("bokeh").get_plot(layout, doc=Document())
        self._sources = list(self._plot.state.select({"type": ColumnDataSource}))
        callbacks = self._plot.traverse(lambda plot: getattr(plot, "callbacks", []))
        streams = (stream for each in callbacks for callback in each for stream in callback.streams)
        self._box = next(stream for stream in streams if isinstance(stream, SelectionXY))
        self._height = float(np.nanmin(self._y)), float(np.nanmax(self._y))
        self._pictures: set[bytes] = set()

    def brush(self, low: float, high: float) -> None:
        """Do what a box over the whole height of the first scatter does."""
        bounds = low, self._height[0], high, self._height[1]
        self._box.event(bounds=bounds, x_selection=(low, high), y_selection=self._height)

    def check(self, low: float, high: float) -> None:
        """Make sure that the brush reached the Bokeh models of all three plots."""
        kept = np.count_nonzero((self._x >= low) & (self._x <= high) & ~np.isnan(self._y))
        columns = [source.data for source in self._sources]
        totals = [int(np.sum(each["top"])) for each in columns if "top" in each]
        pictures = {each["image"][0].tobytes() for each in columns if "image" in each}
        if kept not in totals or len(pictures - self._pictures) < 2:
            raise RuntimeError("link_selections did not redraw its plots")
        self._pictures = pictures
