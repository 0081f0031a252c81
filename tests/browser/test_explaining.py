import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect


def test_a_box_is_explained_and_its_rule_becomes_filters(open_dashboard):
    frame = pd.DataFrame(np.random.default_rng(0).random((2000, 4)), columns=list("abcd"))
    frame["twin"] = frame.a * 100
    views = {"dots": {"type": "scatter", "x": "a", "y": "b"}, "why": {"type": "explain"}}
    page = open_dashboard(frame, {"views": views, "grid": ["dots why"]})
    why = page.view("why")
    expect(why).to_contain_text("Nothing is selected")

    page.drag(page.at("dots", 0.4, 0.3), page.at("dots", 0.7, 0.6))
    _, selected = page.counts()
    page.push(re.compile("Leave out [ab], [ab], on which"))
    expect(why.locator(".term")).to_have_text([re.compile(r"^twin \d")])
    chart = why.locator('[data-dimension="twin"] .others').bounding_box()
    page.page.mouse.move(chart["x"] + chart["width"] / 2, chart["y"] + chart["height"] - 2)
    expect(why.locator(".tooltip")).to_contain_text("Others")

    why.get_by_role("button", name="Take back b").press("Enter")
    expect(why).not_to_contain_text("Recall")
    page.push("Figures")
    expect(why).to_contain_text("Recall 100%")
    expect(why.locator(".term")).to_have_count(2)
    page.push("Apply as filters")
    assert page.counts() == (selected, selected)
