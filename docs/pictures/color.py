"""The pictures of the page on colour."""


def color_settings(visit):
    layout = {
        "color": {
            "by": "mpg",
            "scheme": "RdYlBu",
            "midpoint": 23,
            "method": "quantile",
            "classes": 4,
        },
        "views": {"lines": {"type": "parallel", "axes": ["mpg", "weight", "horsepower", "year"]}},
    }
    page = visit("cars", size=(1000, 480), layout=layout)
    page.push("Colour scheme")
    return page.page
