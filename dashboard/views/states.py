"""The three layers in which a plot shows the record states, and the ink that each one gets."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.views.color import Coloring
from dashboard.views.marks import Colors, channels, packed
from dashboard.views.view import View

_FADED = 0.3


@dataclass(frozen=True)
class Layer:
    """Records that are drawn alike: in `color`, or by `coloring` if there is one.

    `fade` scales the opacity. The layers overlap: each covers part of the one beneath it.
    """

    name: str
    among: Clause
    count: int
    color: str
    coloring: Coloring | None = None
    fade: float = 1.0

    def inks(self, classes: NDArray[np.uint8], opacity: float) -> Colors:
        """The colour of each record's mark, given its class in the colouring."""
        if self.coloring is None:
            return np.repeat(packed((self.color,), opacity * self.fade), len(classes))
        return packed(self.coloring.colors, opacity * self.fade)[classes]

    def palette(self) -> NDArray[np.uint8] | None:
        """Red, green and blue of each class, for rasters."""
        if self.coloring is None:
            return None
        return np.array([channels(each) for each in self.coloring.colors], dtype=np.uint8)


def state_layers(view: View, coloring: Coloring | None) -> list[Layer]:
    """Those of "context", "active" and "selected" that show anything, from the lowest up."""
    viewer, theme = view.viewer, view.theme
    state = viewer.state
    active, selected = viewer.count(state.active), viewer.count(state.selected)
    everything = viewer.engine.size
    fade = 1.0 if not selected else _FADED / 2 if coloring else _FADED * 1.5
    layers = [
        Layer("context", EVERYTHING, everything * (active < everything), theme.context),
        Layer("active", state.active, active, theme.active, coloring, fade),
        Layer("selected", state.selected, selected, theme.selected, coloring),
    ]
    return [layer for layer in layers if layer.count]
