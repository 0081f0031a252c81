"""Distance flown by airport and carrier, with the share of late flights."""


def treemap(visit):
    view = {"type": "treemap", "path": ["origin", "carrier"], "size": "distance"}
    layout = {"views": {"carriers": view}, "selection": {"where": {"dep_delay": {"min": 15}}}}
    page = visit("flights", (1100, 560), layout)
    return page.view("carriers")
