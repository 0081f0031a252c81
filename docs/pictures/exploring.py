"""The pictures of the page on exploring."""


def selection_menu(visit):
    layout = {
        "keep": [{"not": {"where": {"origin": "LGA"}}}],
        "selection": {"where": {"dep_delay": {"min": 180}}},
        "views": {"lines": {"type": "parallel", "axes": ["dep_delay", "arr_delay", "origin"]}},
    }
    page = visit("flights", size=(900, 420), layout=layout)
    page.push("Selection actions")
    return page.page
