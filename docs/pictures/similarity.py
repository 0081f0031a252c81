"""The picture of the similarity map."""


def similarity(visit):
    by = ["mpg", "displacement", "horsepower", "weight", "acceleration", "year"]
    view = {"type": "similarity", "dimensions": by, "color": "cylinders"}
    page = visit("cars", (1000, 660), {"views": {"alike": view}})
    return page.view("alike")
