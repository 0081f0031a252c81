"""Planes in rows and columns, which share their axes and draw each once. A plain plot has one."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from dashboard.drawing.font import BOLD, NORMAL
from dashboard.drawing.geometry.grid import TITLE, Cell, Grid
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.geometry.rulers import Ruler
from dashboard.drawing.geometry.viewport import Viewport, isotropic
from dashboard.drawing.guides import Guide, rect, text
from dashboard.drawing.marks import Box
from dashboard.model.clauses import Point

_SMALLEST, _EDGE = 16, 8
_USUAL_LEFT = 41


@dataclass(frozen=True)
class Margins:
    """The usual ones hold the headings. That on the left is as wide as the labels need."""

    top: float = 22
    right: float = 12
    bottom: float = 38

    @classmethod
    def holding(cls, above: str, below: str) -> "Margins":
        """A heading that is empty leaves its room to the plot."""
        return cls(cls.top if above else 12, cls.right, cls.bottom if below else 24)


@dataclass(frozen=True)
class Panels:
    """Each column has a level ruler, and each row an upright one, in a view of the size `whole`.

    If they are `turned`, the planes' x is upright. If `isotropic`, a unit is as long both ways.
    Small multiples have `titles` in reading order, and may not fill their last row.
    """

    columns: tuple[Ruler, ...]
    rows: tuple[Ruler, ...]
    whole: Box
    margins: Margins = Margins()
    turned: bool = False
    isotropic: bool = False
    titles: tuple[str, ...] = ()
    about: str = ""

    def wrapped(
        self, titles: tuple[str, ...], about: str = "", rows: int | None = None
    ) -> "Panels":
        """A plain plot once for each title, if there are any: in `rows`, or as suits the view."""
        if not titles:
            return self
        level, upright = self.columns[0], self.rows[0]
        rows = rows or Grid.wrapped(self.box, len(titles), level.font).rows
        columns = (replace(level, is_tight=True),) * math.ceil(len(titles) / rows)
        return replace(self, columns=columns, rows=(upright,) * rows, titles=titles, about=about)

    @cached_property
    def box(self) -> Box:
        """Around all panels. Their height decides the labels, and those what width is left."""
        guess = self._room(_USUAL_LEFT)
        return self._room(
            max(
                ruler.margin(self._viewport(guess, 0, row), self.whole.width)
                for row, ruler in enumerate(self.rows)
            )
        )

    @cached_property
    def gap(self) -> int:
        if self.titles:
            return 10 if self.whole.width > 120 * len(self.columns) else 6
        most = max(len(self.columns), len(self.rows))
        return 8 if min(self.whole.width, self.whole.height) > 60 * most else 4

    @cached_property
    def grid(self) -> Grid:
        return self._grid(self.box)

    def plane(self, column: int = 0, row: int = 0) -> Plane:
        if (column, row) not in self._planes:
            level, upright = self.columns[column], self.rows[row]
            x, y = (upright, level) if self.turned else (level, upright)
            viewport = self._viewport(self.box, column, row)
            self._planes[column, row] = x.banded(Plane(x.axis, y.axis, viewport, self.turned))
        return self._planes[column, row]

    @cached_property
    def planes(self) -> tuple[Plane, ...]:
        """Of small multiples, or the only one."""
        return tuple(self.plane(*self.grid.nth(at)) for at in range(len(self.titles) or 1))

    def index_at(self, *points: Point) -> int:
        """Which of `planes` a click or a drag is in."""
        return self.grid.index_at(len(self.planes), *points)

    def cell_at(self, point: Point) -> Cell:
        return self.grid.cell_at(point)

    def ticks(self) -> list[Guide]:
        """Of each axis: under the last panel of each column, and beside the first column."""
        guides, last, spare = list[Guide](), len(self.columns) - 1, self.gap / 2 - 2
        for column, ruler in enumerate(self.columns):
            is_empty = 0 < len(self.titles) <= (len(self.rows) - 1) * len(self.columns) + column
            plane = self.plane(column, len(self.rows) - 1 - is_empty)
            left = plane.box.left - spare if column else 0
            right = plane.box.right + spare if column < last else self.whole.width
            guides += ruler.below(plane, (left, right))
        for row, ruler in enumerate(self.rows):
            guides += ruler.beside(self.plane(0, row))
        return guides

    def guides(self, headings: tuple[str, str] | None = None) -> list[Guide]:
        """The ticks and the two headings, where all panels show the same two things.

        The level and the upright one of `headings` stand in for the axes' own.
        """
        box, x, y = self.box, self.columns[0], self.rows[0]
        level, upright = headings or (x.axis.heading, y.axis.heading)
        below = x.font.fit(level, box.width, NORMAL * BOLD)
        above = y.font.fit(upright, self.whole.width - 2 * _EDGE, NORMAL * BOLD)
        guides = [
            *self.ticks(),
            *self._frames(),
            *self.grid.titles(self.titles, x.font, self.about),
        ]
        if level:
            guides.append(text("label end", box.right, box.bottom + 28, below, level))
        if upright:
            guides.append(text("label start", _EDGE, box.top - 13, above, upright))
        return guides

    def blanks(self) -> list[Guide]:
        """Over the margins, to hide the marks that stick out."""
        box, whole = self.box, self.whole
        margins = (
            Box(0, 0, whole.width, box.top),
            Box(0, box.bottom, whole.width, whole.height - box.bottom),
            Box(0, 0, box.left, whole.height),
            Box(box.right, 0, whole.width - box.right, whole.height),
        )
        return [rect("blank", each) for each in margins]

    @cached_property
    def _planes(self) -> dict[Cell, Plane]:
        return {}

    def _frames(self) -> list[Guide]:
        return [rect("rule faint inert", each.box) for each in self.planes] if self.titles else []

    def _room(self, left: float) -> Box:
        whole, margins = self.whole, self.margins
        height = max(whole.height - margins.top - margins.bottom, _SMALLEST)
        return Box(left, margins.top, max(whole.width - left - margins.right, _SMALLEST), height)

    def _grid(self, box: Box) -> Grid:
        title = round(TITLE * self.rows[0].font.scale) if self.titles else 0
        return Grid(box, len(self.columns), len(self.rows), self.gap, title)

    def _viewport(self, box: Box, column: int, row: int) -> Viewport:
        cell = self._grid(box).cell(column, row)
        across, up = self.columns[column].window(cell.width), self.rows[row].window(cell.height)
        return (isotropic if self.isotropic else Viewport)(cell, across, up)
