"""Where the views of a first dashboard stand. Two rows fill a laptop's screen."""

from collections.abc import Collection

from dashboard.model.state import Grid, Size

_HEADLINES = "numbers", "pivot"
_BESIDE = "map", "scatter"  # the parallel coordinates, whose row is the tall one
_COLUMNS, _MOST_ABREAST = 6, 3
_HEIGHTS = {"top": "250px", "middle": "390px", "bottom": "340px"}
_WEIGHTS = {"top": 1.0, "middle": 1.4, "bottom": 1.0}


def arranged_first(views: Collection[str]) -> tuple[Grid, tuple[Size, ...]]:
    """The grid and its heights: the headline and charts, the axes, and whatever is left."""
    left = [name for name in views if name not in (*_HEADLINES, "parallel")]
    middle = []
    if "parallel" in views:
        beside = next(name for name in (*_BESIDE, left[-1]) if name in left)
        left.remove(beside)
        middle = ["parallel"] * 4 + [beside] * 2
    top = [name for name in _HEADLINES if name in views]
    charts = [name for name in left if name != "records" or (middle and len(left) <= 2)][:2]
    rest = [name for name in left if name not in charts]
    if top and charts:
        top *= 2 if top == ["pivot"] else 1
        top += _shared(charts, _COLUMNS - len(top))
    rows = [("top", _shared(top, _COLUMNS)), ("middle", middle)]
    for start in range(0, len(rest), _MOST_ABREAST):
        rows.append(("bottom", _shared(rest[start : start + _MOST_ABREAST], _COLUMNS)))
    rows = [(kind, row) for kind, row in rows if row]
    sizes = _HEIGHTS if len(rows) > 2 else _WEIGHTS
    heights = tuple(sizes[kind] for kind, _ in rows) if len(rows) > 1 else ()
    return tuple(tuple(row) for _, row in rows), heights


def _shared(names: list[str], cells: int) -> list[str]:
    """The first get any cells that are over."""
    return [names[at * len(names) // cells] for at in range(cells)] if names else []
