"""The picture of the page on exports."""


def export_menu(visit):
    layout = {
        "filters": {"dep_delay": {"min": 30}},
        "selection": {"where": {"dep_delay": {"min": 180}}},
        "views": {"lines": {"type": "parallel", "axes": ["dep_delay", "arr_delay", "origin"]}},
    }
    page = visit("flights", size=(900, 420), layout=layout)
    page.push("Export")
    page.page.get_by_role("group", name="Active records").get_by_text(",").wait_for()
    return page.page
