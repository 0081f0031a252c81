"""One dimension's row: its strength, where the selection differs, and both distributions."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from dashboard.drawing.font import BOLD, NORMAL, Font
from dashboard.drawing.geometry.bands import Bands
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.guides import Guide, does, guide, line, rect, text
from dashboard.drawing.marks import Box
from dashboard.engine.analysis.differences.ranking import Difference
from dashboard.view.context import Context
from dashboard.views.explain.distribution import Distribution
from dashboard.views.explain.wording import condition
from dashboard.wording.fitting import fitted
from dashboard.wording.formats import share_text

HEIGHT = 60
_CROSS = 24
_WORDS = 0.46  # of the row's width


def chart_of(box: Box, scale: float) -> Box:
    left = box.left + box.width * _WORDS + 10
    return Box(left, box.top + 7, max(box.right - _CROSS - left, 1), box.height - 9 - 14 * scale)


def word_lines(box: Box, font: Font) -> tuple[float, list[float]]:
    """The width of the words, and the heights of the two lines under the heading."""
    return box.width * _WORDS, [box.top + at * font.scale for at in (35, 49)]


def heading(box: Box, font: Font, label: str, strength: float, has_figures: bool) -> list[Guide]:
    room, first, meter = box.width * _WORDS, box.top + 13 * font.scale, box.top + 22 * font.scale
    short = font.fit_name(label, room - 30 * font.scale * has_figures, NORMAL * BOLD)
    figure = text("end", box.left + room, first, f"{strength:.2f}", "Strength, from 0 to 1")
    return [
        text("start label", box.left, first, short, label),
        *([figure] if has_figures else []),
        rect("track", Box(box.left, meter, room, 3)),
        rect("strength", Box(box.left, meter, room * strength, 3)),
    ]


@dataclass(frozen=True, eq=False)
class Row:
    viewer: Context
    found: Difference
    shown: Distribution
    box: Box
    called: str
    has_figures: bool

    @cached_property
    def chart(self) -> Box:
        return chart_of(self.box, self.viewer.font.scale)

    @cached_property
    def plane(self) -> Plane:
        """Half a band's width sets off the bars that stand apart."""
        bars, chart = self.shown.bars, self.chart
        gaps = np.cumsum([0, *(a.apart or b.apart for a, b in pairwise(bars))]) / 2
        slots, width = np.arange(len(bars)), chart.width / (len(bars) + gaps[-1])
        start = chart.left + (slots + gaps) * width
        return Plane.bare(
            chart, Bands(slots, start, start + width, 1), 0, np.max(self.shown.shares())
        )

    def bar_at(self, x: float, y: float) -> int | None:
        return next(iter(self.plane.between((x, y))), None) if self.chart.holds(x, y) else None

    def guide(self) -> Guide:
        box, name = self.box, self.found.dimension
        left, top = box.right - _CROSS, box.top + 4
        label = f"Leave out {self.viewer.label(name)}"
        cross = guide(
            "g",
            "leave on-demand",
            guide("title", "", label),
            rect("", Box(left, top, _CROSS, _CROSS), rx=6),
            guide("path", "", d=f"M{left + 9:.1f} {top + 8:.1f}l8 8m0-8l-8 8"),
            **does("leave_out", label, names=[name]),
        )
        return guide(
            "g",
            "difference" if self.found.stands_out else "difference weak",
            line("divider", box.left, box.top, box.right, box.top),
            *self._words(),
            guide("g", "inert", *self._bars(), *self._names()),
            cross,
            key=name,
            data_dimension=name,
        )

    def _words(self) -> list[Guide]:
        viewer, found, box, font = self.viewer, self.found, self.box, self.viewer.font
        label, (room, (second, third)) = viewer.label(found.dimension), word_lines(box, font)
        guides = heading(box, font, label, found.strength, self.has_figures)
        if not found.stands_out:
            return [*guides, text("start", box.left, second, font.fit("Could be chance", room))]
        where = condition(viewer, found.where)
        selected, others = share_text(found.of_selected), share_text(found.of_others)
        shares = f"{selected} of {self.called}, {others} of others"
        forms = shares, f"{selected} against {others}"
        short = next(filter(None, (fitted(each, room, font.width) for each in forms)), "")
        action = does("filter_to", f"Filter {label} to {where}", name=found.dimension)
        return [
            *guides,
            text("start where", box.left, second, font.fit(where, room), where, **action),
            text("start", box.left, third, short, shares),
        ]

    def _bars(self) -> list[Guide]:
        """Each side is drawn as shares of itself: the others filled, the selected in outline."""
        selected, others = self.shown.shares()
        return [
            guide("path", style, d="".join(self.plane.paths(np.array(shares), joined=True)))
            for style, shares in (("others", others), ("chosen", selected))
        ]

    def _names(self) -> list[Guide]:
        font, bars = self.viewer.font, self.shown.bars
        slots = [self.plane.whole(at) for at in range(len(bars))]
        y = self.chart.bottom + 8 * font.scale
        on_axis = [slot for slot, bar in zip(slots, bars, strict=True) if not bar.apart]
        if self.shown.ends and on_axis:
            (low, high), left, right = self.shown.ends, on_axis[0].left, on_axis[-1].right
            if font.width(low + high) + 8 > right - left and " " in low + high:
                low, high = low.split()[0], high.split()[0]  # days, without their times
            room = (right - left) / 2 - 2
            return [
                text("start", left, y, fitted(low, room, font.width)),
                text("end", right, y, fitted(high, room, font.width)),
            ]
        # Where not all names fit, those go first whose shares differ most.
        selected, others = self.shown.shares()
        placed: list[tuple[float, float, str]] = []
        for at in sorted(range(len(bars)), key=lambda at: -abs(selected[at] - others[at])):
            words = font.fit(bars[at].label, max(slots[at].width - 4, self.chart.width / 3))
            half, middle = font.width(words) / 2, slots[at].left + slots[at].width / 2
            x = min(max(middle, self.chart.left + half), self.chart.right - half)
            if all(abs(x - other) >= half + reach + 3 for other, reach, _ in placed):
                placed.append((x, half, words))
        if self.shown.more:
            words = f"+{self.shown.more:,}"
            half, x = font.width(words) / 2, self.box.right - font.width(words) / 2
            placed = [each for each in placed if each[0] + each[1] + 3 <= x - half]
            placed.append((x, half, words))
        return [text("", x, y, words) for x, _, words in placed]
