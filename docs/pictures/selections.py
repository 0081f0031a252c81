"""Three named selections of cars, in two plots and a comparison."""


def selections(visit):
    named = [
        {"name": "Thrifty", "clause": {"where": {"mpg": {"min": 30}}}},
        {"name": "Powerful", "clause": {"where": {"horsepower": {"min": 160}}}},
        {"name": "European", "clause": {"where": {"origin": {"in": ["Europe"]}}}},
    ]
    axes = ["mpg", "cylinders", "horsepower", "weight", "year"]
    views = {
        "lines": {"type": "parallel", "axes": axes},
        "economy": {"type": "scatter", "x": "weight", "y": "mpg"},
        "groups": {"type": "compare", "dimensions": ["weight", "year", "acceleration"]},
    }
    grid = {"grid": ["lines economy", "groups groups"], "heights": [1.6, 1], "widths": [3, 2]}
    layout = {"selections": named, "color": None, "description": None, "views": views, **grid}
    return visit("cars", (1280, 760), layout).page
