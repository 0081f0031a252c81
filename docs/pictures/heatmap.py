"""The picture of the heatmap."""


def heatmap(visit):
    columns = ["dep_delay", "arr_delay", "air_time", "distance", "hour"]
    view = {"type": "heatmap", "name": "airline", "columns": columns, "sort": "arr_delay"}
    page = visit("flights", (1000, 600), {"views": {"airlines": {**view, "descending": True}}})
    return page.view("airlines")
