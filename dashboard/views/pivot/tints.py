"""The tints of a pivot's cells. Each measure is compared within its own level of rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from dashboard.drawing.color import Coloring
from dashboard.engine.aggregate.stage import Summary
from dashboard.model.clauses import Clause
from dashboard.model.state import Color
from dashboard.view.colors import GroupColors
from dashboard.view.view import View
from dashboard.views.pivot.table import Crossing
from dashboard.wording.quantities import Quantity

_OPACITY = "59"  # 35 per cent, on which text still reads


@dataclass(frozen=True)
class Tints:
    """`crossing` has the cells of some records `by` these dimensions, the first `depth` in rows."""

    view: View
    shown: Sequence[Quantity]
    crossing: Callable[[Clause], Crossing]
    by: tuple[str, ...]
    depth: int
    _made: dict[tuple[int, str], Coloring] = field(default_factory=dict)

    def of(self, level: int, quantity: Quantity, value: float) -> str:
        if (coloring := self._made.get((level, quantity.name))) is None:
            coloring = self._made[level, quantity.name] = self._coloring(level, quantity)
        return coloring.color_of(value) + _OPACITY

    def _coloring(self, level: int, quantity: Quantity) -> Coloring:
        def cells(among: Clause) -> Summary:
            return self.crossing(among).summary(level, across=True)[0]

        colors = GroupColors(self.view, self.shown, cells, (self.by, self.depth), level)
        scheme = "Reds" if quantity.better == "lower" else "Blues"
        fading = Color(
            scheme=scheme, reverse=self.view.viewer.theme.dark
        )  # low values, into the paper
        return colors.coloring(quantity, plain=fading)
