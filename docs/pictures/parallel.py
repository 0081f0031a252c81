"""The picture of the axes and their menu."""


def parallel(visit):
    page = visit("cars")
    page.push("Flip Economy")
    page.drag(page.on_tick("horsepower", "100"), page.on_tick("horsepower", "200"))
    page.push("Weight axis")
    return page.page
