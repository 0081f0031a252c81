"""What the help overlay lists: the page's gestures, and those of each type of view on it."""

from collections.abc import Sequence

from dashboard.model.state import State
from dashboard.views.registry import VIEW_TYPES

Section = tuple[str, Sequence[tuple[str, str]]]

_GENERAL: tuple[Section, ...] = (
    (
        "Mouse and touch",
        (
            ("Point at a record", "see it in every view"),
            ("Click or tap a record", "select it"),
            ("Drag across records", "select them"),
            ("With Shift", "add to the selection"),
            ("With Alt", "take from the selection"),
            ("Click with Ctrl or Cmd", "toggle one record"),
            ("Click an entry of a legend", "select its records"),
            ("The dots on the selection's chip", "keep only, exclude or invert the selection"),
            ("Click a named selection's chip", "show or hide it; the dots edit it"),
            ("The triangle on a chip", "play that filter along its dimension"),
            ("The cross on a chip", "remove that filter"),
        ),
    ),
    (
        "Keyboard",
        (
            ("Tab, Shift+Tab", "move between controls"),
            ("/", "search"),
            ("K", "keep only the selection"),
            ("X", "exclude the selection"),
            ("I", "invert the selection"),
            ("P, comma, full stop", "with a player open: play or pause, step back, step forward"),
            ("Escape", "clear the selection"),
            ("Ctrl+Z, Ctrl+Shift+Z", "undo, redo"),
            ("?", "show this help"),
        ),
    ),
)
_ARRANGING = (
    ("Drag a view's title onto another view", "swap them"),
    ("Drag it to a view's edge, or onto a tab", "move it there"),
    ("Drag the gap between views, or press arrows on it", "resize them"),
    ("The dots on a view", "move, duplicate, save or remove it"),
    ("Double-click a tab", "rename it"),
    ("N", "name the selection"),
)


def help_sections(state: State) -> dict[str, list[Section]]:
    """Each heading with its pairs of (do this, to get that), for all and for explorers alone."""
    present = dict.fromkeys(VIEW_TYPES[spec.type] for spec in state.views.values())
    own = [(view.caption, view.help) for view in present if view.help]
    arranging = [*_ARRANGING, *(pair for view in present for pair in view.arranging_help)]
    return {"reading": [*_GENERAL, *own], "exploring": [("Arranging", arranging)]}
