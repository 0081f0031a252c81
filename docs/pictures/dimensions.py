"""The pictures of the dimensions view."""


def dimensions(visit):
    layout = {
        "views": {"columns": {"type": "dimensions"}},
        "filters": {"mpg": [{"max": 15}, {"min": 30}]},
    }
    page = visit("cars", size=(1100, 540), layout=layout)
    page.page.locator(".entry .chip > button").first.click()
    page.settle()
    return page.page
