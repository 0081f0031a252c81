"""What `treemap.js` shows under the tiles: the way back out, and the totals."""

import math
from typing import Any

from dashboard.drawing.marks import Floats
from dashboard.model.long_text import as_label
from dashboard.view.context import Context
from dashboard.view.view import View
from dashboard.views.treemap.items import Key
from dashboard.views.treemap.scene import Scene
from dashboard.wording.fitting import fitted
from dashboard.wording.formats import exact, share_text

# These follow treemap.css.
_AROUND, _BETWEEN, _CRUMB = 98, 22, 12


def footer(
    view: View, scene: Scene, path: tuple[str, ...], selected: Floats | None
) -> dict[str, Any]:
    """`shares` says how the total of the group in view divides among the record states."""
    viewer, size = view.viewer, scene.source.size
    root, active = scene.tiling.root, scene.tiling.total
    whole = _or_zero(scene.source.total(viewer.state.scope & scene.source.group(root)))
    if area := scene.source.area:
        heading, figures = area.label, [area.in_full(scene.source.total(scene.among))]
        whole = active
    else:
        written = scene.source.sizing.text
        active = _or_zero(scene.total())
        heading, figures = (
            viewer.heading(size) if size else scene.source.sizing.label,
            [written(active)],
        )
        if viewer.state.play:  # a sum over all of a player's windows would mean nothing
            whole = active
        elif viewer.state.active != viewer.state.scope:
            figures.append(f"{share_text(active, whole)} of {written(whole)} unfiltered")
    parts = {"active": active, "selected": 0.0 if selected is None else float(selected.sum())}
    crumbs = [{"name": "All", "zoom": []}, *trail(viewer, path, root)]
    return {
        "trail": crumbs,
        "total": f"{heading}: {', '.join(figures)}",
        "heading": f"{heading}: ",
        "figures": _fitted(view, figures, [str(each["name"]) for each in crumbs]),
        "shares": {state: part / whole if whole else 0.0 for state, part in parts.items()},
    }


def _fitted(view: View, figures: list[str], crumbs: list[str]) -> str:
    """All the figures, or else only the first, in the room that the breadcrumb leaves."""
    font = view.viewer.font
    room = view.width - _AROUND - sum(font.width(each, _CRUMB) + _BETWEEN for each in crumbs)
    return fitted(", ".join(figures), room, font.width) or fitted(figures[0], room, font.width)


def _or_zero(total: float) -> float:
    return 0 if math.isnan(total) else total


def trail(viewer: Context, path: tuple[str, ...], keys: tuple[Key, ...]) -> list[dict[str, Any]]:
    """The name and the `zoom` of a group and of those around it, outermost first."""
    zoom = [None if key is None else as_label(str(key)) for key in keys]
    return [
        {"name": exact(viewer.columns[name], key), "zoom": zoom[:depth]}
        for depth, (name, key) in enumerate(zip(path, keys, strict=False), start=1)
    ]
