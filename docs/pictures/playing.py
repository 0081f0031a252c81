"""The player on the years of the countries."""


def playing(visit):
    views = {
        "wealth": {"type": "scatter", "x": "fertility", "y": "life_expectancy"},
        "places": {"type": "map", "place": "country", "per": "record", "size": "population"},
    }
    layout = {"views": views, "grid": ["wealth places"], "heights": None, "widths": [1, 1.3]}
    return visit(
        "countries", (1100, 540), {**layout, "filters": {"year": {"min": 1985, "max": 1985}}}
    ).page
