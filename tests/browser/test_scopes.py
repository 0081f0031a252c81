"""An open page follows a change of its viewer's rows and columns."""

from playwright.sync_api import expect

from tests.browser.page import DashboardPage
from tests.server.team import Client, team_server
from tests.server.test_scopes import RULES, Shop

VIEWS = "views: {lines: {type: parallel, axes: [Sales, Region, Secret]}, rows: {type: records}}\n"


def test_a_new_rule_reloads_the_page_with_its_rows_and_no_history(browser, tmp_path):
    with team_server(tmp_path) as server, browser.new_context() as context:
        shop, dashboard = Shop(server, tmp_path), DashboardPage(context.new_page())
        shop.write("access: {groups: sales}\n" + VIEWS)
        cookies = Client(server, "bob").cookies.items()
        context.add_cookies([{"name": k, "value": each, "url": server.url} for k, each in cookies])
        dashboard.visit(f"{server.url}d/shop")
        expect(dashboard.status).to_contain_text("4 of 4 records")
        dashboard.drag(dashboard.on_axis("Sales", 1 / 7), dashboard.on_axis("Sales", 4 / 7))
        expect(dashboard.status).to_contain_text("2 of 4 records")
        undo = dashboard.page.get_by_role("button", name="Undo")
        expect(undo).to_be_enabled()

        shop.write(RULES + VIEWS)
        expect(dashboard.status).to_contain_text("1 of 1 record", timeout=30_000)
        expect(dashboard.view("rows")).to_contain_text("South")
        expect(undo).to_be_disabled()
        for forbidden in "North", "Secret":
            expect(dashboard.page.get_by_text(forbidden)).to_have_count(0)
        dashboard.push("Export")
        formats = dashboard.page.get_by_role("group", name="Active records")
        expect(formats).to_contain_text("Active records1")
        expect(formats.get_by_role("button")).to_have_text(["CSV", "Parquet", "JSON", "Excel"])
