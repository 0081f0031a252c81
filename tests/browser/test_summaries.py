"""Histograms on parallel axes, by mouse and keyboard."""

import pandas as pd

from tests.support import CARS


def test_bars_select_their_records(open_dashboard):
    view = {"type": "parallel", "axes": ["origin", "cylinders", "mpg"], "histogram": "right"}
    page = open_dashboard(CARS, {"views": {"lines": view}})
    counts = pd.read_csv(CARS).cylinders.value_counts()
    histogram = page.page.locator('[data-histogram="cylinders"]')

    def tip(index):
        box = histogram.locator(f'[data-bar="{index}"]').bounding_box()
        return box["x"] + box["width"] - 3, box["y"] + box["height"] / 2

    page.click(tip(1))
    assert page.counts()[1] == counts[4]
    histogram.focus()
    page.press("Enter")
    assert page.counts()[1] == counts[5]
    page.click(tip(3), "Shift")
    assert page.counts()[1] == counts[5] + counts[6]
