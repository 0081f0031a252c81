"""The least that Panel can do for a pointer's move: answer it with images that it already has."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import LinearColorMapper
from bokeh.plotting import figure
from panel.custom import Child, JSComponent
from panel.io.server import get_server
from tornado.ioloop import IOLoop


@dataclass(frozen=True)
class Raster:
    """An image of `shape` rows and columns, in a plot of `width` by `height` CSS pixels."""

    shape: Sequence[int]
    width: int
    height: int


class Bare(JSComponent):
    """It takes Panel's quickest way: a message up, and one patch of Bokeh's sources down."""

    plots = Child()
    _esm = Path(__file__).with_suffix(".js")

    def __init__(self, rasters: Sequence[Raster]) -> None:
        random, self._turns = np.random.default_rng(0), count(1)
        self._images = [random.integers(0, 256, (2, *each.shape), np.uint8) for each in rasters]
        plots = [_plot(each, both[0]) for each, both in zip(rasters, self._images, strict=True)]
        self._sources = [plot.renderers[0].data_source for plot in plots]
        super().__init__(plots=pn.Column(plots[0], pn.Row(*plots[1:])))

    def _handle_msg(self, _data: Any) -> None:
        turn = next(self._turns) % 2
        with pn.io.hold():
            for source, both in zip(self._sources, self._images, strict=True):
                source.data = {"image": [both[turn]]}


def _plot(raster: Raster, image: Any) -> Any:
    size = {"width": raster.width, "height": raster.height}
    plot = figure(**size, x_range=(0, 1), y_range=(0, 1), toolbar_location=None, min_border=0)
    plot.axis.visible = plot.grid.visible = False
    colors = LinearColorMapper(palette="Greys256", low=0, high=256)
    plot.image(image=[image], x=0, y=0, dw=1, dh=1, color_mapper=colors)
    return plot


@contextmanager
def serving(rasters: Sequence[Raster]) -> Iterator[str]:
    """Serve the app on loopback from a thread, and give its address."""
    started: SimpleQueue[Any] = SimpleQueue()

    def serve() -> None:
        loop = IOLoop()
        server = get_server(lambda: Bare(rasters), address="127.0.0.1", loop=loop)
        server.start()
        started.put(server)
        loop.start()
        server.stop()

    thread = Thread(target=serve, daemon=True)
    thread.start()
    server = started.get(timeout=20)
    try:
        yield f"http://localhost:{server.port}/"
    finally:
        server.io_loop.add_callback(server.io_loop.stop)
        thread.join()
