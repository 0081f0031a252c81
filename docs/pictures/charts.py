"""The pictures of the scatter-plot matrix and the histogram."""


def matrix(visit):
    view = {"type": "matrix", "dimensions": ["mpg", "horsepower", "weight", "acceleration"]}
    page = visit(
        "cars", (1000, 820), {"color": None, "views": {"pairs": {**view, "color": "origin"}}}
    )
    return page.view("pairs")


def histogram(visit):
    layout = {
        "filters": {"hour": {"min": 10}},
        "selection": {"where": {"carrier": "EV"}},
        "views": {
            "delays": {"type": "histogram", "dimension": "arr_delay"},
            "airlines": {"type": "histogram", "dimension": "airline"},
        },
        "grid": ["delays airlines"],
        "heights": None,
    }
    return visit("flights", (1100, 520), layout).page
