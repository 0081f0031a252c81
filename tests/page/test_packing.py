"""Marks travel as one buffer, without the columns that the page has already."""

import gc
import json
import weakref
from dataclasses import replace

import numpy as np

from dashboard.drawing.marks import Lines
from dashboard.drawing.pane import MarkPane
from dashboard.page.channel.packing import packed


def test_arrays_of_any_type_and_stride_come_out_as_they_went_in():
    grid = np.arange(12, dtype=np.uint8).reshape(3, 4)
    arrays = [grid.T, np.float32([np.nan, 1.5]), np.zeros(0, np.int32), np.uint32([2**32 - 1])]
    text, buffer = packed({"arrays": arrays})
    for array, place in zip(arrays, json.loads(text)["arrays"], strict=True):
        read = np.frombuffer(buffer[slice(*place["bytes"])], place["dtype"])
        np.testing.assert_array_equal(read.reshape(place["shape"]), array, strict=True)


def test_lines_that_only_change_colour_keep_their_places_even_while_hidden():
    pane = MarkPane("v", {"active": (Lines,)})
    pane.panel.get_root()
    lines = Lines(*np.arange(8.0).reshape(4, 2), np.uint32([1, 2]))

    def sent(mark):
        [fill] = pane.show({"active": mark}, 100, 100)
        return sorted(fill["columns"]) if "columns" in fill else "hidden"

    assert sent(lines) == ["line_color", "line_width", "x0", "x1", "y0", "y1"]
    assert sent(replace(lines, color=np.uint32([1, 3]))) == ["line_color"]
    assert sent(None) == "hidden"
    assert sent(replace(lines, x1=lines.x1 + 1)) == ["line_color", "x1"]


def test_the_figures_of_panes_that_are_gone_are_let_go():
    figures = [weakref.ref(MarkPane("v", {"active": (Lines,)}).panel.object) for _ in range(3)]
    gc.collect()
    assert [each() for each in figures[:-1]] == [None, None]  # HoloViews keeps its last plot
