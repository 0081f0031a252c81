"""Whatever anyone has typed stays text, wherever the page shows it."""

import re

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)><u>u</u>"


def test_markup_in_data_headings_titles_and_notes_stays_text(open_dashboard):
    kind, number = f"k{MARKUP}", f"n{MARKUP}"
    table = {
        kind: [MARKUP, MARKUP, "b", "b"],
        number: [4.0, 3, 2, 1],
        "lat": [1.0, 2, 3, 4],
        "lon": [1.0, 2, 3, 4],
    }
    views = {
        "p": {"type": "parallel", "axes": [kind, number], "title": MARKUP},
        "s": {"type": "scatter", "x": number, "y": kind},
        "t": {"type": "treemap", "path": [kind], "size": number},
        "m": {"type": "map", "name": kind, "size": number},
        "h": {"type": "heatmap", "name": kind, "columns": [number]},
        "r": {"type": "records"},
        "d": {"type": "dimensions"},
        "n": {"type": "note", "text": f"{MARKUP} [link](javascript:alert(1))"},
    }
    layout = {
        "title": MARKUP,
        "description": MARKUP,
        "data": {"label": kind},
        "dimensions": {kind: {"type": "category"}, number: {"unit": MARKUP}},
        "color": kind,
        "filters": {kind: {"in": [MARKUP]}},
        "views": views,
        "tabs": [{"title": MARKUP, "grid": ["p s t m", "h r d n"]}],
    }
    page = open_dashboard(table, layout)
    injected = page.page.locator('img[src="x"], u, a[href^="javascript"]')
    for view in views:
        expect(page.view(view)).to_contain_text("<img")
    page.page.mouse.move(*page.at("t", 0.3, 0.5))
    expect(page.page.get_by_role("tooltip")).to_contain_text(MARKUP)
    for name, view in (("Settings", "s"), (re.compile("^k<img.* axis$"), "p")):
        page.push(name, view)
        expect(page.page.locator(":popover-open")).to_contain_text(MARKUP)
        expect(injected).to_have_count(0)
        page.press("Escape")
    assert page.page.title() == MARKUP
