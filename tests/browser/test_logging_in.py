"""Logging in and out with a password."""

from playwright.sync_api import expect

from dashboard.accounts import write_accounts
from tests.server.team import ACCOUNTS, PASSWORD, team_server

NAME = "<img src=x>cy"


def test_a_link_survives_a_mistyped_password_and_logging_out_closes_it(browser, tmp_path):
    with team_server(tmp_path) as server, browser.new_context() as context:
        write_accounts(tmp_path / "users", {NAME: ACCOUNTS["cy"]})
        page, link, visited = context.new_page(), server.url_of("payroll") + "#kept", []
        page.on("framenavigated", lambda frame: visited.append(frame.url))
        page.goto(link)
        page.get_by_label("Name").fill(NAME)
        page.get_by_label("Password").fill("not this one")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("3 of 3 records")
        assert link in visited
        expect(page.locator(".account b")).to_have_text(NAME)
        page.get_by_role("button", name="Log out").click()
        expect(page.get_by_label("Password")).to_be_visible()
        page.goto(link)
        expect(page.get_by_label("Password")).to_be_visible()
