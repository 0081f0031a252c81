"""The picture of the menu that orders the axes."""


def ordering(visit):
    axes = ["mpg", "cylinders", "displacement", "horsepower", "weight", "acceleration", "year"]
    view = {"type": "parallel", "axes": axes, "correlations": True}
    page = visit("cars", (1200, 560), {"views": {"lines": view}})
    page.push("Order the axes")
    page.push("Order by correlation")
    page.push("Order the axes")
    return page.view("lines")
