"""Where a tab's views lie on a laptop's screen, for files that show several of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dashboard.model.state import Tab

_HEIGHT, _LEAST_HEIGHT, _LEAST_SHARED_HEIGHT = 680, 200, 330


@dataclass(frozen=True)
class Place:
    """A view's cells in a tab's grid, and its share of the page's width."""

    view: str
    rows: range
    columns: range
    share: float
    height: int


def places(tab: Tab) -> Iterator[Place]:
    widths, heights = column_widths(tab), row_heights(tab)
    for view in tab.views:
        cells = [
            (y, x) for y, row in enumerate(tab.grid) for x, each in enumerate(row) if each == view
        ]
        (top, left), (bottom, right) = min(cells), max(cells)
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        share = sum(widths[at] for at in columns) / sum(widths)
        yield Place(view, rows, columns, share, round(sum(heights[at] for at in rows)))


def column_widths(tab: Tab) -> Sequence[float]:
    return tab.widths or (1,) * len(next(iter(tab.grid), ()))


def row_heights(tab: Tab) -> list[float]:
    """As in the page, rows with weights share the height that rows in pixels leave."""
    sizes = tab.heights or (1,) * len(tab.grid)
    fixed = sum(float(each.removesuffix("px")) for each in sizes if isinstance(each, str))
    weights = sum(each for each in sizes if not isinstance(each, str))
    return [
        max(float(each.removesuffix("px")), _LEAST_HEIGHT)
        if isinstance(each, str)
        else max((_HEIGHT - fixed) * each / weights, _LEAST_SHARED_HEIGHT)
        for each in sizes
    ]
