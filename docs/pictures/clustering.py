"""The picture of clusters."""


def clustering(visit):
    axes = ["mpg", "cylinders", "displacement", "horsepower", "weight", "acceleration", "year"]
    layout = {
        "clusters": {"dimensions": axes, "count": 4},
        "color": "cluster",
        "views": {"lines": {"type": "parallel", "axes": ["cluster", *axes], "toggles": False}},
    }
    return visit("cars", (1200, 560), layout).view("lines")
