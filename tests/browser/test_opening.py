"""Opening a file in the page."""

from playwright.sync_api import expect

from dashboard.server import Server
from dashboard.server.uploads import UploadLimits

FILE_OF = """text => {
  const transfer = new DataTransfer();
  transfer.items.add(new File([text], "fruit.csv"));
  return transfer;
}"""


def test_a_dropped_file_is_previewed_opened_and_removed(browser):
    server = Server({}, uploads=UploadLimits())
    server.start_in_thread()
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error.message))
    try:
        page.goto(server.index_url)
        file = page.evaluate_handle(FILE_OF, "name;price;kg\npear;1,5;3\nplum;2,25;4\n")
        page.dispatch_event("body", "drop", {"dataTransfer": file})
        expect(page.get_by_role("cell", name="2.25")).to_be_visible()
        page.get_by_label("Header").select_option("no")
        expect(page.get_by_role("status")).to_have_text("3 records, 3 columns")
        page.get_by_label("Header").select_option("yes")
        page.get_by_role("button", name="Open", exact=True).click()
        with page.expect_file_chooser() as choosing:
            page.get_by_role("button", name="Open a file").click()
        choosing.value.set_files({"name": "b.csv", "mimeType": "text/csv", "buffer": b"a,b\n"})
        expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("b.csv")
        page.goto(server.index_url)
        page.get_by_role("button", name="Remove fruit.csv").click()
        expect(page.get_by_text("fruit.csv")).to_have_count(0)
        assert errors == []
    finally:
        page.context.close()
        server.stop()
