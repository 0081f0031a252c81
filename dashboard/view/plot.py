"""The base of views that are a picture: marks in a pane, under guides and pointer gestures."""

from pathlib import Path
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from dashboard.engine import bits, ranges, shapes, strata
from dashboard.engine.aggregate import bitmaps, buckets, rows
from dashboard.model.clauses import Clause, Point, Records
from dashboard.view.context import Context
from dashboard.view.gestures import Keys, gesture
from dashboard.view.view import View

Outline = Annotated[list[tuple[float, float]], Field(min_length=2, max_length=2000)]


class Plot(View):
    """A subclass says what lies at a point or in a shape; hovering and selecting follow from that.

    Points are in CSS pixels. `tools` are what a drag can do, the default first; `plot.js` knows
    "box", "lasso" and "pan". With "pan", the subclass adds the gestures `move` and `home`.
    """

    script = Path(__file__).with_name("plot.js")
    tools: ClassVar[tuple[str, ...]] = ("box",)

    def __init__(self, view_id: str, viewer: Context) -> None:
        self.pointer: Point | None = None
        super().__init__(view_id, viewer)

    @classmethod
    def warm_up(cls) -> None:
        """A selection of any shape may be made in one view, or come with a link."""
        for module in rows, bits, ranges, buckets, bitmaps, strata:
            module.warm_up()
        x, y = np.zeros((2, 1))
        for test in (shapes.inside, shapes.crosses):
            test(x, y, shapes.corners(((0, 0), (0, 1), (1, 0))))

    def record_at(self, x: float, y: float) -> int | None:
        """The active record drawn at a point."""
        return None

    def clause_at(self, x: float, y: float) -> Clause | None:
        """What a click picks."""
        record = self.record_at(x, y)
        return None if record is None else Records((record,))

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        """What a drag picks. A box gives two opposite corners, and a lasso its outline."""
        return None

    @gesture
    def hover(self, x: float, y: float) -> None:
        self.pointer, self.focus_stale = (x, y), True
        self.viewer.session.focus = self.record_at(x, y)

    @gesture
    def leave(self) -> None:
        self.pointer, self.focus_stale = None, True
        self.viewer.session.focus = None

    @gesture
    def click(self, x: float, y: float, keys: Keys) -> None:
        self.pick(self.clause_at(x, y), keys)

    @gesture
    def enclose(self, tool: str, points: Outline, keys: Keys) -> None:
        self.pick(self.clause_in(tool, points), "add" if keys == "toggle" else keys)

    def pick(self, picked: Clause | None, keys: Keys) -> None:
        self.viewer.select(picked, keys)
