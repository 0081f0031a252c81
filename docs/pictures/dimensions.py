"""The pictures of the dimensions view."""


def dimensions(visit):
    layout = {
        "views": {"columns": {"type": "dimensions"}},
        "filters": {"mpg": [{"min": 12, "max": 16}, {"min": 30, "max": 40}]},
    }
    page = visit("cars", size=(1100, 610), layout=layout)
    page.push("Edit Economy")
    page.page.mouse.move(0, 0)
    return page.page
