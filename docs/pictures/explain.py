"""Where long departure delays concentrate."""


def explain(visit):
    view = {"type": "explain", "without": ["dep_delay", "arr_delay", "dep_time", "arr_time"]}
    layout = {"views": {"why": view}, "selection": {"where": {"dep_delay": {"min": 120}}}}
    return visit("flights", (1000, 560), {**layout, "heights": None}).view("why")
