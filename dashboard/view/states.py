"""The layers in which a view shows the record states and the named selections."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.drawing.color import Coloring
from dashboard.drawing.color.legend import legend
from dashboard.drawing.layers import Layer
from dashboard.drawing.marks import channels, luminance
from dashboard.drawing.pane import NAMED
from dashboard.view.context import Context
from dashboard.view.view import View

_FADED = 0.3
# Contrasts to the paper: the least of a selected colour, and the most of another before it fades.
_BOLD, _QUIET = 2.2, 3.2


def state_layers(view: View, coloring: Coloring | None) -> list[Layer]:
    """Those of "context", "active", the named selections and "selected" that show anything.

    They come from the lowest up.
    """
    viewer, theme = view.viewer, view.theme
    state = viewer.state
    active, selected = viewer.count(state.active), viewer.count(state.selected)
    everything = viewer.count(state.scope) if state.own_filters else viewer.engine.size
    named = named_layers(viewer)
    fade = 1.0 if not (selected or named) else _FADED if coloring else _FADED * 1.5
    rest = coloring and (_toned(coloring, theme.paper, 0, _QUIET) if fade < 1 else coloring)
    picked = coloring and selected and _toned(coloring, theme.paper, _BOLD, math.inf)
    layers = [
        Layer("context", state.scope, everything * (active < everything), theme.context),
        Layer("active", state.active, active, theme.active, rest, fade, loss=theme.loss),
        *named,
        Layer("selected", state.selected, selected, theme.selected, picked or None),
    ]
    return [layer for layer in layers if layer.count]


def _toned(coloring: Coloring, paper: str, least: float, most: float) -> Coloring:
    """With each colour's contrast to the paper within bounds, and its hue as it was."""
    colors = (_toned_color(each, paper, least, most) for each in coloring.colors)
    return replace(coloring, colors=tuple(colors))


@lru_cache(maxsize=4096)
def _toned_color(color: str, paper: str, least: float, most: float) -> str:
    ground = np.array(channels(paper))
    ink = np.full(3, 0 if luminance(ground) > 0.5 else 255)

    def contrast(rgb: Any) -> float:
        darker, lighter = sorted(luminance(each) + 0.05 for each in (rgb, ground))
        return lighter / darker

    own = np.array(channels(color))
    steps = np.linspace(own, ink if contrast(own) < least else ground, 33).round()
    fit = next((each for each in steps if least <= contrast(each) <= most), own)
    return f"#{fit.astype(np.uint8).tobytes().hex()}"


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


def own_legend(viewer: Context, by: str | None) -> dict[str, Any] | None:
    """For a view's title bar, unless the header's legend already explains its colours."""
    if by is None or by == viewer.state.color.by:
        return None
    coloring = viewer.coloring(by)
    return legend(viewer.heading(by), coloring) if coloring else None
