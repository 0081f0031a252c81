"""Where a comparison's panels lie: in bands, each with a row for every group. In CSS pixels."""

from dataclasses import dataclass
from math import ceil

from dashboard.views.marks import Box

MARGIN = 12
_GAP, _HEAD, _FOOT = 22, 24, 22
_NARROWEST = 200
_LOWEST_ROW, _TALLEST_ROW = 20, 44


@dataclass(frozen=True)
class Sheet:
    """A page has `bands` of `across` panels. The groups' names stand left of `left`."""

    left: float
    across: int
    bands: int
    width: float
    row_height: float
    rows: int
    head: float
    foot: float

    @property
    def size(self) -> int:
        return self.across * self.bands

    def panel(self, place: int) -> Box:
        """The rows of a panel, with its heading above and its ticks below the box."""
        band, column = divmod(place, self.across)
        height = self.rows * self.row_height
        top = self.head + band * (self.head + height + self.foot)
        return Box(self.left + column * (self.width + _GAP), top, self.width, height)

    def row(self, place: int, index: int) -> Box:
        box = self.panel(place)
        return Box(box.left, box.top + index * self.row_height, box.width, self.row_height)


def arrange(size: tuple[int, int], names: float, rows: int, panels: int, scale: float) -> Sheet:
    """`names` is the width that the names want, and `scale` that of the text."""
    width, height = size
    head, foot = _HEAD * scale, _FOOT * scale
    left = MARGIN + min(names, width * 0.28)
    room = max(width - left - MARGIN, 60) + _GAP
    across = int(min(max(room // (_NARROWEST * scale + _GAP), 1), panels))
    fitting = int(height // (head + foot + rows * _LOWEST_ROW * scale))
    bands = min(max(fitting, 1), ceil(panels / across))
    across = min(across, ceil(panels / bands))
    row_height = min(max((height / bands - head - foot) // rows, 4), _TALLEST_ROW * scale)
    return Sheet(left, across, bands, room / across - _GAP, row_height, rows, head, foot)
