"""Delayed flights, sorted, coloured and partly selected; and three cars side by side."""


def records(visit):
    columns = ["flight", "airline", "dest", "dep_delay", "arr_delay", "distance"]
    rows = {"type": "records", "columns": columns, "sort": "arr_delay", "descending": True}
    layout = {
        "views": {"rows": rows},
        "color": {"by": "origin"},
        "filters": {"dep_delay": {"min": 30, "max": 120}},
        "selection": {"where": {"carrier": {"in": ["MQ", "AA"]}}},
    }
    return visit("flights", size=(1000, 560), layout=layout).view("rows")


def details(visit):
    layout = {"views": {"card": {"type": "details"}}, "selection": {"records": "1 21 330"}}
    return visit("cars", size=(900, 540), layout=layout).view("card")
