"""One frame for all who see a view in the same state, as after opening a page or stepping back.

Frames are kept by the engine whose rows they show, so none can reach another scope or table.
"""

import json
from dataclasses import dataclass
from functools import cached_property, partial

from dashboard.engine.aggregate.question import Aggregate
from dashboard.model.state import State
from dashboard.view.view import Frame, View

_BYTES_A_LETTER = 20  # what guides and their marks take in memory, for each letter of their JSON


@dataclass(frozen=True)
class _Subject:
    """All that a frame follows from. A state has mappings, so only its clauses are hashed."""

    state: State
    others: tuple[object, ...]

    def __hash__(self) -> int:
        return hash((self.state.active, self.state.selection, self.others))


@dataclass(frozen=True)
class _Drawn:
    """`asked` are the totals that it took, which a drag will want built ahead."""

    frame: Frame
    asked: list[Aggregate]

    @cached_property
    def nbytes(self) -> int:
        return _BYTES_A_LETTER * len(json.dumps([each.plain() for each in self.frame.guides]))


def frame_of(view: View) -> Frame:
    viewer = view.viewer
    # A drag and a player hold on to the scales and the tab stops that they began with.
    if not vars(type(view)).get("shares_frames") or viewer.dragging or viewer.state.play:
        return _draw(view).frame
    screen = view.width, view.height, viewer.font, view.theme, viewer.color_memory
    subject = _Subject(viewer.state, (view.id, *screen))
    drawn = viewer.engine.frames.get(subject, partial(_draw, view))
    viewer.ahead.note(view.id, viewer.engine, drawn.asked)
    view.settle()
    return drawn.frame


def _draw(view: View) -> _Drawn:
    ahead = view.viewer.ahead
    with ahead.hearing(view.id, view.viewer.engine):
        frame = view.frame()
    return _Drawn(frame, ahead.asked_by(view.id))
