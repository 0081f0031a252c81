"""Which views have a picture, its limits, and its file."""

import math
from contextlib import closing
from typing import Literal, get_args
from xml.etree.ElementTree import tostring

from dashboard.exports.pictures.resvg import png_of
from dashboard.exports.pictures.still import Still
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.view.context import Context
from dashboard.view.plot import Plot
from dashboard.view.sheet import Sheet
from dashboard.view.view import View
from dashboard.views.registry import VIEW_TYPES

Format = Literal["svg", "png"]

_SMALLEST, _USUAL, _LARGEST = (100, 100), (1200, 600), (4096, 2160)
_SCALES = 0.25, 8
_MOST_PIXELS = 100_000_000


def graphical_views(state: State) -> list[str]:
    """The ids of the views that have a picture."""
    kinds = {name: VIEW_TYPES[spec.type] for name, spec in state.views.items()}
    return [name for name, kind in kinds.items() if issubclass(kind, Plot | Sheet)]


def picture(
    viewer: Context,
    view_id: str,
    kind: Format,
    size: tuple[int, int] | None = None,
    scale: float = 1.0,
    shown: View | None = None,
) -> bytes:
    """A view with its title, legend and note, `size` CSS pixels in all. Safe on any thread.

    A PNG has `scale` pixels to each of those. Given the view as it is `shown` in a page, `size`
    is that of the plot alone, which is scrolled as far. Then, or with no `size`, the picture
    grows to hold a whole table or all bars.
    """
    _check_view(viewer.state, view_id)
    _check_output(kind, size or _USUAL, scale, (1, 1) if shown else _SMALLEST)
    with closing(Still(viewer, view_id, shown, scale if kind == "png" else 2.0)) as still:
        parts = still.around(size) if shown and size else still.within(size or _USUAL)
        if shown or not size:
            parts = still.in_full(parts)
        svg = tostring(still.svg(parts), "unicode")
    if kind == "png":
        return png_of(svg, min(scale, math.sqrt(_MOST_PIXELS / math.prod(parts.size))))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{svg}\n'.encode()


def _check_view(state: State, view_id: str) -> None:
    choices = graphical_views(state)
    if view_id in choices:
        return
    problem = f'There is no view "{view_id}".'
    if view_id in state.views:
        problem = f'"{view_id}" is a {state.views[view_id].type} view, which has no picture.'
    advice = f"Use one of: {', '.join(choices)}." if choices else "Add a graphical view first."
    raise UserError(f"{problem} {advice}")


def _check_output(
    kind: str, size: tuple[int, int], scale: float, smallest: tuple[int, int]
) -> None:
    if kind not in get_args(Format):
        raise UserError(f'A picture cannot be "{kind}". Use svg or png.')
    if not all(
        low <= side <= high for low, side, high in zip(smallest, size, _LARGEST, strict=True)
    ):
        given, least, most = (f"{across}x{down}" for across, down in (size, smallest, _LARGEST))
        raise UserError(f"A picture cannot be {given}. Give a size from {least} to {most}.")
    if not _SCALES[0] <= scale <= _SCALES[1]:
        raise UserError(f"The scale cannot be {scale:g}. Give {_SCALES[0]} to {_SCALES[1]}.")
    if kind == "png" and size[0] * size[1] * scale**2 > _MOST_PIXELS:
        raise UserError(f"A PNG has at most {_MOST_PIXELS:,} pixels. Lower the size or the scale.")
