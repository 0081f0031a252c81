"""The pictures of the symbol map."""


def symbol_map(visit):
    view = {"type": "map", "name": "dest_name", "max_size": 48, "center": [37, -96], "zoom": 4.3}
    layout = {
        "views": {"places": view},
        "grid": ["places"],
        "filters": {"hour": {"min": 9}},
        "selection": {"where": {"carrier": {"in": ["UA"]}}},
    }
    return visit("flights", size=(1000, 660), layout=layout).view("places")
