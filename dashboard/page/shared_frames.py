"""One frame for all who see a view in the same state, as after opening a page or stepping back.

Frames are kept by the engine whose rows they show, so none can reach another scope or table.
"""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dashboard.drawing.marks import Marks, bytes_of, each_mark
from dashboard.engine.aggregate.question import Aggregate
from dashboard.model.state import State
from dashboard.view.view import View


@dataclass(frozen=True)
class _Subject:
    """All that a frame follows from. A state has mappings, so only its clauses are hashed."""

    state: State
    others: tuple[object, ...]

    def __hash__(self) -> int:
        return hash((self.state.active, self.state.selection, self.others))


@dataclass(frozen=True)
class _Kept:
    """As `text`, guides take a twentieth of their memory, so a whole team's last steps fit.

    `asked` are the totals that the frame took, which a drag will want built ahead.
    """

    marks: Marks
    text: str
    asked: list[Aggregate]

    @cached_property
    def nbytes(self) -> int:
        marks = (each for held in self.marks.values() for each in each_mark(held))
        return len(self.text) + sum(map(bytes_of, marks))


def frame_of(view: View) -> tuple[Marks, dict[str, Any]]:
    """Its marks, and the rest as plain data for the page."""
    viewer = view.viewer
    # A drag and a player hold on to the scales and the tab stops that they began with.
    if not vars(type(view)).get("shares_frames") or viewer.dragging or viewer.state.play:
        return _draw(view)

    def to_keep() -> _Kept:
        marks, plain = _draw(view)
        return _Kept(marks, json.dumps(plain), viewer.ahead.asked_by(view.id))

    screen = view.width, view.height, viewer.font, view.theme, viewer.color_memory
    kept = viewer.engine.frames.get(_Subject(viewer.state, (view.id, *screen)), to_keep)
    viewer.ahead.note(view.id, viewer.engine, kept.asked)
    view.settle()
    return kept.marks, json.loads(kept.text)


def _draw(view: View) -> tuple[Marks, dict[str, Any]]:
    with view.viewer.ahead.hearing(view.id, view.viewer.engine):
        frame = view.frame()
    guides = [each.plain() for each in frame.guides]
    shown = {"note": frame.note, "legend": frame.legend, "data": frame.data}
    return frame.marks, {"guides": guides, **shown}
