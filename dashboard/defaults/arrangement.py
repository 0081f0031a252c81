"""Where the views of a first dashboard stand. Two rows fill a laptop's screen."""

from collections.abc import Mapping

from dashboard.model.column import Column
from dashboard.model.state import Grid, Size, ViewSpec

_HEADLINES = "numbers", "pivot"
_BESIDE = "map", "scatter"  # the parallel coordinates, whose row is the tall one
_COLUMNS, _MOST_ABREAST = 6, 3
_LINES = {"top": 5, "tall": 8}  # the most that a first row holds
_HEIGHTS = {
    "top": "250px",
    "tall": "330px",
    "tallest": "440px",
    "middle": "380px",
    "bottom": "340px",
}
_WEIGHTS = {"top": 1.0, "tall": 1.3, "middle": 1.4, "bottom": 1.0}


def arranged_first(
    views: Mapping[str, ViewSpec], columns: Mapping[str, Column]
) -> tuple[Grid, tuple[Size, ...]]:
    """The grid and its heights: the headline and charts, the axes, and whatever is left."""
    left = [name for name in views if name not in (*_HEADLINES, "parallel")]
    middle = []
    if "parallel" in views:
        beside = next(name for name in (*_BESIDE, *left[2:], "records") if name in left)
        left.remove(beside)
        middle = ["parallel"] * 4 + [beside] * 2
    top = [name for name in _HEADLINES if name in views]
    charts = [name for name in left if name != "records" or (middle and len(left) <= 2)][:2]
    rest = [name for name in left if name not in charts]
    if top and charts:
        is_narrow = top == ["numbers"] and len(views["numbers"].settings.get("measures", ())) <= 2
        top *= 1 if is_narrow else 2
        top += _shared(charts, _COLUMNS - len(top))
    lines = max((_lines(views[name], columns) for name in charts), default=0)
    first = next((kind for kind, most in _LINES.items() if lines <= most), "tallest")
    rows = [(first, _shared(top, _COLUMNS)), ("middle", middle)]
    starts = range(0, len(rest), _MOST_ABREAST)
    rows += [("bottom", _shared(rest[at : at + _MOST_ABREAST], _COLUMNS)) for at in starts]
    rows = [(kind, row) for kind, row in rows if row]
    sizes = _HEIGHTS if len(rows) > 2 or first == "tallest" else _WEIGHTS
    heights = tuple(sizes[kind] for kind, _ in rows) if len(rows) > 1 else ()
    return tuple(tuple(row) for _, row in rows), heights


def _lines(spec: ViewSpec, columns: Mapping[str, Column]) -> float:
    """How many boxes it stacks. A question's bar is lower than a box."""
    if spec.type == "box" and spec.settings.get("by"):
        return len(columns[spec.settings["by"]].categories)
    return len(spec.settings.get("questions", ())) / 1.5


def _shared(names: list[str], cells: int) -> list[str]:
    """The first get any cells that are over."""
    return [names[at * len(names) // cells] for at in range(cells)] if names else []
