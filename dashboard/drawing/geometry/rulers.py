"""An axis as it lies along the side of a panel: its window, its room, its ticks and its bands."""

import math
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np

from dashboard.drawing.font import Font
from dashboard.drawing.geometry import axes
from dashboard.drawing.geometry.axes import Axis
from dashboard.drawing.geometry.bands import Bands, Lineup
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.geometry.viewport import Viewport, padded
from dashboard.drawing.guides import Guide, line, text
from dashboard.drawing.marks import Box
from dashboard.engine.questions.points import Span
from dashboard.wording.formats import MISSING

WHOLE = 0.0, 1.0
_EDGE, _GAP, _LINE, _THICKEST_ROW = 8, 6, 12, 96
_LEAD, _TRAIL = 12, 6  # how far the outermost labels of tight rulers may stick out


@dataclass(frozen=True)
class Ruler:
    """It shows the positions `span` with `padding` pixels to spare, or else exactly `zoom`.

    If it `is_tight`, a label that would stick out is moved inwards.
    """

    axis: Axis
    font: Font
    padding: float = 6
    span: Span = WHOLE
    zoom: Span | None = None
    is_tight: bool = field(default=False, kw_only=True)

    def window(self, pixels: float) -> Span:
        return self.zoom or self._overview(pixels)

    def margin(self, viewport: Viewport, width: float) -> int:
        """The room for its labels, when it stands upright in a view that is `width` wide."""
        height = viewport.box.height
        windows = [viewport.up, self._overview(height)] if self.zoom else [viewport.up]
        return axes.left_margin(self.axis, windows, height, width, self.font)

    def banded(self, plane: Plane) -> Plane:
        """The plane whose x this is, with the bands of its groups."""
        return plane

    def beside(self, plane: Plane) -> list[Guide]:
        return [_left_edge(plane.box), *axes.upright_guides(self.axis, plane.viewport, self.font)]

    def below(self, plane: Plane, within: Span) -> list[Guide]:
        """Its labels stay `within` two pixels."""
        box = plane.box
        labels = axes.level_guides(
            self.axis, plane.viewport, self.font, within, nudge=self.is_tight
        )
        return [line("rule", box.left, box.bottom, box.right, box.bottom), *labels]

    def _overview(self, pixels: float) -> Span:
        (start, end), (first, last) = self.span, padded(pixels, self.padding)
        return start + first * (end - start), start + last * (end - start)


@dataclass(frozen=True)
class TightRuler(Ruler):
    """For small panels in frames. It has no line, and no ticks in its padding, near a neighbour.

    Its `span` may reach into that padding.
    """

    has_labels: bool = True

    def window(self, pixels: float) -> Span:
        first, last = padded(pixels, self.padding)
        return min(first, self.span[0]), max(last, self.span[1])

    def margin(self, viewport: Viewport, width: float) -> int:
        inner = viewport.narrowed(viewport.across, WHOLE)
        return super().margin(inner, width / 2) if self.has_labels else 0

    def beside(self, plane: Plane) -> list[Guide]:
        inner = plane.viewport.narrowed(plane.viewport.across, WHOLE)
        return axes.upright_guides(self.axis, inner, self.font) if self.has_labels else []

    def below(self, plane: Plane, within: Span) -> list[Guide]:
        inner, box = plane.viewport.narrowed(WHOLE, plane.viewport.up), plane.box
        within = max(within[0], box.left - _LEAD), min(within[1], box.right + _TRAIL)
        return axes.level_guides(self.axis, inner, self.font, within, nudge=True)


@dataclass(frozen=True)
class ValueRuler(Ruler):
    """An end at zero has no padding, so that bars stand on the other axis."""

    def window(self, pixels: float) -> Span:
        scale, spare = self.axis.scale, min(self.padding, pixels / 3)
        ends = (scale.high, scale.low) if scale.flipped else (scale.low, scale.high)
        before, after = (spare if end else 0.0 for end in ends)
        length = pixels - before - after
        return -before / length, 1 + after / length


@dataclass(frozen=True)
class GroupRuler(Ruler):
    """Groups lie at their own values, and their marks are `pitch` wide, in axis numbers."""

    pitch: float | None = None

    def window(self, pixels: float) -> Span:
        scale, (first, last) = self.axis.scale, padded(pixels, self.padding)
        if not self.pitch or scale.kind == "category":
            return first, last
        reach = self.pitch / 2 / (scale.high - scale.low)
        return first - reach, last + reach

    def banded(self, plane: Plane) -> Plane:
        plane, scale = replace(plane, pitch=self.pitch or 1.0), self.axis.scale
        if scale.kind != "category":
            return plane
        return replace(plane, bands=plane.bands_at(np.arange(len(scale.categories), dtype=float)))


@dataclass(frozen=True)
class RowRuler(Ruler):
    """An upright one with a row for each category, behind its name."""

    lineup: Lineup = field(kw_only=True)

    def window(self, pixels: float) -> Span:
        return WHOLE

    def margin(self, viewport: Viewport, width: float) -> int:
        widest = max(map(self.font.width, self.lineup.names), default=0)
        return math.ceil(min(widest, width * 0.35)) + _EDGE + _GAP

    def banded(self, plane: Plane) -> Plane:
        slots = self.lineup.slots if self.axis.scale.flipped else self.lineup.slots[::-1]
        bands = Bands.even(slots, plane.box.top, plane.box.bottom)
        return replace(plane, bands=replace(bands, thickest=_THICKEST_ROW * self.lineup.depth))

    def beside(self, plane: Plane) -> list[Guide]:
        box, lineup, guides = plane.box, self.lineup, [_left_edge(plane.box)]
        names = dict(zip(lineup.slots, lineup.names, strict=True))
        rows = list(zip(plane.bands.slots.tolist(), plane.bands.middles.tolist(), strict=True))
        for slot, middle in rows[:: math.ceil(_LINE * max(len(rows), 1) / box.height)]:
            style = "tick-y end aside" if slot in lineup.aside else "tick-y end"
            words = self.font.fit_name(names[slot], box.left - _EDGE - _GAP + 0.5)
            guides.append(text(style, box.left - _GAP, middle, words, names[slot]))
        return guides


@dataclass(frozen=True)
class BinRuler(Ruler):
    """A level one whose bins lie between their edges. The other slots stand apart, at its ends."""

    lineup: Lineup = field(kw_only=True)

    def window(self, pixels: float) -> Span:
        inner = self._inner(Box(0, 0, pixels, 0))
        return -inner.left / inner.width, (pixels - inner.left) / inner.width

    def banded(self, plane: Plane) -> Plane:
        box, (before, after) = plane.box, self._aside
        inner, side = self._inner(box), self._side(box)
        edges = inner.left + np.array(self.lineup.edges) * inner.width
        leading = box.left + side * np.arange(before)
        trailing = box.right - side * np.arange(after, 0, -1)
        bands = Bands(
            np.array(self.lineup.slots),
            np.concatenate([leading, edges[:-1], trailing]),
            np.concatenate([leading + side, edges[1:], trailing + side]),
            thickest=max(float(np.diff(edges).max()) - 1, 3),
        )
        return replace(plane, bands=bands)

    def below(self, plane: Plane, within: Span) -> list[Guide]:
        box, lineup, font, (before, after) = plane.box, self.lineup, self.font, self._aside
        inner, side = self._inner(box), self._side(box)
        first = inner.left - _GAP / 2 if before else within[0]
        last = box.right - side * after - _GAP / 2 if after else within[1]
        guides = [
            line("rule", inner.left if before else box.left, plane.zero, inner.right, plane.zero),
            *axes.level_guides(self.axis, Viewport(inner), font, (first, last), nudge=True),
        ]
        for slot in lineup.aside:
            place, name = plane.whole(slot), lineup.names[lineup.slots.index(slot)]
            guides.append(line("rule", place.left + 2, plane.zero, place.right - 2, plane.zero))
            words = font.fit(name, side - 2)
            guides.append(text("aside", place.middle[0], box.bottom + 12, words, name))
        return guides

    @property
    def _aside(self) -> tuple[int, int]:
        """How many slots stand before the bins, and how many after."""
        before = len(list(takewhile(self.lineup.aside.__contains__, self.lineup.slots)))
        return before, len(self.lineup.aside) - before

    def _side(self, box: Box) -> float:
        """The width of a slot that stands apart."""
        return min(self.font.width(MISSING) + _GAP, box.width / 6)

    def _inner(self, box: Box) -> Box:
        """The part that the bins take."""
        (before, after), side = self._aside, self._side(box)
        first, last = box.left + side * before + _GAP, box.right - side * after
        return Box(first, box.top, max(last - first - _GAP * bool(after), 1), box.height)


def _left_edge(box: Box) -> Guide:
    return line("rule", box.left, box.top, box.left, box.bottom)
