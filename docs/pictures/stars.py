"""The picture of star glyphs."""


def stars(visit):
    rays = ["mpg", "acceleration", "weight", "horsepower", "displacement", "cylinders"]
    view = {"type": "stars", "rays": rays, "sort": "mpg"}
    layout = {"selection": {"where": {"year": {"in": [1974]}}}, "views": {"shapes": view}}
    page = visit("cars", (1200, 700), layout)
    return page.view("shapes")
