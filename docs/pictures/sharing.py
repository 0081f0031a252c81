"""The picture of the page on sharing."""


def saved_views(visit):
    page = visit("cars", size=(900, 520))
    page.push("Share")
    page.push("Saved views…")
    for author, name, note in (
        ("Grace", "Heavy and slow", ""),
        ("Ada", "Thrifty cars", "For Thursday's review"),
    ):
        for label, text in ("Name", name), ("Your name", author), ("Note", note):
            page.page.get_by_label(label, exact=True).fill(text)
        page.push("Save")
    page.push("Rename Heavy and slow")
    return page.page
