"""A report opens with no server."""

import holoviews as hv
from playwright.sync_api import expect

from dashboard import Explorer
from tests.browser.page import DashboardPage


def test_a_plot_of_holoviews_own_is_drawn_in_the_report(browser, tmp_path):
    explorer = Explorer({"kind": list("aabb"), "n": [1, 2, 3, 5]})
    explorer.add("boxes", lambda df: hv.BoxWhisker(df, "kind", "n"))
    with browser.new_context() as context:
        dashboard = DashboardPage(context.new_page())
        try:
            dashboard.visit(explorer.show(open_browser=False))
            dashboard.push("Export")
            with dashboard.page.expect_download() as download:
                dashboard.page.get_by_role("button", name="Report (HTML)").click()
            download.value.save_as(path := tmp_path / "report.html")
            dashboard.page.close()
        finally:
            explorer.close()
        report = DashboardPage(context.new_page())
        report.page.goto(path.as_uri())
        expect(report.page.frame_locator("iframe").locator("canvas").first).to_be_visible()
        assert report.problems == []
