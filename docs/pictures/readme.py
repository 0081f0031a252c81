"""The picture that opens the README."""


def flights(visit):
    page = visit("flights")
    page.drag(page.on_axis("dep_delay", 60 / 330), page.on_axis("dep_delay", 150 / 330))
    x, y = page.on_axis("distance", 0.5)
    page.drag((x - 30, y - 12), (x - 20, y + 12))
    page.page.mouse.move(0, 0)
    return page.page
