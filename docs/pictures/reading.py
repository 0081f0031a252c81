def reading(visit):
    page = visit("airport", (1366, 768))
    page.view("headline").get_by_role("heading", name="On time").hover()
    return page.page
