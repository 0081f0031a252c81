"""A drag's frames are coarser and lose no ink; the one at rest looks as if exact."""

import numpy as np
import pytest
from bokeh.document import Document

from dashboard.drawing.drafts import draft, final
from dashboard.drawing.marks import Box, Picture, Shade, channels
from dashboard.drawing.pane import MarkPane
from dashboard.drawing.theme import DARK, LIGHT
from dashboard.page.board import Gesture
from dashboard.views.parallel.painting import raster
from tests.support import FLIGHTS, board_of

BOX = Box(0, 0, 100, 100)


def faint(shape):
    random = np.random.default_rng(0)
    return (random.integers(1, 256, shape) * (random.random(shape) < 0.02)).astype(np.uint8)


@pytest.mark.parametrize("shape", [(30, 41), (300, 801), (801, 300)])
def test_every_inked_pixel_stays_inked_and_no_other_but_its_neighbour(shape):
    alpha = faint(shape)
    rgba = np.dstack([np.full((*shape, 3), (200, 100, 30), np.uint8), alpha])
    colored = draft(Picture(BOX, rgba)).rgba
    for coarse in draft(Shade(BOX, alpha, "#000000")).opacity, colored[..., 3]:
        steps = np.rint(np.divide(shape, coarse.shape)).astype(int)
        inked = np.unique(np.argwhere(alpha) // steps, axis=0)
        assert np.array_equal(np.argwhere(coarse), inked)
    assert abs(colored[..., :3] - np.array([200, 100, 30])).max() <= 8


def test_the_same_mark_is_sent_again_in_full_when_the_drag_ends():
    pane, mark = MarkPane("lines", {"active": (Shade,)}), Shade(BOX, faint((300, 800)), "#000000")
    pane.panel.get_root(Document())
    [hurried] = pane.show({"active": mark}, 100, 100, is_draft=True)
    assert hurried["columns"]["image"][0].shape == (300, 400)
    [full] = pane.show({"active": mark}, 100, 100)
    assert abs(full["columns"]["image"][0].astype(int) - mark.opacity).max() <= 3
    assert pane.show({"active": mark}, 100, 100) == []


@pytest.mark.parametrize("theme", [LIGHT, DARK])
@pytest.mark.parametrize("state", ["context", "active", "selected"])
def test_a_large_raster_at_rest_has_a_sixth_of_the_shades_and_is_three_levels_off(theme, state):
    ink, exact = getattr(theme, state), np.tile(np.arange(256, dtype=np.uint8), (600, 1))
    sent = final(Shade(BOX, exact, ink), theme.paper).opacity
    off = np.outer(
        sent[0] / 255 - exact[0] / 255, np.subtract(channels(ink), channels(theme.paper))
    )
    assert abs(off).max() <= 3
    assert np.array_equal(sent > 0, exact > 0)
    assert len(np.unique(sent)) <= 44


def test_lines_are_smooth_again_when_the_drag_ends():
    raster.warm_up()
    layout = {"views": {"lines": {"type": "parallel", "axes": ["distance", "carrier", "origin"]}}}

    def pictures(*manners):
        board = board_of(FLIGHTS, layout)
        for live in manners:
            span = {"axis": 0, "drag": 1, "first": 0.1, "last": 0.4, "add": False}
            board.perform(Gesture(view="lines", name="draw_range", arguments=span, live=live))
            yield next(each for each in board.updates() if each.marks).marks["active"].opacity

    (dragged, rested), (exact,) = pictures(True, False), pictures(False)
    assert not np.array_equal(dragged, exact)
    assert np.array_equal(rested, exact)
