"""Cars with size, colour and shape by column."""


def scatter(visit):
    plot = {
        "type": "scatter",
        "x": "weight",
        "y": "mpg",
        "size": "horsepower",
        "shape": "cylinders",
    }
    return visit("cars", size=(900, 620), layout={"views": {"plot": plot}}).view("plot")
