"""The layers in which a plot shows the record states and the named selections, and their inks.

A plot declares layers such as `POINT_LAYERS`, and gives each of `state_layers` a mark under the
layer's name.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.chart.color import Coloring
from dashboard.chart.context import Context
from dashboard.chart.drawing.marks import (
    Colors,
    Markers,
    Picture,
    Shade,
    channels,
    luminance,
    packed,
)
from dashboard.chart.drawing.pane import NAMED, Layers
from dashboard.chart.view import View
from dashboard.model.clauses import EVERYTHING, Clause

POINT_LAYERS: Layers = {
    "context": (Shade, Markers),
    "active": (Shade, Picture, Markers),
    "selected": (Shade, Picture, Markers),
}

_FADED = 0.3
# Contrasts to the paper: the least of a selected colour, and the most of another before it fades.
_BOLD, _QUIET = 2.2, 3.2


@dataclass(frozen=True)
class Layer:
    """Records that are drawn alike: in `color`, or by `coloring` if there is one.

    `fade` scales the opacity. The layers overlap: each covers part of the one beneath it.
    `label` is the user's name for a named selection, and empty for a record state.
    """

    name: str
    among: Clause
    count: int
    color: str
    coloring: Coloring | None = None
    fade: float = 1.0
    label: str = ""

    @property
    def is_picked(self) -> bool:
        """Whether it is the selection or a named one, which are drawn more boldly."""
        return self.name == "selected" or bool(self.label)

    @property
    def title(self) -> str:
        return self.label or ("All" if self.name == "context" else self.name.capitalize())

    @property
    def colors(self) -> tuple[str, ...]:
        """One for each class, or the only one."""
        return self.coloring.colors if self.coloring else (self.color,)

    def inks(self, classes: NDArray[np.uint8], opacity: float) -> Colors:
        """The colour of each record's mark, given its class in the colouring."""
        return packed(self.colors, opacity * self.fade)[classes * bool(self.coloring)]

    def palette(self) -> NDArray[np.uint8] | None:
        """Red, green and blue of each class, for rasters."""
        return np.array([*map(channels, self.colors)], np.uint8) if self.coloring else None


def state_layers(view: View, coloring: Coloring | None) -> list[Layer]:
    """Those of "context", "active", the named selections and "selected" that show anything.

    They come from the lowest up.
    """
    viewer, theme = view.viewer, view.theme
    state = viewer.state
    active, selected = viewer.count(state.active), viewer.count(state.selected)
    everything = viewer.engine.size
    named = named_layers(viewer)
    fade = 1.0 if not (selected or named) else _FADED if coloring else _FADED * 1.5
    rest = coloring and (_toned(coloring, theme.paper, 0, _QUIET) if fade < 1 else coloring)
    picked = coloring and selected and _toned(coloring, theme.paper, _BOLD, math.inf)
    layers = [
        Layer("context", EVERYTHING, everything * (active < everything), theme.context),
        Layer("active", state.active, active, theme.active, rest, fade),
        *named,
        Layer("selected", state.selected, selected, theme.selected, picked or None),
    ]
    return [layer for layer in layers if layer.count]


@lru_cache(maxsize=32)
def _toned(coloring: Coloring, paper: str, least: float, most: float) -> Coloring:
    """With each colour's contrast to the paper within bounds, and its hue as it was."""
    ground = np.array(channels(paper))
    ink = np.full(3, 0 if luminance(ground) > 0.5 else 255)

    def contrast(rgb: Any) -> float:
        darker, lighter = sorted(luminance(each) + 0.05 for each in (rgb, ground))
        return lighter / darker

    def toned(color: str) -> str:
        own = np.array(channels(color))
        steps = np.linspace(own, ink if contrast(own) < least else ground, 33).round()
        fit = next((each for each in steps if least <= contrast(each) <= most), own)
        return f"#{fit.astype(np.uint8).tobytes().hex()}"

    return replace(coloring, colors=tuple(map(toned, coloring.colors)))


def named_legend(viewer: Context) -> dict[str, Any] | None:
    """For pictures. On the page, the header's chips are the legend."""
    shown = zip(viewer.state.shown_selections, viewer.state.shown_records, strict=True)
    entries = [
        {"color": each.color, "label": f"{each.name} ({viewer.count(among):,})"}
        for each, among in shown
    ]
    return {"title": "Selections", "ramp": None, "entries": entries} if entries else None


def named_layers(viewer: Context) -> list[Layer]:
    """The active records of each shown selection. The largest lies lowest, so as to hide none."""
    state = viewer.state
    by_size = sorted(state.shown_selections, key=lambda each: -viewer.count(each.clause))
    layers = []
    for rank, each in enumerate(by_size, 1):
        among = state.active & each.clause
        if count := viewer.count(among):
            layers.append(Layer(f"{NAMED} {rank}", among, count, each.color, label=each.name))
    return layers
