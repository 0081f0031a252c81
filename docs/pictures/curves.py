"""The pictures of curves and of parallel sets."""

from playwright.sync_api import expect


def curves(visit):
    axes = ["mpg", "cylinders", "horsepower", "year", "weight", "origin"]
    view = {"type": "parallel", "axes": axes, "curves": True}
    page = visit("cars", (1200, 560), {"views": {"lines": view}})
    _hover(page, page.on_tick("cylinders", "5"))
    return page.view("lines")


def ribbons(visit):
    view = {"type": "parallel", "axes": ["mpg", "origin", "cylinders", "year"], "ribbons": True}
    dimensions = {
        "mpg": {"label": "Economy", "unit": "mpg"},
        "origin": {"label": "Origin"},
        "cylinders": {"label": "Cylinders", "type": "category"},
        "year": {"label": "Year", "type": "category"},
    }
    layout = {"views": {"lines": view}, "dimensions": dimensions, "color": {}}
    page = visit("cars", (1200, 600), layout)
    page.click(_right_of(page.on_tick("origin", "Asia")))
    _hover(page, _right_of(page.on_tick("origin", "North America")))
    return page.view("lines")


def _right_of(point):
    return point[0] + 25, point[1]


def _hover(page, point):
    page.page.mouse.move(*_right_of(point))
    expect(page.page.get_by_role("tooltip")).to_be_visible()
