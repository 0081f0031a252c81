"""The gap between two upright axes, which the words of both must share."""

from dataclasses import dataclass

_LINE, _APART = 11.0, 3.0


@dataclass(frozen=True)
class Gutter:
    """`taken` holds the height, and the reach from the left axis, of that axis's words."""

    taken: tuple[tuple[float, float], ...] = ()
    text_scale: float = 1.0

    def reach(self, y: float) -> float:
        """How far from the left axis other words at this height must keep; 0 if it is free."""
        near = (end for at, end in self.taken if abs(at - y) < _LINE * self.text_scale)
        return max((end + _APART for end in near), default=0.0)

    def taking(self, y: float, reach: float) -> "Gutter":
        return Gutter((*self.taken, (y, reach)), self.text_scale)
