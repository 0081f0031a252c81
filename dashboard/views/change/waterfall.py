"""Draws one dimension's steps: a name, a floating bar and figures in each row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.drawing.font import BOLD, NORMAL, SMALL, Font
from dashboard.drawing.geometry.bands import Bands
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.guides import Guide, guide, line, rect, text
from dashboard.drawing.marks import Box
from dashboard.model.clauses import Clause
from dashboard.model.measure import Better
from dashboard.views.change.findings import Breakdown
from dashboard.views.change.steps import Rounding, Step

ROW = 20  # pixels, before `Font.scale`
_GAP, _INDENT = 8, 10
_NAMES = 0.5  # at most this share of the room that the figures leave


@dataclass(frozen=True)
class Waterfall:
    """`box` has a row for the heading, and one for each step."""

    breakdown: Breakdown
    heading: str
    steps: Sequence[Step]
    box: Box
    font: Font
    rounding: Rounding
    has_figures: bool  # mix and rate

    def row(self, at: int) -> Box:
        """Of a step. The heading's is -1."""
        box, height = self.box, ROW * self.font.scale
        return Box(box.left, box.top + (at + 1) * height, box.width, height)

    def figures(self, step: Step) -> list[tuple[str, str]]:
        """Each with its heading."""
        shown = step.figures if self.has_figures else step.figures[-1:]
        headings = ("Mix", "Rate", "Effect")[-len(shown) :]
        return [*zip(headings, map(self.rounding.signed, shown), strict=True)]

    def guides(self, better: Better | None, selection: Clause | None) -> Iterator[Guide]:
        head, plane, last = self.row(-1), self._plane, self.row(len(self.steps) - 1)
        title = self.font.fit(self.heading, plane.box.right - head.left, NORMAL * BOLD)
        yield text("start label", head.left, head.middle[1], title, self.heading)
        yield from self._columns(head, [(name, "") for name, _ in self.figures(self.steps[0])])
        yield line("zero", plane.zero, plane.box.top, plane.zero, plane.box.bottom)
        yield line("divider", last.left, last.top, last.right, last.top)
        for at, step in enumerate(self.steps):
            is_picked = step.clause is not None and step.clause == selection
            tone = "picked" if is_picked else _tone(step, better)
            yield guide("g", f"step {tone}", *self._step(at, step))

    def _step(self, at: int, step: Step) -> Iterator[Guide]:
        row, plane = self.row(at), self._plane
        style = "strong" if step.is_cause or step.clause is None else "name"
        left = row.left + _INDENT * step.is_inner
        size = SMALL * BOLD if style == "strong" else SMALL
        name = self.font.fit_name(step.name, plane.box.left - _GAP - left, size)
        yield text(f"start {style}", left, row.middle[1], name, step.name)
        near, far = plane.up(np.array([step.start, step.start + step.part], float)).tolist()
        top, thickness = (float(each[at]) for each in plane.bands.lane())
        inset = thickness / 4 if step.is_inner else 0
        bar = Box(min(near, far), top + inset, max(abs(far - near), 1), thickness - 2 * inset)
        yield rect("bar", bar, rx=1)
        if step.clause is not None and not step.is_inner:
            below = at + 1 + self.steps[at + 1].is_inner
            yield line("link", far, bar.bottom, far, float(plane.bands.lane()[0][below]))
        *aside, (_, part) = self.figures(step)
        yield from self._columns(row, [*((words, "") for _, words in aside), (part, style)])

    def _columns(self, row: Box, cells: Sequence[tuple[str, str]]) -> Iterator[Guide]:
        for at, (words, style) in enumerate(cells, 1 - len(cells)):
            yield text(f"end {style}", row.right + at * self._column, row.middle[1], words)

    @cached_property
    def _column(self) -> float:
        written = (words for step in self.steps for each in self.figures(step) for words in each)
        return max(self.font.width(each, SMALL * BOLD) for each in written) + _GAP

    @cached_property
    def _plane(self) -> Plane:
        box, steps = self.box, self.steps
        room = max(box.width - self._column * len(self.figures(steps[0])), 1)
        widest = max(self.font.width(e.name, SMALL * BOLD) + _INDENT * e.is_inner for e in steps)
        names = min(widest + _GAP + 1, room * _NAMES)
        top, bottom = self.row(0).top, self.row(len(steps)).top
        ends = [0, *(each.start + each.part for each in steps)]
        bands = Bands.even(range(len(steps)), top, bottom, 0.6)
        bars = Box(box.left + names, top, room - names, bottom - top)
        return Plane.bare(bars, bands, min(ends), max(ends), turned=True)


def _tone(step: Step, better: Better | None) -> str:
    way = "rise" if step.part > 0 else "fall"
    if better and step.part:
        way = "better" if (step.part > 0) == (better == "higher") else "worse"
    return way if step.is_cause or step.clause is None else f"{way} minor"
