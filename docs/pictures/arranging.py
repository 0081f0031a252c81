"""The picture of the page on arranging."""


def arranging(visit):
    page = visit("cars", size=(1200, 700))
    page.push("Add view")
    page.push("New tab")
    page.page.get_by_role("tab", name="Overview").click()
    page.settle()
    page.push("View actions", "economy")
    return page.page
