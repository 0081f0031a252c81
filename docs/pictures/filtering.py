"""Ranges, dots and a selection by angle."""


def filtering(visit):
    axes = ["origin", "dep_delay", "arr_delay", "air_time", "distance"]
    page = visit("flights", (1100, 520), {"views": {"lines": {"type": "parallel", "axes": axes}}})
    page.drag(page.on_axis("dep_delay", 60 / 330), page.on_axis("dep_delay", 120 / 330))
    page.drag(
        page.on_axis("dep_delay", 210 / 330), page.on_axis("dep_delay", 270 / 330), key="Shift"
    )
    page.click(page.on_tick("origin", "LGA"))
    page.use("Select by angle")
    page.drag(
        *(page.on_axis(*at) for at in [("arr_delay", 0.6), ("air_time", 0.9), ("air_time", 0.6)])
    )
    page.page.mouse.move(0, 0)
    return page.page
