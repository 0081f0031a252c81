"""The owner says in the page what the table is about."""

from playwright.sync_api import expect

from tests.browser.page import PHONE
from tests.support import CARS


def test_a_new_subject_is_shown_from_the_top(open_dashboard):
    page = open_dashboard(CARS, size=(1366, 600))
    page.push("About: mpg")
    choice = page.page.get_by_role("combobox", name="About", exact=True)
    choice.select_option("origin")
    expect(page.view("numbers")).not_to_contain_text("mpg")
    page.view("records").scroll_into_view_if_needed()
    expect(page.view("numbers")).not_to_be_in_viewport(ratio=1)
    choice.select_option("horsepower")
    expect(page.view("numbers")).to_contain_text("Mean of horsepower")
    expect(page.view("numbers")).to_be_in_viewport(ratio=1)


def test_on_a_phone_the_subject_changes_and_survives_a_reload(open_dashboard):
    page = open_dashboard(CARS, size=PHONE, has_touch=True)
    before = page.page.url
    page.push("About: mpg")
    page.page.get_by_role("combobox", name="About", exact=True).select_option("horsepower")
    expect(page.view("numbers")).to_contain_text("Mean of horsepower")
    page.page.wait_for_url(lambda url: url != before)
    page.page.reload()
    expect(page.page.get_by_role("button", name="About: horsepower")).to_be_in_viewport(ratio=1)
    expect(page.view("numbers")).to_contain_text("Mean of horsepower")
