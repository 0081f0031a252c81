"""The picture of histograms and mean lines."""


def summaries(visit):
    axes = ["origin", "month", "dep_delay", "arr_delay", "air_time", "distance"]
    view = {"type": "parallel", "axes": axes, "histogram": "right", "means": True, "lines": False}
    layout = {"views": {"lines": view}, "filters": {"month": {"min": 4, "max": 9}}}
    page = visit("flights", (1200, 560), layout)
    page.page.locator('[data-histogram="distance"] .bar').nth(9).click()
    page.settle()
    page.page.mouse.move(0, 0)
    return page.view("lines")
