"""The row of two dimensions that matter only together, with a map of where they do."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dashboard.drawing.guides import Guide, does, guide, line, rect, text
from dashboard.drawing.marks import Box
from dashboard.engine.analysis.differences.pairs import Interaction
from dashboard.view.context import Context
from dashboard.views.explain.row import chart_of, heading, word_lines
from dashboard.wording.formats import share_text


@dataclass(frozen=True, eq=False)
class PairRow:
    viewer: Context
    found: Interaction
    box: Box
    called: str
    has_figures: bool

    def guide(self) -> Guide:
        viewer, box, font = self.viewer, self.box, self.viewer.font
        across, up = map(viewer.label, self.found.dimensions)
        room, (second, third) = word_lines(box, font)
        words = "Matter only together"
        parts = [
            line("divider", box.left, box.top, box.right, box.top),
            *heading(box, font, f"{across} with {up}", self.found.strength, self.has_figures),
            text("start", box.left, second, font.fit(words, room), words),
        ]
        if any(each.type == "scatter" for each in viewer.state.views.values()):
            words = "Show in the scatter"
            action = does(
                "plot_pair", f"Show {across} and {up} in the scatter", names=self.found.dimensions
            )
            parts.append(text("start where", box.left, third, font.fit(words, room), **action))
        chart, words = chart_of(box, font.scale), f"{across} →  {up} ↑"
        under = chart.left, chart.bottom + 8 * font.scale
        parts += [*self._cells(chart), text("start", *under, font.fit(words, chart.width), words)]
        return guide("g", "difference together", *parts, key=f"{self.found.dimensions}")

    def _cells(self, chart: Box) -> Iterator[Guide]:
        """The darker, the greater the share of chosen records."""
        chosen, whole = self.found.counts[0], self.found.counts.sum(axis=0)
        held = np.ix_(whole.any(axis=1), whole.any(axis=0))
        chosen, whole = chosen[held], whole[held]
        shares = chosen / np.maximum(whole, 1)
        width, height = chart.width / len(whole), chart.height / len(whole[0])
        for x, y in np.argwhere(whole).tolist():
            cell = Box(chart.left + x * width, chart.bottom - (y + 1) * height, width, height)
            hint = f"{share_text(shares[x, y])} of {whole[x, y]:,} are {self.called}"
            ink = 0.06 + 0.94 * shares[x, y] / shares.max()
            yield rect("share", cell, guide("title", "", hint), fill_opacity=ink)
